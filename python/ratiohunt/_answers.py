"""What an offline scheduler answers: groups as machines, and what is wrong with an answer."""

import operator
import reprlib
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, Literal, TypeAlias

from ._native import SchedulerError, Skip

GroupsOf: TypeAlias = Literal["indices", "sizes", "jobs"]

_shown = reprlib.Repr()
_shown.maxlist = _shown.maxtuple = _shown.maxdict = _shown.maxset = 40
_shown.maxother = _shown.maxstring = 200


def assume(condition: object) -> None:
    """Inside a scheduler: unless `condition` holds, it does not take these jobs.

    A search then passes over them. They are neither a pass nor a failure.
    """
    if not condition:
        raise Skip


def wrong(answer: object, items: list[Any] | None, jobs: int, machines: int) -> SchedulerError:
    """The error for an answer that is no machine for each job. `items` is what it yielded."""
    expected = (
        f"it must answer a list with a machine for each of the {jobs} jobs, "
        f"and a machine is an integer from 0 to {machines - 1}"
    )
    if items is None or isinstance(answer, str):
        return SchedulerError(f"the scheduler answered {_shown.repr(answer)}, but {expected}")
    if any(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        expected += '; if these are groups, use batch(split, groups="indices") or groups="sizes"'
    fault = "a wrong length" if len(items) != jobs else "a wrong machine"
    return SchedulerError(
        f"the scheduler's answer has {fault}: {expected}\n"
        f"  it answered {len(items)} items: {_shown.repr(items)}"
    )


def ungrouped(split: Any, kind: GroupsOf, has_bins: bool) -> Callable[[list[int], int], object]:
    """`split`, but it answers a machine for each job. It may leave out empty groups at the end."""

    def as_machines(sizes: list[int], machines: int) -> object:
        answer = split(list(sizes), machines)
        if isinstance(answer, str) and answer == "skip":
            return answer
        groups = _groups(answer, kind, machines)
        if len(groups) > machines and not has_bins:
            raise _fault(f"has {len(groups)} groups for {machines} machines", kind, sizes, groups)
        return _machines(groups, kind, sizes)

    return as_machines


def _groups(answer: object, kind: GroupsOf, machines: int) -> list[list[Any]]:
    groups: Any = _in_machine_order(answer, machines) if isinstance(answer, Mapping) else answer
    listed = list(groups) if _is_list(groups) else None
    if listed is None or not all(map(_is_list, listed)):
        raise SchedulerError(
            f"the scheduler must answer a list of {kind} for each machine\n"
            f"  it answered {_shown.repr(answer if listed is None else listed)}"
        )
    return [list(group) for group in listed]


def _in_machine_order(groups: Mapping[Any, Any], machines: int) -> list[Any]:
    """Under speeds or a kept order it matters which machine a key stands for."""
    if not all(isinstance(key, Integral) for key in groups):
        return list(groups.values())
    are_machines = all(0 <= key < machines for key in groups)
    return [groups.get(key, []) for key in (range(machines) if are_machines else sorted(groups))]


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _machines(groups: list[list[Any]], kind: GroupsOf, sizes: list[int]) -> list[int]:
    """Of equal sizes, earlier jobs go to earlier groups, so that an order which is kept stays so."""
    name = "a job of size" if kind == "sizes" else "job"
    keys = range(len(sizes)) if kind == "indices" else sizes
    waiting: defaultdict[object, deque[int]] = defaultdict(deque)
    for job, key in enumerate(keys):
        waiting[key].append(job)
    chosen = [-1] * len(sizes)
    for machine, group in enumerate(groups):
        for item in group:
            try:
                job = waiting[operator.index(item) if kind == "indices" else item].popleft()
            except (IndexError, TypeError):
                fault = "too often" if _is_among(item, keys) else "though there is none"
                raise _fault(
                    f"has {name} {_shown.repr(item)} {fault}", kind, sizes, groups
                ) from None
            chosen[job] = machine
    if -1 in chosen:
        raise _fault(f"leaves out {name} {keys[chosen.index(-1)]}", kind, sizes, groups)
    return chosen


def _is_among(item: object, keys: Iterable[int]) -> bool:
    return not _is_list(item) and any(item == key for key in keys)


def _fault(fault: str, kind: GroupsOf, sizes: list[int], groups: list[list[Any]]) -> SchedulerError:
    held = "all the jobs" if kind == "jobs" else f"the {kind} of all the jobs"
    return SchedulerError(
        f"the scheduler's answer {fault}; its groups must hold {held}, once each\n"
        f"  the {len(sizes)} jobs: {_shown.repr(sizes)}\n"
        f"  it answered {_shown.repr(groups)}"
    )
