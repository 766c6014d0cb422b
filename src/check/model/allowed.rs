//! Which schedules a model allows.

use super::{Breach, Held, Model};
use crate::check::error::Result;

impl Model {
    pub(super) fn breach(&self, held: &Held) -> Result<Option<Breach>> {
        let breach = (self.equal_counts.then(|| unequal_counts(held)).flatten())
            .or_else(|| too_many_jobs(held, self.jobs_per_machine?))
            .or_else(|| self.contiguous.then(|| broken_order(held))?)
            .or_else(|| overfull_bin(held, self.capacity()?));
        match (&self.constraint, breach) {
            (Some(own), None) if !self.constraint_allows(&held.groups())? => {
                Ok(Some(format!("is not allowed by {}", own.name)))
            }
            (_, breach) => Ok(breach),
        }
    }

    pub(crate) fn constraint_allows(&self, groups: &[Vec<u64>]) -> Result<bool> {
        self.constraint.as_ref().map_or(Ok(true), |own| own.run(|rule| rule.allows(groups)))
    }
}

fn unequal_counts(Held { counts, .. }: &Held) -> Option<Breach> {
    let (fewest, most) = (counts.iter().min()?, counts.iter().max()?);
    (most - fewest > 1)
        .then(|| format!("has unequal counts: {most} jobs on one machine, and {fewest} on another"))
}

fn too_many_jobs(Held { counts, .. }: &Held, most: u64) -> Option<Breach> {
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
