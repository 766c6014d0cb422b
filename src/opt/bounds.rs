//! Lower bounds that come from counting jobs.

use crate::Run;
use num_integer::Integer;

/// How many of the largest sizes, and how many jobs to a machine, the counting bound looks at.
const RUNS_TRIED: usize = 1 << 16;
const DEPTHS_TRIED: u64 = 64;

/// The larger of the average load and the largest job, for runs in any order.
pub(super) fn simple(runs: &[Run], machines: usize) -> u64 {
    let total: u64 = runs.iter().map(|run| run.size * run.count).sum();
    let largest = runs.iter().filter(|run| run.count > 0).map(|run| run.size).max();
    total.div_ceil(machines as u64).max(largest.unwrap_or(0))
}

/// The greatest common divisor of the sizes, of which every load is a multiple.
pub(super) fn grain(runs: &[Run]) -> u64 {
    let mut grain = 0;
    for run in runs {
        grain = grain.gcd(&run.size);
        if grain == 1 {
            break;
        }
    }
    grain.max(1)
}

/// The leading runs that decide whether all fit `capacity`. The others, the sand, are so small
/// that each finds room on the shortest machine, however the larger jobs lie.
pub(super) fn without_sand(mut runs: &[Run], machines: usize, capacity: u64) -> &[Run] {
    let m = machines as u128;
    let mut work: u128 = runs.iter().map(|run| u128::from(run.size * run.count)).sum();
    while let [larger @ .., last] = runs
        && (work - u128::from(last.size)) / m + u128::from(last.size) <= u128::from(capacity)
    {
        work -= u128::from(last.size * last.count);
        runs = larger;
    }
    runs
}

/// Running totals over runs sorted largest first.
#[derive(Default)]
pub(super) struct Totals {
    /// The number and the work of the jobs up to the end of each run.
    ends: Vec<(u64, u64)>,
}

impl Totals {
    /// The best bound of this module. `runs` are sorted largest first.
    pub fn bound(&mut self, runs: &[Run], machines: usize) -> u64 {
        self.counting_bound(runs, machines).next_multiple_of(grain(runs))
    }

    pub fn counting_bound(&mut self, runs: &[Run], machines: usize) -> u64 {
        self.ends.clear();
        self.ends.extend(runs.iter().scan((0, 0), |(jobs, work), run| {
            *jobs += run.count;
            *work += run.size * run.count;
            Some((*jobs, *work))
        }));
        let Some(&(jobs, total)) = self.ends.last() else { return 0 };
        let m = machines as u64;
        let one_past_even = (0..DEPTHS_TRIED).map(|k| k * m + 1).take_while(|&l| l <= jobs);
        let run_ends = self.ends.iter().take(RUNS_TRIED).map(|end| end.0).filter(|&l| l > m);
        let crowded = one_past_even.chain(run_ends).chain([jobs]).map(|l| self.crowded(runs, l, m));
        crowded.fold(total.div_ceil(m), u64::max)
    }

    /// Of the `largest` = km + r largest jobs, some r machines hold r(k + 1) or more.
    fn crowded(&self, runs: &[Run], largest: u64, m: u64) -> u64 {
        let (k, r) = ((largest - 1) / m, (largest - 1) % m + 1);
        (self.work(runs, largest) - self.work(runs, largest - r * (k + 1))).div_ceil(r)
    }

    /// The work of the `largest` largest jobs.
    fn work(&self, runs: &[Run], largest: u64) -> u64 {
        let run = self.ends.partition_point(|end| end.0 < largest);
        let (jobs, work) = self.ends[run];
        work - (jobs - largest) * runs[run].size
    }
}
