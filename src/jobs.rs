use crate::limits::MAX_JOBS;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// `count` jobs of one size. In files it is `[size, count]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "(u64, u64)", into = "(u64, u64)")]
pub struct Run {
    /// The size of each job.
    pub size: u64,
    /// How many jobs there are.
    pub count: u64,
}

impl From<(u64, u64)> for Run {
    fn from((size, count): (u64, u64)) -> Self {
        Self { size, count }
    }
}

impl From<Run> for (u64, u64) {
    fn from(run: Run) -> Self {
        (run.size, run.count)
    }
}

/// Jobs in order of arrival, held as runs of equal sizes.
///
/// Every size is positive and the total fits 64 bits, so no load can overflow.
///
/// ```
/// let jobs = ratiohunt::Jobs::from_sizes([1, 1, 1, 1, 2, 2, 2, 2, 4])?;
/// assert_eq!((jobs.count(), jobs.total(), jobs.runs().len()), (9, 16, 3));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Jobs {
    runs: Vec<Run>,
    count: u64,
    total: u64,
}

impl Jobs {
    /// One job for each size.
    pub fn from_sizes(sizes: impl IntoIterator<Item = u64>) -> Result<Self> {
        Self::from_runs(sizes.into_iter().map(|size| (size, 1)))
    }

    /// Jobs from [`Run`]s or `(size, count)` pairs.
    pub fn from_runs(runs: impl IntoIterator<Item = impl Into<Run>>) -> Result<Self> {
        let mut jobs = Self::default();
        for run in runs {
            let Run { size, count } = run.into();
            jobs.push(size, count)?;
        }
        Ok(jobs)
    }

    /// Appends `count` jobs. Fails on a size of 0, too many jobs, or a total past 64 bits.
    pub fn push(&mut self, size: u64, count: u64) -> Result<()> {
        if size == 0 {
            return Err(Error::Invalid("a job's size must be positive".into()));
        }
        if count > MAX_JOBS - self.count {
            return Err(Error::Limit(format!("there are more jobs than the limit of {MAX_JOBS}")));
        }
        self.total = size
            .checked_mul(count)
            .and_then(|work| work.checked_add(self.total))
            .ok_or_else(|| Error::Limit("the total size of the jobs overflows 64 bits".into()))?;
        self.count += count;
        match self.runs.last_mut() {
            Some(last) if last.size == size => last.count += count,
            _ if count > 0 => self.runs.push(Run { size, count }),
            _ => {}
        }
        Ok(())
    }

    /// The runs, in order of arrival. Neighbours differ in size.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The size of each job, in order of arrival.
    pub fn sizes(&self) -> impl Iterator<Item = u64> + '_ {
        self.runs.iter().flat_map(|run| (0..run.count).map(|_| run.size))
    }

    /// How many jobs there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The sum of all sizes.
    pub fn total(&self) -> u64 {
        self.total
    }
}

/// One run for each distinct size, largest first.
pub(crate) fn tally(runs: impl IntoIterator<Item = Run>) -> Vec<Run> {
    let mut runs: Vec<Run> = runs.into_iter().collect();
    runs.sort_unstable_by_key(|run| std::cmp::Reverse(run.size));
    runs.dedup_by(|next, kept| {
        let same = next.size == kept.size;
        if same {
            kept.count = kept.count.saturating_add(next.count);
        }
        same
    });
    runs.shrink_to_fit();
    runs
}
