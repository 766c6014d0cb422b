//! Sends lists to the subject, and counts them.

use super::PackedList;
use super::tuned::PACKING_NODES;
use crate::budget::Budget;
use crate::check::{Result, Run};
use crate::hunt::anneal::Scored;
use crate::opt::Packer;
use crate::subject::Algorithm;

pub(crate) struct Scorer<'a> {
    pub algorithm: &'a Algorithm,
    budget: Budget,
    packer: Packer,
    /// Lists sent, and other work that costs as much.
    pub evaluations: u64,
    pub lists_sent: u64,
}

/// A list, and how the scheduler did on it.
#[derive(Clone, Debug)]
pub(crate) struct ScoredList {
    pub list: PackedList,
    pub schedule: Vec<usize>,
    /// The scheduler's tallest machine, and its load.
    pub tallest: usize,
    pub makespan: u64,
    pub capacity: u64,
}

impl Scored for ScoredList {
    fn ratio(&self) -> f64 {
        self.makespan as f64 / self.capacity.max(1) as f64
    }

    /// Of equal ratios, the one with fewer jobs is the better, and then the one with smaller.
    fn beats(&self, other: &Self) -> bool {
        let cross = |a: &Self, b: &Self| u128::from(a.makespan) * u128::from(b.capacity.max(1));
        (cross(self, other), other.list.jobs.len(), other.capacity)
            > (cross(other, self), self.list.jobs.len(), self.capacity)
    }
}

impl<'a> Scorer<'a> {
    pub fn new(algorithm: &'a Algorithm, budget: Budget) -> Self {
        Self { algorithm, budget, packer: Packer::default(), evaluations: 0, lists_sent: 0 }
    }

    /// The share of its evaluations that it has used.
    pub fn progress(&self) -> f64 {
        self.evaluations as f64 / self.budget.step_limit().unwrap_or(u64::MAX) as f64
    }

    pub fn exhausted(&self) -> bool {
        self.budget.is_spent(self.evaluations)
    }

    /// Brings the list within the scheduler's limits, and sends it.
    pub fn score(&mut self, list: PackedList) -> Result<ScoredList> {
        let list = list.within(self.algorithm.accepts());
        self.evaluations += 1;
        self.lists_sent += u64::from(!list.jobs.is_empty());
        let schedule = match list.jobs.is_empty() {
            true => Vec::new(),
            false => self.algorithm.assign(&list.sizes(), list.machines)?,
        };
        let sizes = list.jobs.iter().map(|job| job.size);
        let loads = list.model().loads(sizes.zip(schedule.iter().copied()));
        let makespan = list.model().value_of_loads(&loads);
        let tallest = loads.iter().rposition(|&load| load == makespan).unwrap_or(0);
        Ok(ScoredList { capacity: list.capacity(), list, schedule, tallest, makespan })
    }

    /// The same jobs in a packing below `cutoff`, if a short search finds one.
    pub fn repacked(&mut self, list: &PackedList, cutoff: u64) -> Option<PackedList> {
        let runs: Vec<Run> = list.jobs.iter().map(|job| Run { size: job.size, count: 1 }).collect();
        self.packer.makespan_below(&runs, list.machines, 0, cutoff, PACKING_NODES)?;
        Some(PackedList::new(&list.sizes(), &self.packer.packing(), list.machines))
    }
}
