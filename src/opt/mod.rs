//! The offline optimum: the least makespan of given jobs on identical machines (P||Cmax).

mod bounds;
mod branch;
mod greedy;
mod meter;
mod packer;
mod plan;

pub(crate) use packer::Packer;

use crate::jobs::tally;
use crate::limits::check_machines;
use crate::{Budget, Jobs, Packing, Result};
use meter::Meter;

/// What is known about the least makespan: a proved lower bound and a packing in hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum {
    lower: u64,
    upper: u64,
    packing: Packing,
}

impl Optimum {
    /// No packing has a smaller makespan than this.
    pub fn lower(&self) -> u64 {
        self.lower
    }

    /// The makespan of [`packing`](Self::packing).
    pub fn upper(&self) -> u64 {
        self.upper
    }

    /// Whether the two bounds meet.
    pub fn is_optimal(&self) -> bool {
        self.lower == self.upper
    }

    /// The best packing found, with one list for each machine.
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// Takes the packing.
    pub fn into_packing(self) -> Packing {
        self.packing
    }
}

/// Finds the least makespan of `jobs`, or bounds on it if `budget` ends first.
///
/// Uses one thread. A budget of 0 steps gives the counting bounds and the greedy packings.
/// Fails only if `machines` is 0 or past the limit.
///
/// ```
/// use ratiohunt::{Budget, Jobs, optimum};
///
/// let jobs = Jobs::from_sizes([98, 89, 65, 56, 51, 20, 15])?;
/// let best = optimum(&jobs, 2, &Budget::unlimited())?;
/// assert!(best.is_optimal());
/// assert_eq!(best.packing().check(&jobs, 2)?, 198);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn optimum(jobs: &Jobs, machines: usize, budget: &Budget) -> Result<Optimum> {
    optimum_parallel(jobs, machines, budget, 1)
}

/// Like [`optimum`], on up to `threads` threads.
pub fn optimum_parallel(
    jobs: &Jobs,
    machines: usize,
    budget: &Budget,
    _threads: usize,
) -> Result<Optimum> {
    check_machines(machines)?;
    let runs = tally(jobs.runs().iter().copied());
    let mut lower = bounds::Totals::default().bound(&runs, machines);
    let mut greedy = greedy::Greedy::default();
    let mut upper = greedy.first(&runs, machines, lower);
    let mut plan = std::mem::take(&mut greedy.plan);
    let stop = || budget.interrupted();
    let mut meter = Meter::new(Meter::ticks_of(budget), &stop);
    let (mut low, mut capacity) = (lower, lower);
    while low < upper {
        match greedy.best_fit(&runs, machines, capacity) {
            Some(makespan) => {
                upper = makespan;
                std::mem::swap(&mut plan, &mut greedy.plan);
            }
            None => low = capacity + 1,
        }
        capacity = low.midpoint(upper);
        if meter.spend(32 * (runs.len() + machines)).is_err() {
            break;
        }
    }
    let mut branch = branch::Branch::default();
    while lower < upper {
        match branch.fit(&runs, machines, upper - 1, &mut meter) {
            Ok(Some(makespan)) => {
                upper = makespan;
                std::mem::swap(&mut plan, &mut branch.plan);
            }
            Ok(None) => lower = upper,
            Err(_) => break,
        }
    }
    Ok(Optimum { lower, upper, packing: plan.packing(machines) })
}

/// A lower bound on the makespan, for the price of sorting the runs. There must be a machine.
pub(crate) fn lower_bound(jobs: &Jobs, machines: usize) -> u64 {
    bounds::Totals::default().bound(&tally(jobs.runs().iter().copied()), machines)
}
