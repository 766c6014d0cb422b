"""A measure or a rule of the user's own: the numbers that it gets, and those that it gives."""

import contextlib
import json
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ._arguments import Path
from ._records import resized, size_of
from ._sizes import LARGEST_TOTAL, NumberType, in_unit

Groups: TypeAlias = list[list[Any]]
# A numerator, a denominator, and for a float the precision to allow it.
Value: TypeAlias = tuple[int, int, int | None]

# With a measure in floats, a ratio must pass the claim by one part in this many, by their bytes.
PRECISIONS = {2: 100, 4: 10**5}
USUAL_PRECISION = 10**9
# A float below the first share of the total size may be what is left of 0. It is taken for that if
# it is also below the second share of the measure of all the jobs on one machine.
SUSPECT = 1e-6
NOISE = 1e-13
SMALLEST = 2.0**-63
# The field of a saved result that says how its whole sizes become the user's own.
FIELD = "own_sizes"


@dataclass(frozen=True)
class InOwnNumbers:
    """Calls `code` with the sizes that the user gave, where the scheduler gets scaled ones."""

    __wrapped__: Callable[[Groups], Any]
    unit: Fraction
    type: NumberType

    def __call__(self, groups: Groups) -> Any:
        return self.__wrapped__(
            [[resized(job, self._own(size_of(job))) for job in group] for group in groups]
        )

    def _own(self, size: int) -> Any:
        top, bottom = size * self.unit.numerator, self.unit.denominator
        match self.type:
            case "float":
                return top / bottom
            case "decimal":
                return Decimal(top) / bottom
        return in_unit(size, self.unit)


def in_own_numbers(options: Mapping[str, Any], unit: Fraction, type: NumberType) -> dict[str, Any]:
    """The functions among these options, for sizes that are whole numbers of `unit`."""
    own = {}
    for name in ("measure", "allowed"):
        code, wanted = options.get(name), type
        if isinstance(code, InOwnNumbers):
            wanted = code.type
            code = code.__wrapped__
        if callable(code):
            own[name] = code if unit == 1 else InOwnNumbers(code, unit, wanted)
    return own


def with_own_sizes(text: str, options: Mapping[str, Any]) -> str:
    """The text of a result, with what `check` needs to call the functions as they were called."""
    code = next((it for it in options.values() if isinstance(it, InOwnNumbers)), None)
    if code is None or f'"{FIELD}":' in text:
        return text
    stated = json.dumps({"unit": str(code.unit), "type": code.type})
    return text.replace('\n  "jobs":', f'\n  "{FIELD}": {stated},\n  "jobs":', 1)


def as_in_file(options: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """The functions among these options, as the result in this file called them."""
    if any(map(callable, options.values())):
        # The check itself says what is wrong with a file.
        with contextlib.suppress(Exception), open(path, encoding="utf-8") as file:
            stated = json.load(file)[FIELD]
            top, _, bottom = stated["unit"].partition("/")
            return in_own_numbers(options, Fraction(int(top), int(bottom or 1)), stated["type"])
    return {}


def value_of(measure: Callable[[Groups], Any], groups: Groups) -> Value:
    # The measure may change its lists.
    jobs = [job for group in groups for job in group]
    value = measure(groups)
    if type(value) is not int and _is_float(value):
        is_small = 0 < abs(value) < SUSPECT * sum(map(size_of, jobs))
        if is_small and _is_noise(float(value), measure, jobs, len(groups)):
            value -= value
    return exact_value("measure", value)


def exact_value(role: str, value: Any) -> Value:
    """`role` is the keyword of the function that returned it."""
    if type(value) is int and 0 <= value <= LARGEST_TOTAL:
        return value, 1, None
    precision = None
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
    elif _is_float(value):
        precision = PRECISIONS.get(getattr(value, "itemsize", 8), USUAL_PRECISION)
        top, bottom = (float(value) if abs(float(value)) >= SMALLEST else 0.0).as_integer_ratio()
    else:
        raise TypeError(f"`{role}` must return a finite number, not {value!r}")
    if top < 0:
        raise ValueError(f"`{role}` returned {value}, but a ratio needs values of 0 or more")
    if (top // bottom if precision else max(top, bottom)) > LARGEST_TOTAL:
        advice = "; lower `max_size`" if role == "measure" else ""
        raise ValueError(f"`{role}` returned {value}, which overflows 64 bits{advice}")
    return top, bottom, precision


def _is_float(value: Any) -> bool:
    is_real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Rational)
    return is_real and math.isfinite(value)


def _is_noise(
    value: float, measure: Callable[[Groups], Any], jobs: list[Any], machines: int
) -> bool:
    """A difference of two sums that are equal need not be 0 in floats, and any ratio to it is false."""
    try:
        piled = float(measure([jobs] + [[] for _ in range(machines - 1)]))
    except Exception:  # noqa: BLE001 - no such schedule was asked about, so it need have no value
        return False
    return math.isfinite(piled) and abs(value) <= NOISE * abs(piled)
