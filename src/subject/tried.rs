//! The range of what a scheduler has answered.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The least and the most of what a scheduler itself has answered. All are 0 until it has.
///
/// It prints as `2 to 4 machines, 1 to 500 jobs, sizes 1 to 720720`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Tried {
    /// The number of machines.
    pub machines: [u64; 2],
    /// The number of jobs in a sequence. An online scheduler answers each job, so its least is 1.
    pub jobs: [u64; 2],
    /// The size of a job.
    pub size: [u64; 2],
}

impl Tried {
    /// One sequence of this many jobs, which have these sizes.
    pub(crate) fn sequence(machines: usize, jobs: u64, sizes: impl Iterator<Item = u64>) -> Self {
        let size = sizes.fold([u64::MAX, 0], |range, size| widest(range, [size; 2]));
        let one = Self { machines: [machines as u64; 2], jobs: [jobs; 2], size };
        if size[0] > size[1] { Self::default() } else { one }
    }

    /// Counts every prefix of the sequences too, as an online scheduler answers those.
    pub(crate) fn with_prefixes(self) -> Self {
        Self { jobs: [self.jobs[0].min(1), self.jobs[1]], ..self }
    }

    /// The ranges that cover both.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                machines: widest(self.machines, other.machines),
                jobs: widest(self.jobs, other.jobs),
                size: widest(self.size, other.size),
            },
        }
    }

    fn is_empty(self) -> bool {
        self.machines[1] == 0
    }
}

fn widest(one: [u64; 2], other: [u64; 2]) -> [u64; 2] {
    [one[0].min(other[0]), one[1].max(other[1])]
}

impl fmt::Display for Tried {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let range = |[least, most]: [u64; 2]| match least == most {
            true => most.to_string(),
            false => format!("{least} to {most}"),
        };
        let plural = |is_plural| if is_plural { "s" } else { "" };
        let Self { machines, jobs, size } = *self;
        write!(out, "{} machine{}, ", range(machines), plural(machines[1] != 1))?;
        write!(out, "{} job{}, ", range(jobs), plural(jobs[1] != 1))?;
        write!(out, "size{} {}", plural(size[0] != size[1]), range(size))
    }
}

/// A [`Tried`] that clones of an algorithm share. It seldom changes, so it needs no lock.
pub(super) struct Tally([[AtomicU64; 2]; 3]);

impl Default for Tally {
    fn default() -> Self {
        Self([(); 3].map(|()| [u64::MAX.into(), 0.into()]))
    }
}

impl Tally {
    #[inline]
    pub fn add(&self, more: Tried) {
        let ranges = [more.machines, more.jobs, more.size];
        for ([least, most], range) in self.0.iter().zip(ranges).filter(|_| !more.is_empty()) {
            if range[0] < least.load(Relaxed) || range[1] > most.load(Relaxed) {
                least.fetch_min(range[0], Relaxed);
                most.fetch_max(range[1], Relaxed);
            }
        }
    }

    pub fn read(&self) -> Tried {
        let [machines, jobs, size] =
            self.0.each_ref().map(|it| it.each_ref().map(|end| end.load(Relaxed)));
        Some(Tried { machines, jobs, size }).filter(|it| !it.is_empty()).unwrap_or_default()
    }
}
