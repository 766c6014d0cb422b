use super::Sand;
use crate::check::{CheckedWitness, Fraction, Jobs, Packing, Result, Run};
use crate::online::Algorithm;

/// The algorithm's makespan, and a height within which the same jobs can be packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Score {
    pub makespan: u64,
    pub capacity: u64,
}

impl Score {
    pub fn ratio(self) -> Fraction {
        Fraction::new(self.makespan, self.capacity)
    }

    /// For steering the search only.
    pub fn estimate(self) -> f64 {
        self.makespan as f64 / self.capacity as f64
    }
}

/// The jobs that a strategy produced, with their packing.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub machines: usize,
    pub sand: Option<Sand>,
    /// The jobs after the sand.
    pub runs: Vec<Run>,
    /// Their packing, on all the machines. The sand fits in its gaps.
    pub bins: Vec<Vec<Run>>,
    pub score: Score,
}

pub(crate) fn singles(runs: &[Run]) -> impl Iterator<Item = u64> + '_ {
    runs.iter().flat_map(|run| (0..run.count).map(|_| run.size))
}

impl Sequence {
    pub fn jobs(&self) -> Result<Jobs> {
        let sand = self.sand.into_iter().flat_map(|sand| sand.runs(self.machines));
        Jobs::from_runs(sand.chain(self.runs.iter().copied()))
    }

    /// The size of each job after the sand.
    pub fn sizes(&self) -> Vec<u64> {
        singles(&self.runs).collect()
    }

    pub fn job_count(&self) -> u64 {
        self.runs.iter().map(|run| run.count).sum()
    }

    /// Packs the sand too, and runs the algorithm again from the start.
    pub fn certify(&self, algorithm: &Algorithm) -> Result<CheckedWitness> {
        let mut bins = self.bins.clone();
        if let Some(sand) = self.sand {
            sand.fill(self.machines, &mut bins, self.score.capacity);
        }
        CheckedWitness::certify(algorithm, self.machines, self.jobs()?, Packing::new(bins))
    }
}
