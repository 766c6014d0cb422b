"""What counts as a scheduler's crash, and what tells one crash from another."""

import signal
import traceback

from ._native import SchedulerError
from ._watchdog import Overdue


def as_crash(error: BaseException) -> BaseException:
    """An exception such as `SystemExit` could end a test without failing it, so it is wrapped.

    Ctrl-C is left alone, and so is what the handler of any other signal raises.
    """
    if isinstance(error, Exception | KeyboardInterrupt | Overdue) or _is_from_a_signal(error):
        return error
    crash = SchedulerError(f"the scheduler raised {error!r} instead of answering")
    crash.__cause__ = error
    return crash


def _is_from_a_signal(error: BaseException) -> bool:
    handlers = (signal.getsignal(number) for number in signal.valid_signals())
    codes = [getattr(getattr(it, "func", it), "__code__", None) for it in handlers]
    return any(frame.f_code in codes for frame, _ in traceback.walk_tb(error.__traceback__))


def place_of(error: BaseException) -> str | None:
    """Its type, the line that raised it, and the last line on the way there in the scheduler's own
    file. `None` for a wrong answer, which has only its message."""
    if isinstance(error, SchedulerError) and error.__cause__ is not None:
        error = error.__cause__
    lines = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__package__") != __package__
    ]
    if not lines or isinstance(error, SchedulerError):
        return None
    # Where the stack runs out depends on how deep it was to begin with.
    if isinstance(error, RecursionError):
        lines = lines[:1]
    own = [place for place in lines if place[0] == lines[0][0]]
    return repr((type(error), own[-1], lines[-1]))
