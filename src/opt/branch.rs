//! Branch and bound, one job at a time.

use super::meter::{Meter, Spent};
use super::plan::Plan;
use crate::Run;

const MAX_JOBS: u64 = 2000;

#[derive(Default)]
pub(super) struct Branch {
    sizes: Vec<u64>,
    gaps: Vec<u64>,
    pub plan: Plan,
}

impl Branch {
    /// The makespan of a packing within `capacity`, or `None` if there is none.
    pub fn fit(
        &mut self,
        runs: &[Run],
        machines: usize,
        capacity: u64,
        meter: &mut Meter,
    ) -> Result<Option<u64>, Spent> {
        if runs.iter().map(|run| run.count).sum::<u64>() > MAX_JOBS {
            return Err(Spent);
        }
        self.sizes.clear();
        self.sizes.extend(runs.iter().flat_map(|run| (0..run.count).map(|_| run.size)));
        self.gaps.clear();
        self.gaps.resize(machines, capacity);
        self.plan.shares.clear();
        let found = self.place(0, self.sizes.iter().sum(), meter)?;
        Ok(self.gaps.iter().map(|gap| capacity - gap).max().filter(|_| found))
    }

    fn place(&mut self, job: usize, work: u64, meter: &mut Meter) -> Result<bool, Spent> {
        let Some(&size) = self.sizes.get(job) else { return Ok(true) };
        let smallest = self.sizes[self.sizes.len() - 1];
        let usable = self.gaps.iter().filter(|&&gap| gap >= smallest);
        if usable.fold(0, |room: u64, &gap| room.saturating_add(gap)) < work {
            return Ok(false);
        }
        for machine in 0..self.gaps.len() {
            meter.spend(8 + machine)?;
            let gap = self.gaps[machine];
            if gap < size || self.gaps[..machine].contains(&gap) {
                continue;
            }
            self.gaps[machine] -= size;
            if self.place(job + 1, work - size, meter)? {
                self.plan.put(machine, size, 1);
                return Ok(true);
            }
            self.gaps[machine] = gap;
        }
        Ok(false)
    }
}
