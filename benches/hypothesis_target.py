"""The worst ratio that Hypothesis's target() finds for a program, for black_box.rs.

Usage: hypothesis_target.py COMMAND MACHINES SEED SECONDS
"""

import heapq
import shlex
import subprocess
import sys
import time

from hypothesis import HealthCheck, Phase, given, seed, settings, strategies, target


def longest_first(sizes: list[int], machines: int) -> int:
    loads = [0] * machines
    for size in sorted(sizes, reverse=True):
        heapq.heapreplace(loads, loads[0] + size)
    return max(loads)


def makespan(program: subprocess.Popen[str], sizes: list[int], machines: int) -> int:
    assert program.stdin and program.stdout
    program.stdin.write(f"reset {machines}\n" + "".join(f"job {n}\n" for n in sizes))
    program.stdin.flush()
    loads = [0] * machines
    for size in sizes:
        loads[int(program.stdout.readline())] += size
    return max(loads)


def hunt(program: subprocess.Popen[str], machines: int, start: int, end: float) -> float:
    best = 1.0

    # The clock ends it, and not the number of examples.
    @seed(start)
    @settings(
        max_examples=10**6,
        phases=[Phase.generate, Phase.target],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategies.lists(strategies.integers(1, 2**20), min_size=machines + 1))
    def try_jobs(sizes: list[int]) -> None:
        nonlocal best
        if time.monotonic() > end:
            raise KeyboardInterrupt
        ratio = makespan(program, sizes, machines) / longest_first(sizes, machines)
        best = max(best, ratio)
        target(ratio)

    try:
        try_jobs()
    except KeyboardInterrupt:
        pass
    return best


if __name__ == "__main__":
    command, machines, start, seconds = sys.argv[1:]
    pipe = subprocess.PIPE
    with subprocess.Popen(shlex.split(command), stdin=pipe, stdout=pipe, text=True) as program:
        print(hunt(program, int(machines), int(start), time.monotonic() + float(seconds)))
