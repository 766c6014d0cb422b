use super::Sand;
use crate::check::{CheckedWitness, Fraction, Jobs, Packing, Result, Run};
use crate::subject::Algorithm;
use std::collections::HashMap;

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

fn singles(runs: &[Run]) -> impl Iterator<Item = u64> + '_ {
    runs.iter().flat_map(|run| (0..run.count).map(|_| run.size))
}

/// The machine on which the packing puts each job. `bins` must hold exactly these jobs.
pub(crate) fn bins_of(sizes: &[u64], bins: &[Vec<Run>]) -> Vec<usize> {
    let mut places: HashMap<u64, Vec<usize>> = HashMap::new();
    for (machine, bin) in bins.iter().enumerate() {
        singles(bin).for_each(|size| places.entry(size).or_default().push(machine));
    }
    let take = |size| places.get_mut(size).and_then(Vec::pop).expect("the bins hold every job");
    sizes.iter().map(take).collect()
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
