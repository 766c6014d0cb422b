//! Where each job went, and the tests that sent it there.

use super::output::print;
use super::values::number;
use crate::{Algorithm, Jobs, Placement, Result, Schedule, Unit};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::fmt;
use std::io::{self, Write};

#[derive(Serialize)]
struct Step {
    job: u64,
    size: Box<RawValue>,
    machine: usize,
    rank: usize,
    height_before: Box<RawValue>,
    height_after: Box<RawValue>,
    reason: String,
    /// On the first job that the algorithms place differently.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    first_difference: bool,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { job, size, machine, rank, reason, .. } = self;
        write!(out, "job {job}, size {size}: machine {machine} (rank {rank}), ")?;
        write!(out, "{} -> {}; {reason}", self.height_before, self.height_after)?;
        if self.first_difference {
            write!(out, "  <-- the algorithms part here")?;
        }
        Ok(())
    }
}

/// The first job, from 1, that the algorithms put on machines of different loads. Which of two
/// equal machines takes a job makes no difference to the schedule.
pub(super) fn first_difference(
    algorithms: &[Algorithm],
    machines: usize,
    jobs: &Jobs,
) -> Result<Option<u64>> {
    let start =
        |algorithm: &Algorithm| Schedule::new(&algorithm.online_for(jobs, machines)?, machines);
    let mut schedules = algorithms.iter().map(start).collect::<Result<Vec<_>>>()?;
    for (job, size) in (1..).zip(jobs.sizes()) {
        let loads = schedules.iter_mut().map(|schedule| Ok(schedule.place(size)?.height_before));
        if loads.collect::<Result<Vec<_>>>()?.windows(2).any(|pair| pair[0] != pair[1]) {
            return Ok(Some(job));
        }
    }
    Ok(None)
}

/// The steps of one algorithm. They are made as they are written, so they take no memory.
pub(super) struct Trace<'a> {
    pub algorithm: &'a Algorithm,
    pub machines: usize,
    pub jobs: &'a Jobs,
    pub unit: Unit,
    /// The job to mark.
    pub parting: Option<u64>,
}

impl Trace<'_> {
    fn steps(&self) -> Result<impl Iterator<Item = Result<Step>>> {
        let Self { algorithm, machines, jobs, unit, parting } = *self;
        let mut schedule = Schedule::new(&algorithm.online_for(jobs, machines)?, machines)?;
        let scale = unit.text(1).parse().unwrap_or(1.0);
        Ok((1..).zip(jobs.sizes()).map(move |(job, size)| {
            let reason = schedule.explain(size, scale);
            let Placement { machine, rank, height_before, .. } = schedule.place(size)?;
            let [size, height_before, height_after] =
                [size, height_before, height_before + size].map(|value| number(unit, value));
            let first_difference = parting == Some(job);
            Ok(Step {
                job,
                size,
                machine,
                rank,
                height_before,
                height_after,
                reason,
                first_difference,
            })
        }))
    }

    /// Returns whether anyone still reads.
    pub fn print(&self) -> Result<bool> {
        let mut steps = self.steps()?;
        print(|out| {
            writeln!(out, "{}:", self.algorithm)?;
            steps.try_for_each(|step| writeln!(out, "{}", step.map_err(io::Error::other)?))
        })
    }
}

impl Serialize for Trace<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for step in self.steps().map_err(S::Error::custom)? {
            list.serialize_element(&step.map_err(S::Error::custom)?)?;
        }
        list.end()
    }
}
