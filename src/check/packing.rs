use super::error::{Error, Result};
use super::jobs::{Jobs, Run};

/// An offline schedule: the jobs on each machine. Its makespan bounds OPT from above.
#[derive(Clone, Debug, Eq)]
pub struct Packing(
    pub(super) Vec<Vec<Run>>,
    /// The schedule that it was made from, if any. A user's own rule may tell equal jobs apart.
    pub(super) Option<Box<[usize]>>,
);

impl PartialEq for Packing {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Packing {
    /// A packing with one list of runs for each machine.
    pub fn new(machines: Vec<Vec<Run>>) -> Self {
        Self(machines.into_iter().map(|runs| tally(&runs)).collect(), None)
    }

    /// Checks that this packs exactly `jobs` on at most `machines`, and returns its makespan.
    pub fn check(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        if self.0.len() > machines {
            let detail = format!("the packing uses {} of {machines}", self.0.len());
            return Err(Error::Mismatch { claim: "machines", detail });
        }
        let tallies = [tally(&jobs.runs), tally(self.0.iter().flatten())];
        let next = |at| tallies.each_ref().map(|runs| runs.get(at));
        if let Some(runs) = (0..=tallies[0].len()).map(next).find(|[a, b]| a != b) {
            let size = runs[0].max(runs[1]).map_or(0, |run| run.size);
            let [has, held] = runs.map(|run| run.filter(|r| r.size == size).map_or(0, |r| r.count));
            let detail = format!("it holds {held} jobs of size {size}, and `jobs` has {has}");
            return Err(Error::Mismatch { claim: "packing", detail });
        }
        let load = |runs: &Vec<Run>| runs.iter().map(|run| run.size * run.count).sum();
        Ok(self.0.iter().map(load).max().unwrap_or(0))
    }
}

/// One run for each distinct size, largest first.
pub(crate) fn tally<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Vec<Run> {
    let mut runs: Vec<Run> = runs.into_iter().copied().collect();
    runs.retain(|run| run.count > 0);
    runs.sort_unstable_by_key(|run| std::cmp::Reverse(run.size));
    runs.dedup_by(|next, kept| {
        let same = next.size == kept.size;
        kept.count = kept.count.saturating_add(if same { next.count } else { 0 });
        same
    });
    runs.shrink_to_fit();
    runs
}
