"""Jobs with named fields."""

import operator
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any, NoReturn, TypeAlias

Fields: TypeAlias = Mapping[str, Iterable[int | str]]
"""The values that each field may take: a `range`, or a list of integers or strings."""
NativeField: TypeAlias = tuple[str, int, int, int] | tuple[str, list[int | str]]

MOST_LISTED_VALUES = 10_000
WHOLE = range(-(2**63), 2**63)


class Record(SimpleNamespace):
    """A job whose fields are attributes, such as `job.size`. It cannot be changed.

    Records with equal fields are equal. `job["size"]` and `dict(job)` work too.
    """

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"a job has no field {name!r}; its fields are {list(vars(self))}")

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a job cannot be changed, so {name!r} cannot be set")

    __delattr__ = __setattr__

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def keys(self) -> Iterable[str]:
        return vars(self).keys()

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(vars(self).items()))

    def __lt__(self, other: "Record") -> bool:
        """Any order will do for a sort or a heap that meets a tie."""
        return _sort_key(self) < _sort_key(other)


def _sort_key(job: Record) -> list[tuple[bool, Any]]:
    return [(isinstance(value, str), value) for value in vars(job).values()]


def size_of(job: Any) -> Any:
    return job.size if isinstance(job, Record) else job


def resized(job: Any, size: Any) -> Any:
    return Record(**{**vars(job), "size": size}) if isinstance(job, Record) else size


def field_value(where: str, value: object) -> int | str:
    if isinstance(value, str):
        return value
    if not hasattr(value, "__index__"):
        raise TypeError(f"{where} is {value!r}, but a field holds an integer or a string")
    if (number := operator.index(value)) not in WHOLE:
        raise ValueError(f"{where} is {number}, which overflows 64 bits")
    return number


def native_fields(fields: Fields | None) -> list[NativeField]:
    if not isinstance(fields, Mapping | None):
        raise TypeError(f'`fields` must be a dict such as {{"owner": range(3)}}, not {fields!r}')
    return [_native_field(name, values) for name, values in (fields or {}).items()]


def _native_field(name: str, values: Iterable[int | str]) -> NativeField:
    where = f"a value of the field {name!r}"
    if not isinstance(name, str):
        raise TypeError(f"the name of a field must be a string, not {name!r}")
    if isinstance(values, range) and values:
        first, last = sorted(int(field_value(where, end)) for end in (values[0], values[-1]))
        return name, first, last, abs(values.step)
    if not isinstance(values, list | tuple | set | frozenset | range):
        raise TypeError(f"the field {name!r} needs a range or a list of values, not {values!r}")
    if len(values) > MOST_LISTED_VALUES:
        raise ValueError(f"the field {name!r} lists over {MOST_LISTED_VALUES} values; use a range")
    listed = [field_value(where, value) for value in values]
    # The order of a set differs from run to run, and a seed must fix the result.
    return name, sorted(listed, key=repr) if isinstance(values, set | frozenset) else listed


class Placed:
    """The jobs on each machine, for an online scheduler that may change the lists that it gets."""

    def __init__(self) -> None:
        self._held: list[list[Record]] = []
        self._shown: list[list[Record]] = []

    def shown(self, machines: int) -> list[list[Record]]:
        while len(self._held) < machines:
            self._held.append([])
            self._shown.append([])
        # Copying every list for every job would take quadratic time.
        for machine, (held, shown) in enumerate(zip(self._held, self._shown, strict=True)):
            if len(shown) != len(held) or shown[-1:] != held[-1:]:
                self._shown[machine] = held.copy()
        return self._shown.copy()

    def add(self, machine: int, job: Record) -> None:
        self.shown(machine + 1)[machine].append(job)
        self._held[machine].append(job)
