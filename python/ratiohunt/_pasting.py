"""Lines of Python to paste into a test."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from . import _native
from ._arguments import name_of
from ._model import model_in
from ._records import size_of
from ._schedulers import Batch, Randomized, Scheduler, own_code
from ._text import blame, expression


def source(scheduler: Scheduler | Randomized, role: str = "scheduler") -> str:
    """How the user would write it, as far as can be told."""
    if isinstance(scheduler, Randomized):
        return f"ratiohunt.randomized({source(scheduler.scheduler)})"
    code = own_code(scheduler)
    name = name_of(code) if hasattr(code, "__qualname__") else ""
    text = repr(code) if isinstance(code, str) else name if name.isidentifier() else role
    if not isinstance(scheduler, Batch):
        return text
    groups = f", groups={scheduler.groups!r}" if scheduler.groups else ""
    return f"ratiohunt.batch({text}{groups})"


def keywords(
    runs: list[tuple[Any, int]], unit: Fraction, model: Mapping[str, Any], given: Mapping[str, Any]
) -> str:
    """The jobs, and all that is needed to send them as they were sent."""

    def written(name: str, value: object) -> str:
        if callable(code := given.get(name)):
            return name_of(code) if name_of(code).isidentifier() else name
        return repr(value)

    words = [f"jobs={expression(runs, unit)}"] + [f"unit={unit!r}"] * (unit != 1)
    words += [f"{name}={written(name, value)}" for name, value in model.items()]
    if (rival := given.get("against")) is not None:
        words.append(f"against={source(rival, 'rival')}")
    sizes = [size_of(job) for job, _ in runs]
    words += ["min_size=0"] * (0 in sizes)
    if model.get("capacity") and any(size * unit > Fraction(model["capacity"]) for size in sizes):
        words.append(f"max_size={given.get('max_size')}")
    return ", ".join(words + ["no_empty_machine=True"] * bool(given.get("no_empty_machine")))


def own_exception(
    failure: _native.Failure, scheduler: Scheduler | Randomized, given: Mapping[str, Any]
) -> BaseException:
    """The scheduler's exception on the shrunk jobs, with notes that say how to repeat it."""
    error: BaseException
    error, machines, runs, speeds, notes = failure.args
    model = {name: value for name, value in model_in(given).items() if value}
    call = f"{source(scheduler)}, machines={machines}"
    jobs = keywords(runs, Fraction(1), model | ({"speeds": speeds} if speeds else {}), given)
    line = f"As a regression test:\n    ratiohunt.evaluate({call}, {jobs})"
    blame(error, machines, runs, [*notes, line])
    return error
