"""The polish that records the code's own comparisons."""

import functools
import heapq
import math
import re
from fractions import Fraction

import numpy as np
import pytest
from schedulers import alg, assert_true_of, least_loaded

import ratiohunt

EXACT = {"cold": True, "stand_in": False, "seed": 1, "exact_polish": True}


def assert_borne_out(found):
    assert "black-box" not in str(found)
    assert found.exact_polishes > found.recordings / 2


def test_it_tunes_a_function_as_sharply_as_the_built_in_rule():
    built_in = ratiohunt.search("kpt:1.945", 5, evals=100_000)
    found = ratiohunt.search(alg, 5, evals=20_000, **EXACT)
    assert_borne_out(found)
    assert abs(found.ratio - built_in.ratio) < 1e-5
    assert_true_of(alg, found)


LINEAR = [
    lambda loads, size: np.argmin(np.array(loads) + size),
    lambda loads, size: heapq.nsmallest(2, zip(loads, range(3)))[size > 1.5 * max(loads)][1],
    lambda loads, size: 0 if size / (sum(loads) + size) > 0.7 else least_loaded(loads, size),
    lambda loads, size: min(range(3), key=lambda i: abs(loads[i] + size - sum(loads) // 3)),
    lambda loads, size: min(range(3), key=lambda i: math.ceil(-(0 - loads[i]) / (i + 1))),
    lambda loads, size: next((i for i in range(3) if not loads[i]), least_loaded(loads, size)),
]


@pytest.mark.parametrize("place", LINEAR)
def test_linear_code_is_recorded_however_it_is_written(place):
    found = ratiohunt.search(place, 3, evals=2000, **EXACT)
    assert_borne_out(found)
    assert_true_of(place, found)


@functools.cache
def cached(loads):
    return least_loaded(loads, 0)


@pytest.mark.parametrize(
    ("place", "deed"),
    [
        (lambda loads, size: least_loaded([x * x for x in loads], size), r"line \d+, multiplies"),
        (lambda loads, size: least_loaded([math.sqrt(x) for x in loads], size), "plain float"),
        (lambda loads, size: least_loaded(loads, size % 7), "remainder"),
        (lambda loads, size: cached(tuple(loads)), "hashes"),
        (lambda loads, size: least_loaded(loads, size.bit_length()), "AttributeError"),
    ],
)
def test_other_code_falls_back_and_says_why(place, deed):
    found = ratiohunt.search(place, 3, evals=3000, **EXACT)
    assert found.ratio > Fraction("1.66")
    assert re.search(f"fell back to the black-box search.*{deed}", str(found))


def test_only_a_run_on_plain_integers_counts():
    def two_faced(loads, size):
        return least_loaded(loads, size) if type(size) is int else 0

    found = ratiohunt.search(two_faced, 3, evals=3000, claim="5/3", **EXACT)
    assert found.exact_polishes < found.recordings / 2 and found.verdict != "violated"
    assert_true_of(least_loaded, found)


def test_numbers_that_the_code_keeps_act_as_plain_ones_afterwards():
    seen = []

    def logging(loads, size):
        seen.append(size)
        return least_loaded(loads, size)

    ratiohunt.search(logging, 3, evals=1000, **EXACT)
    kept = next(size for size in seen if type(size) is not int)
    plain = int(kept)
    assert (kept * kept, kept % 7, hash(kept), f"{kept:,}") == (
        plain**2,
        plain % 7,
        plain,
        f"{plain:,}",
    )


def test_by_default_the_code_is_sent_plain_integers():
    def strict(loads, size):
        assert {type(number) for number in [*loads, size]} == {int}
        return least_loaded(loads, size)

    assert ratiohunt.search(strict, 3, evals=1000, cold=True, stand_in=False).recordings == 0
