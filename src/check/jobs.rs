use super::error::{Error, Result};
use super::record::Record;

/// The most machines that any call accepts.
pub const MAX_MACHINES: usize = 1_000_000;
pub(crate) const MAX_JOBS: u64 = 1_000_000_000;

pub(crate) fn check_machines(machines: usize) -> Result<()> {
    match machines {
        0 => Err(Error::Invalid("there must be at least 1 machine".into())),
        1..=MAX_MACHINES => Ok(()),
        _ => Err(Error::Limit(format!("{machines} machines are past the limit of {MAX_MACHINES}"))),
    }
}

/// `count` jobs of one size. In files it is `[size, count]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Run {
    /// The size of each job.
    pub size: u64,
    /// How many jobs there are.
    pub count: u64,
}

/// Jobs in order of arrival, held as runs of equal sizes. Their total fits 64 bits, so any load does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Jobs {
    pub(super) runs: Vec<Run>,
    pub(super) count: u64,
    pub(super) total: u64,
    /// The further fields of each job, or nothing if the jobs are bare sizes.
    pub(super) fields: Vec<Record>,
}

impl Jobs {
    /// Appends `count` jobs. Fails on a size of 0, too many jobs, or a total past 64 bits.
    pub fn push(&mut self, size: u64, count: u64) -> Result<()> {
        if size == 0 {
            return Err(Error::Invalid("a job's size must be positive".into()));
        } else if !self.fields.is_empty() {
            return Err(Error::Invalid("these jobs have fields, which a bare size lacks".into()));
        }
        self.push_any(size, count)
    }

    /// Appends `count` jobs, whose size may be 0.
    pub(crate) fn push_any(&mut self, size: u64, count: u64) -> Result<()> {
        if count > MAX_JOBS - self.count {
            return Err(Error::Limit(format!("there are more jobs than the limit of {MAX_JOBS}")));
        }
        let total = size.checked_mul(count).and_then(|work| work.checked_add(self.total));
        let overflow = || Error::Limit("the total size of the jobs overflows 64 bits".into());
        (self.total, self.count) = (total.ok_or_else(overflow)?, self.count + count);
        match self.runs.last_mut() {
            Some(last) if last.size == size => last.count += count,
            _ => self.runs.extend((count > 0).then_some(Run { size, count })),
        }
        Ok(())
    }

    /// Whether some job has a size of 0.
    pub fn has_zero(&self) -> bool {
        self.runs.iter().any(|run| run.size == 0)
    }

    /// The size of each job, in order of arrival.
    pub fn sizes(&self) -> impl Iterator<Item = u64> + '_ {
        self.runs.iter().flat_map(|run| (0..run.count).map(|_| run.size))
    }
}
