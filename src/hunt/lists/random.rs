//! Lists that no packing shapes: plain random ones, piles, and changes to any job. They reach what
//! moves inside a packing do not, and each needs a packing of its own.

use super::moves::FINE;
use super::{ScoredList, Scorer};
use crate::check::{Result, loads};
use crate::hunt::draw::{any_magnitude, weighted};
use crate::subject::Accepts;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

/// A list's largest size is one of these, times the smallest.
const SPANS: [u64; 6] = [3, 10, 30, 100, 1000, FINE];

#[derive(Clone, Copy)]
enum Shape {
    Uniform,
    NearlyEqual,
    /// Each order of magnitude is as likely as the next, as with the times of tests.
    HeavyTail,
    FewLarge,
    FewSizes,
}

const SHAPES: &[(Shape, u32)] = &[
    (Shape::Uniform, 3),
    (Shape::NearlyEqual, 1),
    (Shape::HeavyTail, 3),
    (Shape::FewLarge, 2),
    (Shape::FewSizes, 2),
];

#[derive(Clone, Copy)]
enum Order {
    AsDrawn,
    Rising,
    Falling,
    /// Rising, but from some point on, so the large jobs stand together anywhere.
    Rotated,
}

const ORDERS: &[(Order, u32)] =
    &[(Order::AsDrawn, 6), (Order::Rising, 1), (Order::Falling, 1), (Order::Rotated, 1)];

#[derive(Clone, Copy)]
enum Move {
    /// These two go by the scheduler's tallest machine.
    GrowOnTallest,
    ShrinkElsewhere,
    Resize,
    ResizeAllEqual,
    TakeAnotherSize,
    Drop,
    Copy,
    Swap,
}

const MOVES: &[(Move, u32)] = &[
    (Move::GrowOnTallest, 4),
    (Move::ShrinkElsewhere, 4),
    (Move::Resize, 3),
    (Move::ResizeAllEqual, 3),
    (Move::TakeAnotherSize, 2),
    (Move::Drop, 2),
    (Move::Copy, 2),
    (Move::Swap, 1),
];

/// Beside a job this large, the smallest is as good as nothing.
fn largest(accepts: Accepts) -> u64 {
    accepts.nearest(accepts.min_size.saturating_mul(FINE).min(1 << 40))
}

/// Half of the lists have a few jobs a machine. The rest have any length up to `longest`.
fn any_length(accepts: Accepts, machines: usize, longest: usize, rng: &mut impl Rng) -> usize {
    let fewest = accepts.fewest_jobs() as usize;
    let count = match rng.random_bool(0.5) {
        true => machines + rng.random_range(0..=2 * machines + 1),
        false => any_magnitude(longest.saturating_sub(fewest) + 1, rng),
    };
    accepts.nearest_count((fewest - 1 + count).min(longest))
}

pub(crate) fn random_sizes(
    accepts: Accepts,
    machines: usize,
    longest: usize,
    rng: &mut impl Rng,
) -> Vec<u64> {
    let (count, least) = (any_length(accepts, machines, longest, rng), accepts.min_size);
    let span = *SPANS.choose(rng).expect("there is a span");
    let most = least.saturating_mul(span).min(largest(accepts));
    let few = Vec::from_iter((0..rng.random_range(2..=4)).map(|_| rng.random_range(least..=most)));
    let (shape, large) = (weighted(SHAPES, rng), any_magnitude(2 * machines, rng));
    let size = |_| match shape {
        Shape::Uniform => rng.random_range(least..=most),
        Shape::NearlyEqual => rng.random_range(least.max(most / 2)..=most),
        Shape::HeavyTail => least - 1 + any_magnitude((most - least + 1) as usize, rng) as u64,
        Shape::FewLarge if rng.random_range(0..count) < large => most,
        Shape::FewLarge => least,
        Shape::FewSizes => *few.choose(rng).expect("there are some"),
    };
    let mut sizes = Vec::from_iter((0..count).map(size));
    if accepts.takes_zero && rng.random_bool(0.5) {
        (0..any_magnitude(count, rng)).for_each(|_| sizes[rng.random_range(0..count)] = 0);
    }
    match weighted(ORDERS, rng) {
        Order::AsDrawn => {}
        Order::Rising => sizes.sort_unstable(),
        Order::Falling => sizes.sort_unstable_by(|a, b| b.cmp(a)),
        Order::Rotated => {
            sizes.sort_unstable();
            sizes.rotate_right(rng.random_range(0..count));
        }
    }
    sizes
}

/// Sizes from a wide range, which give an exact solver the most work.
pub(super) fn hard_sizes(accepts: Accepts, count: usize, rng: &mut impl Rng) -> Vec<u64> {
    (0..count).map(|_| rng.random_range(accepts.min_size..=largest(accepts))).collect()
}

/// Sends tiny jobs, and enlarges those that land together, for a scheduler that places some jobs
/// whatever their sizes.
pub(super) fn pile(scorer: &mut Scorer, machines: usize, count: usize) -> Result<ScoredList> {
    let accepts = scorer.algorithm.accepts();
    let tiny = scorer.score_sizes(vec![accepts.min_size; count], machines)?;
    let counts = loads(tiny.schedule.iter().map(|&machine| (1, machine)), machines);
    let fullest = (0..machines).max_by_key(|&machine| counts[machine]).unwrap_or(0);
    let mut sizes = tiny.list.sizes();
    let together = sizes.iter_mut().zip(&tiny.schedule).filter(|(_, machine)| **machine == fullest);
    together.take(machines).for_each(|(size, _)| *size = largest(accepts));
    scorer.score_sizes(sizes, machines)
}

/// The sizes after one change, which may be 0.
pub(super) fn loosely_changed(
    scored: &ScoredList,
    accepts: Accepts,
    rng: &mut impl Rng,
) -> Vec<u64> {
    let mut sizes = scored.list.sizes();
    let [any, other] = [(); 2].map(|()| rng.random_range(0..sizes.len()));
    let step = weighted(MOVES, rng);
    let is_on_tallest = |job: &usize| scored.schedule[*job] == scored.tallest;
    let (one, grows) = match step {
        Move::GrowOnTallest => ((0..scored.schedule.len()).filter(is_on_tallest).choose(rng), true),
        Move::ShrinkElsewhere => {
            ((0..scored.schedule.len()).filter(|job| !is_on_tallest(job)).choose(rng), false)
        }
        _ => (None, rng.random_bool(0.5)),
    };
    let (one, size) = (one.unwrap_or(any), sizes[one.unwrap_or(any)]);
    let resized = match grows {
        true => {
            (size + any_magnitude(size as usize * 2, rng) as u64).min(largest(accepts).max(size))
        }
        false => size.saturating_sub(any_magnitude(size as usize, rng) as u64).max(1),
    };
    match step {
        Move::GrowOnTallest | Move::ShrinkElsewhere | Move::Resize => sizes[one] = resized,
        Move::ResizeAllEqual => {
            sizes.iter_mut().filter(|it| **it == size).for_each(|it| *it = resized)
        }
        Move::TakeAnotherSize => sizes[one] = sizes[other],
        Move::Drop => sizes[one] = 0,
        Move::Copy => sizes.insert(other, size),
        Move::Swap => sizes.swap(one, other),
    }
    if !accepts.takes_zero || rng.random_bool(0.5) {
        sizes.retain(|&size| size > 0);
    }
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_lists_have_every_length_and_keep_to_the_limits() {
        let limits = Accepts {
            min_size: 5,
            max_size: 40,
            min_jobs: 7,
            jobs_multiple_of: 3,
            ..Accepts::default()
        };
        let rng = &mut crate::hunt::draw::seeded(1);
        let lists = Vec::from_iter((0..3000).map(|_| random_sizes(limits, 4, 30, rng)));
        let lengths = std::collections::BTreeSet::from_iter(lists.iter().map(Vec::len));
        assert!(lengths.into_iter().eq((9..=30).step_by(3)));
        assert!(lists.concat().iter().all(|size| (5..=40).contains(size)));
    }
}
