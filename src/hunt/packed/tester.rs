//! Asks an offline scheduler, and counts the questions.

use super::{PackedList, fresh};
use crate::budget::Budget;
use crate::check::{Heuristic, Result, Run};
use crate::opt::Packer;
use crate::subject::Algorithm;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const PACKING_NODES: u64 = 50;
/// A stand-in is judged on this many lists, and on at most this many machines.
const PROBES: usize = 200;
const PROBED_MACHINES: usize = 16;

pub(crate) struct Tester<'a> {
    pub algorithm: &'a Algorithm,
    budget: Budget,
    packer: Packer,
    pub evaluations: u64,
}

/// A list, and how the scheduler did on it.
#[derive(Clone, Debug)]
pub(crate) struct Tested {
    pub list: PackedList,
    pub chosen: Vec<usize>,
    /// The scheduler's tallest machine, and its load.
    pub tallest: usize,
    pub makespan: u64,
    pub capacity: u64,
}

impl Tested {
    /// For steering the search only.
    pub fn ratio(&self) -> f64 {
        self.makespan as f64 / self.capacity.max(1) as f64
    }

    /// Of equal ratios, the one with fewer jobs is the better, and then the one with smaller.
    pub fn beats(&self, other: &Self) -> bool {
        let cross = |a: &Self, b: &Self| u128::from(a.makespan) * u128::from(b.capacity.max(1));
        (cross(self, other), other.list.jobs.len(), other.capacity)
            > (cross(other, self), self.list.jobs.len(), self.capacity)
    }
}

impl<'a> Tester<'a> {
    pub fn new(algorithm: &'a Algorithm, budget: Budget) -> Self {
        Self { algorithm, budget, packer: Packer::default(), evaluations: 0 }
    }

    /// The share of its evaluations that it has used.
    pub fn progress(&self) -> f64 {
        self.evaluations as f64 / self.budget.step_limit().unwrap_or(u64::MAX) as f64
    }

    pub fn exhausted(&self) -> bool {
        self.progress() >= 1.0 || self.budget.interrupted()
    }

    /// Brings the list within the scheduler's limits, and sends it.
    pub fn test(&mut self, list: PackedList) -> Result<Tested> {
        self.evaluations += 1;
        let list = list.within(self.algorithm.accepts());
        let chosen = match list.jobs.is_empty() {
            true => Vec::new(),
            false => self.algorithm.assign(&list.sizes(), list.machines)?,
        };
        let mut loads = vec![0; list.machines];
        list.jobs.iter().zip(&chosen).for_each(|(job, &machine)| loads[machine] += job.size);
        let (makespan, tallest) = loads.into_iter().zip(0..).max().expect("there is a machine");
        Ok(Tested { capacity: list.capacity(), list, chosen, tallest, makespan })
    }

    /// The same jobs in a packing below `cutoff`, if a short search finds one.
    pub fn repacked(&mut self, list: &PackedList, cutoff: u64) -> Option<PackedList> {
        let runs: Vec<Run> = list.jobs.iter().map(|job| Run { size: job.size, count: 1 }).collect();
        self.packer.makespan_below(&runs, list.machines, 0, cutoff, PACKING_NODES)?;
        Some(PackedList::new(&list.sizes(), &self.packer.packing(), list.machines))
    }
}

/// The built-in heuristic that gives a black box's makespan most often, if on nine in ten of the
/// lists on which it is not optimal.
pub(crate) fn resembling(
    subject: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Option<Heuristic>> {
    let machines = subject.accepts().machines.unwrap_or(machines.min(PROBED_MACHINES));
    let (rng, mut tester) = (&mut ChaCha8Rng::seed_from_u64(0), Tester::new(subject, stop.clone()));
    let (mut telling, mut agreed) = (0, Heuristic::ALL.map(|heuristic| (0, heuristic)));
    for _ in (0..PROBES).take_while(|_| !stop.interrupted()) {
        let list = fresh(machines, subject.accepts(), rng);
        let own = tester.test(list.scaled_to(list.capacity().max(200)))?;
        if own.makespan > own.capacity {
            telling += 1;
            for (count, heuristic) in &mut agreed {
                let other = Tester::new(&(*heuristic).into(), Budget::unlimited())
                    .test(own.list.clone())?;
                *count += usize::from(other.makespan == own.makespan);
            }
        }
    }
    let best = agreed.into_iter().rev().max_by_key(|&(count, _)| count);
    Ok(best.filter(|&(count, _)| 10 * count > 9 * telling).map(|(_, heuristic)| heuristic))
}
