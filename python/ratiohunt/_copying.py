"""Copies a scheduler with its state, which a search does for nearly every job that it tries."""

import copy
import functools
from collections.abc import Callable
from types import MethodType
from typing import Any

ATOMS = frozenset({int, float, bool, str, bytes, type(None)})
COPY_HOOKS = frozenset(
    {"__deepcopy__", "__reduce__", "__reduce_ex__", "__getstate__", "__setstate__", "__slots__"}
)
HEAP_TYPE = 1 << 9
IMMUTABLE_TYPE = 1 << 8


def copied(place: Callable[..., Any]) -> Callable[..., Any]:
    """A deep copy, with a quick way for the usual attributes of a plain class."""
    if not isinstance(place, MethodType) or not _is_plain(type(place.__self__).__mro__):
        return copy.deepcopy(place)
    old = place.__self__
    new = object.__new__(type(old))
    fields = vars(new)
    memo: dict[int, Any] = {id(old): new}
    for name, value in vars(old).items():
        if type(value) in ATOMS:
            fields[name] = value
        elif type(value) is list and ATOMS.issuperset(map(type, value)):
            fields[name] = memo.setdefault(id(value), value.copy())
        else:
            fields[name] = copy.deepcopy(value, memo)
    return MethodType(place.__func__, new)


@functools.lru_cache(maxsize=16)
def _is_plain(ancestry: tuple[type, ...]) -> bool:
    """Whether the class is written in Python, and all of an instance's state is in its dict."""
    return len(ancestry) > 1 and all(
        kind.__flags__ & (HEAP_TYPE | IMMUTABLE_TYPE) == HEAP_TYPE
        and COPY_HOOKS.isdisjoint(vars(kind))
        for kind in ancestry[:-1]
    )
