"""How often a second a Python function is called, beside the same function behind `exec:`.

python benches/python_package.py
"""

import itertools
import shlex
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import ratiohunt


def least_loaded(loads: list[int], size: int) -> int:
    return loads.index(min(loads))


def alg(loads: list[int], size: int) -> int:
    """ALG_1.945"""
    order = sorted(range(len(loads)), key=loads.__getitem__)
    below = sum(loads)
    for rank in range(len(loads) - 1, 0, -1):
        height = loads[order[rank]]
        below -= height
        if (height + size) * rank * 1000 <= 1945 * below:
            return order[rank]
    return order[0]


def serve(place: Callable[[list[int], int], int], counter: Path) -> None:
    """The exec: protocol. It is killed at the end, so it writes down its count as it goes."""
    loads: list[int] = []
    count, write, flush = 0, sys.stdout.write, sys.stdout.flush
    for line in sys.stdin:
        word, number = line.split()
        if word == "reset":
            loads = [0] * int(number)
            continue
        size = int(number)
        machine = place(loads, size)
        loads[machine] += size
        write(f"{machine}\n")
        flush()
        count += 1
        if count % 4096 == 0:
            with counter.open("a") as marks:
                marks.write(".")


def on_a_list(scheduler: ratiohunt.Scheduler, machines: int) -> ratiohunt.Finding:
    """The pipe's best case, for the jobs go in batches."""
    return ratiohunt.evaluate(scheduler, [1000, 2000] * 1000 + [3000] * 500_000, machines, evals=1)


def in_a_search(scheduler: ratiohunt.Scheduler, machines: int) -> ratiohunt.Finding:
    """The time includes the search's own, which for a program may run on a second core."""
    return ratiohunt.search(scheduler, machines, time=5, threads=1, stand_in=False)


def calls() -> None:
    print(f"{'calls a second':26} {'m':>3} {'function':>10} {'exec:':>10} {'times':>6}")
    for work, (place, machines) in itertools.product(
        [on_a_list, in_a_search], [(least_loaded, 8), (least_loaded, 32), (alg, 8), (alg, 32)]
    ):
        with tempfile.TemporaryDirectory() as folder:
            counter, rates = Path(folder, "count"), []
            program = "exec:" + shlex.join([sys.executable, __file__, place.__name__, str(counter)])
            for scheduler in (place, program):
                start = time.perf_counter()
                count = work(scheduler, machines).calls or 4096 * counter.stat().st_size
                rates.append(count / (time.perf_counter() - start))
        (own, piped), name = rates, f"{place.__name__} {work.__name__}"
        print(f"{name:26} {machines:3} {own:10.0f} {piped:10.0f} {own / piped:6.1f}", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case []:
            calls()
        case ["least_loaded" | "alg" as name, counter]:
            serve(globals()[name], Path(counter))
        case _:
            sys.exit(__doc__)
