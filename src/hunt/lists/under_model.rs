//! Lists whose packing is a reference under a model that is not plain: where to start, and the
//! moves that change the packing's loads. A list whose packing is not allowed scores nothing.

use super::moves::{self, FINE, any_capacity, change, neighbour, shift};
use super::{Job, PackedList};
use crate::check::Model;
use crate::hunt::draw::{any_magnitude, power_of_ten, weighted};
use crate::subject::Algorithm;
use rand::Rng;
use rand::seq::SliceRandom;
use std::cmp::Reverse;

/// A user's measure may take powers of the loads, and must still fit 64 bits.
const FINE_FOR_OWN_CODE: u64 = 27_720;
/// A job may grow to this many times the finest capacity.
const HEADROOM: u64 = 4;

#[derive(Clone, Copy)]
enum Move {
    /// One of the moves that keep the packing's loads.
    InPacking,
    Resize,
    ResizeAllEqual,
    /// Worst cases repeat their machines, so this shifts work alike on all that hold two sizes.
    ShiftOnLikeMachines,
    TakeAnotherSize,
    Reassign,
    SwapMachines,
    Drop,
    Copy,
    /// One machine gets the jobs of another, each right after its original.
    CopyMachine,
}

const MOVES: &[(Move, u32)] = &[
    (Move::InPacking, 10),
    (Move::Resize, 6),
    (Move::ResizeAllEqual, 3),
    (Move::ShiftOnLikeMachines, 3),
    (Move::TakeAnotherSize, 1),
    (Move::Reassign, 1),
    (Move::SwapMachines, 1),
    (Move::Drop, 1),
    (Move::Copy, 1),
    (Move::CopyMachine, 1),
];

/// The capacity at which sizes are as good as real numbers.
pub(super) fn finest(algorithm: &Algorithm) -> u64 {
    let (model, accepts) = (algorithm.model(), algorithm.accepts());
    let fine = if model.has_own_code() { FINE_FOR_OWN_CODE } else { FINE };
    let fine = fine.max(accepts.min_size * 64).min(accepts.max_size.saturating_mul(3));
    model.capacity().unwrap_or(fine)
}

impl PackedList {
    /// Brings the packing nearer to what the model allows, where there is a plain way to.
    pub fn conformed(mut self, model: &Model) -> Self {
        if model.speeds.is_some() && !model.any_speeds {
            self.jobs.retain(|job| model.speed(job.bin) > 0);
        }
        if model.contiguous {
            self.jobs.sort_by_key(|job| job.bin);
        }
        match model.capacity().filter(|&capacity| self.capacity() > capacity) {
            Some(capacity) => self.scaled(capacity, false),
            None => self,
        }
    }
}

/// A list to start from, for this scheduler's model.
pub(crate) fn fresh_for(algorithm: &Algorithm, machines: usize, rng: &mut impl Rng) -> PackedList {
    match algorithm.model().is_plain() {
        true => moves::fresh(machines, algorithm.accepts(), rng),
        false => fresh(algorithm, machines, rng),
    }
}

/// One change, for this scheduler's model. A job that it brings to 0 is gone, or may stay if the
/// scheduler takes such jobs.
pub(super) fn change_for(
    algorithm: &Algorithm,
    list: &PackedList,
    rng: &mut impl Rng,
) -> PackedList {
    let next = match algorithm.model().is_plain() {
        true => change(list, algorithm.minds_order(), rng),
        false => changed(algorithm, list, rng),
    };
    if algorithm.accepts().takes_zero && rng.random_bool(0.5) { next } else { next.without_zeros() }
}

/// A few patterns of jobs, each on some machines, with loads that suit the model.
fn fresh(algorithm: &Algorithm, machines: usize, rng: &mut impl Rng) -> PackedList {
    let (model, finest) = (algorithm.model(), finest(algorithm));
    let grid = any_capacity(machines, algorithm.accepts(), rng).min(finest);
    let (usual, more, least_weight) =
        (rng.random_range(1..=3), rng.random_range(0.0..0.6), rng.random_range(0.05..1.0));
    let varies = !model.equal_counts && rng.random_bool(0.3);
    let kinds = if rng.random_bool(0.5) { rng.random_range(1..=machines.min(3)) } else { machines };
    let patterns = Vec::from_iter((0..kinds).map(|_| {
        let parts = if varies {
            rng.random_range(1..=machines.clamp(4, 12) as u64)
        } else {
            usual + u64::from(rng.random_bool(more))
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
        for part in &patterns[if bin < kinds { bin } else { rng.random_range(0..kinds) }] {
            share += part * model.speed(bin) as f64 / fastest;
            let size = ((share * grid as f64).round() as u64).saturating_sub(load).max(1);
            jobs.push(Job { size, bin });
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

fn changed(algorithm: &Algorithm, list: &PackedList, rng: &mut impl Rng) -> PackedList {
    let step = weighted(MOVES, rng);
    let [one, other] = [(); 2].map(|()| rng.random_range(0..list.jobs.len()));
    let (Job { size, bin }, mut jobs) = (list.jobs[one], list.jobs.clone());
    let amount = any_magnitude((size as usize / 2).max(2), rng) as u64;
    let largest = finest(algorithm).saturating_mul(HEADROOM).max(size);
    let resized = if rng.random_bool(0.5) {
        (size + amount).min(largest)
    } else {
        size.saturating_sub(amount)
    };
    match (step, neighbour(&jobs, one, rng)) {
        (Move::InPacking, _) => return change(list, algorithm.minds_order(), rng),
        (Move::Resize, _) | (Move::ShiftOnLikeMachines, None) => jobs[one].size = resized,
        (Move::ResizeAllEqual, _) => {
            jobs.iter_mut().filter(|job| job.size == size).for_each(|job| job.size = resized)
        }
        (Move::ShiftOnLikeMachines, Some(beside)) => {
            let mut pairs = vec![[None; 2]; list.machines];
            for (at, job) in list.jobs.iter().enumerate() {
                match &mut pairs[job.bin] {
                    [from @ None, _] if job.size == size => *from = Some(at),
                    [_, to] if job.size == list.jobs[beside].size => *to = Some(at),
                    _ => {}
                }
            }
            pairs
                .into_iter()
                .filter_map(|[from, to]| from.zip(to))
                .for_each(|pair| shift(&mut jobs, pair, amount));
        }
        (Move::TakeAnotherSize, _) => jobs[one].size = jobs[other].size,
        (Move::Reassign, _) => jobs[one].bin = rng.random_range(0..list.machines),
        (Move::SwapMachines, _) => (jobs[one].bin, jobs[other].bin) = (jobs[other].bin, bin),
        (Move::CopyMachine, _) => {
            let target = jobs[other].bin;
            let copies = |job: &Job| {
                [
                    (job.bin != target).then_some(*job),
                    (job.bin == bin).then_some(Job { bin: target, ..*job }),
                ]
            };
            jobs = list.jobs.iter().flat_map(copies).flatten().collect();
        }
        (Move::Drop, _) => jobs[one].size = 0,
        (Move::Copy, _) => {
            jobs.insert(other, Job { size, bin: rng.random_range(0..list.machines) })
        }
    }
    PackedList { machines: list.machines, jobs }
}
