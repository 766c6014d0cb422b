"""`hunt` beside Hypothesis's `target()`, on the problems of examples/problems/.

python benches/own_problems.py [CALLS [FIRST_SEED]]

Each tool is judged by the highest ratio among its first CALLS calls, with five seeds.
"""

import contextlib
import importlib
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import ModuleType

from hypothesis import HealthCheck, Phase, given, seed, settings, strategies, target

import ratiohunt

sys.path.append(str(Path(__file__).parents[1] / "examples" / "problems"))
PROBLEMS = ["paging", "knapsack", "sticky_assignor"]
SEEDS = 5

Ratio = Callable[[list[ratiohunt.Record]], float]


class Enough(KeyboardInterrupt):
    """Neither tool takes it for a failure of the problem."""


def with_ratiohunt(problem: ModuleType, ratio: Ratio, calls: int, start: int) -> None:
    limits = {"fields": problem.FIELDS, "max_jobs": problem.MAX_JOBS}
    ratiohunt.hunt(ratio, lambda jobs: 1, evals=calls, seed=start, **limits)


def with_hypothesis(problem: ModuleType, ratio: Ratio, calls: int, start: int) -> None:
    fields = {name: strategies.integers(it[0], it[-1]) for name, it in problem.FIELDS.items()}
    job = strategies.builds(ratiohunt.Record, **fields)

    @seed(start)
    @settings(
        max_examples=calls,
        phases=[Phase.generate, Phase.target],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategies.lists(job, min_size=1, max_size=problem.MAX_JOBS))
    def try_jobs(jobs: list[ratiohunt.Record]) -> None:
        target(ratio(jobs))

    try_jobs()


TOOLS = {"ratiohunt": with_ratiohunt, "Hypothesis": with_hypothesis}


def best_of(name: str, tool: str, calls: int, start: int) -> float:
    problem, seen = importlib.import_module(name), list[float]()

    def ratio(jobs: list[ratiohunt.Record]) -> float:
        if len(seen) == calls:
            raise Enough
        seen.append(problem.cost(jobs) / problem.baseline(jobs))
        return seen[-1]

    with contextlib.suppress(Enough):
        TOOLS[tool](problem, ratio, calls, start)
    return max(seen)


if __name__ == "__main__":
    calls, first = (int(it) for it in [*sys.argv[1:], *["2000", "1"][len(sys.argv) - 1 :]])
    print(f"| Problem | {' | '.join(TOOLS)} |\n|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for name in PROBLEMS:
            cells = []
            for tool in TOOLS:
                runs = [pool.submit(best_of, name, tool, calls, first + it) for it in range(SEEDS)]
                best = sorted(run.result() for run in runs)
                cells.append(f"{statistics.median(best):.3f} ({best[0]:.3f} to {best[-1]:.3f})")
            print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
