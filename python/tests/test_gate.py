"""Every answer is judged, the extremes reach every kind, and failures are easy to act on."""

import functools
import itertools
import pickle
import signal
import sys
import time
from fractions import Fraction

import pytest
from schedulers import least_loaded, longest_first

import ratiohunt as rh

# Some schedulers here are called randomized, and draw nothing.
pytestmark = pytest.mark.filterwarnings("ignore:all 10000 runs had the same result")


def wrapped(number, bits=32):
    return (number + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def by_speed(loads, size, speeds):
    usable = [k for k in range(len(loads)) if speeds[k]]
    return min(usable, key=lambda k: (loads[k] + size) / speeds[k])


@pytest.mark.parametrize("bad_call", [3, 40, 700, 5000])
def test_one_bad_answer_fails_the_test_and_shows_both(bad_call):
    calls, pending = itertools.count(1), [True]

    def split(sizes, m):
        is_harmful = sum(sizes) > 2 * max(sizes)
        if next(calls) >= bad_call and m == 4 and is_harmful and pending and pending.pop():
            return [0] * len(sizes)
        return longest_first(sizes, m)

    with pytest.raises(
        rh.SchedulerError, match=r"(?s)not deterministic.*one answer: \[0, 0.*other"
    ):
        rh.assert_ratio(rh.batch(split), 4, "5/4")


@pytest.mark.parametrize("first_bad_call", [500, 70_000, 90_000, 120_000])
def test_a_brief_lapse_of_an_online_scheduler_fails_the_test(first_bad_call):
    calls, pending = itertools.count(1), [True]

    def place(loads, size):
        is_harmful = max(loads) + size > 2 * (sum(loads) + size) / 4 and size == max(loads)
        if (
            next(calls) >= first_bad_call
            and is_harmful
            and 0 in loads
            and pending
            and pending.pop()
        ):
            return loads.index(max(loads))
        return least_loaded(loads, size)

    with pytest.raises(rh.SchedulerError, match="not deterministic"):
        rh.assert_ratio(place, 4, "7/4", evals=40_000)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a copy of the process")
def test_a_cache_with_the_wrong_key_is_named():
    class Sizes(list):
        def __hash__(self):
            return len(self)

        def __eq__(self, other):
            return sorted(self) == sorted(other)

    cached = functools.cache(longest_first)
    with pytest.raises(rh.SchedulerError, match="not deterministic"):
        rh.assert_ratio(rh.batch(lambda sizes, m: cached(Sizes(sizes), m)), 4, "5/4")


@pytest.mark.parametrize("bits", [16, 32, 54])
@pytest.mark.parametrize("kind", ["online", "offline", "randomized", "own measure", "speeds"])
def test_a_narrow_integer_is_caught_and_the_limit_is_named(kind, bits):
    def place(loads, size):
        return least_loaded([wrapped(load, bits) for load in loads], size)

    def split(sizes, m):
        return longest_first([wrapped(size, bits) for size in sizes], m)

    def with_speeds(loads, size, speeds):
        return by_speed(loads, size, [max(wrapped(speed, bits), 0) or 1 for speed in speeds])

    scheduler, claim, model = {
        "online": (place, "3/2", {}),
        "offline": (rh.batch(split), "7/6", {}),
        "randomized": (rh.randomized(place), "3/2", {}),
        "own measure": (rh.batch(split), "7/6", {"measure": lambda groups: max(map(sum, groups))}),
        "speeds": (with_speeds, "1.6181", {"speeds": "any"}),
    }[kind]
    with pytest.raises(AssertionError, match="max_size rules it out"):
        rh.assert_ratio(scheduler, 2, claim, **model)
    rh.assert_ratio(scheduler, 2, claim, max_size=100, max_jobs=100, evals=5000, **model)


def test_a_size_that_no_float_holds_is_sent():
    def split(sizes, m):
        assert all(int(float(size)) == size for size in sizes)
        return longest_first(sizes, m)

    with pytest.raises(AssertionError) as caught:
        rh.search(rh.batch(split), 3, evals=20)
    assert len(caught.value.jobs) == 1 and caught.value.jobs[0] > 2**53


@pytest.mark.parametrize("model", [{}, {"speeds": [2, 1]}, {"measure": "least-load"}])
def test_an_online_scheduler_gets_more_jobs_than_16_bits_count(model):
    class Counting:
        count = 0

        def place(self, loads, size):
            self.count += 1
            return least_loaded(loads, size) if self.count < 2**16 else -1

    with pytest.raises(rh.SchedulerError) as caught:
        rh.search(Counting, 2, evals=100, **model)
    assert len(caught.value.jobs) == 2**16 and "max_jobs" in "".join(caught.value.__notes__)


def test_a_scheduler_that_slows_with_the_sizes_is_spared_and_the_result_says_so():
    def split(sizes, m):
        time.sleep(sum(sizes) / 2**29)
        return longest_first(sizes, m)

    found = rh.search(rh.batch(split), 2, evals=20)
    assert found.tried["size"][1] < 2**31 and "too slow for the extremes" in str(found)


@pytest.mark.parametrize("wrap", [lambda it: it, rh.randomized])
def test_tried_is_what_the_scheduler_answered(wrap):
    seen = []

    def split(sizes, m):
        rh.assume(max(sizes) < 2**45)
        seen.append((m, len(sizes), min(sizes), max(sizes)))
        return longest_first(sizes, m)

    found = rh.assert_ratio(wrap(rh.batch(split)), 5, 2, evals=3000, min_size=2)
    machines, jobs, least, most = zip(*seen, strict=True)
    ranges = [[min(it), max(it)] for it in (machines, jobs, least + most)]
    assert found.tried == dict(zip(["machines", "jobs", "size"], ranges, strict=True))
    assert f"jobs, sizes 2 to {found.tried.size[1]}" in str(found)
    assert pickle.loads(pickle.dumps(found.tried)) == found.tried


@pytest.mark.parametrize("leaving", [SystemExit(0), GeneratorExit(), pytest.skip.Exception()])
@pytest.mark.parametrize("is_batch", [False, True])
def test_any_way_of_leaving_is_a_crash(leaving, is_batch):
    def place(loads, size):
        if size > 2:
            raise leaving.with_traceback(None)
        return 0

    scheduler = rh.batch(lambda sizes, m: (place([], it) for it in sizes)) if is_batch else place
    with pytest.raises(rh.SchedulerError) as caught:
        rh.assert_ratio(scheduler, 4, 4)
    assert (caught.value.jobs, caught.value.machines) == ([3], 1)
    assert caught.value.__cause__ is leaving


def test_the_exit_of_a_signal_handler_is_no_crash():
    def place(loads, size):
        signal.raise_signal(signal.SIGTERM)

    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(3))
    try:
        with pytest.raises(SystemExit):
            rh.search(place, 2)
    finally:
        signal.signal(signal.SIGTERM, before)


def test_shrinking_keeps_to_the_line_and_lowers_the_machines():
    has_failed = []

    def split(sizes, m):
        if len(sizes) >= 12 and m > 40:
            has_failed.append(True)
            raise KeyError(str(sizes))
        if has_failed:
            raise KeyError("the same type")
        return [0] * len(sizes)

    with pytest.raises(KeyError) as caught:
        rh.search(rh.batch(split), 100, evals=100)
    assert (caught.value.jobs, caught.value.machines) == ([1] * 12, 41)


def test_a_drained_machine_does_not_count_until_it_has_a_job(tmp_path):
    assert rh.assert_ratio(by_speed, 3, "3/2", speeds=[2, 0, 1]).ratio == Fraction(3, 2)
    assert rh.optimum([3, 3], speeds=[1, 0, 1], measure="least-load").lower == 3
    found = rh.search(least_loaded, speeds=[2, 0, 1], claim=100)
    assert found.ratio == found.alg_makespan == float("inf") and "inf" in str(found)
    found.save(tmp_path / "w.json")
    found.report(tmp_path / "w.html")
    assert rh.check(tmp_path / "w.json", least_loaded).verdict == "violated"


def test_a_method_that_asks_for_rng_gets_it():
    class Anywhere:
        def place(self, loads, size, rng):
            return rng.randrange(len(loads))

    for scheduler in (Anywhere, Anywhere()):
        ratios = {rh.evaluate(rh.randomized(scheduler), [1, 1], 2).ratio for _ in range(2)}
        assert len(ratios) == 1 and 1.45 < ratios.pop() < 1.55


def test_a_result_that_cannot_be_saved_comes_with_the_error(tmp_path):
    def place(loads, size):
        if size > 2**40:
            (tmp_path / "w.json").mkdir(exist_ok=True)
        return least_loaded(loads, size)

    with pytest.raises(OSError) as caught:
        rh.search(place, 2, evals=100, out=tmp_path / "w.json")
    assert caught.value.found.ratio == Fraction(3, 2)
