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
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { job, size, machine, rank, height_before, height_after, reason } = self;
        write!(out, "job {job}, size {size}: machine {machine} (rank {rank}), ")?;
        write!(out, "{height_before} -> {height_after}; {reason}")
    }
}

pub(super) fn trace(
    algorithm: &Algorithm,
    machines: usize,
    (jobs, unit): (&Jobs, Unit),
    mut show: impl FnMut(Step) -> Result<()>,
) -> Result<()> {
    let mut schedule = Schedule::new(algorithm, machines)?;
    let scale = unit.text(1).parse().unwrap_or(1.0);
    for (job, size) in (1..).zip(jobs.sizes()) {
        let reason = schedule.explain(size, scale);
        let Placement { machine, rank, height_before, .. } = schedule.place(size)?;
        let [size, height_before, height_after] =
            [size, height_before, height_before + size].map(|value| number(unit, value));
        show(Step { job, size, machine, rank, height_before, height_after, reason })?;
    }
    Ok(())
}
