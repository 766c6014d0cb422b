"""Checks of the arguments that several functions share."""

import functools
import math
import operator
import os
import re
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Ratio: TypeAlias = str | int | float | Fraction | Decimal
Lines: TypeAlias = int | str | Iterable[int | range]

USUAL_TIME = 10.0
MOST_THREADS = 1024
CENTURY = 100 * 365 * 86400


def whole(name: str, value: int, least: int = 1, most: int = 2**64 - 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"`{name}` must be an integer, not {value!r}")
    if not least <= operator.index(value) <= most:
        raise ValueError(f"`{name}` must be from {least} to {most}, not {value}")
    return operator.index(value)


def whole_or_none(name: str, value: int | None, least: int = 1) -> int | None:
    return None if value is None else whole(name, value, least)


def ratio_text(ratio: Ratio | None) -> str | None:
    """A float is taken for the simple fraction that it rounds, so that `2 - 1 / 6` is 11/6."""
    if isinstance(ratio, float) and math.isfinite(ratio):
        simple = Fraction(ratio).limit_denominator(10**7)
        return str(simple if abs(simple - Fraction(ratio)) <= 2 * math.ulp(ratio) else ratio)
    return None if ratio is None else str(ratio)


def name_of(code: object) -> str:
    if not hasattr(code, "__qualname__"):
        code = getattr(code, "__wrapped__", code)
    while isinstance(code, functools.partial):
        code = code.func
    name = getattr(code, "__qualname__", type(code).__qualname__)
    return str(name).rpartition("<locals>.")[2]


def seconds(time: float | None, evals: int | None) -> float | None:
    """With neither a time nor a count, the work gets the usual time."""
    if time is not None and not time >= 0:
        raise ValueError(f"`time` must be a number of seconds, not {time!r}")
    if time is None:
        return USUAL_TIME if evals is None else None
    return float(min(time, CENTURY))


def positive(name: str, number: Ratio) -> Fraction:
    try:
        exact = Fraction(str(number))
    except (ValueError, ZeroDivisionError):
        exact = Fraction(0)
    if exact <= 0:
        raise ValueError(f"`{name}` must be a positive number, not {number!r}")
    return exact


def line_ranges(lines: Lines) -> list[tuple[int, int]]:
    """The first and last line of each part of `3`, `"1-3,250"`, `range(1, 4)` or `[1, 2]`."""
    if isinstance(lines, range) and lines.step == 1:
        return [(whole("skip_lines", lines[0]), whole("skip_lines", lines[-1]))] if lines else []
    if isinstance(lines, str):
        found = [re.fullmatch(r"\s*([0-9]+)(?:-([0-9]+))?\s*", part) for part in lines.split(",")]
        ranges = [range(int(it[1]), int(it[2] or it[1]) + 1) if it else range(0) for it in found]
        if not all(ranges):
            raise ValueError(f"`skip_lines` must be lines like '2' or '1-3,250', not {lines!r}")
        return line_ranges(ranges)
    if isinstance(lines, Iterable):
        return [pair for part in lines for pair in line_ranges(part)]
    return [(whole("skip_lines", lines),) * 2]


def effort(
    time: float | None, evals: int | None, seed: int = 0, threads: int | None = 1
) -> dict[str, object]:
    time = seconds(time, evals)
    if threads is None:
        threads = min(os.cpu_count() or 1, MOST_THREADS)
    return {
        "time": None if time is None else timedelta(seconds=time),
        "evals": whole_or_none("evals", evals),
        "seed": whole("seed", seed, 0),
        "threads": whole("threads", threads, most=MOST_THREADS),
    }
