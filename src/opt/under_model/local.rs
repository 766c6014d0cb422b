//! The two methods that need to know nothing of a model.

use super::Solver;
use crate::check::Result;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const MOST_ENUMERATED: u64 = 2_000_000;
/// A local search gives up after this many tries without a gain, for each pair of jobs, or after
/// it has looked at this many jobs in such tries.
const PATIENCE: u64 = 20;
const MOST_IDLE_WORK: u64 = 20_000_000;
/// It leaves the rest of the budget to the exact search.
const SHARE: f64 = 0.5;

impl Solver<'_> {
    /// Tries every schedule, if they are few enough. Returns whether it has.
    pub(super) fn enumerate(&mut self) -> Result<bool> {
        let (m, jobs) = (self.machines as u64, self.sizes.len() as u32);
        let most = self.budget.step_limit().unwrap_or(u64::MAX).min(MOST_ENUMERATED);
        let Some(count) = m.checked_pow(jobs).filter(|&count| count <= most) else {
            return Ok(false);
        };
        for number in 0..count {
            if self.budget.interrupted() {
                return Ok(false);
            }
            self.offer((0..jobs).map(|job| (number / m.pow(job) % m) as usize).collect())?;
        }
        self.bound = self.best.as_ref().map(|best| best.0);
        self.has_none = self.best.is_none();
        Ok(true)
    }

    /// Moves or swaps random jobs, and keeps each change that does no harm.
    pub(super) fn improve_locally(&mut self) -> Result<()> {
        let (rng, jobs, m) = (&mut ChaCha8Rng::seed_from_u64(0), self.sizes.len(), self.machines);
        let patience =
            (PATIENCE * (jobs * jobs.max(m)) as u64).min(MOST_IDLE_WORK / (jobs + m) as u64);
        let (budget, mut idle) = (self.budget.share(SHARE), 0);
        while idle < patience && !self.is_solved() && !budget.is_spent(self.steps) {
            let before = self.best.as_ref().map(|best| best.0);
            let anywhere =
                |rng: &mut ChaCha8Rng| (0..jobs).map(|_| rng.random_range(0..m)).collect();
            let mut schedule =
                self.best.as_ref().map_or_else(|| anywhere(rng), |best| best.1.clone());
            let [one, other] = [(); 2].map(|()| rng.random_range(0..jobs));
            match rng.random_bool(0.5) {
                true => schedule.swap(one, other),
                false => schedule[one] = rng.random_range(0..m),
            }
            if self.model.contiguous {
                schedule.sort_unstable();
            }
            self.offer(schedule)?;
            idle = if self.best.as_ref().map(|best| best.0) == before { idle + 1 } else { 0 };
        }
        Ok(())
    }
}
