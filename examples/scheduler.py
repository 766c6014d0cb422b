#!/usr/bin/env python3
"""ALG_alpha as a program that ratiohunt can test.

    ratiohunt search -m 100 --claim 1.945 --alg 'exec:python3 examples/scheduler.py'

An argument replaces alpha, which is an easy way to plant a mistake.
"""

import sys
from fractions import Fraction


def choose(loads: list[int], size: int, alpha: Fraction) -> int:
    """The tallest machine that stays within alpha times the mean of those below it."""
    order = sorted(range(len(loads)), key=loads.__getitem__)
    top, bottom = alpha.as_integer_ratio()
    below = sum(loads)
    for rank in range(len(loads) - 1, 0, -1):
        height = loads[order[rank]]
        below -= height
        if (height + size) * rank * bottom <= top * below:
            return order[rank]
    return order[0]


def main() -> None:
    alpha = Fraction(sys.argv[1] if len(sys.argv) > 1 else "1.945")
    loads: list[int] = []
    for line in sys.stdin:
        word, number = line.split()
        if word == "reset":
            loads = [0] * int(number)
        else:
            machine = choose(loads, int(number), alpha)
            loads[machine] += int(number)
            print(machine, flush=True)


if __name__ == "__main__":
    main()
