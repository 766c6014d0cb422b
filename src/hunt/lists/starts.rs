//! One climb on lists: from its start, through the annealer, to the polish.

use super::fresh::{finest, largest};
use super::patterns::Patterns;
use super::polish::polish;
use super::tuned::*;
use super::{ListClimb, PackedList, ScoredList};
use crate::check::{Result, loads};
use crate::hunt::anneal::{Scored, Temperature};
use crate::hunt::climb::Walk;
use crate::hunt::draw::{any_magnitude, power_of_ten};
use crate::hunt::problem::Random;
use num_integer::Integer;
use rand::Rng;

/// What a climb starts from.
#[derive(Clone)]
pub(super) enum Start {
    Known(PackedList),
    /// Only the commonest machines of a known list.
    KnownPatterns(PackedList),
    Fresh(Fresh),
}

/// The best list found from `start`. It makes none longer than `longest`.
pub(super) fn climb_from(
    climb: &mut ListClimb,
    (machines, longest): (usize, usize),
    start: Start,
    random: &mut Random,
) -> Result<ScoredList> {
    let algorithm = climb.problem.algorithm;
    let (tuning, mut kept) = (Tuning::of(algorithm.model()), None);
    let kind = if let Start::Fresh(kind) = start { kind } else { Fresh::Packing };
    let is_loose = match start {
        Start::Known(_) => is_irregular(algorithm) && random.chance(LOOSE),
        _ => matches!(kind, Fresh::RandomLists | Fresh::Piles),
    };
    (climb.problem.fresh, climb.problem.is_loose) =
        ((kind, machines, longest), is_loose && tuning.has_solver);
    let fresh_share = power_of_ten(tuning.fresh_shares.clone(), random);
    let mut start = match start {
        Start::Fresh(Fresh::Packing | Fresh::Patterns) => climb.best_fresh(fresh_share, random)?,
        Start::Fresh(Fresh::RandomLists) => climb.best_fresh(RANDOM_SHARE, random)?,
        Start::Fresh(Fresh::Piles) => climb.best_of(PILE_SHARE, |climb| {
            pile(
                climb,
                machines,
                machines + any_magnitude(longest.saturating_sub(machines), random),
            )
        })?,
        Start::KnownPatterns(list) => {
            climb.score(Patterns::of(algorithm, &list, random).into_case(algorithm))?
        }
        Start::Known(list) if !climb.problem.is_loose && random.chance(RESCALED) => {
            let known = kept.insert(climb.score(list)?);
            let list = &known.case.list;
            // The polish finds fine sizes itself, so where there is one, the climb does better on coarse ones.
            let coarse =
                ((list.capacity().min(100) as f64 * random.random_range(RESCALING)) as u64).max(2);
            let capacity = if tuning.has_solver {
                coarse.saturating_mul(algorithm.accepts().min_size)
            } else {
                finest(algorithm)
            };
            if climb.is_spent() { known.clone() } else { climb.score(list.scaled_to(capacity))? }
        }
        Start::Known(list) => climb.score(list)?,
    };
    if start.score.is_skipped() && !climb.is_spent() {
        start = climb.best_fresh(fresh_share, random)?;
    }
    let (temperatures, most_jobs) = match start.case.patterns {
        Some(_) => (&tuning.pattern_temperatures, usize::MAX),
        None => (
            &tuning.temperatures,
            (start.case.list.jobs.len() + random.random_range(0..=machines)).min(longest),
        ),
    };
    let start_heat = power_of_ten(temperatures.clone(), random);
    let walk = Walk {
        temperature: Temperature { start: start_heat, cooling: tuning.cooling, is_relative: true },
        evaluations: climb.left_of(if tuning.has_solver { 1.0 - POLISH_SHARE } else { 1.0 }),
        most_parts: most_jobs.max(start.case.list.jobs.len()) as u64,
    };
    let best = climb.anneal(start, walk, random)?;
    Ok(kept.into_iter().fold(finished(best, climb)?, Scored::or_better))
}

/// After the polish, and without a common factor.
fn finished(best: ScoredList, climb: &mut ListClimb) -> Result<ScoredList> {
    let polished = polish(climb, best)?;
    let list = &polished.case.list;
    let factor = list.jobs.iter().fold(0, |factor, job| job.size.gcd(&factor));
    if factor <= 1 || climb.is_spent() {
        return Ok(polished);
    }
    let reduced = climb.score(list.scaled_to(list.capacity() / factor))?;
    Ok(polished.or_better(reduced))
}

/// Sends tiny jobs, and enlarges those that land together, for a scheduler that places some jobs
/// whatever their sizes.
pub(super) fn pile(climb: &mut ListClimb, machines: usize, count: usize) -> Result<ScoredList> {
    let accepts = climb.problem.algorithm.accepts();
    let tiny =
        climb.problem.references.packed(PackedList::dealt(vec![accepts.min_size; count], machines));
    let tiny = climb.score(tiny)?.case;
    let counts = loads(tiny.schedule.iter().map(|&machine| (1, machine)), machines);
    let (fullest, mut list) =
        ((0..machines).max_by_key(|&machine| counts[machine]).unwrap_or(0), tiny.list);
    let together =
        list.jobs.iter_mut().zip(&tiny.schedule).filter(|(_, machine)| **machine == fullest);
    together.take(machines).for_each(|(job, _)| job.size = largest(accepts));
    let piled = climb.problem.references.packed(list);
    climb.score(piled)
}
