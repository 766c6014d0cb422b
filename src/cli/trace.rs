//! Where each job went, and the tests that sent it there.

use super::present::number;
use crate::{Algorithm, Jobs, Placement, Result, Schedule, Unit};
use serde::Serialize;
use serde_json::value::RawValue;
use std::fmt;

#[derive(Serialize)]
pub(super) struct Step {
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
        let Self {
            job,
            size,
            machine,
            rank,
            height_before,
            height_after,
            reason,
            first_difference,
        } = self;
        write!(out, "job {job}, size {size}: machine {machine} (rank {rank}), ")?;
        write!(out, "{height_before} -> {height_after}; {reason}")?;
        if *first_difference {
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

/// Shows each step, and marks the job `parting`.
pub(super) fn trace(
    algorithm: &Algorithm,
    machines: usize,
    (jobs, unit): (&Jobs, Unit),
    parting: Option<u64>,
    mut show: impl FnMut(Step) -> Result<()>,
) -> Result<()> {
    let mut schedule = Schedule::new(&algorithm.online_for(jobs, machines)?, machines)?;
    let scale = unit.text(1).parse().unwrap_or(1.0);
    for (job, size) in (1..).zip(jobs.sizes()) {
        let reason = schedule.explain(size, scale);
        let Placement { machine, rank, height_before, .. } = schedule.place(size)?;
        let [size, height_before, height_after] =
            [size, height_before, height_before + size].map(|value| number(unit, value));
        let first_difference = parting == Some(job);
        show(Step {
            job,
            size,
            machine,
            rank,
            height_before,
            height_after,
            reason,
            first_difference,
        })?;
    }
    Ok(())
}
