//! Lists to start from.

use super::tuned::Tuning;
use super::{Job, PackedList};
use crate::hunt::draw::{any_magnitude, power_of_ten, weighted};
use crate::hunt::table::any_column;
use crate::subject::{Accepts, Algorithm};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use std::cmp::Reverse;

/// The capacity at which sizes are as good as real numbers.
pub(super) const FINE: u64 = 720_720;
/// A user's measure may take powers of the loads, and must still fit 64 bits.
const FINE_FOR_OWN_CODE: u64 = 27_720;
/// A random list's largest size is one of these, times the smallest.
const SPANS: [u64; 6] = [3, 10, 30, 100, 1000, FINE];

#[derive(Clone, Copy)]
enum Capacity {
    Finest,
    Hundreds,
    AFewTimesM,
}

const CAPACITIES: &[(Capacity, u32)] =
    &[(Capacity::Finest, 1), (Capacity::Hundreds, 2), (Capacity::AFewTimesM, 5)];

/// The capacity at which this scheduler's sizes are as good as real numbers, or that of its bins.
pub(super) fn finest(algorithm: &Algorithm) -> u64 {
    let (model, accepts) = (algorithm.model(), algorithm.accepts());
    let fine = if model.has_own_code() { FINE_FOR_OWN_CODE } else { FINE };
    let fine = fine.max(accepts.min_size * 64).min(accepts.max_size.saturating_mul(3));
    model.capacity().unwrap_or(fine)
}

/// A capacity that was chosen for sizes from 1, for these limits.
pub(super) fn capacity_within(accepts: Accepts, capacity: u64) -> u64 {
    let capacity = capacity.saturating_mul(accepts.min_size.div_ceil(4));
    capacity.min(accepts.max_size.saturating_mul(3)).min(1 << 40).max(accepts.min_size)
}

/// Beside a job this large, the smallest is as good as nothing.
pub(super) fn largest(accepts: Accepts) -> u64 {
    accepts.nearest(accepts.min_size.saturating_mul(FINE).min(1 << 40))
}

/// Full machines, each cut into a few jobs, with loads that suit the model. Often only a few
/// machines differ, and the rest are copies.
pub(crate) fn fresh(algorithm: &Algorithm, machines: usize, rng: &mut impl Rng) -> PackedList {
    let (model, finest) = (algorithm.model(), finest(algorithm));
    let capacity = match weighted(CAPACITIES, rng) {
        Capacity::Finest => FINE,
        Capacity::Hundreds => rng.random_range(6..=200),
        Capacity::AFewTimesM => rng.random_range(6..=6 * machines as u64 + 12),
    };
    let grid = capacity_within(algorithm.accepts(), capacity).min(finest);
    let (usual, more) = (rng.random_range(1..=3), rng.random_range(0.0..0.6));
    let is_even = rng.random_bool(Tuning::of(model).even_share);
    let least_weight = if is_even { 0.5 } else { rng.random_range(0.05..1.0) };
    let varies = !is_even && !model.equal_counts && rng.random_bool(0.3);
    let kinds = if !is_even && rng.random_bool(0.5) {
        rng.random_range(1..=machines.min(3))
    } else {
        machines
    };
    let cuts = Vec::from_iter((0..kinds).map(|kind| {
        let parts = match varies {
            true => rng.random_range(1..=machines.clamp(4, 12) as u64),
            false => usual + u64::from(rng.random_bool(more)) + u64::from(is_even && kind == 0),
        };
        let parts = parts.min(model.jobs_per_machine.unwrap_or(parts));
        let weights = Vec::from_iter((0..parts).map(|_| rng.random_range(least_weight..1.5)));
        let is_uneven = model.any_speeds || model.cost.is_some() && rng.random_bool(0.5);
        let load = if is_uneven { power_of_ten(-0.8..0.0, rng) } else { 1.0 };
        let whole: f64 = weights.iter().sum();
        Vec::from_iter(weights.into_iter().map(|weight| weight * load / whole))
    }));
    let fastest = (0..machines).map(|bin| model.speed(bin)).max().unwrap_or(1) as f64;
    let mut jobs = Vec::new();
    for bin in 0..machines {
        let (mut share, mut load) = (0.0, 0);
        for part in &cuts[if bin < kinds { bin } else { rng.random_range(0..kinds) }] {
            share += part * model.speed(bin) as f64 / fastest;
            let size = ((share * grid as f64).round() as u64).saturating_sub(load).max(1);
            jobs.push(Job::new(size, bin));
            load += size;
        }
    }
    match rng.random_range(0..4) {
        0 => jobs.sort_by_key(|job| job.size),
        1 => jobs.sort_by_key(|job| Reverse(job.size)),
        _ => jobs.shuffle(rng),
    }
    let list = PackedList { machines, jobs };
    if model.capacity().is_some() { list.scaled_to(finest) } else { list }
}

/// Sizes that no packing shapes. Half of the lists have a few jobs a machine, and the rest have any
/// length up to `longest`.
pub(crate) fn random_sizes(
    accepts: Accepts,
    machines: usize,
    longest: usize,
    rng: &mut impl Rng,
) -> Vec<u64> {
    let (fewest, least) = (accepts.fewest_jobs() as usize, accepts.min_size);
    let count = match rng.random_bool(0.5) {
        true => machines + rng.random_range(0..=2 * machines + 1),
        false => any_magnitude(longest.saturating_sub(fewest) + 1, rng),
    };
    let count = accepts.nearest_count((fewest - 1 + count).min(longest));
    let most =
        least.saturating_mul(*SPANS.choose(rng).expect("there is a span")).min(largest(accepts));
    let mut sizes = any_column(least..=most, (count, machines), rng);
    if accepts.takes_zero && rng.random_bool(0.5) {
        (0..any_magnitude(count, rng)).for_each(|_| sizes[rng.random_range(0..count)] = 0);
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
