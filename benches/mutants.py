"""How many faults does the default `assert_ratio` catch, and does it accuse a sound scheduler?

python benches/mutants.py            the whole benchmark; it fails if a figure is missed
python benches/mutants.py time       the time of a pass on each sound scheduler
"""

import random
import statistics
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import Any, Literal

from mutation import RULES, Mutant, compiled, mutants_of
from sound_schedulers import SOUND, Sound

import ratiohunt

LEAST_SHARE_CAUGHT = 0.98
SOUND_SEEDS = 20
TIMED_SEEDS = 5
# A mutant that passes gets a search 20 times as long, and then this many random lists.
LONG_EVALS = 400_000
RANDOM_LISTS = 2000

Outcome = Literal["caught", "missed", "not broken"]


def fails(sound: Sound, code: Any, **options: Any) -> bool:
    scheduler = ratiohunt.batch(code) if sound.kind == "offline" else code
    scheduler = ratiohunt.randomized(scheduler) if sound.kind == "randomized" else scheduler
    try:
        with warnings.catch_warnings(action="ignore"):
            ratiohunt.assert_ratio(
                scheduler, sound.machines, sound.claim, **sound.options, **options
            )
    except Exception:  # noqa: BLE001 - a mutant may crash in any way
        return True
    return False


def fails_on_a_random_list(sound: Sound, code: Any) -> bool:
    """A second opinion, which shares nothing with the search. Sizes have any magnitude."""
    if sound.options.get("speeds") == "any" or "capacity" in sound.options:
        return False
    rng = random.Random(0)
    most_bits = 24 if callable(sound.options.get("measure")) else 56
    trials = {"trials": 100} if sound.kind == "randomized" else {}
    for _ in range(RANDOM_LISTS):
        largest = 2 ** rng.randint(1, most_bits)
        jobs = [rng.randint(1, largest) for _ in range(rng.randint(1, 2 * sound.machines + 1))]
        if fails(sound, code, jobs=jobs, **trials):
            return True
    return False


def outcome_of(case: tuple[str, Mutant]) -> Outcome:
    sound, source = SOUND[case[0]], case[1].source
    if fails(sound, compiled(source, sound.code)):
        return "caught"
    is_broken = fails(sound, compiled(source, sound.code), evals=LONG_EVALS, seed=1)
    is_broken = is_broken or fails_on_a_random_list(sound, compiled(source, sound.code))
    return "missed" if is_broken else "not broken"


def accusations(name: str) -> int:
    return sum(fails(SOUND[name], SOUND[name].code, seed=seed) for seed in range(SOUND_SEEDS))


def measure() -> bool:
    cases = [(name, mutant) for name, sound in SOUND.items() for mutant in mutants_of(sound.code)]
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(outcome_of, cases))
        accused = dict(zip(SOUND, pool.map(accusations, SOUND), strict=True))
    print("| Rule | Mutants | Breakable | Caught |\n|---|---|---|---|")
    for rule in [rule.__name__.replace("_", " ") for rule in RULES] + ["all"]:
        count = Counter(
            it for case, it in zip(cases, outcomes, strict=True) if rule in (case[1].rule, "all")
        )
        breakable = count["caught"] + count["missed"]
        print(f"| {rule} | {count.total()} | {breakable} | {count['caught']} |")
    for kind in ("missed", "not broken"):
        print(f"\n{kind}:")
        for (name, mutant), outcome in zip(cases, outcomes, strict=True):
            if outcome == kind:
                print(f"- {name}, {mutant.change}")
    print(f"\nsound schedulers accused, in {SOUND_SEEDS} seeds each: {+Counter(accused) or 'none'}")
    return count["caught"] >= LEAST_SHARE_CAUGHT * breakable and not any(accused.values())


def time_passes() -> None:
    for name, sound in SOUND.items():
        times = []
        for seed in range(TIMED_SEEDS):
            start = time.perf_counter()
            fails(sound, sound.code, seed=seed)
            times.append(time.perf_counter() - start)
        print(f"| {name} | {statistics.median(times):.2f} |")


if __name__ == "__main__":
    if sys.argv[1:] == ["time"]:
        time_passes()
    else:
        sys.exit(not measure())
