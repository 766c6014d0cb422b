"""Every kind of scheduler is searched, and what is found is true of it."""

import functools
import itertools
import random
import threading
from fractions import Fraction

import numpy as np
import pytest
from schedulers import RoundRobin, assert_true_of, least_loaded, longest_first

import ratiohunt


def test_a_false_claim_gets_a_small_counterexample_that_replays(tmp_path):
    found = ratiohunt.search(least_loaded, machines=8, claim="1.8", time=10, seed=1)
    assert found.verdict == "violated" and found.ratio > Fraction("1.8")
    assert len(found.jobs) <= 57
    assert_true_of(least_loaded, found)
    found.save(tmp_path / "found.json")
    again = ratiohunt.check(tmp_path / "found.json", least_loaded)
    assert (again.ratio, again.verdict) == (found.ratio, "violated")


def test_a_search_that_finds_nothing_says_so_and_repeats():
    first, second = (ratiohunt.search(least_loaded, 4, claim=2, evals=3000, seed=5) for _ in "12")
    assert first.ratio == Fraction(7, 4)
    assert first.jobs == second.jobs
    assert "proves nothing" in str(first) and "seed 5" in str(first)


def test_a_spec_is_tested_against_its_proved_bound():
    found = ratiohunt.search("kpt:1.945", machines=100, evals=5000)
    assert Fraction("1.9") < found.ratio <= found.bound == ratiohunt.bound("kpt:1.945", 100).ratio
    assert max(map(sum, found.schedule)) == found.alg_makespan


class Uncopyable(RoundRobin):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


class Slotted:
    __slots__ = ("turns",)

    def __init__(self):
        self.turns = [[]]

    def __call__(self, loads, size):
        self.turns[0].append(size)
        return (len(self.turns[0]) - 1) % len(loads)


def closure_factory():
    turns = itertools.count()
    return lambda loads, size: next(turns) % len(loads)


def resetting_closure():
    turn = 0

    def place(loads, size):
        nonlocal turn
        turn = turn + 1 if any(loads) else 0
        return turn % len(loads)

    return place


@pytest.mark.parametrize(
    "scheduler",
    [
        RoundRobin,
        RoundRobin(),
        RoundRobin().place,
        functools.partial(RoundRobin, 0),
        Uncopyable,
        Slotted,
        Slotted(),
        closure_factory,
        resetting_closure(),
    ],
)
def test_state_starts_anew_for_each_sequence_wherever_it_is_kept(scheduler):
    found = ratiohunt.search(scheduler, 4, evals=2000)
    assert found.ratio > Fraction("3.9")
    assert_true_of(RoundRobin().place, found)


def test_the_users_own_object_is_left_as_it_was():
    mine = RoundRobin(2)
    ratiohunt.search(mine, 3, evals=200)
    assert mine.turn == 1


@pytest.mark.parametrize(
    "scheduler", [closure_factory(), lambda loads, size: random.randrange(len(loads))]
)
def test_code_that_does_not_repeat_gets_no_witness(scheduler):
    with pytest.raises(ratiohunt.SchedulerError, match="two answers"):
        ratiohunt.search(scheduler, 4, evals=200)
    with pytest.raises(ratiohunt.SchedulerError, match="two answers"):
        ratiohunt.evaluate(scheduler, range(1, 42), 4)


def test_changing_or_keeping_the_loads_does_no_harm():
    kept = []

    def vandal(loads, size):
        machine = np.argmin(loads)
        kept.append((loads, list(loads))) if size % 2 else loads.sort(reverse=True)
        if size % 6 == 0:
            loads.pop()
        return machine

    found = ratiohunt.search(vandal, 4, evals=2000)
    assert found.ratio == Fraction(7, 4)
    assert_true_of(least_loaded, found)
    assert kept and all(loads == then for loads, then in kept)


def test_limits_bind_every_call():
    def picky(loads, size):
        assert len(loads) == 9 and 10 <= size <= 3600 and sum(loads) < 100 * 3600
        return least_loaded(loads, size)

    limits = {"min_size": 10, "max_size": 3600, "max_jobs": 100, "fixed_machines": True}
    found = ratiohunt.search(picky, 9, evals=5000, **limits)
    assert found.ratio > Fraction("1.85")
    assert len(ratiohunt.shrink(found, keep="1.6", evals=300).jobs) < len(found.jobs)


@pytest.mark.parametrize("split", [longest_first, lambda s, m: np.array(longest_first(s, m))])
def test_a_batch_function_reaches_grahams_bound(split):
    found = ratiohunt.search(ratiohunt.batch(split), machines=3, evals=20_000)
    assert (found.ratio, found.stand_in) == (Fraction(11, 9), "lpt")


def test_prtpys_greedy_partition():
    import prtpy

    def split(sizes, machines):
        parts = prtpy.partition(prtpy.partitioning.greedy, machines, dict(enumerate(sizes)))
        homes = {job: machine for machine, part in enumerate(parts) for job in part}
        return [homes[job] for job in range(len(sizes))]

    assert ratiohunt.search(ratiohunt.batch(split), 3, evals=20_000).ratio == Fraction(11, 9)


class Drawing:
    def __init__(self, rng):
        self.rng = rng

    def place(self, loads, size):
        return self.rng.randrange(len(loads))


@pytest.mark.parametrize(
    "scheduler",
    [
        Drawing,
        lambda loads, size, rng: rng.randrange(len(loads)),
        lambda loads, size: random.randrange(len(loads)),
        lambda loads, size: np.random.randint(len(loads)),
        ratiohunt.batch(lambda sizes, m: [random.randrange(m) for _ in sizes]),
    ],
)
def test_a_randomized_scheduler_gets_a_seeded_estimate(scheduler, tmp_path):
    scheduler, state = ratiohunt.randomized(scheduler), random.getstate()
    first, second = (ratiohunt.search(scheduler, 2, evals=1000, claim="1.3") for _ in "12")
    assert random.getstate() == state
    assert first == second and first.verdict == "violated"
    assert Fraction("1.3") < first.ratio_low < first.ratio < Fraction("1.55")
    assert ratiohunt.evaluate(scheduler, [1, 1], 2, claim="1.6").verdict == "holds"
    first.save(tmp_path / "mean.json")
    assert isinstance(ratiohunt.check(tmp_path / "mean.json", scheduler), ratiohunt.Estimate)


def test_one_randomized_object_is_refused_for_its_copies_would_draw_alike():
    with pytest.raises(TypeError, match="same numbers"):
        ratiohunt.search(ratiohunt.randomized(Drawing(random.Random())), 2)


def test_exact_polish_is_still_accepted_and_the_code_gets_plain_integers():
    def strict(loads, size):
        assert {type(number) for number in [*loads, size]} == {int}
        return loads.index(min(loads))

    options = {"evals": 1000, "cold": True, "stand_in": False}
    found = ratiohunt.search(strict, 3, exact_polish=True, **options)
    assert found.jobs == ratiohunt.search(strict, 3, **options).jobs
    assert (found.recordings, found.exact_polishes) == (0, 0)
