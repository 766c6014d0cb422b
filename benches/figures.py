"""The searches of two builds side by side, over five seeds, to see what a change costs.

python3 benches/figures.py OLD NEW TABLE...

OLD and NEW are `ratiohunt` binaries, or for the table `fuzzing` those of the `ratio` fuzz target.
The other tables are `search`, `black-box`, `offline` and `adversaries`. `black-box` needs
`cargo build --release --example zoo`. Each run has one thread, and the builds take turns.
`JOBS=2` makes two runs at once.
"""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SEEDS = range(1, 6)
ZOO = Path(__file__).parent.parent / "target/release/examples/zoo"
ZOO_MACHINES = dict.fromkeys(
    [
        "round-robin",
        "hashed",
        "hashed-size",
        "two-choices",
        "three-choices",
        "stale",
        "delayed",
        "coarse",
        "sticky",
        "two-pools",
    ],
    12,
) | {"first-fit": 24, "best-fit": 24, "median": 24, "kpt": 48}

# The ratio reached, and the seconds that it took.
Run = tuple[float, float]


def command(binary: str, arguments: str, seed: int) -> Run:
    words = [binary, *shlex.split(arguments), "--seed", str(seed), "--threads", "1", "--json"]
    start = time.monotonic()
    output = subprocess.run(words, capture_output=True, check=False).stdout
    return json.loads(output)["ratio"], time.monotonic() - start


def fuzz(binary: str, settings: str, seed: int) -> Run:
    """Runs until it refutes the claim, or for the seconds that `settings` starts with."""
    seconds, *pairs = settings.split()
    with tempfile.TemporaryDirectory() as folder:
        variables = dict(f"RATIOHUNT_{pair}".split("=") for pair in [*pairs, f"CORPUS={folder}"])
        words = [str(Path(binary).resolve()), f"-seed={seed}", f"-max_total_time={seconds}"]
        start = time.monotonic()
        subprocess.run(
            words, cwd=folder, env=os.environ | variables, capture_output=True, check=False
        )
        spent = time.monotonic() - start
        records = [json.loads(path.read_text()) for path in Path(folder).glob("*.json")]
    return max(it["alg_makespan"] / it["packing_makespan"] for it in records), spent


def searches(cases: str, flags: str) -> list[str]:
    """From words such as `lpt@4`, which is LPT on 4 machines."""
    return [f"search --alg {case.replace('@', ' -m ')} {flags}" for case in cases.split()]


TABLES = {
    "search": [
        *searches("kpt:2.2@4 kpt:1.945@5 kpt:2.1@5 kpt:1.945@6 kpt:1.945@8", "--time 4"),
        *searches("kpt:1.945@10 kpt:1.945@16 kpt:1.945@32 kpt:1.945@64 kpt:1.945@100", "--time 4"),
        *searches("kpt:1.945@8 kpt:1.945@32 kpt:1.945@100 kpt:1.945@400", "--cold --time 1"),
        *searches("kpt:1.939@1000", "--cold --claim 1.939 --time 60"),
        *searches("kpt:1.945@1000000 kpt:1.9@100000", "--time 10"),
    ],
    "black-box": [
        f"search --alg 'exec:{ZOO} {kind}' -m {machines} --cold --no-stand-in --time 3"
        for kind, machines in ZOO_MACHINES.items()
    ],
    "offline": [
        *searches("lpt@4 lpt@10 multifit@3 multifit@4 ldm@2 ldm@6", "--evals 1000000"),
        *searches("multifit@8 multifit@13 slack@4 slack@5 slack@6 slack@16", "--evals 1000000"),
    ],
    "adversaries": [f"adversary -m {machines} --evals 20000" for machines in (9, 12, 16)],
    "fuzzing": ["300 ALG=kpt:1.9378 CLAIM=1.9378", "8 ALG=multifit", "8 ALG=lpt"],
}


def summary(runs: list[Run]) -> str:
    ratios, seconds = sorted(run[0] for run in runs), sorted(run[1] for run in runs)
    spread = f"{statistics.median(ratios):.6f} ({ratios[0]:.6f} to {ratios[-1]:.6f})"
    return f"{spread} in {statistics.median(seconds):.1f} s ({seconds[0]:.1f} to {seconds[-1]:.1f})"


def compare(builds: list[str], case: str, run: Callable[[str, str, int], Run]) -> None:
    with ThreadPoolExecutor(int(os.environ.get("JOBS", "1"))) as pool:
        runs = [pool.submit(run, build, case, seed) for seed in SEEDS for build in builds]
    old, new = (summary([it.result() for it in runs[at :: len(builds)]]) for at in (0, 1))
    print(f"{case}\n  old {old}\n  new {new}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 4 or not TABLES.keys() >= set(sys.argv[3:]):
        sys.exit(__doc__)
    for table in sys.argv[3:]:
        for case in TABLES[table]:
            compare(sys.argv[1:3], case, fuzz if table == "fuzzing" else command)
