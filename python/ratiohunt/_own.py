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
        return self.__wrapped__([[self._own(size) for size in group] for group in groups])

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
            code, wanted = code.__wrapped__, code.type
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
    total = sum(map(sum, groups))
    sizes = [size for group in groups for size in group]
    value = measure(groups)
    if type(value) is int and 0 <= value <= LARGEST_TOTAL:
        return value, 1, None
    precision = None
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
    elif isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        precision = PRECISIONS.get(getattr(value, "itemsize", 8), USUAL_PRECISION)
        real = float(value)
        is_small = 0 < abs(real) < SUSPECT * total
        if abs(real) < SMALLEST or (is_small and _is_noise(real, measure, sizes, len(groups))):
            real = 0.0
        top, bottom = real.as_integer_ratio()
    else:
        raise TypeError(f"`measure` must return a finite number, not {value!r}")
    if top < 0:
        raise ValueError(f"`measure` returned {value}, but a ratio needs values of 0 or more")
    if (top // bottom if precision else max(top, bottom)) > LARGEST_TOTAL:
        raise ValueError(f"`measure` returned {value}, which overflows 64 bits; lower `max_size`")
    return top, bottom, precision


def _is_noise(
    value: float, measure: Callable[[Groups], Any], sizes: list[int], machines: int
) -> bool:
    """A difference of two sums that are equal need not be 0 in floats, and any ratio to it is false."""
    try:
        piled = float(measure([sizes] + [[] for _ in range(machines - 1)]))
    except Exception:  # noqa: BLE001 - no such schedule was asked about, so it need have no value
        return False
    return math.isfinite(piled) and abs(value) <= NOISE * abs(piled)
