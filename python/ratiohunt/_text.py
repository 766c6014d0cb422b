"""Jobs and places in the user's code, in words."""

import itertools
from collections.abc import Iterable
from fractions import Fraction

from ._sizes import Runs, Size, expanded, in_unit
from ._watchdog import Overdue

SHORTEST_REPEAT = 3
MOST_BLAMED_RUNS = 200


def expression(runs: Runs, unit: Fraction = Fraction(1)) -> str:
    """Python that gives these jobs, such as `[1] * 56 + [7, 8]`."""
    parts = []
    for is_long, group in itertools.groupby(runs, lambda run: run[1] >= SHORTEST_REPEAT):
        if is_long:
            parts += [f"[{in_unit(size, unit)!r}] * {count}" for size, count in group]
        else:
            parts.append(repr(expanded(group, unit)))
    return " + ".join(parts) or "[]"


def several(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def number(value: Size) -> str:
    """Exact if it is whole, and otherwise to 12 digits."""
    return str(value) if isinstance(value, int) else f"{float(value):.12g}"


def blame(
    error: BaseException, machines: int, runs: list[tuple[int, int]], more: Iterable[str] = ()
) -> None:
    """Adds to a scheduler's exception the jobs that it had been sent, the fatal one included.

    It replaces what it has added before, and no attribute of the exception's own.
    """
    if not isinstance(error, Exception | Overdue):
        return
    cut = "... + " if len(runs) > MOST_BLAMED_RUNS else ""
    jobs = cut + expression(runs[-MOST_BLAMED_RUNS:])
    notes = [f"ratiohunt had sent these jobs, on {several(machines, 'machine')}: {jobs}", *more]
    values = {"jobs": expanded(runs, Fraction(1)), "machines": machines}
    free = [name for name in values if not hasattr(error, name)]
    names, old_notes = vars(error).get("_blamed", (free, []))
    own_notes = [note for note in getattr(error, "__notes__", []) if note not in old_notes]
    vars(error).update({name: values[name] for name in names})
    vars(error).update(__notes__=own_notes + notes, _blamed=(names, notes))
