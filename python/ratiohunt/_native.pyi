from collections.abc import Callable
from os import PathLike
from typing import Any, Self, TypeAlias, final

_Runs: TypeAlias = list[tuple[int, int]]
_Path: TypeAlias = str | PathLike[str]
_Limits: TypeAlias = tuple[int | None, int | None, int | None, int | None]
_Fields: TypeAlias = dict[str, Any]

__all__ = [
    "VERSION",
    "CheckError",
    "SchedulerError",
    "Sizes",
    "Subject",
    "adversary",
    "bound",
    "check",
    "evaluate",
    "main",
    "optimum",
    "play",
    "schedule",
    "search",
    "shrink",
    "shrink_estimate",
    "write",
]

VERSION: str

class SchedulerError(RuntimeError): ...
class CheckError(ValueError): ...

@final
class Subject:
    @staticmethod
    def spec(spec: str, is_random: bool, limits: _Limits) -> Subject: ...
    @staticmethod
    def code(
        name: str,
        start: Callable[[], object],
        copy: Callable[[Any], object] | None,
        is_batch: bool,
        is_random: bool,
        records: bool,
        limits: _Limits,
    ) -> Subject: ...

@final
class Sizes:
    def __new__(cls, sizes: list[int]) -> Self: ...
    @staticmethod
    def of_witness(text: str) -> Sizes: ...
    @staticmethod
    def read(path: _Path, given: _Fields) -> Sizes: ...
    @property
    def runs(self) -> _Runs: ...
    @property
    def machines(self) -> int | None: ...
    @property
    def decimal_places(self) -> int: ...
    @property
    def notes(self) -> list[str]: ...

def search(subject: Subject, machines: int, effort: _Fields, options: _Fields, outputs: _Fields) -> _Fields: ...
def optimum(sizes: Sizes, machines: int, effort: _Fields) -> tuple[int, int, list[_Runs]]: ...
def evaluate(
    subject: Subject,
    sizes: Sizes,
    machines: int,
    effort: _Fields,
    claim: str | None,
    trials: int | None,
) -> _Fields: ...
def shrink(subject: Subject, witness: str, keep: str | None, effort: _Fields) -> _Fields: ...
def shrink_estimate(subject: Subject, estimate: str, keep: str | None, effort: _Fields, trials: int) -> _Fields: ...
def schedule(subject: Subject, witness: str) -> tuple[list[_Runs], int]: ...
def bound(spec: str, machines: int | None, best_alpha: bool) -> _Fields | None: ...
def adversary(machines: int, effort: _Fields, cold: bool, outputs: _Fields) -> tuple[_Fields, list[str]]: ...
def play(adversary: str, subject: Subject, claim: str | None) -> _Fields: ...
def check(path: _Path, subject: Subject | None, claim: str | None, strict: bool) -> _Fields: ...
def write(path: _Path, text: str) -> None: ...
def main(arguments: list[str]) -> int: ...
