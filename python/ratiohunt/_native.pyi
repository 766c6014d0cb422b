from collections.abc import Callable
from os import PathLike
from typing import Any, Self, TypeAlias, final

_Runs: TypeAlias = list[tuple[int, int]]
_Path: TypeAlias = str | PathLike[str]
_Limits: TypeAlias = tuple[str, int]
_Fields: TypeAlias = dict[str, Any]
_Own: TypeAlias = tuple[str, Callable[[list[list[int]]], object]]

__all__ = [
    "VERSION",
    "CheckError",
    "Drawing",
    "Failure",
    "Model",
    "SchedulerError",
    "Sizes",
    "Skip",
    "Subject",
    "UndecidedError",
    "adversary",
    "algorithm_in",
    "answer",
    "bound",
    "check",
    "check_alike",
    "end_other_threads_work",
    "evaluate",
    "main",
    "optimum",
    "page",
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
class UndecidedError(ValueError): ...
class Skip(Exception): ...
class Failure(Exception): ...

@final
class Model:
    def __new__(cls, flags: str, cost: _Own | None, allowed: _Own | None, unit: str) -> Self: ...

@final
class Subject:
    @staticmethod
    def spec(spec: str, is_random: bool, limits: _Limits) -> Subject: ...
    @staticmethod
    def code(
        name: str,
        start: Callable[[list[int] | None, int | None], object],
        copy: Callable[[Any], object] | None,
        is_batch: bool,
        is_random: bool,
        limits: _Limits,
    ) -> Subject: ...
    def under(self, model: Model) -> Subject: ...
    @property
    def call_under_way(self) -> int | None: ...
    def interrupt(self, call: int, thread: int, exception: type[BaseException]) -> None: ...

@final
class Sizes:
    def __new__(
        cls,
        runs: _Runs,
        scale: float | None,
        machines: int | None,
        packing: list[_Runs] | None,
        model: str | None,
    ) -> Self: ...
    def __getnewargs__(
        self,
    ) -> tuple[_Runs, float | None, int | None, list[_Runs] | None, str | None]: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    @staticmethod
    def of_witness(text: str) -> Sizes: ...
    @staticmethod
    def read(path: _Path, given: _Fields) -> Sizes: ...
    @property
    def runs(self) -> _Runs: ...
    @property
    def machines(self) -> int | None: ...
    @property
    def unit(self) -> str: ...
    @property
    def notes(self) -> list[str]: ...

@final
class Drawing:
    @staticmethod
    def of_witness(witness: str, placed: list[_Runs] | None, unit: str) -> Drawing: ...
    @staticmethod
    def of_packing(packing: list[_Runs], unit: str) -> Drawing: ...
    def text(self, width: int) -> str: ...
    def svg(self) -> str: ...

def search(
    subject: Subject, machines: int, effort: _Fields, options: _Fields, outputs: _Fields
) -> _Fields: ...
def optimum(
    sizes: Sizes, machines: int, effort: _Fields, model: Model
) -> tuple[_Fields, list[_Runs], list[int] | None]: ...
def evaluate(
    subject: Subject,
    sizes: Sizes,
    machines: int,
    effort: _Fields,
    test: tuple[str | None, bool],
    trials: int | None,
) -> _Fields: ...
def shrink(subject: Subject, witness: str, keep: str | None, effort: _Fields) -> _Fields: ...
def shrink_estimate(
    subject: Subject, estimate: str, keep: str | None, effort: _Fields, trials: int
) -> _Fields: ...
def schedule(subject: Subject, witness: str) -> tuple[list[_Runs], int]: ...
def answer(subject: Subject, witness: str) -> list[int]: ...
def check_alike(sizes: list[int], machines: int, first: list[int], second: list[int]) -> None: ...
def page(subject: Subject, witness: str, claim: str | None) -> str: ...
def bound(spec: str, machines: int | None, best_alpha: bool) -> _Fields | None: ...
def adversary(
    machines: int, effort: _Fields, cold: bool, outputs: _Fields
) -> tuple[_Fields, list[str]]: ...
def play(adversary: str, subject: Subject, claim: str | None) -> _Fields: ...
def check(
    path: _Path, subject: Subject | None, claim: str | None, strict: bool, must_decide: bool
) -> _Fields: ...
def algorithm_in(path: _Path) -> str: ...
def write(path: _Path, text: str) -> None: ...
def end_other_threads_work() -> None: ...
def main(arguments: list[str]) -> int: ...
