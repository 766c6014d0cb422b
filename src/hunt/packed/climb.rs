//! Anneals a packed list.

use super::moves::{FINE, fresh, step};
use super::polish::polish;
use super::tester::Tested;
use super::{Job, PackedList, Tester};
use crate::check::Result;
use num_integer::Integer;
use rand::Rng;

/// One step in this many looks for another packing of the same jobs, which has other neighbours.
const REPACK_ONE_IN: u32 = 100;
/// How far the temperature falls in one climb.
const COOLING: f64 = 0.2;
/// The share of a climb that is left for the polish.
const POLISH_SHARE: f64 = 0.05;

/// A walk that accepts losses, less and less.
pub(crate) struct Annealer {
    pub current: Tested,
    pub best: Tested,
    heat: f64,
    reorders: bool,
    longest: usize,
}

impl Annealer {
    pub fn new(start: Tested, tester: &Tester, longest: usize, rng: &mut impl Rng) -> Self {
        let heat = 10f64.powf(rng.random_range(-2.8..-1.8));
        let reorders = tester.algorithm.heuristic().is_none();
        Self { best: start.clone(), current: start, heat, reorders, longest }
    }

    pub fn propose(&self, rng: &mut impl Rng) -> PackedList {
        loop {
            let next = step(&self.current.list, self.reorders, rng);
            let count = next.jobs.iter().filter(|job| job.size > 0).count();
            if (1..=self.longest.max(self.current.list.jobs.len())).contains(&count) {
                return next;
            }
        }
    }

    /// `progress` runs from 0 to 1.
    pub fn consider(&mut self, trial: Tested, progress: f64, rng: &mut impl Rng) {
        let temperature = self.heat * COOLING.powf(progress) * self.current.ratio();
        if trial.ratio() >= self.current.ratio() + temperature * rng.random::<f64>().ln() {
            if trial.beats(&self.best) {
                self.best = trial.clone();
            }
            self.current = trial;
        }
    }

    pub fn step(&mut self, tester: &mut Tester, progress: f64, rng: &mut impl Rng) -> Result<()> {
        let Tested { list, capacity, .. } = &self.current;
        let repacks = rng.random_ratio(1, REPACK_ONE_IN);
        let repacked = if repacks { tester.repacked(list, capacity + 1) } else { None };
        let trial = tester.test(repacked.unwrap_or_else(|| self.propose(rng)))?;
        self.consider(trial, progress, rng);
        Ok(())
    }
}

/// The best list found from `start`, or else from a fresh packing.
pub(crate) fn climb(
    tester: &mut Tester,
    machines: usize,
    start: Option<PackedList>,
    rng: &mut impl Rng,
) -> Result<Tested> {
    let accepts = tester.algorithm.accepts();
    let start = match start {
        Some(list) if rng.random_bool(0.5) => {
            let mut kept = tester.test(list)?;
            if !tester.exhausted() {
                let capacity = kept.capacity.min(100) as f64 * rng.random_range(0.7..2.5);
                let regridded =
                    kept.list.scaled_to((capacity as u64).max(2).saturating_mul(accepts.min_size));
                let found = anneal(tester.test(regridded)?, tester, rng)?;
                kept = if found.beats(&kept) { found } else { kept };
            }
            return Ok(kept);
        }
        Some(list) => tester.test(list)?,
        None if tester.algorithm.heuristic().is_none() && rng.random_bool(0.2) => {
            pile(tester, machines, rng)?
        }
        None => tester.test(fresh(machines, accepts, rng))?,
    };
    anneal(start, tester, rng)
}

fn anneal(start: Tested, tester: &mut Tester, rng: &mut impl Rng) -> Result<Tested> {
    if start.list.jobs.is_empty() {
        return Ok(start);
    }
    let longest = start.list.jobs.len() + rng.random_range(0..=start.list.machines);
    let mut annealer = Annealer::new(start, tester, longest, rng);
    while tester.progress() < 1.0 - POLISH_SHARE && !tester.exhausted() {
        annealer.step(tester, tester.progress(), rng)?;
    }
    let polished = polish(tester, annealer.best)?;
    let factor = polished.list.jobs.iter().fold(0, |factor, job| job.size.gcd(&factor));
    if factor == 1 || tester.exhausted() {
        return Ok(polished);
    }
    let reduced = tester.test(polished.list.scaled_to(polished.capacity / factor))?;
    Ok(if reduced.beats(&polished) { reduced } else { polished })
}

/// Sends tiny jobs, and enlarges those that land together, for a scheduler that ignores sizes.
fn pile(tester: &mut Tester, machines: usize, rng: &mut impl Rng) -> Result<Tested> {
    let (accepts, count) =
        (tester.algorithm.accepts(), machines * rng.random_range(2..=machines.clamp(2, 64)));
    let jobs = (0..count).map(|job| Job { size: 1, bin: job % machines }).collect();
    let Tested { mut list, chosen, tallest, .. } = tester.test(PackedList { machines, jobs })?;
    let together = list.jobs.iter_mut().zip(chosen).filter(|(_, machine)| *machine == tallest);
    for (bin, (job, _)) in together.take(machines).enumerate() {
        *job = Job { size: accepts.min_size.saturating_mul(FINE).min(1 << 40), bin };
    }
    let list = list.within(accepts);
    let repacked = tester.repacked(&list, u64::MAX);
    tester.test(repacked.unwrap_or(list))
}
