//! A lower bound for every deterministic online algorithm, and its check.
//!
//! The jobs are layers of m, rising within each, and then a last job. Let *base* be the sum of the
//! first jobs of the earlier layers. While each machine has one job of each of those, every machine
//! is at *base* or more. An algorithm that then puts two jobs of a layer together is at *base* plus
//! the layer's first job plus the newer one, and the adversary stops. One that never does so ends
//! at *base* plus the last job.

use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::{Jobs, Run};
use super::packing::Packing;
use serde_json::Value;
use std::collections::BTreeMap;

/// Jobs and packings that claim a lower bound on the ratio of every deterministic online algorithm.
/// It proves nothing until [`Adversary::verify`] accepts it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adversary {
    pub(crate) machines: usize,
    pub(crate) ratio: Fraction,
    pub(crate) jobs: Jobs,
    pub(crate) stops: Vec<Stop>,
    /// Further fields, such as the seed. They prove nothing.
    pub(crate) notes: BTreeMap<String, Value>,
}

/// A packing of the first `jobs` jobs. It bounds OPT for every shorter prefix too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    pub jobs: u64,
    pub groups: Vec<Group>,
}

/// Machines that hold the same jobs. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Group {
    pub runs: Vec<Run>,
    pub machines: u64,
}

impl Stop {
    /// Checks that it packs exactly `jobs` on at most `machines`, and returns its makespan.
    fn check(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        // A count that saturates is far past the limit on jobs and machines, so it matches nothing.
        let used = self.groups.iter().fold(0u64, |used, group| used.saturating_add(group.machines));
        if used > machines as u64 {
            return Err(untrue("machines", format!("the packing uses {used} of {machines}")));
        }
        let in_all = |Group { runs, machines }: &Group| {
            Vec::from_iter(
                runs.iter().map(|run| Run { count: run.count.saturating_mul(*machines), ..*run }),
            )
        };
        Packing::new(vec![self.groups.iter().flat_map(in_all).collect()]).check(jobs, 1)?;
        Ok(self.makespan())
    }

    /// It must hold jobs whose total fits 64 bits.
    pub fn makespan(&self) -> u64 {
        let load = |group: &Group| group.runs.iter().map(|run| run.size * run.count).sum();
        self.groups.iter().map(load).max().unwrap_or(0)
    }
}

/// An [`Adversary`] that was checked. No deterministic online algorithm has a lower ratio on its
/// number of machines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedAdversary(Adversary);

fn untrue(claim: &'static str, detail: String) -> Error {
    Error::Mismatch { claim, detail }
}

impl Adversary {
    /// Checks that the jobs and packings force the stated ratio. The result has the ratio that they
    /// force, which is higher if the stated one was rounded down.
    pub fn verify(self) -> Result<CheckedAdversary> {
        let makespans = self.makespans()?;
        let mut forced = Fraction::new(u64::MAX, 1);
        for (jobs, height) in self.heights()? {
            let opt = makespans.range(jobs..).map(|(_, &makespan)| makespan).min();
            let opt = opt.ok_or_else(|| untrue("stops", format!("none packs {jobs} jobs")))?;
            forced = forced.min(Fraction::new(height, opt));
        }
        if forced < self.ratio {
            return Err(untrue("ratio", format!("the jobs force only {}", forced.0)));
        }
        Ok(CheckedAdversary(Self { ratio: forced, ..self }))
    }

    /// The makespan of each stop, by its number of jobs.
    fn makespans(&self) -> Result<BTreeMap<u64, u64>> {
        let makespan = |stop: &Stop| {
            let jobs = stop.jobs;
            let at_stop =
                |cause| untrue("stops", format!("at the stop after {jobs} jobs, {cause}"));
            if !(1..=self.jobs.count).contains(&jobs) {
                return Err(at_stop(format!("`jobs` has {} in all", self.jobs.count)));
            }
            let makespan = stop.check(&self.jobs.first(jobs), self.machines);
            Ok((jobs, makespan.map_err(|error| at_stop(error.to_string()))?))
        };
        self.stops.iter().map(makespan).collect()
    }

    /// Each way that the game can end: after how many jobs, and at what makespan at least. Of equal
    /// jobs in one layer only the last is listed, for it has the same height and the highest OPT.
    fn heights(&self) -> Result<Vec<(u64, u64)>> {
        let (m, all) = (self.machines as u64, self.jobs.count);
        if m < 2 || all % m != 1 {
            return Err(untrue("jobs", format!("{all} are not whole layers of {m}, and one more")));
        }
        // A height adds up different jobs, so it fits 64 bits as their total does.
        let (mut heights, mut sent, mut base_and_first, mut previous) = (Vec::new(), 0, 0, 0);
        for &Run { size, count } in &self.jobs.runs {
            let run_end = sent + count;
            while sent < run_end {
                if sent % m == 0 {
                    base_and_first += size;
                } else if size < previous {
                    let detail = format!("job {} is smaller than the one before it", sent + 1);
                    return Err(untrue("jobs", detail + ", in the same layer"));
                }
                (sent, previous) = (run_end.min((sent / m + 1) * m), size);
                if sent % m != 1 {
                    heights.push((sent, base_and_first + size));
                }
            }
        }
        heights.push((all, base_and_first));
        Ok(heights)
    }

    /// The number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The jobs, in order of arrival.
    pub fn jobs(&self) -> &Jobs {
        &self.jobs
    }

    /// The ratio that it claims to force.
    pub fn ratio(&self) -> Fraction {
        self.ratio
    }
}

impl Jobs {
    /// The first `count` jobs, or all if there are fewer.
    pub(crate) fn first(&self, count: u64) -> Self {
        let mut first = Self::default();
        for run in &self.runs {
            first.push_any(run.size, run.count.min(count - first.count)).expect("all of them fit");
        }
        first.fields.extend(self.fields.iter().take(first.count as usize).cloned());
        first
    }
}

impl CheckedAdversary {
    /// The fields that prove nothing, and so may change.
    pub(crate) fn notes_mut(&mut self) -> &mut BTreeMap<String, Value> {
        &mut self.0.notes
    }
}

impl std::ops::Deref for CheckedAdversary {
    type Target = Adversary;

    fn deref(&self) -> &Adversary {
        &self.0
    }
}
