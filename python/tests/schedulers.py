"""Schedulers that several tests use, and a check that shares nothing with the package."""

from fractions import Fraction


def least_loaded(loads, size):
    return loads.index(min(loads))


def alg(loads, size, alpha=Fraction("1.945")):
    order = sorted(range(len(loads)), key=loads.__getitem__)
    for rank in range(len(loads) - 1, 0, -1):
        if (loads[order[rank]] + size) * rank <= alpha * sum(loads[i] for i in order[:rank]):
            return order[rank]
    return order[0]


class RoundRobin:
    def __init__(self, first=0):
        self.turn = first - 1

    def place(self, loads, size):
        self.turn += 1
        return self.turn % len(loads)


def longest_first(sizes, machines):
    loads, chosen = [0] * machines, [0] * len(sizes)
    for job in sorted(range(len(sizes)), key=lambda job: -sizes[job]):
        chosen[job] = loads.index(min(loads))
        loads[chosen[job]] += sizes[job]
    return chosen


def assert_true_of(place, found):
    loads = [0] * found.machines
    for size in found.jobs:
        loads[place(list(loads), size)] += size
    assert len(found.packing) == found.machines
    assert sorted(size for stack in found.packing for size in stack) == sorted(found.jobs)
    assert found.ratio == Fraction(max(loads), max(map(sum, found.packing)))
    assert sorted(map(sum, found.schedule)) == sorted(loads)
