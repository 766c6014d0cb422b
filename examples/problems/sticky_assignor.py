"""How many more partitions than needed can kafka-python's sticky assignor give one consumer? Each
job is a topic with two readers. The assignor promises only that no single move evens things out."""

from types import SimpleNamespace as Fake

from kafka.coordinator.assignors.sticky.sticky_assignor import StickyPartitionAssignor

from ratiohunt import Record, hunt

READERS, MAX_JOBS = range(7), 12
FIELDS = {"partitions": range(1, 7), "first": READERS, "second": READERS}


def cost(topics: list[Record]) -> int:
    parts = {f"t{at}": set(range(topic.partitions)) for at, topic in enumerate(topics)}
    cluster = Fake(topics=lambda: set(parts), partitions_for_topic=parts.get)
    reads = [[n for n, t in zip(parts, topics) if k in (t.first, t.second)] for k in READERS]
    group = [Fake(member_id=str(k), metadata=Fake(topics=reads[k], user_data=b"")) for k in READERS]
    given = StickyPartitionAssignor().assign(cluster, group)
    return max(len(assignment.partitions()) for assignment in given.values())


def baseline(topics: list[Record]) -> int:  # By Hall's theorem, the most crowded readers decide.
    sets = ({k for k in READERS if bits >> k & 1} for bits in range(1, 2 ** len(READERS)))
    loads = ((sum(t.partitions for t in topics if {t.first, t.second} <= s), len(s)) for s in sets)
    return max(int(-(-partitions // readers)) for partitions, readers in loads)


if __name__ == "__main__":
    print(hunt(cost, baseline, fields=FIELDS, max_jobs=MAX_JOBS, evals=3000))
