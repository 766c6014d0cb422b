"""What a scheduler has to respect, and what a schedule is worth."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal, TypedDict, cast

from . import _native
from ._arguments import Ratio, name_of, positive, whole
from ._own import Groups, in_own_numbers, value_of
from ._sizes import JobFile, Size, in_unit


class Model(TypedDict, total=False):
    """What a scheduler has to respect. The reference, which stands for OPT, respects the same.

    `allowed`, and a `measure` of your own, get the sizes on each machine as a list of lists. They
    are the numbers that you gave, even where the scheduler gets scaled ones.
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
        model["speeds"] = [whole("speeds", speed, 0) for speed in model["speeds"]]
    return cast(Model, model)


def check_keywords(options: Mapping[str, Any], *kinds: type) -> None:
    if unknown := set(options).difference(*(kind.__annotations__ for kind in kinds)):
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")


def machines_of(machines: int | None, model: Model) -> int | None:
    speeds = model.get("speeds")
    return len(speeds) if machines is None and isinstance(speeds, list) else machines


def in_whole_units(model: Model, jobs: JobFile) -> Model:
    """For the whole sizes that stand for these jobs."""
    changed = in_own_numbers(model, jobs.unit, jobs._type)
    if (capacity := model.get("capacity")) is not None:
        changed["capacity"] = positive("capacity", capacity) // jobs.unit
    return cast(Model, {**model, **changed})


def native_model(model: Model, unit: Fraction = Fraction(1)) -> _native.Model:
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
    cost = (name_of(measure), partial(value_of, measure)) if callable(measure) else None
    return _native.Model(" ".join(flags), cost, allowed and (name_of(allowed), allowed), str(unit))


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
        if "capacity" in model:
            model["capacity"] = in_unit(model["capacity"], unit)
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
