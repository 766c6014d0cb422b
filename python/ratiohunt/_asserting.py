"""A ratio as a test."""

import warnings
from typing import Any, Unpack

from ._arguments import Ratio, ratio_text
from ._calls import Jobs, SearchOptions, evaluate, search
from ._pasting import keywords, source
from ._results import Estimate, Finding
from ._schedulers import Randomized, Scheduler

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
    call = f"{source(scheduler)}, machines={machines}, at_most={ratio_text(at_most)!r}"
    imports = "" if found.unit == 1 else "from fractions import Fraction; "
    jobs_and_model = keywords(found._runs, found.unit, found.model, found._limits)
    raise AssertionError(
        f"{heading}{found}\n\nAs a regression test:\n"
        f"    {imports}ratiohunt.assert_ratio({call}, {jobs_and_model})"
    )
