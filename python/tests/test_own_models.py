"""A measure or a rule of the user's own gets the user's numbers, and is judged fairly."""

import json
import time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from schedulers import longest_first

import ratiohunt as rh


def squares(groups):
    return sum(sum(group) ** 2 for group in groups)


def rising(groups):
    return all(group == sorted(group) for group in groups)


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_own_code_sees_the_numbers_that_were_given(number):
    sizes, seen = [number(it) for it in ("1.5", "1.5", "2.5")], set()

    def light_first(groups):
        seen.update((type(size), size) for group in groups for size in group)
        return all(size <= 2 for size in groups[0])

    assert rh.optimum(sizes, 2, allowed=light_first).upper == 3
    assert seen == {(number, size) for size in sizes}


def test_a_result_keeps_those_numbers_wherever_it_goes(tmp_path):
    def measure(groups):
        return 1000 + squares(groups)

    found = rh.evaluate("list", [0.5, 0.5, 1], 2, measure=measure)
    assert (found.alg_makespan, found.opt_upper) == (Fraction("1002.5"), 1002)
    assert "1002.5 for the scheduler, and 1002 for the reference" in str(found)
    assert rh.evaluate("list", found).ratio == found.ratio
    for result in (found, rh.shrink(found, evals=200)):
        result.save(tmp_path / "w.json")
        assert rh.check(tmp_path / "w.json", "list", measure=measure).ratio == result.ratio


@pytest.mark.parametrize("unit", [7, 3_600_000, 2**40, 1e-6, np.float32(60)])
def test_rounding_accuses_nobody_and_excuses_no_real_excess(unit):
    def measure(groups):
        return max(sum(size / unit for size in group) for group in groups)

    assert rh.assert_ratio("list", 2, "3/2", measure=measure, evals=3000).ratio == Fraction(3, 2)
    assert rh.search("list", 2, claim="1.4999", measure=measure, evals=3000).verdict == "violated"


def test_what_is_left_of_zero_is_no_divisor():
    def spread(groups):
        loads = [sum(size / 10 for size in group) for group in groups]
        return max(loads) - min(loads)

    # In floats, 0.1 + 0.2 + 0.3 is above 0.3 + 0.2 + 0.1, and 0.1 + 0.3 + 0.2 is that too.
    halves = rh.batch(lambda sizes, m: [0, 0, 0, 1, 1, 1])
    assert rh.evaluate(halves, [1, 2, 3, 3, 2, 1], 2, measure=spread).ratio == 1


def test_a_released_file_with_a_float_measure_opens(tmp_path):
    def hours(groups):
        return max(map(sum, groups)) / 3600

    stored = {"format": 2, "algorithm": "list", "machines": 2, "model": {"measure": "own:hours"}}
    stored |= {"jobs": [[1, 2], [2, 1]], "schedule": [0, 1, 0], "reference": [0, 0, 1]}
    (tmp_path / "w.json").write_text(json.dumps(stored | {"ratio": "833333/555556"}))
    assert rh.check(tmp_path / "w.json", "list", measure=hours).ratio == Fraction(3, 2)
    (tmp_path / "w.json").write_text(json.dumps(stored | {"ratio": "1.501"}))
    with pytest.raises(rh.CheckError):
        rh.check(tmp_path / "w.json", "list", measure=hours)


def test_the_better_schedule_keeps_a_rule_about_order(tmp_path):
    sizes = [2, 1, 2, 2, 3]
    best = rh.optimum(sizes, 2, allowed=rising)
    placed = list(zip(sizes, best.assignment, strict=True))
    assert best.packing == [[size for size, k in placed if k == machine] for machine in range(2)]
    assert rising(best.packing) and best.upper == 5
    fixed = rh.batch(lambda sizes, m: [1, 0, 0, 0, 0])
    for scheduler in (fixed, rh.randomized(fixed)):
        found = rh.evaluate(scheduler, sizes, 2, allowed=rising)
        found.save(tmp_path / "w.json")
        assert rising(rh.check(tmp_path / "w.json", scheduler, allowed=rising).packing)


def test_the_time_limits_a_slow_rule():
    calls = []

    def slow(groups):
        calls.append(time.sleep(0.01))
        return True

    sizes = list(range(1, 400))
    for work in (
        lambda: rh.optimum(sizes, 20, allowed=slow, time=0.2),
        lambda: rh.evaluate(rh.batch(longest_first), sizes, 20, allowed=slow, time=0.2),
        lambda: rh.search(rh.batch(longest_first), 4, allowed=slow, time=1),
    ):
        calls.clear()
        work()
        assert len(calls) < 400


def test_the_capacity_is_in_the_users_unit():
    found = rh.evaluate("first-fit", [0.5, 0.75, 1], measure="bins", capacity=1.5)
    assert found.model["capacity"] == Fraction(3, 2) and "capacity 1.5" in str(found)
    assert rh.evaluate("first-fit", found).model == found.model
    with pytest.raises(ValueError, match=r"job 2, of size 1\.75, fits no bin of capacity 1\.5"):
        rh.optimum([0.5, 1.75], measure="bins", capacity=1.5)
