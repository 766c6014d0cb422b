"""Checks of the arguments that several functions share."""

import math
import operator
import os
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Ratio: TypeAlias = str | int | float | Fraction | Decimal

USUAL_TIME = 10.0
MOST_THREADS = 1024
CENTURY = 100 * 365 * 86400


def whole(name: str, value: int, least: int = 1, most: int = 2**64 - 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"`{name}` must be an integer, not {value!r}")
    if not least <= operator.index(value) <= most:
        raise ValueError(f"`{name}` must be from {least} to {most}, not {value}")
    return operator.index(value)


def whole_or_none(name: str, value: int | None) -> int | None:
    return None if value is None else whole(name, value)


def ratio_text(ratio: Ratio | None) -> str | None:
    """A float is taken for the simple fraction that it rounds, so that `2 - 1 / 6` is 11/6."""
    if isinstance(ratio, float) and math.isfinite(ratio):
        simple = Fraction(ratio).limit_denominator(10**7)
        return str(simple if abs(simple - Fraction(ratio)) <= 2 * math.ulp(ratio) else ratio)
    return None if ratio is None else str(ratio)


def effort(
    time: float | None, evals: int | None, seed: int = 0, threads: int | None = 1
) -> dict[str, object]:
    """With neither a time nor a count, the work gets the usual time."""
    if time is None and evals is None:
        time = USUAL_TIME
    if time is not None and not time >= 0:
        raise ValueError(f"`time` must be a number of seconds, not {time!r}")
    if threads is None:
        threads = min(os.cpu_count() or 1, MOST_THREADS)
    return {
        "time": None if time is None else timedelta(seconds=float(min(time, CENTURY))),
        "evals": whole_or_none("evals", evals),
        "seed": whole("seed", seed, 0),
        "threads": whole("threads", threads, most=MOST_THREADS),
    }
