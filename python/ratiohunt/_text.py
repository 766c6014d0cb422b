"""Jobs and places in the user's code, in words."""

import contextlib
import itertools
import sys
from fractions import Fraction

from ._sizes import Runs, expanded, in_unit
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


def blame(error: BaseException, machines: int, runs: list[tuple[int, int]]) -> None:
    """Adds to a scheduler's exception the jobs that it had been sent, the fatal one included."""
    if not isinstance(error, Exception | Overdue):
        return
    cut = "... + " if len(runs) > MOST_BLAMED_RUNS else ""
    jobs = cut + expression(runs[-MOST_BLAMED_RUNS:])
    error.add_note(f"ratiohunt had sent these jobs, on {machines} machines: {jobs}")
    for name, value in [("jobs", expanded(runs, Fraction(1))), ("machines", machines)]:
        with contextlib.suppress(AttributeError):
            setattr(error, name, getattr(error, name, value))


def caller() -> str:
    """The line of the user's code that is running, below any in the standard library."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__") in sys.stdlib_module_names:
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno},"
