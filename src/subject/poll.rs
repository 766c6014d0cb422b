//! Polls the stop condition during a simulation.

use crate::budget::Budget;
use crate::check::{Result, Run};
use std::sync::Arc;

/// A job on its own costs the same wherever the looks fall, so it gets this many times as many.
const SINGLE_WEIGHT: u64 = 16;

/// Looks at the clock once in `stride` jobs of a simulation.
#[derive(Clone)]
pub(super) struct Poll {
    stop: Option<Arc<Budget>>,
    stride: u64,
    unseen: u64,
    placed: u64,
}

impl Poll {
    pub fn new(stop: Option<Arc<Budget>>, stride: u64) -> Self {
        Self { stop, stride, unseen: 0, placed: 0 }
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
        self.stop.as_deref().inspect(|stop| stop.report(self.placed)).map_or(Ok(()), Budget::check)
    }
}
