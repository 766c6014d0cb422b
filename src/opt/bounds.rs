//! Lower bounds that come from counting jobs.

use crate::check::Run;
use num_integer::Integer;

/// How many jobs to a machine the counting bound looks at.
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

    fn counting_bound(&mut self, runs: &[Run], machines: usize) -> u64 {
        let mut bound = 0;
        self.any_crowd(runs, machines, |work, machines| {
            if exceeds(work, machines, bound) {
                bound = work.div_ceil(machines);
            }
            false
        });
        bound
    }

    /// Whether the counting bound is above `capacity`.
    pub fn refutes(&mut self, runs: &[Run], machines: usize, capacity: u64) -> bool {
        self.any_crowd(runs, machines, |work, machines| exceeds(work, machines, capacity))
    }

    /// Asks `test` about amounts of work that some machines must hold, and how many machines.
    ///
    /// Of the km + r largest jobs, some r machines hold r(k + 1) or more.
    fn any_crowd(
        &mut self,
        runs: &[Run],
        machines: usize,
        mut test: impl FnMut(u64, u64) -> bool,
    ) -> bool {
        self.ends.clear();
        self.ends.extend(runs.iter().scan((0, 0), |(jobs, work), run| {
            *jobs += run.count;
            *work += run.size * run.count;
            Some((*jobs, *work))
        }));
        let Some(&(jobs, total)) = self.ends.last() else { return false };
        let m = machines as u64;
        // The work of the largest jobs. The run in which they end is looked for from `near`.
        let work = |largest: u64, near: &mut usize| {
            while *near > 0 && self.ends[*near - 1].0 >= largest {
                *near -= 1;
            }
            while self.ends[*near].0 < largest {
                *near += 1;
            }
            let (jobs, work) = self.ends[*near];
            work - (jobs - largest) * runs[*near].size
        };
        let (mut end, mut start) = (0, 0);
        for k in (0..DEPTHS_TRIED).take_while(|k| k * m < jobs) {
            let mut r = 1;
            while r <= m && k * m + r <= jobs {
                let crowd = work(k * m + r, &mut end) - work(k * (m - r), &mut start);
                if test(crowd, r) {
                    return true;
                }
                // Within a run, only its end is tried.
                r = (self.ends[end].0 - k * m).max(r + 1);
            }
        }
        let (k, r) = ((jobs - 1) / m, (jobs - 1) % m + 1);
        test(total, m) || test(total - work(k * (m - r), &mut start), r)
    }
}

fn exceeds(work: u64, machines: u64, capacity: u64) -> bool {
    u128::from(work) > u128::from(machines) * u128::from(capacity)
}
