"""The package's functions.

`time` is in seconds, and `evals` counts candidates. With neither, the work gets 10 seconds. With
`evals` alone, the seed fixes the result.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, SupportsFloat, TypeAlias, TypeVar, Unpack, overload

from . import _native
from ._arguments import (
    Lines,
    Path,
    Ratio,
    effort,
    line_ranges,
    positive,
    ratio_text,
    seconds,
    whole,
    whole_or_none,
)
from ._hunting import Cost, WorstCase, check_case
from ._memory import untouched
from ._model import Model, Opt, check_keywords, in_whole_units, machines_of, model_in, native_model
from ._own import as_in_file
from ._pasting import own_exception
from ._progress import Progress, shown
from ._records import Fields, Record
from ._results import (
    Adversary,
    Bound,
    Estimate,
    Finding,
    Optimum,
    forced,
    measured,
    proved,
    raise_if_unsaved,
)
from ._schedulers import Conditions, Randomized, Scheduler, subject
from ._sizes import JobFile, from_numbers

Jobs: TypeAlias = (
    Iterable[SupportsFloat | Mapping[str, Any] | Record] | JobFile | Finding | Estimate
)


class SearchOptions(Conditions, total=False):
    claim: Ratio | None
    time: float | None
    evals: int | None
    seed: int
    threads: int | None
    cold: bool
    stand_in: bool
    exact_polish: bool
    trials: int | None
    corpus: Path | None
    out: Path | None
    progress: Progress


@overload
def search(
    scheduler: Randomized, machines: int | None = None, **options: Unpack[SearchOptions]
) -> Estimate: ...
@overload
def search(
    scheduler: Scheduler, machines: int | None = None, **options: Unpack[SearchOptions]
) -> Finding: ...
def search(
    scheduler: Scheduler | Randomized,
    machines: int | None = None,
    *,
    claim: Ratio | None = None,
    time: float | None = None,
    evals: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cold: bool = False,
    stand_in: bool = True,
    exact_polish: bool = False,
    trials: int | None = None,
    corpus: Path | None = None,
    out: Path | None = None,
    progress: Progress = None,
    **limits: Unpack[Conditions],
) -> Finding | Estimate:
    """Finds the jobs on which a scheduler does worst. A violation ends it, and is shrunk.

    It raises `UndecidedError` if it tried too little to test the claim. If the scheduler crashes or
    gives a wrong answer, the jobs are shrunk, and are the `jobs` of the exception.

    claim: a ratio to test in place of the proved bound.
    time, evals: seconds, or a repeatable count of candidates. The default is 10 seconds.
    threads: for a spec; all cores by default. Python code is called on your own thread.
    cold: use no named construction and no stored sequence.
    stand_in: also search a built-in rule that the scheduler resembles.
    exact_polish: has no effect. Your code is always sent plain ints.
    trials: the runs that measure a randomized scheduler.
    corpus, out: a folder of records, and a file that keeps the best so far.
    progress: True or False, for a line on standard error; by default a terminal or a notebook gets
        one after 2 seconds. Or a function, which is given the ratio and the evaluations so far.
    min_size, max_size, min_jobs, max_jobs, jobs_multiple_of, fixed_machines, no_empty_machine:
        its `Limits`.
    speeds, equal_counts, jobs_per_machine, contiguous, measure, capacity, allowed: its `Model`.
    against: a rival, whose schedule is the reference in place of OPT. The result's `reverse` is the
        rival's worst case against the scheduler.
    fields: what each job has beside its size, such as `{"owner": range(3)}`. The scheduler,
        `measure` and `allowed` then get `Record`s in place of sizes.
    """
    model = model_in(limits)
    conditions: dict[str, Any] = {**limits, **model}
    if (machines := machines_of(machines, model)) is None:
        raise TypeError("`machines` is needed, unless `speeds` lists them")
    machines, spend = whole("machines", machines), effort(time, evals, seed, threads)
    options = {
        "claim": ratio_text(claim),
        "cold": cold,
        "stand_in": stand_in,
        "trials": _trials(trials, scheduler),
    }

    def answer(witness: str) -> list[int]:
        with subject(scheduler, limits=model) as native:
            return _native.answer(native, witness)

    is_code = not isinstance(scheduler, str | Randomized)
    with (
        untouched(answer, is_code and claim is not None) as answer_untouched,
        subject(scheduler, machines, conditions, seed, seconds(time, evals)) as native,
        shown(progress) as show,
    ):
        outputs = {"corpus": corpus, "out": out, "progress": show}
        fields: dict[str, Any] | BaseException
        try:
            fields = _native.search(native, machines, spend, options, outputs)
        except _native.Failure as failure:
            fields = own_exception(failure, scheduler, conditions)
        else:
            first = answer_untouched(fields["text"]) if fields["verdict"] == "violated" else None
    if isinstance(fields, BaseException):
        raise fields
    found = measured(fields, scheduler, conditions, seed=seed)
    if first is not None:
        _native.check_alike(found._text, first, answer(found._text))
    raise_if_unsaved(fields["save_error"], found)
    return found


@overload
def evaluate(
    scheduler: Randomized,
    jobs: Jobs,
    machines: int | None = None,
    *,
    claim: Ratio | None = None,
    unit: Ratio | None = None,
    must_decide: bool = False,
    time: float | None = None,
    evals: int | None = None,
    trials: int | None = None,
    seed: int = 0,
    **conditions: Unpack[Conditions],
) -> Estimate: ...
@overload
def evaluate(
    scheduler: Scheduler,
    jobs: Jobs,
    machines: int | None = None,
    *,
    claim: Ratio | None = None,
    unit: Ratio | None = None,
    must_decide: bool = False,
    time: float | None = None,
    evals: int | None = None,
    **conditions: Unpack[Conditions],
) -> Finding: ...
def evaluate(
    scheduler: Scheduler | Randomized,
    jobs: Jobs,
    machines: int | None = None,
    *,
    claim: Ratio | None = None,
    unit: Ratio | None = None,
    must_decide: bool = False,
    time: float | None = None,
    evals: int | None = None,
    trials: int | None = None,
    seed: int = 0,
    **conditions: Unpack[Conditions],
) -> Finding | Estimate:
    """Runs a scheduler on these jobs, and compares it with OPT.

    `time` and `evals` limit the solver for OPT. A result or a loaded file may stand for the jobs,
    and brings its machines, its packing and its claim.

    unit: what the scheduler counts in, so that with 0.001 a job of 10.1 is sent as 10100. Without
        it, sizes are scaled as little as makes them whole.
    must_decide: raise `UndecidedError` if the claim stays undecided.
    against, fields: a rival, and the fields that the jobs must have. A job with fields is a dict.

    The other keywords are those of a `Model`, and `Limits`. With `min_size=0`, a size may be 0.
    """
    check_keywords(conditions, Conditions)
    limits = {
        name: value for name, value in conditions.items() if name not in Model.__annotations__
    }
    exact_unit = None if unit is None else positive("unit", unit)
    file, machines, model = _case(
        jobs, machines, model_in(conditions), exact_unit, limits.get("min_size") == 0
    )
    spend, trials = effort(time, evals, seed), _trials(trials, scheduler)
    with subject(scheduler, machines, {**limits, **model}, seed, unit=file.unit) as native:
        fields = _native.evaluate(
            native, file._whole, machines, spend, (ratio_text(claim), must_decide), trials
        )
    return measured(fields, scheduler, {**limits, **model}, unit=file.unit, notes=file.notes)


def optimum(
    jobs: Jobs,
    machines: int | None = None,
    *,
    time: float | None = None,
    evals: int | None = None,
    threads: int = 1,
    **model: Unpack[Model],
) -> Optimum:
    """The least makespan of these jobs, or the best value under a `Model`; or bounds on it if the
    time or the nodes run out."""
    file, machines, model = _case(jobs, machines, model)
    opt, stacks, assignment = _native.optimum(
        file._whole, machines, effort(time, evals, 0, threads), native_model(model, file.unit)
    )
    return Optimum(*Opt.of(opt, file.unit).bounds, file.notes, file, stacks, assignment)


Found = TypeVar("Found", Finding, Estimate)


def shrink(
    found: Found,
    *,
    keep: Ratio | None = None,
    time: float | None = None,
    evals: int | None = None,
    seed: int = 0,
) -> Found:
    """Simpler jobs for the same scheduler, whose ratio is at least `keep`, or else its own.

    For an estimate, `keep` is a mean ratio, by default a little below its own. The simpler jobs
    are measured on fresh runs, which `seed` fixes.
    """
    if not isinstance(found, Finding | Estimate):
        raise TypeError("only a Finding or an Estimate can be shrunk; evaluate() makes one")
    text, least, spend = found._text, ratio_text(keep), effort(time, evals, seed)
    with subject(
        found._scheduler, found.machines, found._limits, seed, time=seconds(time, evals)
    ) as native:
        if isinstance(found, Estimate):
            fields = _native.shrink_estimate(native, text, least, spend, found.trials)
        else:
            fields = _native.shrink(native, text, least, spend)
    small = measured(fields, found._scheduler, found._limits, unit=found.unit)
    assert isinstance(small, type(found))
    return small


def bound(spec: str, machines: int | None = None, *, best_alpha: bool = False) -> Bound | None:
    """The tightest upper bound that is proved for a built-in algorithm, if there is one.

    Without `machines`, it holds for every number. `best_alpha` takes the α with the lowest bound.
    """
    if not isinstance(spec, str):
        raise TypeError("bounds are proved for built-in specs only, such as 'kpt:1.945'")
    fields = _native.bound(spec, whole_or_none("machines", machines), best_alpha)
    return None if fields is None else proved(fields)


def adversary(
    machines: int,
    *,
    time: float | None = None,
    evals: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cold: bool = False,
    corpus: Path | None = None,
    out: Path | None = None,
    progress: Progress = None,
) -> Adversary:
    """Searches for a lower bound on every deterministic online scheduler.

    It starts from the adversaries that ship with the package, unless `cold`. The other keywords
    are those of `search`.
    """
    machines, spend = whole("machines", machines), effort(time, evals, seed, threads)
    with shown(progress) as show:
        outputs = {"corpus": corpus, "out": out, "progress": show}
        fields, notes = _native.adversary(machines, spend, cold, outputs)
    return forced(fields, seed, tuple(notes))


def load(
    path: Path,
    *,
    format: str | None = None,
    column: str | int | None = None,
    count_column: str | int | None = None,
    start_column: str | int | None = None,
    end_column: str | int | None = None,
    array: str | None = None,
    clock: str | None = None,
    comma: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines = (),
    skip_missing: bool = False,
    min_size: Literal[0, 1] = 1,
    unit: Ratio | None = None,
) -> JobFile:
    """Reads the jobs of any file that the command line reads. The keywords are its flags.

    Columns and lines are numbered from 1. With `min_size=0`, a size of 0 is a job.
    """
    options = {
        "format": format,
        "column": _column("column", column),
        "count_column": _column("count_column", count_column),
        "start_column": _column("start_column", start_column),
        "end_column": _column("end_column", end_column),
        "array": array,
        "clock": clock,
        "comma": comma,
        "encoding": encoding,
        "skip_lines": line_ranges(skip_lines),
        "skip_missing": skip_missing,
        "keep_zeros": min_size == 0,
        "unit": None if unit is None else str(positive("unit", unit)),
    }
    sizes = _native.Sizes.read(path, options)
    return JobFile(Fraction(sizes.unit), tuple(sizes.notes), sizes)


def check(
    path: Path,
    scheduler: Scheduler | Randomized | None = None,
    *,
    claim: Ratio | None = None,
    strict: bool = False,
    must_decide: bool = False,
    against: Scheduler | None = None,
    cost: Cost | None = None,
    baseline: Cost | None = None,
    fields: Fields | None = None,
    **model: Unpack[Model],
) -> Finding | Estimate | Bound | Adversary | WorstCase:
    """Checks a saved result again, and raises `CheckError` if it is untrue.

    A file never runs code, so one about your own scheduler needs `scheduler`, and one about your own
    rival needs `against`. One from `hunt` needs `cost` and `baseline`. An adversary is played
    against `scheduler`. With `must_decide`, an undecided claim is an `UndecidedError`.
    A file states its model, but a `measure` or `allowed` of your own must be given again. With
    `fields`, the jobs must have just those.
    """
    check_keywords(model, Model)
    if cost is not None or baseline is not None:
        if cost is None or baseline is None or model or (scheduler, against) != (None, None):
            raise TypeError("the result of a hunt is checked with `cost` and `baseline` alone")
        return check_case(path, cost, baseline, fields, claim)
    conditions: dict[str, Any] = {**model_in({**model, **as_in_file(model, path)})}
    conditions |= {
        name: it for name, it in (("against", against), ("fields", fields)) if it is not None
    }
    if scheduler is None and conditions:
        scheduler = _native.algorithm_in(path)
    checked: dict[str, Any]
    if scheduler is None:
        checked = _native.check(path, None, ratio_text(claim), strict, must_decide)
    else:
        with subject(scheduler, limits=conditions) as native:
            checked = _native.check(path, native, ratio_text(claim), strict, must_decide)
    match checked["kind"]:
        case "bound":
            return proved(checked)
        case "adversary":
            return forced(checked)
    return measured(checked, checked["algorithm"] if scheduler is None else scheduler, conditions)


def _trials(trials: int | None, scheduler: Scheduler | Randomized) -> int | None:
    if trials is not None and not isinstance(scheduler, Randomized):
        raise TypeError("`trials` is for a scheduler that is wrapped in randomized()")
    return whole_or_none("trials", trials)


def _column(name: str, column: str | int | None) -> str | None:
    return column if column is None or isinstance(column, str) else str(whole(name, column))


def _case(
    jobs: Jobs,
    machines: int | None,
    model: Model,
    unit: Fraction | None = None,
    takes_zero: bool = False,
) -> tuple[JobFile, int, Model]:
    """The model comes back for whole sizes. A result brings its own, unless another is given."""
    check_keywords(model, Model)
    model = model_in(model)
    machines = machines_of(machines, model)
    if isinstance(jobs, Finding) and unit in (None, jobs.unit):
        file = JobFile(jobs.unit, (), _native.Sizes.of_witness(jobs._text))
    elif isinstance(jobs, JobFile) and unit is None:
        file = jobs
    elif isinstance(jobs, Finding | Estimate | JobFile):
        file = from_numbers(jobs.jobs, 3, unit or jobs.unit, takes_zero=True)
    else:
        file = from_numbers(jobs, 3, unit, takes_zero)
    if machines is None and isinstance(jobs, Finding | Estimate | JobFile):
        machines = jobs.machines
    if machines is None and model.get("capacity") is not None:
        machines = len(file.jobs)
    if machines is None:
        raise TypeError("`machines` is needed, for these jobs do not state it")
    if not model and isinstance(jobs, Finding | Estimate):
        model = _model_of(jobs, has_witness=isinstance(jobs, Finding) and file.unit == jobs.unit)
    return file, whole("machines", machines), in_whole_units(model, file)


def _model_of(found: Finding | Estimate, has_witness: bool) -> Model:
    """In the user's unit. Speeds that a search chose come with the witness, if that is used."""
    code = {name: value for name, value in found._limits.items() if callable(value)}
    model = found.model | code
    if has_witness and "any_speeds" in found._file:
        model["speeds"] = "any"
    return model_in(model)
