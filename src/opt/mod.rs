//! The offline optimum: the least makespan of given jobs on identical machines (P||Cmax).

mod assignment;
mod board;
mod bounds;
mod completion;
mod exchange;
mod greedy;
mod lp;
mod meter;
mod packer;
mod portfolio;
mod seen;
mod subsets;
#[cfg(test)]
mod tests;
mod under_model;

pub(crate) use lp::{Groups, Relaxed, TopUp};
pub(crate) use packer::Packer;

use crate::budget::Budget;
use crate::check::check_machines;
use crate::check::tally;
use crate::check::{Fraction, Jobs, Model, Packing, Result, Run, listed};
use board::Board;

/// Each thread keeps a packing and tables of its own.
const MAX_THREADS: usize = 256;

/// What is known about the least makespan: a proved lower bound and a packing in hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum {
    lower: u64,
    upper: u64,
    packing: Packing,
    model: Model,
    value: Fraction,
    best_possible: Option<Fraction>,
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
        self.best_possible == Some(self.value)
    }

    /// What the packing respects.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What the packing is worth by that model's measure. For the plain one, that
    /// is [`upper`](Self::upper).
    pub fn value(&self) -> Fraction {
        self.value
    }

    /// No allowed schedule is worth a better value, if any such bound is known.
    pub fn best_possible(&self) -> Option<Fraction> {
        self.best_possible
    }

    /// The machine of each job. Fails unless these are the jobs that were packed.
    pub fn assignment(&self, jobs: &Jobs) -> Result<Vec<usize>> {
        self.packing.check(jobs, usize::MAX)?;
        Ok(self.packing.schedule(&listed(jobs)?))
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

/// Like [`optimum`], on up to `threads` threads, which share the budget's steps.
///
/// With more than one, the packing and the bounds at the budget's end can differ between runs.
pub fn optimum_parallel(
    jobs: &Jobs,
    machines: usize,
    budget: &Budget,
    threads: usize,
) -> Result<Optimum> {
    check_machines(machines).map(|()| solve(jobs, machines, (budget, threads), None))
}

/// Stops as soon as the bounds tell whether a makespan of `capacity` is possible.
fn down_to(capacity: u64, jobs: &Jobs, machines: usize, budget: &Budget) -> Optimum {
    solve(jobs, machines, (budget, 1), Some(capacity))
}

fn solve(
    jobs: &Jobs,
    machines: usize,
    (budget, threads): (&Budget, usize),
    capacity: Option<u64>,
) -> Optimum {
    let mut runs = tally(jobs.runs());
    let zeros = runs.pop_if(|run| run.size == 0);
    let grain = bounds::grain(&runs);
    runs.iter_mut().for_each(|run| run.size /= grain);
    let mut board = first_bounds(&runs, machines, budget);
    board.question = capacity.map(|capacity| capacity / grain);
    portfolio::solve(&board, budget, threads.min(MAX_THREADS));
    let mut lists = board.lists();
    lists.iter_mut().flatten().for_each(|run| run.size *= grain);
    lists[0].extend(zeros);
    let load = |runs: &Vec<Run>| runs.iter().map(|run| run.size * run.count).sum();
    let upper = lists.iter().map(load).max().unwrap_or(0);
    let lower = board.lower() * grain;
    let (value, best_possible) = (Fraction::new(upper, 1), Some(Fraction::new(lower, 1)));
    Optimum {
        lower,
        upper,
        packing: Packing::new(lists),
        model: Model::default(),
        value,
        best_possible,
    }
}

fn first_bounds<'a>(runs: &'a [Run], machines: usize, budget: &Budget) -> Board<'a> {
    let lower = bounds::Totals::default().bound(runs, machines);
    let mut greedy = greedy::Greedy::default();
    let upper = greedy.first(runs, machines, lower);
    let board = Board::new(runs, machines, lower, upper, std::mem::take(&mut greedy.assignment));
    if lower < upper
        && !budget.interrupted()
        && let Some(makespan) = greedy.best_fit(runs, machines, lower)
    {
        board.offer(makespan, &mut greedy.assignment);
    }
    board
}

/// A lower bound on the makespan, for the price of sorting the runs. There must be a machine.
pub(crate) fn lower_bound(jobs: &Jobs, machines: usize) -> u64 {
    let runs = tally(jobs.runs().iter().filter(|run| run.size > 0));
    bounds::Totals::default().bound(&runs, machines)
}
