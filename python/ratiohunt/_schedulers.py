"""The kinds of scheduler, and how each is started."""

import contextlib
import functools
import inspect
import json
import random
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, SupportsIndex, TypeAlias, TypedDict

from . import _native
from ._answers import GroupsOf, ungrouped
from ._arguments import name_of, whole_or_none
from ._copying import copied
from ._model import Model, check_keywords, model_in, native_model
from ._records import Fields, native_fields
from ._watchdog import watched

# What a scheduler is told of its model, if it has a parameter of that name.
FACTS = ("speeds", "capacity")
Start: TypeAlias = Callable[..., Any]


class Placer(Protocol):
    def place(self, loads: list[int], size: int, /) -> SupportsIndex: ...


@dataclass(frozen=True)
class Batch:
    """An offline scheduler. `batch` makes one."""

    split: object
    groups: GroupsOf | None = None


Scheduler: TypeAlias = str | Callable[..., Any] | Placer | Batch
"""A spec such as "kpt:1.945"; `place(loads, size)`; or a class or an object with that method."""


@dataclass(frozen=True)
class Randomized:
    """A scheduler that draws random numbers. `randomized` makes one."""

    scheduler: Scheduler


class Limits(TypedDict, total=False):
    """What a scheduler accepts. Nothing that it is sent, and no witness, leaves these limits."""

    min_size: int
    """It is 1 by default. With 0, sizes of 0 are sent too."""
    max_size: int
    min_jobs: int
    max_jobs: int
    jobs_multiple_of: int
    fixed_machines: bool
    no_empty_machine: bool
    """Leaving a machine empty, when there are as many jobs as machines, is a wrong answer."""


class Conditions(Limits, Model, total=False):
    """All that is said of a scheduler beside its code."""

    against: "Scheduler | None"
    """A rival, whose schedule is the reference in place of OPT."""
    fields: Fields | None
    """What each job has beside its size. The scheduler then gets `Record`s."""


def batch(split: object, *, groups: GroupsOf | None = None) -> Batch:
    """Wraps `split(sizes, machines)`, or a class with that method.

    It returns a machine for each job. With `groups`, it returns a list for each machine instead:
    of the jobs' "indices", of their "sizes", or of the "jobs" themselves if those are records.
    Under a model, it may be `split(sizes, speeds)` or `split(sizes, capacity)`.
    """
    if isinstance(split, Randomized):
        raise TypeError("write it as randomized(batch(split))")
    if groups not in (None, "indices", "sizes", "jobs"):
        raise ValueError(f'`groups` must be "indices", "sizes" or "jobs", not {groups!r}')
    return Batch(split, groups)


def randomized(scheduler: Scheduler) -> Randomized:
    """Says that a scheduler may answer differently each time, so that its mean is estimated.

    The seed of the work fixes the `random` module, NumPy's global generator, and a `random.Random`
    that is passed to a function, a class or its method with a parameter named `rng`.
    """
    return scheduler if isinstance(scheduler, Randomized) else Randomized(scheduler)


def question_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a result needs to be checked again: the model, and any rival."""
    return {**model_in(options), "against": options.get("against")}


def own_kind(scheduler: Scheduler | Randomized) -> Scheduler:
    """Without the wrapper that says that it is randomized."""
    return scheduler.scheduler if isinstance(scheduler, Randomized) else scheduler


def own_code(scheduler: Scheduler | Randomized) -> object:
    """What is inside the wrappers."""
    inner = own_kind(scheduler)
    return inner.split if isinstance(inner, Batch) else inner


@contextlib.contextmanager
def subject(
    scheduler: Scheduler | Randomized,
    machines: int | None = None,
    limits: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time: float | None = None,
    unit: Fraction = Fraction(1),
) -> Iterator[_native.Subject]:
    """The scheduler as the compiled half takes it, for one piece of work of at most `time`."""
    limits = limits or {}
    check_keywords(limits, Conditions)
    fields, rival = native_fields(limits.get("fields")), limits.get("against")
    with contextlib.ExitStack() as work:
        start = functools.partial(_alone, machines=machines, limits=limits, time=time)
        native = work.enter_context(start(scheduler, seed=seed, unit=unit)).with_fields(fields)
        if rival is not None:
            native = native.against(work.enter_context(start(rival, seed=None, unit=None)))
        yield native


@contextlib.contextmanager
def _alone(
    scheduler: Scheduler | Randomized,
    machines: int | None,
    limits: Mapping[str, Any],
    seed: int | None,
    time: float | None,
    unit: Fraction | None,
) -> Iterator[_native.Subject]:
    """A rival has no `unit`, and is given the scheduler's model and limits later."""
    model = native_model(model_in(limits), unit or Fraction(1))
    accepts = (_limits_as_json(limits if unit else {}, machines), machines or 1)
    is_random = isinstance(scheduler, Randomized)
    inner = own_kind(scheduler)
    if isinstance(inner, str):
        spec = _native.Subject.spec(inner, is_random, accepts)
        yield spec.under(model) if unit else spec
        return
    code, is_batch = own_code(inner), isinstance(inner, Batch)
    rng = random.Random(seed) if is_random else None
    start, has_state = _starter(code, "split" if is_batch else "place", rng)
    if is_batch:
        start = _with_fact_for_machines(start, code)
    if isinstance(inner, Batch) and inner.groups:
        start = _ungrouping(start, inner.groups, limits.get("capacity") is not None)
    copy = copied if has_state else None
    name = f"python:{name_of(code)}"
    native = _native.Subject.code(name, start, copy, is_batch, is_random, accepts).under(model)
    with _seeded(seed if is_random else None), watched(native, time):
        yield native


def _limits_as_json(options: Mapping[str, Any], machines: int | None) -> str:
    def checked(name: str, kind: type) -> object:
        if kind is bool:
            return bool(options.get(name))
        return whole_or_none(name, options.get(name), least=int(name != "min_size"))

    limits = {name: checked(name, kind) for name, kind in Limits.__annotations__.items()}
    return json.dumps(limits if machines else limits | {"fixed_machines": False})


def _starter(code: Any, method: str, rng: random.Random | None) -> tuple[Start, bool]:
    """What gives the callable for a new sequence, and whether that callable has state to copy."""
    if not inspect.isclass(code) and hasattr(code, method):
        code = getattr(code, method)
    if not callable(code):
        raise TypeError(f"{code!r} is no scheduler: it is not callable, and has no `{method}`")
    signature = _signature(code)
    given = {"rng": rng} if rng and signature and "rng" in signature.parameters else {}
    wanted, of_maker = _facts_wanted(signature, 2), _facts_wanted(signature, 0)
    takes_jobs = _binds(signature, 2, given | dict.fromkeys(wanted)) and len(wanted) == len(
        of_maker
    )
    if inspect.isclass(code) or (
        not takes_jobs and _binds(signature, 0, given | dict.fromkeys(of_maker))
    ):
        of_method = _facts_wanted(_signature(getattr(code, method, None)), 2)
        make = functools.partial(code, **given)

        def started(*facts: object) -> Any:
            entry = _entry(_told(make, of_maker, facts)(), method)
            return _told(_with_rng(entry, rng), of_method, facts)

        return started, True
    if not _binds(signature, 2, given | dict.fromkeys(wanted)):
        expected = "(sizes, machines)" if method == "split" else "(loads, size)"
        raise TypeError(f"{name_of(code)} must take {expected}, not {signature}")
    call = functools.partial(code, **given) if given else code
    if not _holds_state(code):
        return lambda *facts: _told(call, wanted, facts), False
    if given:
        return lambda *facts: _told(functools.partial(copied(code), **given), wanted, facts), True
    if rng:
        raise TypeError(
            "copies of one object would all draw the same numbers; pass its class to randomized(), "
            "or a function without arguments that makes one"
        )
    return lambda *facts: _told(copied(call), wanted, facts), True


def _with_rng(call: Any, rng: random.Random | None) -> Any:
    """For the method of a new object."""
    function = getattr(call if inspect.isroutine(call) else call.__call__, "__func__", None)
    return functools.partial(call, rng=rng) if rng and function and _wants_rng(function) else call


@functools.lru_cache(maxsize=16)
def _wants_rng(function: Callable[..., Any]) -> bool:
    signature = _signature(function)
    return signature is not None and "rng" in signature.parameters


def _with_fact_for_machines(start: Start, code: Any) -> Start:
    """`split(sizes, capacity)` must not be given the number of machines as its capacity."""
    signature = _signature(getattr(code, "split", code))
    names = [name for name in (signature.parameters if signature else ()) if name != "self"]
    if len(names) < 2 or names[1] not in FACTS:
        return start

    def started(*facts: object) -> Any:
        split, fact = start(*facts), facts[FACTS.index(names[1])]
        return split if fact is None else lambda sizes, _: split(sizes, fact)

    return started


def _ungrouping(start: Start, kind: GroupsOf, has_bins: bool) -> Start:
    return lambda *facts: ungrouped(start(*facts), kind, has_bins)


def _signature(code: Any) -> inspect.Signature | None:
    try:
        return inspect.signature(code)
    except (TypeError, ValueError):
        return None


def _facts_wanted(signature: inspect.Signature | None, positional: int) -> list[str]:
    """The facts that it has parameters for, after those that it gets by position."""
    return [
        name
        for name in list(signature.parameters if signature else ())[positional:]
        if name in FACTS
    ]


def _told(call: Any, wanted: list[str], facts: tuple[object, ...]) -> Any:
    """With the facts that it wants, as far as the model has them."""
    told = wanted and {
        name: fact for name, fact in zip(FACTS, facts, strict=True) if name in wanted and fact
    }
    return functools.partial(call, **told) if told else call


def _binds(signature: inspect.Signature | None, count: int, given: dict[str, Any]) -> bool:
    try:
        return signature is None or signature.bind(*range(count), **given) is not None
    except TypeError:
        return False


def _entry(made: Any, method: str) -> Any:
    if not hasattr(made, method) and not callable(made):
        raise TypeError(f"{made!r} is no scheduler: it is not callable, and has no `{method}`")
    return getattr(made, method, made)


def _holds_state(code: Any) -> bool:
    """Whether it is an object that can be copied. Any other is called as it is."""
    if isinstance(code, functools.partial):
        return _holds_state(code.func)
    try:
        return copied(code) is not code
    except Exception:  # noqa: BLE001 - a class may refuse a copy in any way
        return False


@contextlib.contextmanager
def _seeded(seed: int | None) -> Iterator[None]:
    """Seeds the global generators, and then puts them back as they were."""
    with contextlib.ExitStack() as restore:
        if seed is not None:
            restore.callback(random.setstate, random.getstate())
            # Not the seed of `rng`, for code that draws from both.
            random.seed(f"global {seed}")
            if "numpy" in sys.modules:
                legacy = sys.modules["numpy"].random
                restore.callback(legacy.set_state, legacy.get_state())
                legacy.seed(divmod(seed, 2**32))
        yield
