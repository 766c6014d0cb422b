"""Finds the job sequences on which a scheduler does worst, and proves what it finds.

>>> import ratiohunt
>>> found = ratiohunt.search(lambda loads, size: loads.index(min(loads)), machines=8, claim="1.8")
>>> found.verdict
'violated'

A search that finds no violation proves nothing.
"""

import atexit

from . import _native
from ._answers import assume
from ._asserting import WeakTestWarning, assert_ratio
from ._calls import adversary, bound, check, evaluate, load, optimum, search, shrink
from ._hunting import Case, WorstCase, hunt
from ._model import Model
from ._native import VERSION, CheckError, SchedulerError, UndecidedError
from ._records import Record
from ._results import Adversary, Bound, Estimate, Finding, Optimum
from ._schedulers import Batch, Limits, Randomized, Scheduler, batch, randomized
from ._sizes import JobFile, RoundingWarning

atexit.register(_native.end_other_threads_work)

__version__ = VERSION
__all__ = [
    "Adversary",
    "Batch",
    "Bound",
    "Case",
    "CheckError",
    "Estimate",
    "Finding",
    "JobFile",
    "Limits",
    "Model",
    "Optimum",
    "Randomized",
    "Record",
    "RoundingWarning",
    "Scheduler",
    "SchedulerError",
    "UndecidedError",
    "WeakTestWarning",
    "WorstCase",
    "adversary",
    "assert_ratio",
    "assume",
    "batch",
    "bound",
    "check",
    "evaluate",
    "hunt",
    "load",
    "optimum",
    "randomized",
    "search",
    "shrink",
]
