//! Measures a randomized scheduler on fixed jobs. It is a planner, so that all threads share the runs.

use crate::budget::Budget;
use crate::check::{Fraction, Result, Sample};
use crate::hunt::driver::{Planner, Report, Task};
use crate::hunt::lists::PackedList;
use crate::judge::{Estimate, Gauge};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

/// The runs are cut into this many tasks, however many threads there are.
const TASKS: u64 = 64;

pub(super) struct Sampling {
    subject: Algorithm,
    gauge: Arc<Gauge>,
    claim: Option<Fraction>,
    first_trials: u64,
    /// They grow while the runs leave the claim in doubt.
    trials: u64,
    handed_out: u64,
    /// The runs after the first ones are given up when this ends.
    overtime: Budget,
    rng: ChaCha8Rng,
    sample: Sample,
}

impl Sampling {
    pub fn new(
        subject: &Algorithm,
        list: &PackedList,
        (trials, claim): (u64, Option<Fraction>),
        overtime: Budget,
        seed: u64,
    ) -> Result<Self> {
        let jobs = list.to_jobs()?;
        Estimate::check_request(subject, list.machines, &jobs, trials)?;
        Ok(Self {
            subject: subject.clone(),
            gauge: Gauge::new(subject, list.machines, jobs, list.packing(subject.model()))?.into(),
            claim,
            first_trials: trials,
            trials,
            handed_out: 0,
            overtime,
            rng: ChaCha8Rng::seed_from_u64(seed),
            sample: Sample::default(),
        })
    }

    pub fn has_result(&self) -> bool {
        self.sample.trials() >= self.first_trials
    }
}

impl Planner for Sampling {
    type Best = Estimate;
    type Outcome = Sample;

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<Sample>> {
        let runs = self.trials.div_ceil(TASKS).min(self.trials - self.handed_out);
        self.handed_out += runs;
        let (subject, gauge) = (self.subject.clone(), self.gauge.clone());
        let seed = (runs > 0).then(|| self.rng.random())?;
        Some(Task::new(0, move |stop| gauge.sample(&subject.until(stop.clone()), runs, seed)))
    }

    fn learn(&mut self, part: Sample) -> Result<Report<Estimate>> {
        self.sample.merge(&part);
        if self.sample.trials() < self.trials {
            return Ok(Report::new(0, None));
        }
        let (gauge, sample) = (self.gauge.clone(), self.sample.clone());
        let estimate =
            Estimate::of_sample(self.subject.name(), gauge, sample)?.with_claim(self.claim);
        self.trials += estimate.trials_to_add(self.first_trials).unwrap_or(0);
        self.subject = self.subject.clone().until(self.overtime.clone());
        Ok(Report::new(0, Some(estimate)))
    }
}
