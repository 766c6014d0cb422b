//! Blows ordinary lists up, within the scheduler's limits.

use crate::budget::Budget;
use crate::check::{MAX_LISTED_JOBS, Result, loads};
use crate::hunt::construct::obvious;
use crate::hunt::lists::{Job, PackedList, References, fresh, random_sizes};
use crate::subject::Algorithm;
use rand::Rng;
use rand::seq::IndexedRandom;

/// The powers of two at which integers wrap and floats round, and some steps between them.
const EDGES: [u32; 10] = [15, 16, 20, 24, 28, 31, 32, 40, 47, 53];
/// Unless the user allows more, no size passes the first, and no total the second, so that a signed
/// integer of 64 bits holds any sum of two loads.
const USUAL_MOST: (u64, u64) = (1 << 55, 1 << 62);
const MOST_IF_ALLOWED: (u64, u64) = (5 << 61, 3 << 62);
/// Up to this total, floats tell any two ratios of loads apart well enough.
const MOST_EXACT_TOTAL: u128 = 1 << 48;
/// A ragged size is lowered by up to one part in this many.
const RAGGEDNESS: u64 = 16;
/// An online scheduler gets a little more than this many jobs.
const ONLINE_JOBS: u64 = 1 << 16;
/// It first gets this many, and then four times as many, but in one last step from the second number.
pub(super) const LONG: usize = 256;
const LAST_STEP_FROM: u64 = 4096;
/// An exact solver may need a moment for 20 jobs and years for 40. So up to this length, an offline
/// scheduler's lists grow by only one part in `GROWTH` at a step.
const GENTLE_UP_TO: u64 = 128;
const GROWTH: u64 = 8;
/// The last jobs of a long list are this many times as large as all before them.
const TAIL_WEIGHT: u64 = 64;

/// The obvious sequences that the model allows and that have no size of 0, the equal jobs first.
pub(super) fn obvious(
    subject: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Vec<PackedList>> {
    let mut lists = Vec::new();
    for jobs in obvious::sequences(subject, machines).iter().filter(|jobs| !jobs.has_zero()) {
        let list = PackedList::new(jobs, &obvious::packing(jobs, machines)?, machines)?;
        lists.extend(References::new(subject, stop).with_reference(list)?);
    }
    if lists.is_empty() {
        lists.push(
            References::new(subject, stop)
                .first_list((machines, machines), |list| Ok(list.clone()))?,
        );
    }
    Ok(lists)
}

/// An obvious list, or a short one as the search would start from.
pub(super) fn any_ordinary(
    subject: &Algorithm,
    obvious: &[PackedList],
    stop: &Budget,
    rng: &mut impl Rng,
) -> PackedList {
    let machines = obvious[0].machines;
    let list = match rng.random_range(0..4) {
        0 => obvious.choose(rng).expect("there is one").clone(),
        1 if subject.has_format_1() => {
            let sizes = random_sizes(subject.accepts(), machines, 3 * machines, rng);
            References::new(subject, stop).packed(PackedList::dealt(sizes, machines))
        }
        _ => fresh(subject, machines, rng),
    };
    list.conformed(subject)
}

/// The largest size and the largest total that may be sent.
fn most(subject: &Algorithm) -> (u64, u64) {
    match subject.accepts().max_size {
        u64::MAX => USUAL_MOST,
        named if named > USUAL_MOST.0 => (named.min(MOST_IF_ALLOWED.0), MOST_IF_ALLOWED.1),
        named => (named, USUAL_MOST.1),
    }
}

/// Each size times `factor`, or times as much as the limits and a bin leave room for.
fn times(subject: &Algorithm, list: &PackedList, factor: u64) -> PackedList {
    let (size, total) = most(subject);
    let in_a_bin = subject.model().capacity().map_or(u64::MAX, |it| it / list.capacity().max(1));
    let room = (size / list.largest().max(1)).min(total / list.total().max(1)).min(in_a_bin);
    let factor = factor.min(room).max(1);
    let jobs = list.jobs.iter().map(|job| job.resized(job.size * factor)).collect();
    PackedList { jobs, ..*list }
}

/// With its largest size a little past the edge. The factor is a power of two, so that a narrow
/// integer sees only zeros.
fn crossing(subject: &Algorithm, list: &PackedList, edge: u64) -> PackedList {
    let least = (edge + edge / 8).div_ceil(list.largest().max(1));
    times(subject, list, least.checked_next_power_of_two().unwrap_or(least))
}

/// One list for each edge that the limits allow.
pub(super) fn at_each_edge(subject: &Algorithm, list: &PackedList) -> Vec<(u64, PackedList)> {
    let beyond = (57..64).step_by(3).filter(|_| most(subject).0 > USUAL_MOST.0);
    let edges = EDGES.into_iter().chain(beyond).map(|power| 1 << power);
    let mut lists = Vec::from_iter(edges.map(|edge| (edge, crossing(subject, list, edge))));
    lists.dedup_by_key(|(_, list)| list.largest());
    lists
}

/// The list with its total, its heaviest load, its largest size or its smallest at the edge.
pub(super) fn any_crossing(
    subject: &Algorithm,
    list: &PackedList,
    edge: u64,
    rng: &mut impl Rng,
) -> PackedList {
    let smallest = list.jobs.iter().map(|job| job.size).min().unwrap_or(0);
    let anchors = [list.total(), list.capacity(), list.largest(), smallest];
    let least = edge.div_ceil(anchors[rng.random_range(0..anchors.len())].max(1));
    // Code that divides in floats may break an exact tie wrongly, which is no fault worth a failure.
    // So where floats round, the sizes either keep few binary digits, or lose their ties.
    let is_rounded = u128::from(least) * u128::from(list.total()) > MOST_EXACT_TOTAL;
    match rng.random_range(0..4) {
        0 => ragged(subject, list, edge, rng),
        1 if !is_rounded => times(subject, list, least),
        2 if !is_rounded => times(subject, list, rng.random_range(least..2 * least)),
        _ => times(subject, list, least.checked_next_power_of_two().unwrap_or(least)),
    }
}

/// The list with its largest size past the edge, and each size lowered a little at random, so that
/// all their binary digits are in use.
pub(super) fn ragged(
    subject: &Algorithm,
    list: &PackedList,
    edge: u64,
    rng: &mut impl Rng,
) -> PackedList {
    let mut list = crossing(subject, list, edge);
    // A user's measure is asked only if the answer changes, which it would with the ties.
    for job in list.jobs.iter_mut().filter(|job| job.size > 0 && subject.model().cost.is_none()) {
        job.size =
            subject.accepts().nearest(job.size - rng.random_range(0..=job.size / RAGGEDNESS));
    }
    list
}

/// If the user has named the largest size: lists that have it first, in the middle and last. Under
/// bins it may be larger than one.
pub(super) fn at_the_largest_size(
    subject: &Algorithm,
    obvious: &[PackedList],
    edges_reached: &[u64],
) -> Vec<PackedList> {
    let (accepts, (size, total)) = (subject.accepts(), most(subject));
    let is_within_reach = subject.model().capacity().is_some()
        || edges_reached.last().is_some_and(|&edge| edge >= size >> 8);
    let sizes = [
        Some(size),
        subject.model().capacity().map(|it| it.saturating_add(1)).filter(|&it| it < size),
    ];
    let with_largest = |(list, size): (&PackedList, u64)| {
        [0, list.jobs.len() / 2, list.jobs.len() - 1].map(|job| {
            let mut list = list.clone();
            list.jobs[job].size = 0;
            (list.total() <= total.saturating_sub(size)).then(|| {
                list.jobs[job].size = size;
                list
            })
        })
    };
    let wanted =
        sizes.into_iter().flatten().filter(|_| accepts.max_size < u64::MAX && is_within_reach);
    let mut lists =
        Vec::from_iter(wanted.map(|size| (&obvious[0], size)).flat_map(with_largest).flatten());
    lists.dedup();
    lists
}

/// Many equal jobs, and then `tail`, which outweighs them. An offline scheduler gets long lists from
/// the search itself, and from here only if the user has named a length.
pub(super) fn ever_longer(
    subject: &Algorithm,
    tail: &PackedList,
) -> impl Iterator<Item = PackedList> {
    let (accepts, model, machines) = (subject.accepts(), subject.model(), tail.machines as u64);
    let goal = match (accepts.max_jobs, subject.either(Algorithm::is_offline)) {
        (u64::MAX, true) => 0,
        (u64::MAX, false) => ONLINE_JOBS + 2 * machines + tail.jobs.len() as u64,
        (named, _) => named.min(MAX_LISTED_JOBS),
    };
    let goal = goal.min(model.jobs_per_machine.map_or(goal, |most| most.saturating_mul(machines)));
    let longer = move |&jobs: &u64| {
        let next = match subject.either(Algorithm::is_offline) {
            true if jobs < GENTLE_UP_TO => jobs + jobs / GROWTH + 1,
            true => 2 * jobs,
            false if jobs < LONG as u64 => LONG as u64,
            false if (LAST_STEP_FROM..ONLINE_JOBS).contains(&jobs) => 2 * ONLINE_JOBS,
            false => 4 * jobs,
        };
        (jobs < goal).then(|| next.min(goal))
    };
    let counts = std::iter::successors(Some(tail.jobs.len() as u64), longer).skip(1);
    let mut counts = Vec::from_iter(counts.map(|count| accepts.nearest_count(count as usize)));
    counts.dedup();
    counts
        .into_iter()
        .filter(|&count| count > tail.jobs.len())
        .map(|count| long(subject, tail, count))
}

fn long(subject: &Algorithm, tail: &PackedList, count: usize) -> PackedList {
    let (accepts, model, before) = (subject.accepts(), subject.model(), count - tail.jobs.len());
    let weight = TAIL_WEIGHT.saturating_mul(before as u64).saturating_mul(accepts.min_size);
    // A user's measure may overflow on large sizes.
    let factor = if model.cost.is_some() { 1 } else { weight.div_ceil(tail.largest().max(1)) };
    let heavy = times(subject, tail, factor);
    // Where the limit on sizes leaves the tail light, the other jobs make the total large instead.
    let is_light = heavy.largest() < weight / TAIL_WEIGHT
        && model.cost.is_none()
        && model.capacity().is_none();
    let size = if is_light { heavy.largest() } else { accepts.min_size };
    let size = size.min(USUAL_MOST.1 / count as u64);
    // The machines that have fewest jobs come first, so that the counts stay equal.
    let mut bins = Vec::from_iter((0..tail.machines).filter(|&bin| model.speed(bin) > 0));
    let counts = loads(tail.jobs.iter().map(|job| (1, job.bin)), tail.machines);
    bins.sort_by_key(|&bin| counts[bin]);
    let front = bins.iter().cycle().take(before).map(|&bin| Job::new(size, bin));
    PackedList { jobs: front.chain(heavy.jobs).collect(), ..*tail }
}
