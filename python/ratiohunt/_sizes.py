"""Turns a user's sizes into whole numbers of one unit, and back."""

import json
import math
import numbers
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, SupportsFloat, TypeAlias

from . import _native
from ._records import Record, field_value, resized, size_of

Size: TypeAlias = int | Fraction
NumberType: TypeAlias = Literal["exact", "float", "decimal"]
# Pairs of a size or a `Record`, and a count.
Runs: TypeAlias = Iterable[tuple[Any, int]]

LARGEST_TOTAL = 2**64 - 1
LARGEST_ROUNDED_TOTAL = 10**18
# Past this, an exact fraction of a Decimal would fill the memory.
LARGEST_EXPONENT = 400


class RoundingWarning(UserWarning):
    """Sizes had to be rounded, so the result is about the rounded ones."""


def in_unit(value: Size, unit: Fraction) -> Size:
    if isinstance(value, float):
        return value  # It is infinite.
    exact = value if unit == 1 else value * unit
    return exact.numerator if exact.denominator == 1 else exact


def job_in_unit(job: Any, unit: Fraction) -> Any:
    return job if unit == 1 else resized(job, in_unit(size_of(job), unit))


def expanded(runs: Runs, unit: Fraction) -> list[Any]:
    jobs: list[Any] = []
    for job, count in runs:
        jobs += [job_in_unit(job, unit)] * count
    return jobs


@dataclass(frozen=True)
class JobFile:
    """Jobs that `load` has read. It says nothing of any ratio that the file may state."""

    unit: Fraction
    """The size that a scheduler sees as 1."""
    notes: tuple[str, ...]
    """What was skipped, rounded or assumed."""
    _whole: _native.Sizes = field(repr=False)
    _type: NumberType = field(default="exact", repr=False, compare=False)

    @property
    def machines(self) -> int | None:
        """The number of machines, if the file states one."""
        return self._whole.machines

    @cached_property
    def jobs(self) -> list[Any]:
        """The sizes, in order, or `Record`s if the jobs have fields."""
        return expanded(self._whole.runs, self.unit)


def from_numbers(
    given: Iterable[SupportsFloat | Mapping[str, Any] | Record],
    stacklevel: int,
    unit: Fraction | None = None,
    takes_zero: bool = False,
) -> JobFile:
    """Without a `unit`, it takes the largest that makes every size whole."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        kind = type(given).__name__
        raise TypeError(f"`jobs` must be a list of sizes, not a {kind}; load() reads a file")
    if getattr(given, "ndim", 1) > 1:
        kind = type(given).__name__
        raise TypeError(
            f"`jobs` must be a list of sizes, not a whole {kind}; pass one column of it"
        )
    values: list[Any] = list(given)
    if not values:
        raise ValueError("`jobs` is empty")
    records = None
    if isinstance(values[0], Mapping | Record):
        records = [_record(index, job) for index, job in enumerate(values)]
        values = [job.pop("size") for job in records]
    exact = [_exact(index, value, takes_zero) for index, value in enumerate(values)]
    notes = []
    given_as: NumberType = "decimal" if Decimal in set(map(type, values)) else "exact"
    if any(not isinstance(value, int | Decimal | numbers.Rational) for value in values):
        given_as = "float"
        notes.append("each float was read as the decimal that it prints as")
    is_told = unit is not None
    if unit is not None:
        whole = [_counted(index, size, unit) for index, size in enumerate(exact)]
        if sum(whole) > LARGEST_TOTAL:
            raise ValueError(f"in a unit of {unit}, the total size of the jobs overflows 64 bits")
        notes += [f"the sizes are scaled to whole numbers of {unit}"] if unit != 1 else []
    elif (denominator := _common_denominator(exact)) is not None:
        unit = Fraction(1, denominator)
        whole = [size.numerator * (denominator // size.denominator) for size in exact]
    else:
        unit, whole, rounding = _rounded(exact)
        notes.append(rounding)
        warnings.warn(rounding, RoundingWarning, stacklevel=stacklevel + 1)
    scale = None if is_told or unit == 1 else float(min(1 / unit, Fraction(sys.float_info.max)))
    stated: list[tuple[int, int]] | str = [(size, 1) for size in whole]
    if records:
        stated = json.dumps([{"size": size, **it} for size, it in zip(whole, records, strict=True)])
    sizes = _native.Sizes(stated, scale, None, None, None)
    return JobFile(unit, tuple(notes), sizes, given_as)


def _record(index: int, job: object) -> dict[str, Any]:
    if not isinstance(job, Mapping | Record):
        raise TypeError(f"jobs[{index}] is {job!r}, but jobs[0] has fields, so each job needs them")
    values = vars(job) if isinstance(job, Record) else job
    if "size" not in values:
        raise ValueError(f"jobs[{index}] lacks the field 'size'")
    return {
        name: value if name == "size" else field_value(f"jobs[{index}][{name!r}]", value)
        for name, value in values.items()
    }


def _counted(index: int, size: Size, unit: Fraction) -> int:
    count, rest = divmod(size, unit)
    if rest:
        raise ValueError(f"jobs[{index}] is {float(size)}, which is no multiple of the unit {unit}")
    return count


def _exact(index: int, value: object, takes_zero: bool) -> Size:
    size: Size
    if type(value) is int:
        size = value
    elif isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"jobs[{index}] is {value!r}, which is not a size")
    elif isinstance(value, numbers.Rational):
        size = Fraction(int(value.numerator), int(value.denominator))
    else:
        decimal = Decimal(str(value))
        if not decimal.is_finite() or abs(decimal.adjusted()) > LARGEST_EXPONENT:
            raise ValueError(f"jobs[{index}] is {value}, which is not a size")
        size = Fraction(decimal)
    if size < 0 or (size == 0 and not takes_zero):
        unless = ", unless `min_size` is 0" if size == 0 else ""
        raise ValueError(f"jobs[{index}] is {value}, but a size must be positive{unless}")
    return size


def _common_denominator(sizes: list[Size]) -> int | None:
    """`None` if the total would then pass 64 bits."""
    scale, largest = 1, max(sizes)
    for denominator in {size.denominator for size in sizes}:
        scale = math.lcm(scale, denominator)
        if scale * largest > LARGEST_TOTAL:
            return None
    total = sum(size.numerator * (scale // size.denominator) for size in sizes)
    return scale if total <= LARGEST_TOTAL else None


def _rounded(sizes: list[Size]) -> tuple[Fraction, list[int], str]:
    most = max(sizes) * len(sizes)
    digits = math.log10(most.numerator) - math.log10(most.denominator * LARGEST_ROUNDED_TOTAL)
    exponent = math.ceil(digits)
    unit = Fraction(10) ** exponent
    whole = [max(int(size > 0), round(size / unit)) for size in sizes]
    changed = sum(count * unit != size for count, size in zip(whole, sizes, strict=True))
    rounding = (
        f"{changed} of the {len(sizes)} sizes were rounded to a multiple of 1e{exponent}, so that "
        "their total fits 64 bits; the result is about the rounded sizes"
    )
    return unit, whole, rounding
