//! What a user implements to test an offline Rust type.

use crate::check::{JobList, Model, Record, Result};
use std::sync::Arc;

/// An offline scheduler, such as a test splitter. [`Algorithm::batch`](crate::Algorithm::batch) wraps one.
///
/// It may depend on the order of the list, and must be deterministic. Each list goes to a clone.
///
/// ```
/// use ratiohunt::{Algorithm, BatchScheduler, Search};
///
/// /// Deals the jobs out in turn, whatever their sizes.
/// #[derive(Clone)]
/// struct Dealer;
///
/// impl BatchScheduler for Dealer {
///     type Error = std::convert::Infallible;
///     fn name(&self) -> String { "dealer".into() }
///     fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error> {
///         Ok((0..sizes.len()).map(|job| job % machines).collect())
///     }
/// }
///
/// assert!(Search::new(Algorithm::batch(Dealer), 4).claim("3".parse()?).run()?.is_violation());
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub trait BatchScheduler: Clone + Send + Sync + 'static {
    /// What it fails with. That ends the work, and comes back whole in
    /// [`Error::FailedOnList`](crate::Error). With [`Error::Skipped`](crate::Error), it declines a list.
    type Error: Into<Box<dyn std::error::Error + Send + Sync>>;

    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// Told before each list. The model has the speeds, or the capacity.
    fn learn_model(&mut self, _model: &Model) {}

    /// A machine, from 0, for each job.
    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error>;

    /// Called in place of [`assign`](Self::assign) if the jobs have [fields](crate::Algorithm::with_fields).
    fn assign_records(
        &mut self,
        jobs: &[Record],
        machines: usize,
    ) -> Result<Vec<usize>, Self::Error> {
        self.assign(&Vec::from_iter(jobs.iter().map(Record::size)), machines)
    }
}

pub(super) type Assign = Arc<dyn Fn(&JobList, usize, &Model) -> Result<Vec<usize>> + Send + Sync>;

/// What is wrong with an answer, if anything.
pub(super) fn check_answer(chosen: &[usize], jobs: usize, machines: usize) -> Result<(), String> {
    match chosen.iter().position(|&machine| machine >= machines) {
        _ if chosen.len() != jobs => {
            Err(format!("named {} machines for {jobs} jobs, and each job needs one", chosen.len()))
        }
        Some(job) => Err(format!(
            "picked machine {} for job {}, out of the range 0 to {}",
            chosen[job],
            job + 1,
            machines - 1
        )),
        None => Ok(()),
    }
}
