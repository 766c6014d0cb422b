//! Jobs fit k bins if their makespan on k machines is within the capacity, so the solver for
//! identical machines decides that.

use super::Solver;
use crate::check::{Fraction, Jobs, Result};
use crate::opt::down_to;

/// While it is not known how many bins will do, one number gets this share of what is left.
const SHARE: f64 = 0.5;

impl Solver<'_> {
    /// Bisects on the number of bins.
    pub(super) fn pack_bins(&mut self, capacity: u64) -> Result<()> {
        let jobs = Jobs::of(&self.sizes)?;
        let mut fewest = self.bound.map_or(1, |bound| bound.numerator().max(1) as usize);
        let mut budget = self.budget.clone();
        loop {
            let in_hand = self.best.as_ref().map(|best| best.0.numerator() as usize);
            let most = in_hand.map_or(self.machines, |bins| bins - 1);
            if fewest > most || budget.interrupted() {
                return Ok(());
            }
            // A packing in hand matters most, so without one it starts with all the bins.
            let bins = if in_hand.is_none() { most } else { fewest.midpoint(most) };
            let is_last = in_hand.is_none() || fewest == most;
            let best = down_to(
                capacity,
                &jobs,
                bins,
                &if is_last { budget.clone() } else { budget.share(SHARE) },
            );
            if best.upper() <= capacity {
                self.offer(best.packing().schedule(&self.sizes))?;
                continue;
            } else if best.lower() > capacity {
                self.bound = Some(Fraction::new(bins as u64 + 1, 1));
                self.has_none = in_hand.is_none();
            } else {
                budget = budget
                    .step_limit()
                    .map_or(budget.clone(), |steps| budget.with_steps(steps / 2));
            }
            fewest = bins + 1;
        }
    }
}
