"""What a scheduler has to respect, and what a schedule is worth."""

import json
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict, cast

from . import _native
from ._arguments import Ratio, name_of, positive, whole
from ._sizes import LARGEST_TOTAL, Size, in_unit

Groups: TypeAlias = list[list[int]]

# A float is rounded to these, so that its last bits accuse nobody.
DIGITS = 12
PLACES = 9


class Model(TypedDict, total=False):
    """What a scheduler has to respect. The reference, which stands for OPT, respects the same.

    `allowed`, and a `measure` of your own, get the sizes on each machine as a list of lists.
    """

    speeds: Iterable[int] | Literal["any"] | None
    equal_counts: bool
    jobs_per_machine: int | None
    contiguous: bool
    measure: Literal["makespan", "least-load", "bins"] | Callable[[Groups], Any] | None
    capacity: Ratio | None
    allowed: Callable[[Groups], object] | None


def model_in(options: Mapping[str, Any]) -> Model:
    """The options that belong to a model. Speeds come back as a list, which can be read again."""
    model = {name: value for name, value in options.items() if name in Model.__annotations__}
    if model.get("speeds") is not None and not isinstance(model["speeds"], str):
        model["speeds"] = [whole("speeds", speed) for speed in model["speeds"]]
    return cast(Model, model)


def check_keywords(options: Mapping[str, Any], *kinds: type) -> None:
    if unknown := set(options).difference(*(kind.__annotations__ for kind in kinds)):
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")


def machines_of(machines: int | None, model: Model) -> int | None:
    speeds = model.get("speeds")
    return len(speeds) if machines is None and isinstance(speeds, list) else machines


def in_whole_units(model: Model, unit: Fraction) -> Model:
    """For sizes that are whole numbers of `unit`."""
    capacity = model.get("capacity")
    return (
        model if capacity is None else model | {"capacity": positive("capacity", capacity) // unit}
    )


def native_model(model: Model) -> _native.Model:
    flags = ["--equal-counts"] * bool(model.get("equal_counts")) + ["--contiguous"] * bool(
        model.get("contiguous")
    )
    speeds, measure, allowed = model.get("speeds"), model.get("measure"), model.get("allowed")
    if speeds is not None:
        flags += ["--speeds", speeds if isinstance(speeds, str) else ",".join(map(str, speeds))]
    if (most := model.get("jobs_per_machine")) is not None:
        flags += ["--jobs-per-machine", str(whole("jobs_per_machine", most))]
    if (capacity := model.get("capacity")) is not None:
        flags += ["--capacity", str(math.floor(positive("capacity", capacity)))]
    if isinstance(measure, str):
        flags += ["--measure", measure]
    elif measure is not None and not callable(measure):
        raise TypeError(f"`measure` must be a name or a function, not {measure!r}")
    if allowed is not None and not callable(allowed):
        raise TypeError(f"`allowed` must be a function, not {allowed!r}")
    cost = (name_of(measure), lambda groups: _exact(measure(groups))) if callable(measure) else None
    return _native.Model(" ".join(flags), cost, allowed and (name_of(allowed), allowed))


def _exact(value: object) -> tuple[int, int]:
    if type(value) is int and 0 <= value <= LARGEST_TOTAL:
        return value, 1
    if isinstance(value, numbers.Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        exact = round(Fraction(f"{float(value):.{DIGITS}g}"), PLACES)
    else:
        raise TypeError(f"`measure` must return a finite number, not {value!r}")
    if exact < 0:
        raise ValueError(f"`measure` returned {value}, but a ratio needs values of 0 or more")
    if max(exact.as_integer_ratio()) > LARGEST_TOTAL:
        raise ValueError(f"`measure` returned {value}, which overflows 64 bits; lower `max_size`")
    return exact.as_integer_ratio()


def ratio_of(text: str) -> Fraction:
    """An infinite ratio is `math.inf`."""
    return cast(Fraction, math.inf) if text == "inf" else Fraction(text)


@dataclass(frozen=True)
class Opt:
    """What is known of OPT, by the model's measure."""

    model: dict[str, Any]
    unit: Fraction
    reference: Fraction
    best_possible: Fraction | None

    @classmethod
    def of(cls, fields: dict[str, Any], unit: Fraction) -> "Opt":
        model, best = json.loads(fields["model"]), fields["best_possible"]
        is_a_size = model.get("measure", "least-load") == "least-load"
        return cls(
            model,
            unit if is_a_size else Fraction(1),
            Fraction(fields["reference"]),
            best and Fraction(best),
        )

    @property
    def prefers_more(self) -> bool:
        return self.model.get("measure") == "least-load"

    @property
    def bounds(self) -> tuple[Size, Size]:
        """The lower and the upper. All that is known of a measure of your own is that it is not negative."""
        lower, upper = sorted([self.reference, self.best_possible or Fraction(0)])
        return in_unit(lower, self.unit), in_unit(upper, self.unit)

    def at_ratio(self, ratio: Fraction) -> Size:
        """What a schedule with this ratio is worth."""
        if math.isinf(ratio):
            return 0 if self.prefers_more else ratio
        return in_unit(
            self.reference / ratio if self.prefers_more else self.reference * ratio, self.unit
        )
