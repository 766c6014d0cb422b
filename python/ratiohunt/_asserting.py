"""A ratio as a test."""

import warnings
from typing import Any, Unpack

from ._arguments import Ratio, name_of, ratio_text
from ._calls import Jobs, SearchOptions, evaluate, search
from ._results import Estimate, Finding
from ._schedulers import Batch, Randomized, Scheduler, own_code
from ._sizes import in_unit
from ._text import expression

USUAL_EVALS = 20_000


class WeakTestWarning(UserWarning):
    """A test passed, but with a caveat, such as that little was tried."""


def assert_ratio(
    scheduler: Scheduler | Randomized,
    machines: int,
    at_most: Ratio,
    *,
    jobs: Jobs | None = None,
    unit: Ratio | None = None,
    must_decide: bool = False,
    **options: Unpack[SearchOptions],
) -> Finding | Estimate:
    """Raises `AssertionError` if a search finds a ratio above `at_most`. Passing proves nothing.

    The options are those of `search`, but the default is 20,000 evaluations, so that the test
    repeats. With `jobs`, it tests those alone, and also fails if OPT is too uncertain to tell;
    `unit` and `must_decide` are then those of `evaluate`.

    A run that could not have failed is an `UndecidedError`, and a weak one a `WeakTestWarning`.
    """
    __tracebackhide__ = True
    if at_most is None or "claim" in options:
        raise TypeError("assert_ratio takes its claim as `at_most`")
    if jobs is None:
        if unit is not None or must_decide:
            raise TypeError("`unit` and `must_decide` are for a test on given `jobs`")
        if options.get("time") is None:
            options.setdefault("evals", USUAL_EVALS)
        options["claim"] = at_most
        found = search(scheduler, machines, **options)
    else:
        test: dict[str, Any] = {**options, "unit": unit, "must_decide": must_decide}
        found = evaluate(scheduler, jobs, machines, claim=at_most, **test)
    is_in_doubt = jobs is not None and isinstance(found, Finding) and found.verdict == "undecided"
    if found.verdict != "violated" and not is_in_doubt:
        for caveat in found.caveats:
            warnings.warn(caveat, WeakTestWarning, stacklevel=2)
        return found
    heading = "OPT is too uncertain to tell; give it more `time`\n" if is_in_doubt else ""
    sizes = expression(found._file["jobs"], found.unit)
    line = f"{_source(scheduler)}, machines={machines}, at_most={ratio_text(at_most)!r}"
    imports = "" if found.unit == 1 else "from fractions import Fraction; "
    sizes += "" if found.unit == 1 else f", unit={found.unit!r}"
    sizes += "".join(
        f", {name}={_written(name, value, found)}" for name, value in found.model.items()
    )
    raise AssertionError(
        f"{heading}{found}\nAs a regression test:\n"
        f"    {imports}ratiohunt.assert_ratio({line}, jobs={sizes})"
    )


def _written(name: str, value: object, found: Finding | Estimate) -> str:
    """A part of the model, as the value of its keyword."""
    given = dict(found._limits).get(name)
    if callable(given):
        return name_of(given) if name_of(given).isidentifier() else name
    return repr(
        in_unit(value, found.unit) if name == "capacity" and isinstance(value, int) else value
    )


def _source(scheduler: Scheduler | Randomized) -> str:
    """How the user would write it, as far as can be told."""
    if isinstance(scheduler, Randomized):
        return f"ratiohunt.randomized({_source(scheduler.scheduler)})"
    code = own_code(scheduler)
    name = name_of(code) if hasattr(code, "__qualname__") else ""
    source = repr(code) if isinstance(code, str) else name if name.isidentifier() else "scheduler"
    return f"ratiohunt.batch({source})" if isinstance(scheduler, Batch) else source
