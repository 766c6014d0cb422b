//! Ends a long run of an algorithm on time, and tells how far it has come.

use super::algorithm::Algorithm;
use crate::budget::{Budget, GRACE};
use crate::check::Result;
use std::sync::Arc;
use std::time::Duration;

/// The checker's steps between two looks at the clock. Each call counts as `CALL_STEPS` more.
const STEPS_A_LOOK: usize = 1 << 20;
const CALL_STEPS: usize = 64;
/// A program answers slowly, and on few enough jobs that its result is quick to save.
const PROGRAM_GRACE: Duration = Duration::from_millis(1200);

impl Algorithm {
    /// Makes whatever runs this algorithm fail with [`Error::Interrupted`](crate::Error)
    /// soon after the deadline or the cancel flag of `stop`. A very short run may still finish.
    ///
    /// ```
    /// use ratiohunt::{Algorithm, Budget, Error, Jobs};
    ///
    /// let algorithm = "albers".parse::<Algorithm>()?.until(Budget::time(Default::default()));
    /// let outcome = algorithm.makespan(&Jobs::from_runs([(1, 1_000_000_000)])?, 100_000);
    /// assert!(matches!(outcome, Err(Error::Interrupted)));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    #[must_use]
    pub fn until(mut self, stop: Budget) -> Self {
        self.stop = Some(Arc::new(self.stop.as_deref().into_iter().fold(stop, Budget::and)));
        self
    }

    /// For work that polls `stop` itself, and then has a moment to check what it has found.
    pub(crate) fn until_shortly_after(&self, stop: &Budget) -> Self {
        let grace = if self.is_program() { PROGRAM_GRACE } else { GRACE };
        self.clone().until(stop.clone().with_grace(grace))
    }

    /// For an algorithm that runs on behalf of `other`.
    pub(crate) fn stopping_with(mut self, other: &Self) -> Self {
        self.stop = other.stop.clone().or(self.stop);
        self
    }

    pub(crate) fn check_stop(&self) -> Result<()> {
        self.stop.as_deref().map_or(Ok(()), Budget::check)
    }

    /// What the checker tells of its work. For an online rule it does so once a job.
    pub(super) fn watch(&self) -> impl FnMut(usize) -> Result<()> {
        let (mut calls, mut unseen) = (0, 0);
        move |steps| {
            (calls, unseen) = (calls + 1, unseen + steps + CALL_STEPS);
            // Nothing is known of the speed of a user's own rule.
            let is_due = unseen >= STEPS_A_LOOK || self.model.constraint.is_some();
            let Some(stop) = self.stop.as_ref().filter(|_| is_due) else {
                return Ok(());
            };
            unseen = 0;
            if !self.is_offline() {
                stop.report(calls);
            }
            stop.check()
        }
    }
}
