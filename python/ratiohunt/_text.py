"""Jobs and places in the user's code, in words."""

import itertools
import json
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ._records import Record
from ._sizes import Runs, Size, expanded, job_in_unit
from ._watchdog import Overdue

SHORTEST_REPEAT = 3
MOST_BLAMED_RUNS = 200
MOST_SHOWN = 600


def expression(runs: Runs, unit: Fraction = Fraction(1)) -> str:
    """Python that gives these jobs, such as `[1] * 56 + [7, 8]`."""
    parts = []
    for is_long, group in itertools.groupby(runs, lambda run: run[1] >= SHORTEST_REPEAT):
        if is_long:
            parts += [f"[{_plain(job_in_unit(job, unit))!r}] * {count}" for job, count in group]
        else:
            parts.append(repr([_plain(job) for job in expanded(group, unit)]))
    return " + ".join(parts) or "[]"


def _plain(job: Any) -> Any:
    return vars(job) if isinstance(job, Record) else job


def clipped(text: str) -> str:
    return text[:MOST_SHOWN] + "…" * (len(text) > MOST_SHOWN)


def several(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def number(value: Size) -> str:
    """Exact if it is whole, and otherwise to 12 digits."""
    return str(value) if isinstance(value, int) else f"{float(value):.12g}"


def blame(
    error: BaseException, machines: int, runs: list[tuple[Any, int]], more: Iterable[str] = ()
) -> None:
    """Adds to a scheduler's exception the jobs that it had been sent, the fatal one included.

    It replaces what it has added before, and no attribute of the exception's own.
    """
    if not isinstance(error, Exception | Overdue):
        return
    cut = "... + " if len(runs) > MOST_BLAMED_RUNS else ""
    jobs = cut + expression(runs[-MOST_BLAMED_RUNS:])
    notes = [f"ratiohunt had sent these jobs, on {several(machines, 'machine')}: {jobs}", *more]
    _annotate(error, {"jobs": expanded(runs, Fraction(1)), "machines": machines}, notes)


def blame_case(error: BaseException, case: str) -> None:
    """Adds to the exception of a hunt the jobs, from their JSON."""
    jobs = [Record(**job) for job in json.loads(case)]
    listed = clipped(expression((job, 1) for job in jobs))
    _annotate(error, {"jobs": jobs}, [f"ratiohunt had sent these jobs: {listed}"])


def blame_rival(error: BaseException, name: str) -> None:
    error.add_note(f"It is the rival, {name}, that is at fault, and not the scheduler.")


def _annotate(error: BaseException, values: dict[str, Any], notes: list[str]) -> None:
    free = [name for name in values if not hasattr(error, name)]
    names, old_notes = vars(error).get("_blamed", (free, []))
    own_notes = [note for note in getattr(error, "__notes__", []) if note not in old_notes]
    vars(error).update({name: values[name] for name in names if name in values})
    vars(error).update(__notes__=own_notes + notes, _blamed=(names, notes))
