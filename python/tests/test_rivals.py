"""One scheduler against another."""

import itertools
import pickle
from fractions import Fraction

import pytest
from schedulers import least_loaded, longest_first

import ratiohunt as rh


def makespan(sizes, chosen):
    return max(sum(size for size, at in zip(sizes, chosen, strict=True) if at == k) for k in chosen)


def in_turn(sizes, m):
    return [job % m for job in range(len(sizes))]


def by_count(sizes, m):
    return [job * m // len(sizes) for job in range(len(sizes))]


def by_weight(sizes, m):
    before = [0, *itertools.accumulate(sizes)]
    return [before[job] * m // before[-1] for job in range(len(sizes))]


def test_both_directions_hold_what_the_two_functions_answer():
    found = rh.search(rh.batch(in_turn), 3, against=rh.batch(longest_first), evals=6000)
    for finding, ours, theirs in (
        (found, in_turn, longest_first),
        (found.reverse, longest_first, in_turn),
    ):
        values = [makespan(finding.jobs, split(finding.jobs, 3)) for split in (ours, theirs)]
        assert finding.ratio == Fraction(*values) > 1
        assert finding.rival_makespan == values[1]
    assert found.ratio > 2.9
    assert pickle.loads(pickle.dumps(found)).reverse.ratio == found.reverse.ratio


def test_a_scheduler_is_never_worse_than_itself():
    rh.assert_ratio(least_loaded, 4, at_most=1, against=least_loaded, evals=4000)
    rh.assert_ratio("lpt", 4, at_most=1, against=rh.batch(longest_first), evals=4000)


def test_a_new_version_that_is_sometimes_worse_fails_on_few_jobs():
    with pytest.raises(AssertionError, match=r"(?s)regression test.*jobs=\[1, 1, 2\].*against="):
        rh.assert_ratio(least_loaded, 2, at_most=1, against=rh.batch(longest_first))


def test_a_ratio_may_be_below_one():
    found = rh.evaluate("multifit", [3, 3, 2, 2, 2], 2, against="lpt")
    assert found.ratio == Fraction(6, 7)


def test_both_keep_the_order_of_the_list():
    found = rh.search(
        rh.batch(by_count), 3, against=rh.batch(by_weight), contiguous=True, evals=6000
    )
    assert found.ratio > 2.5 and found.reverse.ratio > 1
    with pytest.raises(rh.SchedulerError, match=r"the rival .*in_turn is at fault"):
        rh.search(rh.batch(by_count), 3, against=rh.batch(in_turn), contiguous=True, evals=2000)


def test_the_users_measure_values_both_schedules():
    def squares(machines):
        return sum(sum(sizes) ** 2 for sizes in machines)

    found = rh.search(rh.batch(in_turn), 2, against="lpt", measure=squares, evals=4000)
    assert 1.9 < found.ratio <= 2


def test_a_crash_of_the_rival_is_shrunk_and_not_laid_on_the_scheduler():
    def old(sizes, m):
        return in_turn(sizes, m) if len(sizes) < 7 else 1 / 0

    with pytest.raises(ZeroDivisionError) as crash:
        rh.search("lpt", 3, against=rh.batch(old), evals=2000)
    assert crash.value.jobs == [1] * 7


def test_a_file_is_checked_with_both_functions(tmp_path):
    ours, theirs, path = rh.batch(in_turn), rh.batch(longest_first), tmp_path / "worst.json"
    found = rh.search(ours, 2, against=theirs, evals=2000, out=path)
    assert rh.check(path, ours, against=theirs).ratio == found.ratio
    with pytest.raises(rh.CheckError):
        rh.check(path, ours, against=ours)


def test_a_result_with_long_sizes_has_a_short_version():
    found = rh.search("lpt", 3, speeds="any", evals=20_000)
    assert max(found.short.jobs) < 1000 < max(found.jobs)
    assert found.ratio > found.short.ratio >= 1 + (found.ratio - 1) * Fraction(98, 100)
    again = rh.evaluate("lpt", found.short.jobs, 3, speeds=found.short.model["speeds"])
    assert again.ratio >= found.short.ratio
