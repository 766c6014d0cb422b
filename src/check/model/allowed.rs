//! Which schedules a model allows.

use super::{Breach, Held, Model, shown};
use crate::check::error::Result;
use crate::check::record::JobList;

impl Model {
    pub(super) fn breach(&self, held: &Held) -> Result<Option<Breach>> {
        let breach = (self.equal_counts.then(|| unequal_counts(&held.counts())).flatten())
            .or_else(|| too_many_jobs(held, self.jobs_per_machine?))
            .or_else(|| self.contiguous.then(|| broken_order(held))?)
            .or_else(|| overfull_bin(held, self.capacity()?));
        match (&self.constraint, breach) {
            (Some(own), None) if !self.constraint_allows(held.jobs, &held.groups())? => {
                Ok(Some(format!("is not allowed by {}", own.name)))
            }
            (_, breach) => Ok(breach),
        }
    }

    /// `groups` has the indices of the jobs on each machine, and may leave some jobs out.
    pub(crate) fn constraint_allows(&self, jobs: &JobList, groups: &[Vec<usize>]) -> Result<bool> {
        let Some(own) = &self.constraint else { return Ok(true) };
        own.run(|rule| match jobs.has_fields() {
            true => rule.allows_records(&shown(groups, |job| jobs.record(job))),
            false => rule.allows(&shown(groups, |job| jobs[job])),
        })
    }
}

fn unequal_counts(counts: &[u64]) -> Option<Breach> {
    let (fewest, most) = (counts.iter().min()?, counts.iter().max()?);
    (most - fewest > 1)
        .then(|| format!("has unequal counts: {most} jobs on one machine, and {fewest} on another"))
}

fn too_many_jobs(held: &Held, most: u64) -> Option<Breach> {
    let counts = held.counts();
    let machine = counts.iter().position(|&count| count > most)?;
    Some(format!("has {} jobs on machine {machine}, where {most} are allowed", counts[machine]))
}

fn broken_order(Held { schedule, .. }: &Held) -> Option<Breach> {
    let job = schedule.windows(2).position(|pair| pair[0] > pair[1])?;
    Some(format!(
        "is not contiguous: job {} is on an earlier machine than job {}",
        job + 2,
        job + 1
    ))
}

fn overfull_bin(Held { loads, .. }: &Held, capacity: u64) -> Option<Breach> {
    let bin = loads.iter().position(|&load| load > capacity)?;
    Some(format!("has {} in bin {bin}, whose capacity is {capacity}", loads[bin]))
}
