//! The input that a scheduler is able to take.

use crate::check::{Error, Model, Result, Run, loads};

/// Leaves room in 64 bits for the sum of a long sequence.
const LARGEST_MIN_SIZE: u64 = 1 << 40;
const LARGEST_MIN_JOBS: u64 = 1_000_000;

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
    /// The smallest size of a job. It is 1 by default, and with 0, sizes of 0 are sent too.
    pub min_size: u64,
    /// The largest size of a job.
    pub max_size: u64,
    /// The most jobs in one sequence.
    pub max_jobs: u64,
    /// The only number of machines, if there is just one.
    pub machines: Option<usize>,
    /// For an offline scheduler: the fewest jobs in a list.
    pub min_jobs: u64,
    /// For an offline scheduler: the number of jobs is a multiple of this.
    pub jobs_multiple_of: u64,
    /// Whether it is a wrong answer to leave a machine without a job, when there are enough jobs.
    pub no_empty_machine: bool,
    /// Once checked, `min_size` is the smallest positive size, and this stands for 0.
    pub(crate) takes_zero: bool,
}

/// No limits, but that sizes are positive.
impl Default for Accepts {
    fn default() -> Self {
        Self {
            min_size: 1,
            max_size: u64::MAX,
            max_jobs: u64::MAX,
            machines: None,
            min_jobs: 1,
            jobs_multiple_of: 1,
            no_empty_machine: false,
            takes_zero: false,
        }
    }
}

impl Accepts {
    pub(super) fn check(mut self, is_offline: bool) -> Result<Self> {
        self.takes_zero |= self.min_size == 0;
        (self.min_size, self.min_jobs) = (self.min_size.max(1), self.min_jobs.max(1));
        let Self { min_size, max_size, max_jobs, min_jobs, jobs_multiple_of: multiple, .. } = self;
        Err(Error::Invalid(match self {
            Self { max_size: 0, .. } => "the largest size must be at least 1".into(),
            Self { max_jobs: 0, .. } => "a sequence must be allowed at least 1 job".into(),
            Self { jobs_multiple_of: 0, .. } => "no number of jobs is a multiple of 0".into(),
            _ if min_size > LARGEST_MIN_SIZE => {
                format!("the smallest size is past the limit of {LARGEST_MIN_SIZE}")
            }
            _ if min_size > max_size => {
                format!("the smallest size, {min_size}, is above the largest, {max_size}")
            }
            _ if min_jobs.max(multiple) > LARGEST_MIN_JOBS => {
                format!("the shortest list is past the limit of {LARGEST_MIN_JOBS} jobs")
            }
            _ if self.fewest_jobs() > max_jobs => format!(
                "the shortest list that is allowed has {} jobs, which is above the most, {max_jobs}",
                self.fewest_jobs()
            ),
            _ if self.fewest_jobs() > 1 && !is_offline => "an online scheduler gets one job at a \
                time, so only an offline one can ask for a least number of jobs, or a multiple"
                .into(),
            _ => return Ok(self),
        }))
    }

    /// The flags of the command line that set these limits.
    #[doc(hidden)]
    pub fn flags(self) -> Vec<String> {
        let free = Self::default();
        let limits = [
            ("--min-size", if self.takes_zero { 0 } else { self.min_size }, free.min_size),
            ("--max-size", self.max_size, free.max_size),
            ("--max-jobs", self.max_jobs, free.max_jobs),
            ("--min-jobs", self.min_jobs, free.min_jobs),
            ("--jobs-multiple-of", self.jobs_multiple_of, free.jobs_multiple_of),
        ];
        let set = limits.into_iter().filter(|(_, value, free)| value != free);
        let words = set.flat_map(|(flag, value, _)| [flag.into(), value.to_string()]);
        words
            .chain(self.machines.map(|_| "--fixed-machines".into()))
            .chain(self.no_empty_machine.then(|| "--no-empty-machine".into()))
            .collect()
    }

    /// The part of it that holds for a sequence which is built one job at a time.
    pub(crate) fn job_by_job(self) -> Self {
        let Self { min_size, max_size, max_jobs, machines, .. } = self;
        Self { min_size, max_size, max_jobs, machines, ..Self::default() }
    }

    /// Whether it rules out some jobs that would be sent without it.
    pub(crate) fn limits_jobs(self) -> bool {
        Self { machines: None, no_empty_machine: false, takes_zero: false, ..self }
            != Self::default()
    }

    /// The nearest positive size within the limits.
    #[inline]
    pub(crate) fn nearest(self, size: u64) -> u64 {
        size.max(self.min_size).min(self.max_size)
    }

    pub(crate) fn fewest_jobs(self) -> u64 {
        self.min_jobs.next_multiple_of(self.jobs_multiple_of)
    }

    /// The next length of a list from this one on that is allowed, or else the longest.
    pub(crate) fn nearest_count(self, jobs: usize) -> usize {
        let most = self.max_jobs - self.max_jobs % self.jobs_multiple_of;
        (jobs as u64).max(self.min_jobs).next_multiple_of(self.jobs_multiple_of).min(most) as usize
    }

    /// Fails unless `runs` may follow `earlier` jobs. Returns the number of jobs in all. Sizes of 0
    /// come only from a user who asks for them, so only a `min_size` above 1 refuses them.
    pub(crate) fn admit(self, earlier: u64, runs: &[Run]) -> Result<u64> {
        let Self { min_size, max_size, max_jobs, min_jobs, jobs_multiple_of, .. } = self;
        let is_outside = |run: &&Run| self.nearest(run.size) != run.size.max(1);
        let count = runs.iter().fold(earlier, |count, run| count.saturating_add(run.count));
        Err(Error::Invalid(match runs.iter().find(is_outside) {
            Some(Run { size, .. }) => format!(
                "a job of size {size} is outside the scheduler's limits, {min_size} to {max_size}"
            ),
            None if count > max_jobs => {
                format!("{count} jobs are past the scheduler's limit of {max_jobs}")
            }
            None if min_jobs > 1 && count < min_jobs => {
                format!("the scheduler takes at least {min_jobs} jobs, not {count}")
            }
            None if jobs_multiple_of > 1 && !count.is_multiple_of(jobs_multiple_of) => {
                format!("the scheduler takes a multiple of {jobs_multiple_of} jobs, not {count}")
            }
            None => return Ok(count),
        }))
    }

    /// A machine that this schedule leaves without a job, if that is forbidden. One of speed 0 may be.
    pub(crate) fn forbidden_gap(
        self,
        schedule: &[usize],
        model: &Model,
        machines: usize,
    ) -> Option<usize> {
        if !self.no_empty_machine || schedule.len() < machines {
            return None;
        }
        let counts = loads(schedule.iter().map(|&machine| (1, machine)), machines);
        (0..machines).find(|&machine| counts[machine] == 0 && model.speed(machine) > 0)
    }
}
