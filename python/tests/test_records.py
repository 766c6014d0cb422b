"""Jobs with fields, and problems of one's own."""

import importlib
import itertools
import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import ratiohunt as rh

OWNERS = {"owner": range(3)}
PAGES = {"page": range(4)}


def never_moves(jobs, m):
    return [job.owner for job in jobs]


def moving_doubles(machines):
    return max(
        sum(job.size * (1 + (job.owner != k)) for job in jobs) for k, jobs in enumerate(machines)
    )


def changes(jobs):
    return 1 + sum(one.page != other.page for one, other in itertools.pairwise(jobs))


def kinds(jobs):
    return len({job.page for job in jobs})


def test_the_measure_gets_records():
    model = {"fields": OWNERS, "measure": moving_doubles, "fixed_machines": True}
    found = rh.search(rh.batch(never_moves), 3, evals=20_000, **model)
    assert 1.9 < found.ratio <= 2
    again = rh.evaluate(rh.batch(never_moves), found.jobs, 3, **model)
    assert again.alg_makespan == found.alg_makespan
    assert pickle.loads(pickle.dumps(found)).jobs == found.jobs


def test_an_online_scheduler_sees_the_jobs_on_each_machine():
    def beside_its_zone(machines, job):
        same = [k for k, jobs in enumerate(machines) if any(it.zone == job.zone for it in jobs)]
        return same[0] if same else min(range(len(machines)), key=lambda k: len(machines[k]))

    found = rh.search(beside_its_zone, 3, claim=2, fields={"zone": ["east", "west"]})
    assert found.jobs == [rh.Record(size=1, zone="east")] * 3


def test_a_rule_about_fields_binds_the_better_schedule_too():
    def one_owner_each(machines):
        return all(len({job.owner for job in jobs}) <= 1 for jobs in machines)

    jobs = [{"size": 4, "owner": 0}, {"size": 1, "owner": 1}, {"size": 4, "owner": 0}]
    found = rh.evaluate(rh.batch(never_moves), jobs, 2, fields=OWNERS, allowed=one_owner_each)
    assert found.ratio == 1
    assert rh.evaluate(rh.batch(never_moves), jobs, 2, fields=OWNERS).ratio == Fraction(8, 5)


def test_a_crash_is_shrunk_in_its_fields_too():
    def split(jobs, m):
        return [(0, 1, 0, 1, 0)[job.owner] for job in jobs]

    with pytest.raises(IndexError) as crash:
        rh.search(rh.batch(split), 2, fields={"owner": range(100)}, evals=2000)
    assert crash.value.jobs == [rh.Record(size=1, owner=5)]


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        ({"size": 1}, "owner"),
        ({"size": 1, "owner": 0, "onwer": 1}, "onwer"),
        ({"size": 1, "owner": 3}, "owner"),
        ({"owner": 1}, "size"),
    ],
)
def test_a_given_job_must_have_just_the_fields(job, cause):
    with pytest.raises(ValueError, match=cause):
        rh.evaluate(rh.batch(never_moves), [job], 3, fields=OWNERS)


def test_hunt_reaches_the_worst_case_and_repeats():
    found = rh.hunt(changes, kinds, fields=PAGES, max_jobs=20, evals=5000, seed=3)
    assert found.ratio == Fraction(changes(found.jobs), kinds(found.jobs)) == 10
    assert rh.hunt(changes, kinds, fields=PAGES, max_jobs=20, evals=5000, seed=3).jobs == found.jobs
    assert "proves nothing" in repr(found)
    assert pickle.loads(pickle.dumps(found)).jobs == found.jobs


def test_a_violation_is_shrunk_saved_and_checked(tmp_path):
    path = tmp_path / "case.json"
    found = rh.hunt(changes, kinds, fields=PAGES, claim=2, out=path)
    assert found.verdict == "violated" and len(found.jobs) == 5
    assert {job.page for job in found.jobs} == {0, 1}
    assert rh.check(path, cost=changes, baseline=kinds).ratio == Fraction(5, 2)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"ratio": "3"}))
    with pytest.raises(rh.CheckError, match="gives 2.5, not 3"):
        rh.check(path, cost=changes, baseline=kinds)


@pytest.mark.parametrize(
    ("cost", "baseline", "fields", "cause"),
    [
        (lambda jobs: -1, kinds, PAGES, "cost.*-1"),
        (lambda jobs: math.nan, kinds, PAGES, "cost.*nan"),
        (lambda jobs: "3", kinds, PAGES, "cost.*'3'"),
        (changes, lambda jobs: 0, PAGES, "baseline.* 0"),
        (changes, kinds, {"page": range(0)}, "page.*(empty|no value)"),
        (changes, kinds, {}, "field"),
        (lambda jobs: jobs[0].paeg, kinds, PAGES, "paeg"),
    ],
)
def test_bad_input_to_hunt_is_named(cost, baseline, fields, cause):
    with pytest.raises((ValueError, TypeError, AttributeError), match=cause):
        rh.hunt(cost, baseline, fields=fields, evals=500)


def test_a_high_score_that_does_not_repeat_is_no_pass():
    calls = itertools.count()
    with pytest.raises(rh.SchedulerError, match="deterministic"):
        rh.hunt(lambda jobs: 1 + 8 * (next(calls) == 700), kinds, fields=PAGES, claim=2, evals=3000)


def test_a_hunt_that_skips_every_case_is_no_pass():
    with pytest.raises(rh.UndecidedError, match="skip"):
        rh.hunt(lambda jobs: rh.assume(False), kinds, fields=PAGES, claim=2, evals=500)


@pytest.mark.parametrize(
    ("name", "least"), [("paging", 2.4), ("knapsack", 1.7), ("sticky_assignor", 1.3)]
)
def test_the_examples_are_short_and_find_a_bad_case(name, least, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "examples" / "problems")
    example = importlib.import_module(name)
    assert len(Path(example.__file__).read_text().splitlines()) <= 30
    limits = {"fields": example.FIELDS, "max_jobs": example.MAX_JOBS}
    assert rh.hunt(example.cost, example.baseline, evals=2000, **limits).ratio > least


@pytest.mark.parametrize("text", ["e\u0301", "\x1b[0m", "\0", 'a "b" \\'])
def test_any_text_in_a_field_comes_back_as_it_was_given(text):
    found = rh.hunt(len, lambda jobs: 1, fields={"zone": [text]}, max_jobs=2, evals=200)
    assert found.jobs == [rh.Record(zone=text)] * 2
