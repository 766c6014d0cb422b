"""Finds out whether a violation depends on earlier calls, as it may with a cache.

Such a scheduler repeats its bad answer for as long as the process lives, and never in the user's
own test. So a copy of the process is put aside before the search, and is asked once afterwards.
"""

import contextlib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NoReturn, TypeAlias

# Takes the text of a witness, and gives the machine of each job.
Ask: TypeAlias = Callable[[str], list[int]]

# In seconds. The copy has no other threads, so code that waits for one never answers.
PATIENCE = 5.0

_forking = threading.Lock()


@contextlib.contextmanager
def untouched(ask: Ask, is_wanted: bool) -> Iterator[Callable[[str], list[int] | None]]:
    """Gives `ask` as it would answer now, whatever happens meanwhile, or `None` if it cannot tell."""
    if not is_wanted or sys.platform != "linux":
        yield lambda _: None
        return
    ours, theirs = Pipe()
    copy = _fork()
    if copy == 0:
        _serve(theirs, ask)
    theirs.close()

    def ask_the_copy(witness: str) -> list[int] | None:
        try:
            ours.send(witness)
            return list(ours.recv()) if ours.poll(PATIENCE) else None
        except (OSError, EOFError):
            return None

    try:
        yield ask_the_copy
    finally:
        ours.close()
        if copy is not None:
            with contextlib.suppress(OSError):
                os.kill(copy, signal.SIGKILL)
                os.waitpid(copy, 0)


def _fork() -> int | None:
    # Python warns that the copy may deadlock, which `PATIENCE` allows for.
    with _forking, warnings.catch_warnings(action="ignore"), contextlib.suppress(OSError):
        return os.fork()
    return None


def _serve(connection: Connection, ask: Ask) -> NoReturn:
    """The copy gives up the user's files, sockets and signals, so that it disturbs none of them."""
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        nowhere = os.open(os.devnull, os.O_RDWR)
        for number in map(int, os.listdir("/proc/self/fd")):
            if number not in (connection.fileno(), nowhere):
                os.dup2(nowhere, number)
        connection.send(ask(connection.recv()))
    finally:
        os._exit(0)
