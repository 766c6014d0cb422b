"""Schedulers of each kind and model, each with a ratio that it is known to keep.

`mutants.py` changes their source, so each stands alone, and calls no helper in this file.
"""

import heapq
import random
from dataclasses import dataclass, field
from typing import Any, Literal


def least_loaded(loads: list[int], size: int) -> int:
    best = 0
    for machine in range(1, len(loads)):
        if loads[machine] + size < loads[best] + size:
            best = machine
    return best


class OwnHeap:
    """Keeps the loads itself, and of equal ones takes the machine that has waited longest."""

    def __init__(self) -> None:
        self.heap: list[tuple[int, int, int]] = []
        self.clock = 0

    def place(self, loads: list[int], size: int) -> int:
        if self.clock == 0:
            self.heap.extend((0, 0, machine) for machine in range(len(loads)))
        self.clock += 1
        load, _, machine = heapq.heappop(self.heap)
        heapq.heappush(self.heap, (load + size, self.clock, machine))
        return machine


def random_ties(loads: list[int], size: int, rng: random.Random) -> int:
    ends = [load + size for load in loads]
    first = min(ends)
    tied = [machine for machine in range(len(loads)) if ends[machine] <= first]
    return tied[rng.randrange(len(tied))]


def earliest_end(loads: list[int], size: int, speeds: list[int]) -> int:
    best = 0
    for machine in range(1, len(loads)):
        if (loads[machine] + size) * speeds[best] < (loads[best] + size) * speeds[machine]:
            best = machine
    return best


def first_fit(loads: list[int], size: int, capacity: int) -> int:
    chosen = 0
    while loads[chosen] + size > capacity:
        chosen += 1
    return chosen


def lpt(sizes: list[int], machines: int) -> list[int]:
    loads = [0] * machines
    chosen = [0] * len(sizes)
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        chosen[job] = min(range(machines), key=lambda machine: loads[machine])
        loads[chosen[job]] += sizes[job]
    return chosen


def lpt_by_speed(sizes: list[int], speeds: list[int]) -> list[int]:
    loads = [0] * len(speeds)
    chosen = [0] * len(sizes)
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        best = 0
        for machine in range(1, len(speeds)):
            here = (loads[machine] + sizes[job]) * speeds[best]
            if here < (loads[best] + sizes[job]) * speeds[machine]:
                best = machine
        chosen[job] = best
        loads[best] += sizes[job]
    return chosen


def differencing(sizes: list[int], machines: int) -> list[int]:
    """Karmarkar and Karp's method, for two machines."""
    heap = [(-sizes[job], job) for job in range(len(sizes))]
    heapq.heapify(heap)
    opposite = []
    while len(heap) > 1:
        large, first = heapq.heappop(heap)
        small, second = heapq.heappop(heap)
        opposite.append((first, second))
        heapq.heappush(heap, (large - small, first))
    chosen = [0] * len(sizes)
    for first, second in reversed(opposite):
        chosen[second] = 1 - chosen[first]
    return chosen


def first_fit_decreasing(sizes: list[int], capacity: int) -> list[int]:
    loads = [0]
    chosen = [0] * len(sizes)
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        while loads[chosen[job]] + sizes[job] > capacity:
            chosen[job] += 1
        loads[chosen[job]] += sizes[job]
        if loads[-1] > 0:
            loads.append(0)
    return chosen


def best_cuts(sizes: list[int], machines: int) -> list[int]:
    """Cuts the list in the best places, by bisection on the heaviest load."""
    low, high = max(sizes), sum(sizes)
    best = [0] * len(sizes)
    while low <= high:
        limit = (low + high) // 2
        chosen = []
        machine = load = 0
        for size in sizes:
            if load + size > limit:
                machine += 1
                load = 0
            load += size
            chosen.append(machine)
        if machine < machines:
            best, high = chosen, limit - 1
        else:
            low = limit + 1
    return best


def squares_in_minutes(groups: list[list[int]]) -> float:
    return sum((sum(group) / 60) ** 2 for group in groups)


@dataclass(frozen=True)
class Sound:
    code: Any
    kind: Literal["online", "offline", "randomized"]
    machines: int
    claim: str
    options: dict[str, Any] = field(default_factory=dict)


BINS = {"measure": "bins", "capacity": 100}

# The claims are the published ratios that docs/models.md and docs/algorithms.md list. That for the
# sum of squares is Chandra and Wong's.
SOUND = {
    "least loaded": Sound(least_loaded, "online", 4, "7/4"),
    "its own heap": Sound(OwnHeap, "online", 3, "5/3"),
    "random ties": Sound(random_ties, "randomized", 3, "5/3"),
    "speeds 2 and 1": Sound(earliest_end, "online", 2, "3/2", {"speeds": [2, 1]}),
    "first fit": Sound(first_fit, "online", 3, "5/3", BINS),
    "LPT": Sound(lpt, "offline", 4, "5/4"),
    "LPT, least load": Sound(lpt, "offline", 3, "5/4", {"measure": "least-load"}),
    "LPT, squares": Sound(lpt, "offline", 3, "25/24", {"measure": squares_in_minutes}),
    "LPT, any speeds": Sound(lpt_by_speed, "offline", 2, "1.2808", {"speeds": "any"}),
    "differencing": Sound(differencing, "offline", 2, "7/6"),
    "first fit decreasing": Sound(first_fit_decreasing, "offline", 4, "3/2", BINS),
    "best cuts": Sound(best_cuts, "offline", 3, "1", {"contiguous": True}),
}
