//! One change to a list: a move of the table, on its sizes or on one of its fields.

use super::fresh::{finest, largest};
use super::problem::Answered;
use super::tuned::{FIELD_SHARE, LOOSE_MOVES, Tuning, ZERO_SHARE};
use super::{Job, PackedList};
use crate::hunt::table::{Change, Column, FIELD_MOVES, Mix, Move, Pick, View};
use crate::subject::Algorithm;
use rand::Rng;
use rand::seq::IndexedRandom;

/// A job may grow to this many times the finest capacity.
const HEADROOM: u64 = 4;

/// The jobs after one move. A job that it brings to 0 is gone, or may stay if the scheduler takes
/// such jobs.
pub(super) fn moved(
    algorithm: &Algorithm,
    (view, mix): (View, Mix),
    jobs: &[Job],
    rng: &mut impl Rng,
) -> Vec<Job> {
    let (view, takes_zero) =
        (View { minds_order: algorithm.minds_order(), ..view }, algorithm.accepts().takes_zero);
    let mut jobs = match algorithm.fields().choose(rng).filter(|_| rng.random_bool(FIELD_SHARE)) {
        Some(field) => View { amounts: Column::Field(field), ..view }.moved(jobs, FIELD_MOVES, rng),
        None if takes_zero && rng.random_bool(ZERO_SHARE) => {
            return view.moved(jobs, &[(Move::Edit(Pick::One, Change::ToLeast), 1)], rng);
        }
        None => view.moved(jobs, mix, rng),
    };
    if jobs.iter().any(|job| job.size > 0) && (!takes_zero || rng.random_bool(0.5)) {
        jobs.retain(|job| job.size > 0);
    }
    jobs
}

/// After a move that keeps the packing. For identical machines it also keeps that perfect.
pub(crate) fn changed(algorithm: &Algorithm, list: &PackedList, rng: &mut impl Rng) -> PackedList {
    let view = View::of_sizes(finest(algorithm).saturating_mul(HEADROOM), list.machines);
    let jobs = moved(algorithm, (view, Tuning::of(algorithm.model()).moves), &list.jobs, rng);
    PackedList { machines: list.machines, jobs }
}

/// After a move that goes by the scheduler's own machines, and so leaves a poor packing.
pub(super) fn loosely_changed(
    algorithm: &Algorithm,
    case: &Answered,
    rng: &mut impl Rng,
) -> PackedList {
    let PackedList { machines, jobs } = case.list.clone().in_bins(&case.schedule);
    let view = View {
        deciding: case.tallest() as u64,
        ..View::of_sizes(largest(algorithm.accepts()), machines)
    };
    PackedList { machines, jobs: moved(algorithm, (view, LOOSE_MOVES), &jobs, rng) }
}
