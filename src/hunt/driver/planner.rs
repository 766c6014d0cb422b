//! What the driver asks of a planner.

use crate::budget::Budget;
use crate::check::{CheckedAdversary, CheckedWitness, Fraction, Result};
use crate::judge::{Estimate, Sent};
use crate::subject::Algorithm;
use std::path::Path;

/// Decides where to look next, from what has been found so far.
pub(crate) trait Planner {
    /// What it is after.
    type Best: Best;
    /// What one of its tasks hands back.
    type Outcome: Send + 'static;

    /// The next task, of about `allowed` evaluations at most. Only a result above `record` is worth
    /// a check. `None` if the planner must first learn from the tasks under way, or has no more.
    fn propose(&mut self, allowed: u64, record: Fraction) -> Option<Task<Self::Outcome>>;

    fn learn(&mut self, outcome: Self::Outcome) -> Result<Report<Self::Best>>;
}

type Work<O> = Box<dyn FnOnce(&Budget) -> Result<O> + Send>;

/// A piece of work whose outcome is the same whichever thread does it.
pub(crate) struct Task<O> {
    /// How many it is expected to make.
    pub evaluations: u64,
    /// It takes the stop condition.
    pub work: Work<O>,
}

impl<O> Task<O> {
    pub fn new(evaluations: u64, work: impl FnOnce(&Budget) -> Result<O> + Send + 'static) -> Self {
        Self { evaluations, work: Box::new(work) }
    }
}

/// What the driver needs to know of an outcome.
pub(crate) struct Report<B> {
    pub evaluations: u64,
    pub sent: Sent,
    pub stand_in: Option<Algorithm>,
    pub found: Option<B>,
}

impl<B> Report<B> {
    /// For a task whose every evaluation is a run of the subject.
    pub fn new(evaluations: u64, found: Option<B>) -> Self {
        Self { evaluations, sent: Sent::runs(evaluations), stand_in: None, found }
    }
}

/// The result of a search.
pub(crate) trait Best: Clone {
    /// Whether its ratio is proved. The highest of many estimates is partly luck, so of those the
    /// latest counts, and of proofs the highest.
    const IS_PROVED: bool = true;

    fn ratio(&self) -> Fraction;

    fn save(&self, path: &Path) -> Result<()>;
}

impl Best for CheckedWitness {
    fn ratio(&self) -> Fraction {
        (**self).ratio()
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.write(path)
    }
}

impl Best for CheckedAdversary {
    fn ratio(&self) -> Fraction {
        (**self).ratio()
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.write(path)
    }
}

impl Best for Estimate {
    const IS_PROVED: bool = false;

    fn ratio(&self) -> Fraction {
        self.ratio_low()
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.saved().write(path)
    }
}
