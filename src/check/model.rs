//! A *model* says which schedules are allowed, and what each is worth.

use super::error::{Error, Result};
use super::jobs::Jobs;

/// Identical machines, of which any may take any job. A schedule is worth its makespan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model {
    pub machines: usize,
}

impl Model {
    /// What a schedule is worth. It names a machine for each job, and it is an error if that is
    /// not allowed.
    pub fn value(self, jobs: &Jobs, schedule: &[usize]) -> Result<u64> {
        let is_allowed = schedule.len() as u64 == jobs.count
            && schedule.iter().all(|&machine| machine < self.machines);
        if !is_allowed {
            return Err(Error::Scheduler(
                "the scheduler did not name a machine for each job".into(),
            ));
        }
        Ok(self.value_of_loads(&self.loads(jobs.sizes().zip(schedule.iter().copied()))))
    }

    /// The load of each machine, from each job's size and machine.
    pub fn loads(self, placed: impl Iterator<Item = (u64, usize)>) -> Vec<u64> {
        let mut loads = vec![0; self.machines];
        placed.for_each(|(size, machine)| loads[machine] += size);
        loads
    }

    pub fn value_of_loads(self, loads: &[u64]) -> u64 {
        loads.iter().copied().max().unwrap_or(0)
    }
}
