//! Ends a search no lower than the shipped adversary, which no deterministic scheduler escapes.

use super::Search;
use crate::check::{CheckedAdversary, CheckedWitness, Result};
use std::time::Duration;

/// A timed search may run over by a quarter of its time, or by this if it is more.
const LEAST_TIME: Duration = Duration::from_secs(2);

impl Search {
    /// Plays the adversary if `best` is below it. Returns a warning if there was no time to.
    pub(super) fn raise_to_floor(&self, best: &mut CheckedWitness) -> Result<Option<String>> {
        let wanted = !self.cold && !self.algorithm.is_offline() && !self.stop.interrupted();
        let shipped = wanted.then(|| CheckedAdversary::shipped(self.machines)).flatten();
        let Some(adversary) = shipped.filter(|adversary| adversary.ratio() > best.ratio()) else {
            return Ok(None);
        };
        let limit = |time: Duration| self.stop.clone().with_time(LEAST_TIME.max(time / 4));
        let (budget, floor) = (self.time.map_or(self.stop.clone(), limit), adversary.ratio());
        let witness = adversary.play_until(&self.algorithm, Some(floor), &budget)?;
        if witness.ratio() > best.ratio() {
            *best = witness;
        }
        Ok((best.ratio() < floor && budget.interrupted()).then(|| {
            let floor = floor.rounded_down();
            format!("warning: there was no time to play out the adversary that forces {floor}")
        }))
    }
}
