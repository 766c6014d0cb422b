"""How soon the search comes within 0.001 of a known worst ratio, from nothing, under other models.

`python benches/model_keys.py` tries each built-in rule and a plain Python version of it, on one
thread, with five seeds of at most 30 seconds each.
"""

import contextlib
import math
import statistics
import time
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import ratiohunt

SEEDS = range(1, 6)
SECONDS = 30
NEAR = 0.001
BINS = {"measure": "bins", "capacity": 1000}


def ends_first(loads: list[int], size: int, speeds: list[int]) -> int:
    return min(range(len(loads)), key=lambda k: Fraction(loads[k] + size, speeds[k]))


def lpt(
    sizes: list[int], m: int, speeds: list[int] | None = None, most: float = math.inf
) -> list[int]:
    loads, chosen, pace = [0] * m, [-1] * len(sizes), speeds or [1] * m
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        allowed = (k for k in range(m) if chosen.count(k) < most)
        chosen[job] = min(allowed, key=lambda k: (loads[k] + sizes[job]) / pace[k])
        loads[chosen[job]] += sizes[job]
    return chosen


def first_fit(loads: list[int], size: int, capacity: int) -> int:
    return next(k for k, load in enumerate(loads) if load + size <= capacity)


def ffd(sizes: list[int], m: int, capacity: int) -> list[int]:
    loads, chosen = [0] * len(sizes), [0] * len(sizes)
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        chosen[job] = first_fit(loads, sizes[job], capacity)
        loads[chosen[job]] += sizes[job]
    return chosen


def cases() -> Iterator[tuple[str, Any, int, dict[str, Any], Fraction | None]]:
    """Each has a spec, its twin, m, a model, and a key unless that is the published bound."""
    for m in range(2, 6):
        yield "list", ends_first, m, {"speeds": "any"}, None
        yield "lpt", ratiohunt.batch(lpt), m, {"speeds": "any"}, None
        yield (
            "lpt",
            ratiohunt.batch(lambda sizes, m: lpt(sizes, m, most=3)),
            m,
            {"jobs_per_machine": 3},
            None,
        )
        yield "lpt", ratiohunt.batch(lpt), m, {"measure": "least-load"}, None
    yield "ffd", ratiohunt.batch(ffd), 6, BINS, Fraction(8, 6)
    for m in range(2, 8):
        yield "first-fit", first_fit, m, BINS, Fraction(17 * m // 10, m)


def seconds_to(key: float, scheduler: Any, m: int, model: dict[str, Any], seed: int) -> float:
    def stop_if_there(ratio: float, evaluations: int) -> None:
        if ratio >= key - NEAR:
            raise StopIteration

    start = time.monotonic()
    with contextlib.suppress(StopIteration):
        options = {"time": SECONDS, "seed": seed, "threads": 1, "cold": True, **model}
        if ratiohunt.search(scheduler, m, progress=stop_if_there, **options).ratio < key - NEAR:
            return math.inf
    return time.monotonic() - start


if __name__ == "__main__":
    for spec, twin, m, model, given in cases():
        key = float(given or ratiohunt.search(spec, m, evals=1, **model).bound or math.nan)
        cells = []
        for scheduler in (spec, twin):
            times = [seconds_to(key, scheduler, m, model, seed) for seed in SEEDS]
            hits = sum(map(math.isfinite, times))
            cells.append(f"{hits} of {len(SEEDS)}, median {statistics.median(times):.1f} s")
        print(
            f"{spec}, m = {m}, {model}, key {key:.5f}: built in {cells[0]}; Python {cells[1]}",
            flush=True,
        )
