//! The planner that makes attempts at ever higher ratios. It bisects between the record and the
//! lowest ratio that failed. A failure proves nothing, so when those meet, it tries harder.

use super::attempt::Attempt;
use super::greedy::{Rules, Stack};
use super::tuned::*;
use crate::check::{CheckedAdversary, Fraction, Result, Scope};
use crate::hunt::driver::{Planner, Report, Task};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// That of the simplest adversary.
const LEAST_RATIO: f64 = 1.5;

pub(crate) struct GreedyPlanner {
    machines: usize,
    rng: ChaCha8Rng,
    lowest_failure: f64,
    /// The layers that one attempt may try.
    patience: u64,
}

pub(crate) struct Attempted {
    ratio: f64,
    evaluations: u64,
    found: Option<CheckedAdversary>,
}

impl GreedyPlanner {
    pub fn new(machines: usize, seed: u64, record: Fraction) -> Self {
        let is_warm = record.to_f64() > LEAST_RATIO;
        let lowest_failure = if is_warm { record.to_f64() } else { f64::MAX };
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { machines, rng, lowest_failure, patience: FIRST_PATIENCE }
    }

    /// One layer of equal jobs, and a last job that is twice as large.
    pub fn simplest(machines: usize) -> Result<CheckedAdversary> {
        let rules = Rules { ratio: LEAST_RATIO, least_share: 0.0, packs: true };
        Stack::flat(machines, 1).finished(rules).expect("two jobs can share a machine").checked()
    }
}

impl Planner for GreedyPlanner {
    type Best = CheckedAdversary;
    type Outcome = Attempted;

    fn propose(&mut self, allowed: u64, record: Fraction) -> Option<Task<Attempted>> {
        let (machines, record) = (self.machines, record.to_f64());
        if self.lowest_failure < record + NARROWEST_GAP {
            self.lowest_failure = record + REOPENED_GAP / (machines as f64).min(MANY_MACHINES);
            self.patience = (self.patience + self.patience / 2).min(MOST_PATIENCE);
        }
        let gap = self.lowest_failure.min(Scope::One(machines).ceiling().to_f64()) - record;
        let ratio = record + gap * self.rng.random_range(BOLDNESS);
        let (evaluations, seed) = (self.patience.min(allowed), self.rng.random());
        Some(Task::new(evaluations, move |stop| {
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            let mut attempt = Attempt::new(machines, ratio, rng);
            let found = attempt.run(&stop.clone().with_steps(evaluations), rng);
            let found = found.map(|stack| stack.checked()).transpose()?;
            Ok(Attempted { ratio, evaluations: attempt.evaluations, found })
        }))
    }

    fn learn(&mut self, attempted: Attempted) -> Result<Report<CheckedAdversary>> {
        if attempted.found.is_none() {
            self.lowest_failure = self.lowest_failure.min(attempted.ratio);
        }
        Ok(Report::new(attempted.evaluations, attempted.found))
    }
}
