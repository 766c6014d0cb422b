"""The hunt for the worst case of any two functions of a list of records."""

import contextlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._arguments import Path, Ratio, effort, name_of, ratio_text, seconds, whole
from ._own import Value, exact_value
from ._progress import Progress, shown
from ._records import Fields, Record, native_fields
from ._results import PROVES_NOTHING, Saved, Verdict, raise_if_unsaved
from ._sizes import Size, in_unit
from ._text import clipped, expression, number, several
from ._watchdog import watched

Cost: TypeAlias = Callable[[list[Record]], Any]

USUAL_JOBS = 50


@dataclass(frozen=True, repr=False)
class Case:
    """Jobs, and what the two functions gave for them."""

    jobs: list[Record] = field(hash=False)
    ratio: Fraction
    cost: Size
    baseline: Size

    def __repr__(self) -> str:
        jobs = clipped(expression((job, 1) for job in self.jobs))
        values = f"a cost of {number(self.cost)} over a baseline of {number(self.baseline)}"
        return (
            f"ratio {float(self.ratio):.6f}: {values}, on {several(len(self.jobs), 'job')}: {jobs}"
        )


@dataclass(frozen=True, repr=False)
class WorstCase(Saved, Case):
    """The case with the highest ratio that `hunt` found, or a shrunk violation."""

    bound: Fraction | None
    """The claim."""
    verdict: Verdict
    """How these jobs stand against the claim. "holds" says nothing of other jobs."""
    short: Case | None
    """Fewer jobs or smaller numbers with nearly that ratio, if any were found."""
    seed: int | None
    evaluations: int
    calls: int
    """How often each function was called, for checking and shrinking too."""
    notes: tuple[str, ...]
    caveats: tuple[str, ...]

    def __repr__(self) -> str:
        claim = "" if self.bound is None else f", against the claim of {self.bound}"
        lines = [Case.__repr__(self), f"verdict: {self.verdict}{claim}"]
        lines += [f"short: {self.short}"] * (self.short is not None)
        search = f"search: seed {self.seed}, {several(self.evaluations, 'evaluation')}"
        lines += [search] * (self.seed is not None)
        return "\n".join(lines + [f"note: {it.removeprefix('note: ')}" for it in self.notes])


def hunt(
    cost: Cost,
    baseline: Cost,
    *,
    fields: Fields,
    min_jobs: int = 1,
    max_jobs: int = USUAL_JOBS,
    claim: Ratio | None = None,
    time: float | None = None,
    evals: int | None = None,
    seed: int = 0,
    out: Path | None = None,
    progress: Progress = None,
) -> WorstCase:
    """Finds the list of jobs with the highest `cost(jobs) / baseline(jobs)`.

    Each job is a `Record` with just `fields`, such as `{"page": range(4)}`. Both functions return a
    number from 0, and may call `assume`. Jobs on which both give 0 are skipped; any other baseline
    of 0 is a `ValueError`. If a function fails, the jobs are shrunk, and are the `jobs` of the
    exception. The other keywords are those of `search`.
    """
    shape = (native_fields(fields), whole("min_jobs", min_jobs, 0), whole("max_jobs", max_jobs))
    spend = effort(time, evals, seed)
    with _scorer(cost, baseline, seconds(time, evals)) as scorer, shown(progress) as show:
        outputs = {"corpus": None, "out": out, "progress": show}
        hunted = _native.hunt(scorer, shape, spend, ratio_text(claim), outputs)
    found = _worst_case(hunted, seed, scorer.calls)
    raise_if_unsaved(hunted["save_error"], found)
    return found


def check_case(
    path: Path, cost: Cost, baseline: Cost, fields: Fields | None, claim: Ratio | None
) -> WorstCase:
    """Without `fields`, the jobs may have any values."""
    with _scorer(cost, baseline, None) as scorer:
        shape = (native_fields(fields or _fields_in(path)), 1, 10**7)
        checked = _native.check_case(scorer, shape, path, ratio_text(claim))
    return _worst_case(checked, None, scorer.calls)


def _fields_in(path: Path) -> Fields:
    # The check itself says what is wrong with a file.
    with contextlib.suppress(Exception):
        jobs = json.loads(_native.read(path))["case"]
        columns = {name: [job.get(name, 0) for job in jobs] for name in jobs[0]}
        return {
            name: range(min(values), max(values) + 1)
            if all(type(value) is int for value in values)
            else list(dict.fromkeys(it for it in values if type(it) in (int, str))) or [0]
            for name, values in columns.items()
        }
    return {"size": range(1)}


@contextlib.contextmanager
def _scorer(cost: Cost, baseline: Cost, time: float | None) -> Iterator[_native.Subject]:
    for role, function in (("cost", cost), ("baseline", baseline)):
        if not callable(function):
            raise TypeError(f"`{role}` must be a function of a list of jobs, not {function!r}")

    def score(jobs: list[Record]) -> tuple[Value, Value]:
        return exact_value("cost", cost(jobs.copy())), exact_value("baseline", baseline(jobs))

    name = f"python:{name_of(cost)} over {name_of(baseline)}"
    scorer = _native.Subject.code(name, score, None, True, False, ("{}", 1))
    with watched(scorer, time):
        yield scorer


def _case(text: str, values: list[str]) -> Case:
    ratio, cost, baseline = map(Fraction, values)
    jobs = [Record(**job) for job in json.loads(text)]
    return Case(jobs, ratio, in_unit(cost, Fraction(1)), in_unit(baseline, Fraction(1)))


def _worst_case(hunted: dict[str, Any], seed: int | None, calls: int) -> WorstCase:
    claim, is_violation = hunted["claim"], hunted["is_violation"]
    remarks = [PROVES_NOTHING] * (seed is not None and not is_violation)
    return WorstCase(
        **vars(_case(*hunted["worst"])),
        _text=hunted["text"],
        bound=claim and Fraction(claim),
        verdict="violated" if is_violation else "holds" if claim else "no-bound",
        short=hunted["short"] and _case(*hunted["short"]),
        seed=seed,
        evaluations=hunted["evaluations"],
        calls=calls,
        notes=(*hunted["notes"], *hunted["caveats"], *remarks),
        caveats=tuple(hunted["caveats"]),
    )
