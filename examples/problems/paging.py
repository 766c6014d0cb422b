"""How many more misses than needed can a cache have, if it evicts the least recently used page?"""

from collections.abc import Callable

from ratiohunt import Record, hunt

SLOTS, FIELDS, MAX_JOBS = 5, {"page": range(8)}, 60


def misses(requests: list[Record], victim: Callable[[list[int], list[int]], int]) -> int:
    pages, count = [request.page for request in requests], 0
    cache: list[int] = []
    for now, page in enumerate(pages):
        count += page not in cache
        if page in cache or len(cache) == SLOTS:
            cache.remove(page if page in cache else victim(cache, pages[now:]))
        cache.append(page)
    return count


def cost(requests: list[Record]) -> int:
    return misses(requests, lambda cache, future: cache[0])


def baseline(requests: list[Record]) -> int:  # Evicts the page that is needed last, which is best.
    return misses(requests, lambda cache, future: max(cache, key=(future + cache).index))


if __name__ == "__main__":
    print(hunt(cost, baseline, fields=FIELDS, max_jobs=MAX_JOBS, evals=10_000))
