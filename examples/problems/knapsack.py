"""How many times more valuable than the greedy choice can the best one be? It is below 2."""

from ratiohunt import Record, hunt

CAPACITY, MAX_JOBS = 1000, 10
FIELDS = {"weight": range(1, CAPACITY + 1), "value": range(1, 1001)}


def cost(items: list[Record]) -> int:
    """The value of the best choice."""
    best = {0: 0}
    for item in items:
        for weight, value in list(best.items()):
            if (total := weight + item.weight) <= CAPACITY:
                best[total] = max(best.get(total, 0), value + item.value)
    return max(best.values())


def baseline(items: list[Record]) -> int:
    """Takes the items with the most value for their weight first, or else the best single one."""
    room, value = CAPACITY, 0
    for item in sorted(items, key=lambda item: item.weight / item.value):
        if item.weight <= room:
            room, value = room - item.weight, value + item.value
    return max(value, *(int(item.value) for item in items))


if __name__ == "__main__":
    print(hunt(cost, baseline, fields=FIELDS, max_jobs=MAX_JOBS, evals=10_000))
