//! Measures a randomized scheduler on fixed jobs. It is an engine, so that all threads share the runs.

use crate::check::{Fraction, Jobs, Packing, Result, Sample};
use crate::hunt::driver::{Engine, Report, Task};
use crate::hunt::lists::PackedList;
use crate::judge::{Estimate, sample};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

/// The runs are cut into this many tasks, however many threads there are.
const TASKS: u64 = 64;

pub(super) struct Sampling {
    subject: Algorithm,
    machines: usize,
    jobs: Arc<Jobs>,
    packing: Packing,
    trials: u64,
    handed_out: u64,
    rng: ChaCha8Rng,
    sample: Sample,
}

impl Sampling {
    pub fn new(subject: &Algorithm, list: &PackedList, trials: u64, seed: u64) -> Result<Self> {
        let jobs = Jobs::from_sizes(list.sizes())?;
        Estimate::check_request(subject, list.machines, &jobs, trials)?;
        Ok(Self {
            subject: subject.clone(),
            machines: list.machines,
            jobs: Arc::new(jobs),
            packing: list.packing(),
            trials,
            handed_out: 0,
            rng: ChaCha8Rng::seed_from_u64(seed),
            sample: Sample::default(),
        })
    }

    pub fn is_complete(&self) -> bool {
        self.sample.trials() == self.trials
    }
}

impl Engine for Sampling {
    type Best = Estimate;
    type Outcome = Sample;

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<Sample>> {
        let runs = self.trials.div_ceil(TASKS).min(self.trials - self.handed_out);
        self.handed_out += runs;
        let (subject, machines, jobs) = (self.subject.clone(), self.machines, self.jobs.clone());
        let seed = (runs > 0).then(|| self.rng.random())?;
        Some(Task::new(0, move |stop| {
            sample(&subject.until(stop.clone()), machines, &jobs, runs, seed)
        }))
    }

    fn learn(&mut self, part: Sample) -> Result<Report<Estimate>> {
        part.0
            .into_iter()
            .for_each(|(value, runs)| *self.sample.0.entry(value).or_default() += runs);
        let estimate = self.is_complete().then(|| {
            let (jobs, packing) = (Jobs::clone(&self.jobs), self.packing.clone());
            Estimate::of_sample(self.subject.name(), self.machines, jobs, packing, &self.sample)
        });
        Ok(Report::new(0, estimate.transpose()?))
    }
}
