"""The test splitters of the pytest-split package, behind the `batch:` protocol.

ratiohunt search -m 4 --alg 'batch:python3 examples/splitter.py duration_based_chunks'
"""

import sys
from types import SimpleNamespace
from typing import Any

from pytest_split.algorithms import Algorithms

split = Algorithms[sys.argv[1]].value
for line in sys.stdin:
    _, machines, *sizes = line.split()
    tests: list[Any] = [SimpleNamespace(nodeid=str(job)) for job in range(len(sizes))]
    durations = {test.nodeid: float(size) for test, size in zip(tests, sizes, strict=True)}
    groups = enumerate(split(int(machines), tests, durations))
    chosen = {test.nodeid: machine for machine, group in groups for test in group.selected}
    print(*(chosen[test.nodeid] for test in tests), flush=True)
