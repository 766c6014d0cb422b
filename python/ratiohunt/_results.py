"""What the functions return. Ratios are exact, and sizes are in the unit that they were given in."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _native
from ._arguments import Path, Ratio, ratio_text
from ._drawing import Drawing, Stacks
from ._model import Opt, model_in, ratio_of
from ._own import with_own_sizes
from ._records import Record, size_of
from ._schedulers import Batch, Randomized, Scheduler, own_kind, question_in, subject
from ._sizes import JobFile, Size, expanded, in_unit
from ._text import MOST_SHOWN, clipped, expression, number, several

Verdict: TypeAlias = Literal["violated", "holds", "undecided", "no-bound"]

PROVES_NOTHING = "a search that finds nothing worse proves nothing"

# Drawing a schedule takes about jobs × machines steps.
MOST_DRAWING_STEPS = 2 * 10**9
MOST_DRAWN_JOBS = 10**6
MOST_LISTED_MACHINES = 20


class Tried(dict[str, list[int]]):
    """The `[least, most]` of the `machines`, the `jobs` in a sequence, and the `size` of a job."""

    _words: str

    def __getattr__(self, name: str) -> list[int]:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __str__(self) -> str:
        return self._words


@dataclass(frozen=True, repr=False)
class Saved:
    _text: str

    def save(self, path: Path) -> None:
        """Writes the file that `check` and `ratiohunt replay` check, in one step."""
        _native.write(path, self._text)

    @cached_property
    def _file(self) -> Any:
        return json.loads(self._text)


@dataclass(frozen=True, repr=False)
class _Measured(Saved):
    algorithm: str
    machines: int
    ratio: Fraction
    """The scheduler's makespan over `opt_upper`. Under a model it may be `math.inf`."""
    model: dict[str, Any] = field(hash=False)
    """The file's model, in your unit. Unless it is empty, the makespans and bounds here are values
    of its measure."""
    bound: Fraction | None
    """The claim, or else the tightest proved bound."""
    verdict: Verdict
    """How these jobs stand against `bound`. "holds" says nothing of other jobs."""
    opt_lower: Size
    opt_upper: Size
    """The makespan of `packing`."""
    unit: Fraction
    """The size that the scheduler, and the saved file, has as 1."""
    seed: int | None
    """The seed of the search, if one found this."""
    evaluations: int
    scheduler_runs: int
    """How many sequences the search sent the scheduler itself, and not its stand-in."""
    skipped: int
    """How many of those it skipped."""
    longest_list: int
    """The most jobs in a sequence that it answered in the search."""
    tried: Tried | None = field(hash=False)
    """What the scheduler itself answered, if this is the result of a search."""
    calls: int
    """How often the Python scheduler was called."""
    stand_in: str | None
    """The built-in rule that was searched too, because the scheduler resembles it."""
    notes: tuple[str, ...]
    caveats: tuple[str, ...]
    """The notes that weaken the verdict, such as that little was tried."""
    _summary: str
    _scheduler: Scheduler | Randomized = field(compare=False)
    _limits: Mapping[str, Any] = field(compare=False)

    @cached_property
    def jobs(self) -> list[Any]:
        """The sizes, in order of arrival, or `Record`s if the jobs have fields."""
        return expanded(self._runs, self.unit)

    @cached_property
    def packing(self) -> list[list[Any]]:
        """The best packing in hand, or the rival's schedule: a list of jobs for each machine."""
        return self._groups("reference") or [expanded(stack, self.unit) for stack in self._stacks]

    @cached_property
    def _runs(self) -> list[tuple[Any, int]]:
        jobs = self._file["jobs"]
        if self._file.get("format") != 3:
            return [(size, count) for size, count in jobs]
        return [(Record(**job) if len(job) > 1 else job["size"], 1) for job in jobs]

    def _groups(self, side: str) -> list[list[Any]] | None:
        """The jobs on each machine, if the file lists them by their index."""
        if self._file.get("format") != 3:
            return None
        return [[self.jobs[job] for job in group] for group in self._file[side]]

    @property
    def _stacks(self) -> Stacks:
        if "reference" not in self._file:
            stacks = [[(size, count) for size, count in runs] for runs in self._file["packing"]]
            return stacks + [[] for _ in range(self.machines - len(stacks))]
        stacks = [[] for _ in range(self.machines)]
        for size, machine in zip(
            expanded(self._runs, Fraction(1)), self._file["reference"], strict=True
        ):
            stacks[machine].append((size, 1))
        return stacks

    def _related(self) -> list[str]:
        """The lines about the findings that came with this one."""
        return []

    def _in_words(self) -> str:
        jobs = clipped(expression(self._runs[:MOST_SHOWN], self.unit))
        lines = [self._summary, f"verdict: {self.verdict}", f"jobs: {jobs}"]
        if "any_speeds" in self._file:
            lines.append(f"speeds: {self.model['speeds']}")
        if self.model or "against" in self._file:
            lines.append(f"values: {self._values()}")
        lines += self._related()
        if self.seed is not None:
            lines.append(f"search: seed {self.seed}, {several(self.evaluations, 'evaluation')}")
        if self.tried and self.verdict != "violated":
            lines.append(f"tried: {self.tried}")
        if self.seed is not None and (self.skipped or isinstance(own_kind(self._scheduler), Batch)):
            skipped = f", and skipped {self.skipped}" if self.skipped else ""
            lines.append(
                f"lists: the scheduler was sent {self.scheduler_runs}{skipped}; "
                f"the longest that it answered had {self.longest_list} jobs"
            )
        if self.stand_in is not None:
            lines.append(
                f"stand-in: it resembles {self.stand_in}, which was searched too; "
                f"the scheduler itself was sent {self.scheduler_runs} sequences"
            )
        return "\n".join(lines + [f"note: {it.removeprefix('note: ')}" for it in self.notes])

    def _values(self) -> str:
        prefers_more = self.model.get("measure") == "least-load"
        return f"{number(self.opt_lower if prefers_more else self.opt_upper)} for the reference"

    def __repr__(self) -> str:
        return self._in_words()

    def _repr_html_(self) -> str:
        return self._drawing().html(self._in_words())

    def _drawing(self) -> Drawing:
        return Drawing(None, self._stacks, self.unit)


@dataclass(frozen=True, repr=False)
class Finding(_Measured):
    """Jobs on which a scheduler reaches `ratio`, checked on plain integers."""

    alg_makespan: Size
    _seen: Stacks | None = field(compare=False)
    _claim: str | None = field(default=None, compare=False)
    against: str | None = None
    """The name of the rival, if `packing` is its schedule."""
    rival_makespan: Size | None = None
    short: "Finding | None" = field(default=None, compare=False)
    """After a search: fewer jobs or smaller numbers with nearly this ratio, if any were found."""
    reverse: "Finding | None" = field(default=None, compare=False)
    """Against a rival: the finding on which that does worst against the scheduler."""
    recordings: int = 0
    """Always 0, like `exact_polishes`, for `exact_polish` has no effect."""
    exact_polishes: int = 0

    @cached_property
    def schedule(self) -> list[list[Any]]:
        """What the scheduler did: a list of jobs for each machine."""
        return self._groups("schedule") or [expanded(stack, self.unit) for stack in self._placed]

    @cached_property
    def _placed(self) -> Stacks:
        return self._seen or _run(self._scheduler, self._text, self._limits)[0]

    def report(self, path: Path) -> None:
        """Checks this result again, and writes an HTML page about it, to attach to a bug report."""
        with subject(self._scheduler, limits=question_in(self._limits)) as native:
            page = _native.page(native, self._text, self._claim)
        _native.write(path, page)

    def _values(self) -> str:
        rival = self.rival_makespan
        other = super()._values() if rival is None else f"{number(rival)} for the rival"
        return f"{number(self.alg_makespan)} for the scheduler, and {other}"

    def _related(self) -> list[str]:
        def brief(found: Finding) -> str:
            jobs = clipped(expression(found._runs[:MOST_SHOWN], found.unit))
            return f"ratio {float(found.ratio):.6f} on {jobs}"

        lines = [f"short: {brief(self.short)}"] if self.short else []
        if reverse := self.reverse:
            lines.append(f"reverse: {reverse.algorithm} against {self.algorithm}: {brief(reverse)}")
        return lines

    def _pictures(self) -> list[tuple[str, "Finding"]]:
        """Both directions, each with a heading, and by its short version if it has one."""
        pictures = [("The short version:", self.short) if self.short else ("", self)]
        if (reverse := self.reverse) and self.seed is not None:
            heading = "The reverse, in its short version:" if reverse.short else "The reverse:"
            pictures.append((heading, reverse.short or reverse))
        return pictures

    def __repr__(self) -> str:
        parts = [self._in_words()]
        for heading, found in self._pictures():
            parts.append(f"{heading}\n{found._drawing().text()}".lstrip("\n"))
            if isinstance(found._runs[0][0], Record):
                parts.append(found._placements())
        return "\n\n".join(parts)

    def _placements(self) -> str:
        """The bars show only sizes, so jobs with fields are listed too."""
        sides = {"scheduler": self.schedule, "rival" if self.against else "reference": self.packing}
        return "\n".join(
            clipped(f"  {side}'s machine {machine}: {expression((job, 1) for job in jobs)}")
            for side, groups in sides.items()
            for machine, jobs in enumerate(groups[:MOST_LISTED_MACHINES])
            if jobs
        )

    def _repr_html_(self) -> str:
        (first, shown), *more = self._pictures()
        text = "\n".join(
            [f"Above: {first.lower().rstrip(':')}."] * bool(first) + [self._in_words()]
        )
        rest = (found._drawing().html(f"Above: {it.lower().rstrip(':')}.") for it, found in more)
        return shown._drawing().html(text) + "".join(rest)

    def _drawing(self) -> Drawing:
        jobs = sum(count for _, count in self._runs)
        placed = self._seen
        if jobs <= MOST_DRAWN_JOBS and jobs * self.machines <= MOST_DRAWING_STEPS:
            # A program may be gone by now, and printing must not fail.
            with contextlib.suppress(_native.SchedulerError, ValueError, OSError):
                placed = self._placed
        return Drawing(self._text, placed, self.unit)


@dataclass(frozen=True, repr=False)
class Estimate(_Measured):
    """A randomized scheduler's mean `ratio` on fixed jobs. It is statistical, and no proof."""

    ratio_low: Fraction
    """A 99.9% lower confidence bound on the mean ratio. The verdict goes by this."""
    trials: int
    worst_makespan: Size

    def _values(self) -> str:
        return f"{number(self.worst_makespan)} in the worst run, and {super()._values()}"


@dataclass(frozen=True)
class Optimum:
    """What is known of the best value: a proved bound on one side, and a packing in hand."""

    lower: Size
    upper: Size
    notes: tuple[str, ...]
    _jobs: JobFile = field(repr=False, compare=False)
    _stacks: Stacks = field(repr=False)
    _assignment: list[int] | None = field(default=None, repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        return self.lower == self.upper

    @cached_property
    def packing(self) -> list[list[Size]]:
        """A list of sizes for each machine."""
        if self._assignment is None:
            return [expanded(stack, self._jobs.unit) for stack in self._stacks]
        # A rule of the user's own may be about the order.
        groups: list[list[Size]] = [[] for _ in self._stacks]
        for size, machine in zip(self._jobs.jobs, self._assignment, strict=True):
            groups[machine].append(size)
        return groups

    @cached_property
    def assignment(self) -> list[int]:
        """The machine of each job, in the order given."""
        if self._assignment is not None:
            return self._assignment
        homes = defaultdict(list)
        for machine, sizes in enumerate(self.packing):
            for size in sizes:
                homes[size].append(machine)
        # Earlier jobs get earlier machines, so that a packing that keeps the order comes back so.
        return [homes[size_of(job)].pop() for job in reversed(self._jobs.jobs)][::-1]

    def _repr_html_(self) -> str:
        return Drawing(None, self._stacks, self._jobs.unit).html(repr(self))


@dataclass(frozen=True)
class Bound:
    """A proved upper bound on an algorithm's ratio."""

    algorithm: str
    machines: int | None
    """`None` if it is for every number of machines."""
    ratio: Fraction
    source: str
    verdict: Verdict
    """How the claim given to `check` stands."""
    _text: str | None = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes the certificate. A bound from the literature has none."""
        if self._text is None:
            raise ValueError(f"there is no certificate to save ({self.source})")
        _native.write(path, self._text)


@dataclass(frozen=True, repr=False)
class Adversary(Saved):
    """Jobs on some prefix of which every deterministic online scheduler reaches `ratio`."""

    machines: int
    ratio: Fraction
    verdict: Verdict
    """How the claim given to `check` stands."""
    seed: int | None
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What was saved where."""

    @cached_property
    def jobs(self) -> list[Size]:
        return expanded(self._file["jobs"], Fraction(1))

    def play(self, scheduler: Scheduler, claim: Ratio | None = None) -> Finding:
        """Sends the jobs to a scheduler, and returns the prefix on which it does worst."""
        with subject(scheduler) as native:
            fields = _native.play(self._text, native, ratio_text(claim))
        return _finding(measured(fields, scheduler))

    def __repr__(self) -> str:
        return f"Adversary(machines={self.machines}, ratio={self.ratio!r}, seed={self.seed})"


def measured(
    fields: dict[str, Any],
    scheduler: Scheduler | Randomized,
    limits: Mapping[str, Any] | None = None,
    *,
    unit: Fraction = Fraction(1),
    notes: tuple[str, ...] = (),
    seed: int | None = None,
) -> Finding | Estimate:
    limits, opt = limits or {}, Opt.of(fields["opt"], unit)
    shared = {name: fields[name] for name in ["algorithm", "machines", "verdict", "stand_in"]}
    shared |= {
        "_text": with_own_sizes(fields["text"], limits),
        "_summary": fields["summary"],
        "_scheduler": scheduler,
        "_limits": limits,
        "model": opt.model,
        "ratio": ratio_of(fields["ratio"]),
        "bound": fields["bound"] and Fraction(fields["bound"]),
        "opt_lower": opt.bounds[0],
        "opt_upper": opt.bounds[1],
        "unit": unit,
        "seed": seed,
        "evaluations": fields["evaluations"],
        "scheduler_runs": fields["scheduler_runs"],
        "skipped": fields["skipped"],
        "longest_list": fields["longest_list"],
        "tried": fields["tried"] and _tried(*fields["tried"]),
        "calls": fields["calls"],
        "caveats": tuple(fields["caveats"]),
        "notes": (
            *notes,
            *fields["notes"],
            *fields["caveats"],
            *[PROVES_NOTHING] * (seed is not None and fields["verdict"] != "violated"),
        ),
    }
    if fields["kind"] == "estimate":
        low, worst = Fraction(fields["ratio_low"]), opt.at_ratio(ratio_of(fields["outcome"]))
        return Estimate(**shared, ratio_low=low, trials=fields["trials"], worst_makespan=worst)
    seen = None
    if not isinstance(scheduler, str):
        # Code may be edited later, and code that answers differently each time must be found now.
        seen, calls = _run(scheduler, fields["text"], limits)
        shared["calls"] += calls
    rival = limits.get("against", fields["against"])
    short, reverse = fields["short"], fields["reverse"]
    return Finding(
        **shared,
        against=fields["against"],
        rival_makespan=fields["against"] and in_unit(opt.reference, opt.unit),
        short=short and _finding(measured(short, scheduler, limits, unit=unit)),
        reverse=reverse
        and _finding(measured(reverse, rival, {**limits, "against": scheduler}, unit=unit)),
        alg_makespan=in_unit(ratio_of(fields["outcome"]), opt.unit),
        _seen=seen,
        _claim=fields["bound"] if fields["is_claimed"] else None,
    )


def _finding(found: Finding | Estimate) -> Finding:
    assert isinstance(found, Finding)
    return found


def raise_if_unsaved(error: BaseException | None, found: object) -> None:
    """A result that could not be saved must not be lost with the error."""
    if error is not None:
        vars(error)["found"] = found
        error.add_note(f"The result, which is this exception's `found`:\n{found}")
        raise error


def _tried(words: str, ranges: list[list[int]]) -> Tried:
    tried = Tried(zip(("machines", "jobs", "size"), ranges, strict=True))
    tried._words = words
    return tried


def _run(
    scheduler: Scheduler | Randomized, witness: str, limits: Mapping[str, Any]
) -> tuple[Stacks, int]:
    with subject(scheduler, limits=model_in(limits)) as native:
        return _native.schedule(native, witness)


def proved(fields: dict[str, Any]) -> Bound:
    ratio = Fraction(fields["ratio"])
    algorithm, machines, source = fields["algorithm"], fields["machines"], fields["source"]
    return Bound(algorithm, machines, ratio, source, fields["verdict"], fields["text"])


def forced(
    fields: dict[str, Any], seed: int | None = None, notes: tuple[str, ...] = ()
) -> Adversary:
    ratio = Fraction(fields["ratio"])
    return Adversary(fields["text"], fields["machines"], ratio, fields["verdict"], seed, notes)
