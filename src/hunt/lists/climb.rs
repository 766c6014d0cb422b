//! Anneals a packed list.

use super::moves::FINE;
use super::polish::polish;
use super::scorer::ScoredList;
use super::tuned::*;
use super::under_model::{change_for, finest, fresh_for};
use super::{Job, PackedList, Scorer};
use crate::check::Result;
use crate::hunt::anneal::{Annealer, Scored, Temperature};
use crate::hunt::draw::power_of_ten;
use num_integer::Integer;
use rand::Rng;

/// The best list found from `start`, or else from a fresh packing.
pub(super) fn climb(
    scorer: &mut Scorer,
    machines: usize,
    start: Option<PackedList>,
    rng: &mut impl Rng,
) -> Result<ScoredList> {
    let accepts = scorer.algorithm.accepts();
    let start = match start {
        start if !scorer.algorithm.model().is_plain() => {
            start_under_model(scorer, machines, start, rng)?
        }
        Some(list) if rng.random_bool(RESCALED) => {
            let mut kept = scorer.score(list)?;
            if !scorer.exhausted() {
                let capacity = kept.capacity.min(100) as f64 * rng.random_range(RESCALING);
                let rescaled =
                    kept.list.scaled_to((capacity as u64).max(2).saturating_mul(accepts.min_size));
                let found = anneal(scorer.score(rescaled)?, scorer, rng)?;
                kept = if found.beats(&kept) { found } else { kept };
            }
            return Ok(kept);
        }
        Some(list) => scorer.score(list)?,
        None if scorer.algorithm.heuristic().is_none() && rng.random_bool(PILED) => {
            pile(scorer, machines, rng)?
        }
        None => scorer.score(fresh_for(scorer.algorithm, machines, rng))?,
    };
    anneal(start, scorer, rng)
}

/// A known list, perhaps on a finer scale, or else the best of some fresh ones.
fn start_under_model(
    scorer: &mut Scorer,
    machines: usize,
    known: Option<PackedList>,
    rng: &mut impl Rng,
) -> Result<ScoredList> {
    let finest = finest(scorer.algorithm);
    let refined =
        |list: PackedList| if rng.random_bool(RESCALED) { list.scaled_to(finest) } else { list };
    let mut best = known
        .map(refined)
        .map(|list| scorer.score(list))
        .transpose()?
        .filter(|it| it.ratio() > 0.0);
    let share = if best.is_some() { 0.0 } else { power_of_ten(FRESH_SHARES, rng) };
    while best.is_none() || scorer.progress() < share && !scorer.exhausted() {
        let trial = scorer.score(fresh_for(scorer.algorithm, machines, rng))?;
        best = best.filter(|best| !trial.beats(best)).or(Some(trial));
    }
    Ok(best.expect("the loop ends with one"))
}

fn anneal(start: ScoredList, scorer: &mut Scorer, rng: &mut impl Rng) -> Result<ScoredList> {
    if start.list.jobs.is_empty() {
        return Ok(start);
    }
    let longest = start.list.jobs.len() + rng.random_range(0..=start.list.machines);
    let keeps_patterns =
        scorer.algorithm.model().capacity().is_some() && rng.random_bool(KEEPS_PATTERNS);
    let mut annealer = annealer(start, scorer, rng);
    while scorer.progress() < 1.0 - POLISH_SHARE && !scorer.exhausted() {
        step(&mut annealer, scorer, (longest, keeps_patterns), scorer.progress(), rng)?;
    }
    let polished = polish(scorer, annealer.best)?;
    let factor = polished.list.jobs.iter().fold(0, |factor, job| job.size.gcd(&factor));
    if factor <= 1 || scorer.exhausted() {
        return Ok(polished);
    }
    let reduced = scorer.score(polished.list.scaled_to(polished.capacity / factor))?;
    Ok(if reduced.beats(&polished) { reduced } else { polished })
}

/// A short climb that adds no job, for a list that has just lost one.
pub(crate) fn repair(
    scorer: &mut Scorer,
    start: ScoredList,
    rng: &mut impl Rng,
) -> Result<ScoredList> {
    let (longest, mut annealer) = (start.list.jobs.len(), annealer(start, scorer, rng));
    for done in 0..REPAIR_STEPS {
        if !scorer.exhausted() {
            step(
                &mut annealer,
                scorer,
                (longest, false),
                f64::from(done) / f64::from(REPAIR_STEPS),
                rng,
            )?;
        }
    }
    polish(scorer, annealer.best)
}

fn annealer(start: ScoredList, scorer: &Scorer, rng: &mut impl Rng) -> Annealer<ScoredList> {
    let (heats, cooling) = match scorer.algorithm.model() {
        model if model.is_plain() => (TEMPERATURES, COOLING),
        model if model.capacity().is_some() => (TEMPERATURES_FOR_BINS, COOLING_UNDER_MODEL),
        _ => (TEMPERATURES_UNDER_MODEL, COOLING_UNDER_MODEL),
    };
    Annealer::new(
        start,
        Temperature { start: power_of_ten(heats, rng), cooling, is_relative: true },
    )
}

/// Tries one change that leaves at most `longest` jobs.
fn step(
    annealer: &mut Annealer<ScoredList>,
    scorer: &mut Scorer,
    (longest, keeps_patterns): (usize, bool),
    progress: f64,
    rng: &mut impl Rng,
) -> Result<()> {
    let ScoredList { list, capacity, .. } = &annealer.current;
    let repacks = rng.random_ratio(1, REPACK_ONE_IN);
    let repacked = if repacks { scorer.repacked(list, capacity + 1) } else { None };
    let fits = |next: &PackedList| {
        let count = next.jobs.iter().filter(|job| job.size > 0).count();
        (1..=longest.max(list.jobs.len())).contains(&count)
    };
    let next = repacked.or_else(|| {
        std::iter::repeat_with(|| change_for(scorer.algorithm, list, keeps_patterns, rng))
            .find(fits)
    });
    let trial = scorer.score(next.expect("the changes never run out"))?;
    annealer.consider(trial, annealer.threshold(progress, rng));
    Ok(())
}

/// Sends tiny jobs, and enlarges those that land together, for a scheduler that ignores sizes.
fn pile(scorer: &mut Scorer, machines: usize, rng: &mut impl Rng) -> Result<ScoredList> {
    let (accepts, count) =
        (scorer.algorithm.accepts(), machines * rng.random_range(2..=machines.clamp(2, 64)));
    let jobs = (0..count).map(|job| Job { size: 1, bin: job % machines }).collect();
    let ScoredList { mut list, schedule, tallest, .. } =
        scorer.score(PackedList { machines, jobs })?;
    let together = list.jobs.iter_mut().zip(schedule).filter(|(_, machine)| *machine == tallest);
    for (bin, (job, _)) in together.take(machines).enumerate() {
        *job = Job { size: accepts.min_size.saturating_mul(FINE).min(1 << 40), bin };
    }
    let list = list.within(accepts);
    let repacked = scorer.repacked(&list, u64::MAX);
    scorer.score(repacked.unwrap_or(list))
}
