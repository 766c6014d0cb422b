"""Tests five public packages, each called unchanged, and prints docs/gallery.md.

pip install -r examples/requirements.txt && python examples/gallery.py
"""

import heapq
import inspect
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from types import SimpleNamespace
from typing import Any

import binpacking
import numberpartitioning
import prtpy
from pytest_split.algorithms import Algorithms
from xdist.scheduler import LoadScheduling

import ratiohunt

EVALS = 30_000
INTRODUCTION = f"""\
# Gallery: five public packages

Each package is called unchanged, through the adapter shown, and is judged by [its own rules](models.md). None of them
promises an optimal split, unless that is said below. So a ratio above 1 is a fact about a method, and no bug.

[examples/gallery.py](../examples/gallery.py) prints this page, and CI checks that it still does. Each search has
{EVALS:,} evaluations and seed 0. To get a small input, it is given a claim a little below the worst ratio that it finds.
"""


def pytest_split(sizes: list[int], m: int, name: str) -> list[list[int]]:
    tests: list[Any] = [SimpleNamespace(nodeid=job) for job in range(len(sizes))]
    durations = {test.nodeid: size for test, size in zip(tests, sizes, strict=True)}
    groups = Algorithms[name].value(m, tests, durations)
    return [[int(test.nodeid) for test in group.selected] for group in groups]


def least_duration(sizes: list[int], m: int) -> list[list[int]]:
    return pytest_split(sizes, m, "least_duration")


def duration_based_chunks(sizes: list[int], m: int) -> list[list[int]]:
    return pytest_split(sizes, m, "duration_based_chunks")


class Worker:
    def __init__(self) -> None:
        self.gateway, self.shutting_down = SimpleNamespace(id=id(self)), False
        self.queue: deque[int] = deque()
        self.send_runtest_some = self.queue.extend

    def shutdown(self) -> None:
        self.shutting_down = True


def xdist_load(sizes: list[int], m: int) -> list[list[int]]:
    config: Any = SimpleNamespace(getvalue=lambda _: [f"{m}*popen"], getoption=lambda _: None)
    log: Any = SimpleNamespace(loadsched=lambda *_: None)
    scheduler = LoadScheduling(config, log)
    workers: list[Any] = [Worker() for _ in range(m)]
    for worker in workers:
        scheduler.add_node(worker)
        scheduler.add_node_collection(worker, [str(job) for job in range(len(sizes))])
    scheduler.schedule()
    done: list[list[int]] = [[] for _ in workers]
    ends = sorted((sizes[it.queue[0]], k) for k, it in enumerate(workers) if it.queue)
    while ends:
        now, k = heapq.heappop(ends)
        done[k].append(job := workers[k].queue.popleft())
        scheduler.mark_test_complete(workers[k], job, duration=sizes[job])
        if workers[k].queue:
            heapq.heappush(ends, (now + sizes[workers[k].queue[0]], k))
    return done


def prtpy_multifit(sizes: list[int], m: int) -> Any:
    return prtpy.partition(algorithm=prtpy.partitioning.multifit, numbins=m, items=sizes)


def prtpy_rnp(sizes: list[int], m: int) -> Any:
    return prtpy.partition(algorithm=prtpy.partitioning.rnp, numbins=m, items=sizes)


def karmarkar_karp(sizes: list[int], m: int) -> Any:
    return numberpartitioning.karmarkar_karp(sizes, num_parts=m).partition


def complete_greedy(sizes: list[int], m: int) -> Any:
    *_, best = numberpartitioning.complete_greedy(sizes, num_parts=m)
    return best.partition


def spread(groups: list[list[int]]) -> int:
    return max(map(sum, groups)) - min(map(sum, groups))


def constant_bin_number(sizes: list[int], m: int) -> Any:
    return binpacking.to_constant_bin_number(sizes, m)


def constant_volume(sizes: list[int], m: int, capacity: int) -> Any:
    return binpacking.to_constant_volume(sizes, capacity)


@dataclass
class Case:
    """The first function is the adapter, and the rest is what it needs."""

    about: str
    code: list[Callable[..., Any]]
    groups: Any
    machines: int
    claim: str | None = None
    options: dict[str, Any] = field(default_factory=dict)


GALLERY = {
    "pytest-split": [
        Case(
            "`least_duration` gives each test, longest first, to the lightest group. That is LPT.",
            [least_duration, pytest_split],
            "indices",
            4,
            "1.24",
        ),
        Case(
            "`duration_based_chunks`, the default, keeps the order of the tests, so the reference "
            "must keep it too.",
            [duration_based_chunks],
            "indices",
            4,
            "1.7",
            {"contiguous": True},
        ),
        Case(
            "The same, where a test may have a duration of 0.",
            [duration_based_chunks],
            "indices",
            2,
            options={"contiguous": True, "min_size": 0},
        ),
    ],
    "pytest-xdist": [
        Case(
            "`load` hands out tests as workers finish them, and does not know their durations. "
            "It starts each worker on a stretch of consecutive tests. The adapter plays the workers.",
            [xdist_load, Worker],
            "indices",
            4,
            "3.4",
        )
    ],
    "prtpy": [
        Case("`multifit` is MULTIFIT.", [prtpy_multifit], "sizes", 4, "1.17"),
        Case(
            "`rnp` searches for the split with the least *spread*: the heaviest load minus the "
            "lightest. So that is the measure. It is slow, so the lists are kept short.",
            [prtpy_rnp, spread],
            "sizes",
            6,
            options={"measure": spread, "max_jobs": 8},
        ),
    ],
    "numberpartitioning": [
        Case(
            "`karmarkar_karp` is the largest differencing method.",
            [karmarkar_karp],
            "sizes",
            4,
            "1.22",
        ),
        Case(
            "`complete_greedy` also searches for the least spread.",
            [complete_greedy],
            "sizes",
            3,
            options={"measure": spread, "max_jobs": 6},
        ),
    ],
    "binpacking": [
        Case(
            "`to_constant_bin_number` fills a given number of bins evenly.",
            [constant_bin_number],
            "sizes",
            4,
            "1.24",
        ),
        Case(
            "`to_constant_volume` packs bins of a given capacity, so the measure is their number.",
            [constant_volume],
            "sizes",
            2,
            "1.4",
            {"measure": "bins", "capacity": 100},
        ),
    ],
}


def finding(case: Case) -> str:
    scheduler = ratiohunt.batch(case.code[0], groups=case.groups)
    try:
        worst = ratiohunt.search(scheduler, case.machines, evals=EVALS, **case.options)
    except Exception as error:  # noqa: BLE001 - any crash is a finding
        jobs, machines = vars(error)["jobs"], vars(error)["machines"]
        text = "\n".join(f"    {line}" for line in f"{type(error).__name__}: {error}".splitlines())
        return f"On the jobs `{jobs}` and m = {machines}, it ends with:\n\n{text}"
    if worst.ratio == 1:
        return f"The search found no list on which it is not optimal, in {worst.scheduler_runs:,} tries."
    small = ratiohunt.search(
        scheduler, case.machines, claim=case.claim, evals=EVALS, **case.options
    )
    assert small.verdict == "violated", small
    jobs = next(line for line in str(small).splitlines() if line.startswith("jobs: "))
    return (
        f"The worst ratio found is {worst.ratio * 1000 // 1 / 1000:.3f}. "
        f"On the jobs `{jobs.removeprefix('jobs: ')}`, it reaches {small.alg_makespan}, "
        f"where {small.opt_upper} is possible."
    )


def section(case: Case, shown: set[object]) -> str:
    sources = [inspect.getsource(code) for code in reversed(case.code) if code not in shown]
    shown.update(case.code)
    options = "".join(
        f", {name}={getattr(value, '__name__', repr(value))}"
        for name, value in case.options.items()
    )
    scheduler = f"ratiohunt.batch({case.code[0].__name__}, groups={case.groups!r})"
    code = "\n".join([*sources, f"ratiohunt.search({scheduler}, {case.machines}{options})"])
    return f"{case.about}\n\n```python\n{code}\n```\n\n{finding(case)}"


if __name__ == "__main__":
    print(INTRODUCTION, end="")
    shown: set[object] = set()
    for package, cases in GALLERY.items():
        print(f"\n## {package} {version(package)}")
        for case in cases:
            print(f"\n{section(case, shown)}", flush=True)
