"""Splitters as they are written: long lists, crashes, groups, zeros and skipped lists."""

import json
import random
import time
from fractions import Fraction

import pytest

import ratiohunt as rh


def deal(sizes, m):
    return [job % m for job in range(len(sizes))]


def greedy(sizes, m, order=None):
    loads, chosen = [0] * m, [0] * len(sizes)
    for job in order or range(len(sizes)):
        chosen[job] = loads.index(min(loads))
        loads[chosen[job]] += sizes[job]
    return chosen


def cut_at_the_mean(sizes, m):
    loads, machine, chosen = [0] * m, 0, []
    for size in sizes:
        machine += loads[machine] * m >= sum(sizes)
        loads[machine] += size
        chosen.append(machine)
    return chosen


def failure(kind, scheduler, m, **options):
    with pytest.raises(kind) as caught:
        rh.search(scheduler, m, evals=20_000, **options)
    return caught.value


def fails_again(error, **names):
    with pytest.raises(type(error)):
        exec(error.__notes__[-1].splitlines()[-1].strip(), {"ratiohunt": rh, **names})  # noqa: S102


def test_a_fault_in_long_lists_is_found_and_the_longest_is_reported():
    def gives_up_on_many(sizes, m):
        return deal(sizes, m) if len(sizes) > 200 else greedy(sizes, m)

    found = rh.search(rh.batch(gives_up_on_many), 4, claim="7/4", evals=20_000)
    assert found.verdict == "violated" and len(found.jobs) == 201 and max(found.jobs) < 200
    found = rh.search(rh.batch(greedy), 4, evals=20_000)
    assert found.longest_list >= 500 and f"had {found.longest_list} jobs" in str(found)


def test_a_scheduler_that_slows_down_is_spared_long_lists():
    def exponential(sizes, m):
        time.sleep(0.02 if len(sizes) > 40 else 0)
        assert len(sizes) < 60
        return greedy(sizes, m)

    found = rh.search(rh.batch(exponential), 4, time=1)
    assert any("slows down on long lists" in note for note in found.notes)


def test_few_calls_find_the_worst_case_of_a_textbook_method():
    def multifit(sizes, m):
        return rh.evaluate("multifit", sizes, m, evals=1).schedule

    found = rh.search(rh.batch(multifit, groups="sizes"), 4, claim="1.17", evals=40_000)
    assert found.ratio == Fraction(20, 17) and found.scheduler_runs < 2000


def test_counterexamples_have_small_numbers():
    assert rh.search(rh.batch(deal), 4, claim="2.9").jobs == [6, 1, 1, 1, 6, 1, 1, 1, 6]

    class InTurn:
        placed = 0

        def place(self, loads, size):
            self.placed += 1
            return self.placed % len(loads)

    jobs = rh.search(InTurn, 4, claim="2.9", evals=20_000).jobs
    assert len(jobs) <= 13 and max(jobs) < 100


@pytest.mark.parametrize("capacity", [700, 4000])
def test_an_online_crash_is_shrunk_whether_it_comes_early_or_late(capacity):
    def first_fit(loads, size):
        return [k for k, load in enumerate(loads) if load + size <= capacity][0]  # noqa: RUF015

    error = failure(IndexError, first_fit, 4, max_size=capacity, fixed_machines=True)
    assert len(error.jobs) == 5 and sum(error.jobs) <= 5 * (capacity // 2 + 1)
    fails_again(error, first_fit=first_fit)


def test_shrinking_keeps_to_one_fault():
    def split(sizes, m):
        if len(sizes) == 2:
            raise KeyError("two")
        return deal(sizes, m) if len(sizes) < 4 else [1 // 0]

    assert failure(ZeroDivisionError, rh.batch(split), 4).jobs == [1] * 4


def test_failing_jobs_are_saved_and_what_the_file_held_is_kept(tmp_path):
    out = tmp_path / "found.json"
    out.write_text("earlier")
    error = failure(IndexError, rh.batch(cut_at_the_mean), 2, min_size=0, out=out)
    assert 0 in error.jobs and len(error.jobs) <= 3 and error.machines == 1
    assert rh.load(out).jobs == error.jobs and (tmp_path / "found.2.json").exists()
    fails_again(error, cut_at_the_mean=cut_at_the_mean)
    with pytest.raises(IndexError):
        rh.evaluate(rh.batch(cut_at_the_mean), rh.load(out))


def test_ctrl_c_is_no_crash(tmp_path):
    def split(sizes, m):
        if len(sizes) > 6:
            raise KeyboardInterrupt
        return deal(sizes, m)

    failure(KeyboardInterrupt, rh.batch(split), 4, out=tmp_path / "found.json")
    assert not any("failing_jobs" in path.read_text() for path in tmp_path.iterdir())


def test_a_random_crash_is_shrunk():
    def split(sizes, m):
        return [random.randrange(m + (len(sizes) > 5)) for _ in sizes]

    assert failure(rh.SchedulerError, rh.randomized(rh.batch(split)), 2).jobs == [1] * 6


def test_a_crash_on_the_first_list_names_the_options():
    notes = " ".join(failure(ZeroDivisionError, rh.batch(lambda sizes, m: 1 // 0), 4).__notes__)
    assert all(name in notes for name in ["min_jobs", "jobs_multiple_of", "assume"])


@pytest.mark.parametrize(
    ("answer", "groups", "words"),
    [
        ([0, 1], None, ["each of the 3 jobs", "2 items: [0, 1]"]),
        ([0, 1, 7], None, ["from 0 to 1", "[0, 1, 7]"]),
        ([[0, 1], [2]], None, ['groups="indices"', "[[0, 1], [2]]"]),
        (None, None, ["answered None"]),
        ([[0], [2]], "indices", ["leaves out job 1", "[[0], [2]]"]),
        ([[0, 1], [1, 2]], "indices", ["job 1 too often"]),
        ([[0, 1], [2, -1]], "indices", ["job -1 though there is none"]),
        ([[0], [1], [2]], "indices", ["3 groups for 2 machines"]),
        ([[5, 5], [6]], "sizes", ["size 5 too often", "[5, 6, 6]"]),
        ([0, 1, 1], "sizes", ["a list of sizes for each machine"]),
    ],
)
def test_a_wrong_answer_is_shown_beside_what_was_expected(answer, groups, words):
    with pytest.raises(rh.SchedulerError) as caught:
        rh.evaluate(rh.batch(lambda sizes, m: answer, groups=groups), [5, 6, 6], 2)
    assert all(word in str(caught.value) for word in words), caught.value


def test_groups_are_an_answer_even_if_the_list_is_sorted_in_place():
    def halves(sizes, m):
        sizes.sort()
        return {"short": sizes[:2], "long": sizes[2:]}

    assert rh.evaluate(rh.batch(halves, groups="sizes"), [3, 1, 3, 1], 3).alg_makespan == 6
    with pytest.raises(AssertionError, match="groups='sizes'"):
        rh.assert_ratio(rh.batch(halves, groups="sizes"), 2, 1, jobs=[3, 1, 3, 1])


@pytest.mark.parametrize(
    "answer", [{2: [1], 0: [0]}, {3: [1], 2: [], 1: [0]}, {"b": [0], "c": [], "a": [1]}]
)
def test_a_dict_of_groups_is_read_by_its_numbers_or_else_in_its_order(answer):
    split = rh.batch(lambda sizes, m: answer, groups="indices")
    assert rh.evaluate(split, [2, 6], speeds=[2, 1, 6]).ratio == 1


@pytest.mark.parametrize("model", [{}, {"equal_counts": True}, {"speeds": "any"}])
@pytest.mark.parametrize("wrap", [lambda it: it, rh.randomized])
def test_only_the_lengths_asked_for_are_sent(model, wrap):
    def strict(sizes, m):
        assert len(sizes) % 3 == 0 and 7 <= len(sizes) <= 20
        return deal(sizes, m)

    limits = {"min_jobs": 7, "max_jobs": 20, "jobs_multiple_of": 3}
    found = rh.search(wrap(rh.batch(strict)), 3, claim=2, evals=5000, **limits, **model)
    assert found.verdict == "violated" and len(found.jobs) == 9


@pytest.mark.parametrize("takes", [lambda n: False, lambda n: n <= 3, lambda n: n == 97])
def test_a_search_that_was_nearly_all_skipped_is_no_pass(takes):
    def picky(sizes, m):
        return greedy(sizes, m) if takes(len(sizes)) else "skip"

    with pytest.raises(rh.UndecidedError, match="skipped"):
        rh.assert_ratio(rh.batch(picky), 4, 2, evals=3000)


def test_skipped_lists_are_neither_passes_nor_failures():
    def all_on_one_unless_even(sizes, m):
        rh.assume(len(sizes) % 2 == 0)
        return [0] * len(sizes) if len(sizes) % 2 else greedy(sizes, m)

    found = rh.assert_ratio(rh.batch(all_on_one_unless_even), 4, "7/4")
    assert 0 < found.skipped < found.scheduler_runs and found.ratio == Fraction(7, 4)
    with pytest.raises(rh.UndecidedError):
        rh.evaluate(rh.batch(all_on_one_unless_even), [1], 4)


def test_an_online_scheduler_can_skip_and_take_zeros():
    def small_only(loads, size):
        rh.assume(size <= 50)
        return loads.index(min(loads))

    found = rh.search(small_only, 4, claim="1.7", evals=20_000)
    assert found.verdict == "violated" and max(found.jobs) <= 50
    assert rh.search(small_only, 4, evals=5000).skipped > 0
    assert failure(ZeroDivisionError, lambda loads, size: 0 // size, 4, min_size=0).jobs == [0]


def test_a_witness_with_a_zero_has_format_2(tmp_path):
    def upset_by_zero(sizes, m):
        return [0] * len(sizes) if 0 in sizes else greedy(sizes, m)

    scheduler, path = rh.batch(upset_by_zero), tmp_path / "found.json"
    found = rh.search(scheduler, 3, claim=2, min_size=0, out=path)
    assert sorted(found.jobs) == [0, 1, 1, 1] and json.loads(path.read_text())["format"] == 2
    assert rh.check(path, scheduler).ratio == rh.evaluate(scheduler, found).ratio == 3
    assert rh.shrink(found, evals=500).jobs == found.jobs
    estimate = rh.search(rh.randomized(scheduler), 3, claim=2, min_size=0, evals=2000, out=path)
    assert 0 in estimate.jobs and rh.check(path, rh.randomized(scheduler)).verdict == "violated"


def test_an_empty_machine_can_be_forbidden():
    def rounds_up(sizes, m):
        return [job // -(-len(sizes) // m) for job in range(len(sizes))]

    error = failure(rh.SchedulerError, rh.batch(rounds_up), 4, no_empty_machine=True)
    assert (error.jobs, error.machines) == ([1] * 5, 4) and "machine 3 empty" in str(error)
    fails_again(error, rounds_up=rounds_up)


def test_the_reference_may_not_idle_a_slow_machine_either():
    def largest_on_the_fast_one(sizes, m):
        return [int(job != sizes.index(max(sizes))) for job in range(len(sizes))]

    limits = {"no_empty_machine": True, "max_jobs": 2, "speeds": [10, 1]}
    assert rh.search(rh.batch(largest_on_the_fast_one), evals=2000, **limits).ratio == 1


def test_a_splitter_that_was_passed_without_batch_is_told_so():
    with pytest.raises(rh.SchedulerError, match=r"batch\(split\)"):
        rh.search(lambda sizes, machines: [0] * len(sizes), 2, evals=10)
