//! The part of a witness that lists both schedules, as formats 2 and 3 do, and its check.

use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::{Jobs, Run};
use super::model::Model;
use super::packing::Packing;
use super::record::{JobList, listed};
use std::collections::HashMap;

/// Two schedules of the same jobs, each as a machine for each job, and the ratio that they claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Modelled {
    pub model: Model,
    pub schedule: Vec<usize>,
    pub reference: Vec<usize>,
    /// The rival, if the reference is its schedule.
    pub against: Option<String>,
    pub ratio: Fraction,
}

/// The name of an algorithm, and the schedule that it gave.
pub(crate) type Answer = (String, Vec<usize>);

/// What the scheduler's schedule and the reference are worth.
pub(crate) type Values = (Fraction, Fraction);

/// The value of the schedule in the field `claim`, which the model must allow.
fn allowed_value(
    model: &Model,
    claim: &'static str,
    jobs: &JobList,
    schedule: &[usize],
    machines: usize,
) -> Result<Fraction> {
    let breach = |breach| Error::Mismatch { claim, detail: format!("it {breach}") };
    model.value(jobs, schedule, machines)?.map_err(breach)
}

/// The value of a reference that stands for OPT, which must end.
pub(crate) fn reference_value(
    model: &Model,
    claim: &'static str,
    jobs: &JobList,
    schedule: &[usize],
    machines: usize,
) -> Result<Fraction> {
    match allowed_value(model, claim, jobs, schedule, machines)? {
        value if value == Fraction::INFINITY => {
            Err(Error::Invalid("the reference has a job on a machine of speed 0".into()))
        }
        value => Ok(value),
    }
}

impl Modelled {
    /// With no rival, and a ratio that is yet to be worked out.
    pub fn new(model: Model, schedule: Vec<usize>, reference: Vec<usize>) -> Self {
        Self { model, schedule, reference, against: None, ratio: Fraction::ONE }
    }

    /// Fails unless the model allows both schedules.
    pub fn values(&self, jobs: &JobList, machines: usize) -> Result<Values> {
        let Self { model, schedule, reference, .. } = self;
        model.check(Some(machines))?;
        let open = model.open_to_scheduler(machines);
        let of_scheduler = allowed_value(model, "schedule", jobs, schedule, open)?;
        let of_reference = match self.against {
            Some(_) => allowed_value(model, "reference", jobs, reference, open)?,
            None => reference_value(model, "reference", jobs, reference, machines)?,
        };
        Ok((of_scheduler, of_reference))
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
}

/// Fails unless `found`, which `algorithm` gave, is the schedule `stated` in the field `claim`.
pub(super) fn check_schedule(
    claim: &'static str,
    stated: &[usize],
    (algorithm, found): &Answer,
) -> Result<()> {
    let Some(job) = found.iter().zip(stated).position(|(a, b)| a != b) else { return Ok(()) };
    let (number, there, here) = (job + 1, found[job], stated[job]);
    let detail =
        format!("the algorithm {algorithm} puts job {number} on machine {there}, not {here}");
    Err(Error::Mismatch { claim, detail })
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

    /// The packing that a schedule makes. It remembers which of equal jobs went where, if the model may care.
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
