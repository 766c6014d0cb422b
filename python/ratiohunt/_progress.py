"""Shows how a long search is going."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import TypeAlias

Show: TypeAlias = Callable[[float, int], object]
Progress: TypeAlias = bool | Show | None

# In seconds: how long a search shows no line, and the pause between two updates.
QUIET = 2.0
PAUSE = 0.2


@contextlib.contextmanager
def shown(progress: Progress) -> Iterator[Show | None]:
    """What to call with the ratio and the evaluations so far, as often as there is news."""
    if callable(progress):
        yield _now_and_then(progress, 0.0)
    elif progress is not None and not isinstance(progress, bool):
        raise TypeError(f"`progress` must be True, False or a function, not {progress!r}")
    elif progress or (progress is None and _is_watched()):
        line = _Line()
        try:
            yield _now_and_then(line.show, 0.0 if progress else QUIET)
        finally:
            line.write("")
    else:
        yield None


def _is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or getattr(sys.stderr, "isatty", bool)()


def _now_and_then(show: Show, wait: float) -> Show:
    due = time.monotonic() + wait

    def if_due(ratio: float, evaluations: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            show(ratio, evaluations)
            due = time.monotonic() + PAUSE

    return if_due


class _Line:
    """One line of standard error, which is written over."""

    width = 0

    def show(self, ratio: float, evaluations: int) -> None:
        self.write(
            f"ratiohunt: a ratio of about {ratio:.4f} after {evaluations:,} evaluation"
            + "s" * (evaluations != 1)
        )

    def write(self, text: str) -> None:
        if text or self.width:
            print(f"\r{text:{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)
