"""Ends a call of the user's code that never returns, once the time is up."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator

from . import _native

# In seconds: the pause between two looks, and the shortest silence that is an error.
POLL = 0.05
LEAST_SILENCE = 1.5
# A slow scheduler may take this many times as long as its slowest answer so far.
PATIENCE = 10


class Overdue(BaseException):
    """It is no `Exception`, so that a loop which catches those ends too."""


@contextlib.contextmanager
def watched(subject: _native.Subject, seconds: float | None) -> Iterator[None]:
    """Code that waits inside C, as on a lock, hears of it only when it next runs Python."""
    if seconds is None:
        yield
        return
    ended = threading.Event()
    arguments = (subject, threading.get_ident(), time.monotonic() + seconds, ended)
    threading.Thread(target=_watch, args=arguments, name="ratiohunt watchdog", daemon=True).start()
    try:
        yield
    except Overdue as overdue:
        error = _native.SchedulerError("the time ran out, and the scheduler had stopped answering")
        vars(error).update(vars(overdue))
        raise error.with_traceback(overdue.__traceback__) from None
    finally:
        ended.set()


def _watch(subject: _native.Subject, thread: int, deadline: float, ended: threading.Event) -> None:
    seen, since, slowest = None, time.monotonic(), 0.0
    while not ended.wait(POLL):
        call, now = subject.call_under_way, time.monotonic()
        if call is None or call != seen:
            seen, since, slowest = call, now, max(slowest, now - since)
        elif (
            now > deadline
            and now - since > max(LEAST_SILENCE, PATIENCE * slowest)
            and not _is_debugged(thread)
        ):
            subject.interrupt(call, thread, Overdue)


def _is_debugged(thread: int) -> bool:
    """Whether it waits at a breakpoint."""
    frame = sys._current_frames().get(thread)
    while frame and not str(frame.f_globals.get("__name__")).startswith(
        ("bdb", "pydevd", "_pydevd")
    ):
        frame = frame.f_back
    return frame is not None
