//! Schedulers that may answer differently each time.

use super::algorithm::{Algorithm, Source};
use crate::check::{Error, Result};
use std::sync::Arc;

impl Algorithm {
    /// A randomized scheduler, online or offline. `make` gives the scheduler for one run, from the
    /// seed of that run's random numbers, so a search's seed fixes its result.
    ///
    /// Only [`Search::estimate`](crate::Search::estimate) and [`Estimate`](crate::Estimate) take one.
    pub fn randomized(make: impl Fn(u64) -> Self + Send + Sync + 'static) -> Self {
        let first = make(0);
        let source = Source::Seeded { make: Arc::new(make), is_offline: first.is_offline() };
        Self::custom(first.name().to_owned(), source).random()
    }

    /// The algorithm for one run.
    pub(crate) fn with_seed(&self, seed: u64) -> Result<Self> {
        match self.source() {
            Source::Seeded { make, .. } => {
                let mut once = make(seed).stopping_with(self).accepting(self.accepts())?;
                (once.model, once.gate) = (self.model.clone(), self.gate.clone());
                Ok(once)
            }
            _ => Ok(self.clone()),
        }
    }

    /// One lucky run proves nothing about a mean, so a randomized scheduler has no witnesses.
    pub(crate) fn check_deterministic(&self) -> Result<()> {
        let cause = || format!("{self} is randomized, so it has estimates, and no witnesses");
        if self.is_random() { Err(Error::Invalid(cause())) } else { Ok(()) }
    }
}
