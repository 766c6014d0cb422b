//! The input that a scheduler is able to take.

use crate::check::{Error, Result, Run};

/// Leaves room in 64 bits for the sum of a long sequence.
const LARGEST_MIN_SIZE: u64 = 1 << 40;

/// Limits on what a scheduler is sent. [`Algorithm::accepting`](super::Algorithm::accepting)
/// applies them, and no search, shrinking or fuzzing then leaves them.
///
/// ```
/// use ratiohunt::{Accepts, Algorithm, Fraction, Search};
///
/// let mut accepts = Accepts::default();
/// (accepts.max_size, accepts.machines) = (3600, Some(8));
/// let list = "list".parse::<Algorithm>()?.accepting(accepts)?;
/// let finding = Search::new(list, 8).run()?;
/// assert_eq!(finding.witness().ratio(), Fraction::new(15, 8));
/// assert!(finding.witness().jobs().sizes().all(|size| size <= 3600));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accepts {
    /// The smallest size of a job.
    pub min_size: u64,
    /// The largest size of a job.
    pub max_size: u64,
    /// The most jobs in one sequence.
    pub max_jobs: u64,
    /// The only number of machines, if there is just one.
    pub machines: Option<usize>,
}

/// No limits.
impl Default for Accepts {
    fn default() -> Self {
        Self { min_size: 1, max_size: u64::MAX, max_jobs: u64::MAX, machines: None }
    }
}

impl Accepts {
    pub(super) fn check(self) -> Result<Self> {
        let Self { min_size, max_size, .. } = self;
        Err(Error::Invalid(match self {
            Self { min_size: 0, .. } => "the smallest size must be at least 1".into(),
            Self { max_jobs: 0, .. } => "a sequence must be allowed at least 1 job".into(),
            _ if min_size > LARGEST_MIN_SIZE => {
                format!("the smallest size is past the limit of {LARGEST_MIN_SIZE}")
            }
            _ if min_size > max_size => {
                format!("the smallest size, {min_size}, is above the largest, {max_size}")
            }
            _ => return Ok(self),
        }))
    }

    /// The flags of the command line that set these limits.
    #[doc(hidden)]
    pub fn flags(self) -> Vec<String> {
        let free = Self::default();
        let limits = [
            ("--min-size", self.min_size, free.min_size),
            ("--max-size", self.max_size, free.max_size),
            ("--max-jobs", self.max_jobs, free.max_jobs),
        ];
        let set = limits.into_iter().filter(|(_, value, free)| value != free);
        let words = set.flat_map(|(flag, value, _)| [flag.into(), value.to_string()]);
        words.chain(self.machines.map(|_| "--fixed-machines".into())).collect()
    }

    /// Whether it limits the jobs, as opposed to the machines.
    pub(crate) fn limits_jobs(self) -> bool {
        Self { machines: None, ..self } != Self::default()
    }

    /// The nearest size within the limits.
    #[inline]
    pub(crate) fn nearest(self, size: u64) -> u64 {
        size.max(self.min_size).min(self.max_size)
    }

    /// Fails unless `runs` may follow `earlier` jobs. Returns the number of jobs in all.
    pub(crate) fn admit(self, earlier: u64, runs: &[Run]) -> Result<u64> {
        let Self { min_size, max_size, max_jobs, .. } = self;
        if let Some(Run { size, .. }) = runs.iter().find(|run| self.nearest(run.size) != run.size) {
            return Err(Error::Invalid(format!(
                "a job of size {size} is outside the scheduler's limits, {min_size} to {max_size}"
            )));
        }
        match runs.iter().fold(earlier, |count, run| count.saturating_add(run.count)) {
            count if count <= max_jobs => Ok(count),
            count => Err(Error::Invalid(format!(
                "{count} jobs are past the scheduler's limit of {max_jobs}"
            ))),
        }
    }
}
