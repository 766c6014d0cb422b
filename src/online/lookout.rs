//! Ends a long run of an algorithm on time, and tells how far it has come.

use super::algorithm::Algorithm;
use crate::budget::{Budget, GRACE};
use crate::check::{Error, Result, Run};
use std::sync::Arc;
use std::time::Duration;

/// The checker's steps between two looks at the clock. Each call counts as `CALL_STEPS` more.
const STEPS_A_LOOK: usize = 1 << 20;
const CALL_STEPS: usize = 64;
/// A job on its own costs the same wherever the looks fall, so it gets this many times as many.
const SINGLE_WEIGHT: u64 = 16;
/// A program answers slowly, and on few enough jobs that its result is quick to save.
const PROGRAM_GRACE: Duration = Duration::from_millis(1200);

impl Algorithm {
    /// The same algorithm, but whatever runs it fails with [`Error::Interrupted`] soon after the
    /// deadline or the cancel flag of `stop`. A run that takes only a moment may still finish.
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
        self.stop.as_deref().map_or(Ok(()), check)
    }

    /// What the checker tells of its work. For an online rule it does so once a job.
    pub(super) fn watch(&self) -> impl FnMut(usize) -> Result<()> {
        let (mut calls, mut unseen) = (0, 0);
        move |steps| {
            (calls, unseen) = (calls + 1, unseen + steps + CALL_STEPS);
            let Some(stop) = self.stop.as_ref().filter(|_| unseen >= STEPS_A_LOOK) else {
                return Ok(());
            };
            unseen = 0;
            if !self.is_offline() {
                stop.report(calls);
            }
            check(stop)
        }
    }
}

fn check(stop: &Budget) -> Result<()> {
    if stop.interrupted() { Err(Error::Interrupted) } else { Ok(()) }
}

/// Looks at the clock once in `stride` jobs of a simulation.
#[derive(Clone)]
pub(super) struct Lookout {
    stop: Option<Arc<Budget>>,
    stride: u64,
    unseen: u64,
    placed: u64,
}

impl Lookout {
    pub fn new(algorithm: &Algorithm, stride: u64) -> Self {
        Self { stop: algorithm.stop.clone(), stride, unseen: 0, placed: 0 }
    }

    #[inline]
    pub fn before_one_job(&mut self) -> Result<()> {
        self.before(1, SINGLE_WEIGHT)
    }

    /// Gives `feed` the runs in pieces. Where they are cut depends on the runs alone, and not on
    /// the clock.
    #[inline]
    pub fn in_pieces(
        &mut self,
        runs: &[Run],
        mut feed: impl FnMut(&[Run]) -> Result<()>,
    ) -> Result<()> {
        if self.stop.is_none() {
            return feed(runs);
        }
        let jobs = runs.iter().map(|run| run.count).sum();
        if jobs <= self.stride {
            self.before(jobs, 1)?;
            return feed(runs);
        }
        let (mut piece, mut held) = (Vec::new(), 0);
        for &Run { size, mut count } in runs {
            while count > 0 {
                let taken = count.min(self.stride);
                if held + taken > self.stride {
                    self.before(std::mem::take(&mut held), 1)?;
                    feed(&piece)?;
                    piece.clear();
                }
                piece.push(Run { size, count: taken });
                (count, held) = (count - taken, held + taken);
            }
        }
        self.before(held, 1)?;
        feed(&piece)
    }

    #[inline]
    fn before(&mut self, jobs: u64, weight: u64) -> Result<()> {
        self.unseen += jobs * weight;
        if self.unseen > self.stride {
            self.look(jobs * weight)?;
        }
        self.placed += jobs;
        Ok(())
    }

    #[cold]
    fn look(&mut self, ahead: u64) -> Result<()> {
        self.unseen = ahead;
        self.stop.as_deref().inspect(|stop| stop.report(self.placed)).map_or(Ok(()), check)
    }
}
