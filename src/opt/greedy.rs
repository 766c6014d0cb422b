//! Packings made in one pass over runs sorted largest first.

use super::assignment::Assignment;
use crate::check::Run;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Best fit puts at most this many parts of runs on a machine, since each halves its gap.
const SHARES_PER_MACHINE: u64 = 64;

/// Scratch space, and the packing last made.
#[derive(Default)]
pub(super) struct Greedy {
    pub assignment: Assignment,
    loads: BinaryHeap<Reverse<(u64, usize)>>,
    /// Machines too full for the current size, by gap.
    closed: BinaryHeap<(u64, usize)>,
    /// The others, smallest gap last.
    open: Vec<(u64, usize)>,
}

impl Greedy {
    /// Some packing, whatever the input, and its makespan. `lower` is at least the simple bound.
    pub fn first(&mut self, runs: &[Run], machines: usize, lower: u64) -> u64 {
        let m = machines as u64;
        let shares: u64 = runs.iter().map(|run| run.count.min(m)).sum();
        if shares <= 2 * runs.len() as u64 + SHARES_PER_MACHINE * m {
            return self.longest_first(runs, machines);
        }
        // LPT would spread every run over every machine, which takes too much memory.
        let mut room = runs.last().map_or(1, |run| run.size);
        loop {
            if let Some(makespan) = self.best_fit(runs, machines, lower.saturating_add(room)) {
                return makespan;
            }
            room = room.saturating_mul(4);
        }
    }

    /// LPT: each job goes to the shortest machine.
    fn longest_first(&mut self, runs: &[Run], machines: usize) -> u64 {
        self.assignment.shares.clear();
        self.loads.clear();
        self.loads.extend((0..machines).map(|machine| Reverse((0, machine))));
        for &run in runs {
            let left = if run.count > 2 * machines as u64 { self.pour(run) } else { run.count };
            for _ in 0..left {
                let mut shortest = self.loads.peek_mut().expect("there is a machine");
                shortest.0.0 += run.size;
                self.assignment.put(shortest.0.1, run.size, 1);
            }
        }
        self.loads.iter().map(|load| load.0.0).max().unwrap_or(0)
    }

    /// Fills the machines to the highest level that `run` reaches. Returns the jobs left over.
    fn pour(&mut self, run: Run) -> u64 {
        let mut loads = std::mem::take(&mut self.loads).into_vec();
        loads.sort_unstable_by_key(|load| load.0);
        let layers = |load: &Reverse<(u64, usize)>| u128::from(load.0.0 / run.size);
        let (mut below, mut level) = (u128::from(run.count), u128::MAX);
        for (shorter, load) in loads.iter().enumerate() {
            below += layers(load);
            level = level.min(below / (shorter as u128 + 1));
        }
        let mut left = run.count;
        for load in &mut loads {
            let count = level.saturating_sub(layers(load)) as u64;
            if count > 0 {
                load.0.0 += count * run.size;
                left -= count;
                self.assignment.put(load.0.1, run.size, count);
            }
        }
        self.loads = loads.into();
        left
    }

    /// Each job goes to the fullest machine on which it ends by `capacity`. Returns the makespan.
    pub fn best_fit(&mut self, runs: &[Run], machines: usize, capacity: u64) -> Option<u64> {
        self.assignment.shares.clear();
        self.open.clear();
        self.closed.clear();
        let mut unused = 0..machines;
        let mut least_gap = capacity;
        for &Run { size, mut count } in runs {
            if size > capacity {
                return None;
            }
            // Sizes fall, so a machine that reopens has a smaller gap than any that is open.
            while self.closed.peek().is_some_and(|&(gap, _)| gap >= size) {
                self.open.extend(self.closed.pop());
            }
            while count > 0 {
                let (gap, machine) =
                    self.open.pop().or_else(|| Some((capacity, unused.next()?)))?;
                let taken = if count == 1 { 1 } else { count.min(gap / size) };
                let gap = gap - taken * size;
                self.assignment.put(machine, size, taken);
                count -= taken;
                least_gap = least_gap.min(gap);
                if gap >= size {
                    self.open.push((gap, machine));
                } else {
                    self.closed.push((gap, machine));
                }
            }
        }
        Some(capacity - least_gap)
    }
}
