//! The part of a witness that a model other than the plain one needs, and its check.

use super::error::{Error, Result};
use super::fraction::Fraction;
use super::heuristic::listed;
use super::jobs::{Jobs, Run};
use super::model::Model;
use super::packing::Packing;
use std::collections::HashMap;

/// Two schedules of the same jobs, each as a machine for each job, and the ratio that they claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Modelled {
    pub model: Model,
    pub schedule: Vec<usize>,
    pub reference: Vec<usize>,
    pub ratio: Fraction,
}

/// What the scheduler's schedule and the reference are worth.
pub(crate) type Values = (Fraction, Fraction);

/// The value of the schedule in the field `claim`, which the model must allow.
pub(crate) fn allowed_value(
    model: &Model,
    claim: &'static str,
    sizes: &[u64],
    schedule: &[usize],
    machines: usize,
) -> Result<Fraction> {
    let breach = |breach| Error::Mismatch { claim, detail: format!("it {breach}") };
    model.value(sizes, schedule, machines)?.map_err(breach)
}

impl Modelled {
    /// Fails unless the model allows both schedules.
    pub fn values(&self, sizes: &[u64], machines: usize) -> Result<Values> {
        self.model.check(Some(machines))?;
        let open = self.model.open_to_scheduler(machines);
        let of_scheduler = allowed_value(&self.model, "schedule", sizes, &self.schedule, open)?;
        Ok((
            of_scheduler,
            allowed_value(&self.model, "reference", sizes, &self.reference, machines)?,
        ))
    }

    /// The half of the check that needs no algorithm.
    pub fn check(&self, jobs: &Jobs, machines: usize) -> Result<Values> {
        let values = self.values(&listed(jobs)?, machines)?;
        match self.model.ratio(values.0, values.1)? {
            ratio if ratio == self.ratio || self.model.explains(self.ratio, values) => Ok(values),
            ratio => {
                let detail = format!("the two schedules give {}, not {}", ratio.0, self.ratio.0);
                Err(Error::Mismatch { claim: "ratio", detail })
            }
        }
    }

    /// `found` is the schedule that `algorithm` gave the jobs.
    pub fn check_schedule(&self, algorithm: &str, found: &[usize]) -> Result<()> {
        let Some(job) = found.iter().zip(&self.schedule).position(|(a, b)| a != b) else {
            return Ok(());
        };
        let (there, here) = (found[job], self.schedule[job]);
        let detail = format!(
            "the algorithm {algorithm} puts job {} on machine {there}, not {here}",
            job + 1
        );
        Err(Error::Mismatch { claim: "schedule", detail })
    }
}

impl Packing {
    /// The packing that a schedule makes.
    pub(crate) fn of(
        sizes: impl Iterator<Item = u64>,
        schedule: &[usize],
        machines: usize,
    ) -> Self {
        let mut lists = vec![Vec::new(); machines];
        sizes
            .zip(schedule)
            .for_each(|(size, &machine)| lists[machine].push(Run { size, count: 1 }));
        Self::new(lists)
    }

    /// The same, but it remembers which of equal jobs went where, if the model may care.
    pub(crate) fn under(
        model: &Model,
        jobs: impl Iterator<Item = u64>,
        schedule: &[usize],
        machines: usize,
    ) -> Self {
        Self(Self::of(jobs, schedule, machines).0, model.has_own_code().then(|| schedule.into()))
    }

    /// A machine for each job. Unless it remembers more, earlier ones of equal jobs get earlier
    /// machines, so a packing that keeps the order comes back so. It must hold exactly these jobs.
    pub(crate) fn schedule(&self, sizes: &[u64]) -> Vec<usize> {
        let fits =
            |schedule: &&[usize]| Self::of(sizes.iter().copied(), schedule, self.0.len()) == *self;
        if let Some(schedule) = self.1.as_deref().filter(fits) {
            return schedule.into();
        }
        let mut places: HashMap<u64, Vec<usize>> = HashMap::new();
        for (machine, runs) in self.0.iter().enumerate().rev() {
            for run in runs {
                places.entry(run.size).or_default().extend((0..run.count).map(|_| machine));
            }
        }
        let take = |size| places.get_mut(size).and_then(Vec::pop).expect("it holds every job");
        sizes.iter().map(take).collect()
    }
}
