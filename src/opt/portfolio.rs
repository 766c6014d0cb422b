//! Gives each method a turn, with more work every round, until the bounds meet.

use super::assignment::Assignment;
use super::board::Board;
use super::completion::Completion;
use super::exchange::Exchange;
use super::greedy::Greedy;
use super::lp::Relaxation;
use super::meter::{Meter, Spent};
use super::subsets::{self, Subsets};
use crate::budget::Budget;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

const FIRST_TURN: u64 = 1 << 14;
/// A shorter turn is not worth starting threads for.
const PARALLEL_TURN: u64 = 1 << 21;
const MULTIFIT_PASSES: usize = 8;
/// Branch and bound settles this many jobs sooner than a heuristic could help it.
const FEW_JOBS: u64 = 16;
/// Past this many jobs a tree that has outlasted the first rounds seldom ends, and the LP decides.
const MANY_JOBS: u64 = 64;

/// Narrows the bounds on `board` until they meet or the budget ends.
pub(super) fn solve(board: &Board, budget: &Budget, threads: usize) {
    let stop = || board.open().is_none() || budget.interrupted();
    let mut meter = Meter::new(Meter::ticks_of(budget), &stop);
    let mut workers = vec![Worker::new(0)];
    if board.jobs <= FEW_JOBS {
        meter.part(FIRST_TURN, |meter| workers[0].bisect(board, meter));
    }
    meter.part(meter.left() / 2, |meter| multifit(board, meter)).ok();
    let mut turn = FIRST_TURN;
    while meter.left() > 0 && !stop() {
        // The last round shrinks, so that every method gets some of what is left.
        turn = turn.min(meter.left() / 5).max(FIRST_TURN);
        if threads > 1 && turn >= PARALLEL_TURN {
            workers.extend((workers.len()..threads).map(Worker::new));
            let ticks = turn.min(meter.left() / (2 * threads as u64));
            parallel_round(board, &mut workers, ticks, &stop);
            meter
                .spend((2 * ticks).saturating_mul(threads as u64).try_into().unwrap_or(usize::MAX))
                .ok();
        } else {
            let worker = &mut workers[0];
            meter.part(turn, |meter| worker.exchange(board, meter));
            meter.part(turn, |meter| worker.bisect(board, meter));
            meter.part(3 * turn, |meter| worker.relax(board, meter));
        }
        meter.part(turn, |meter| split_in_two(board, meter)).ok();
        turn = turn.saturating_mul(2);
    }
}

/// Bisects on the capacity at which best fit succeeds.
fn multifit(board: &Board, meter: &mut Meter) -> Result<(), Spent> {
    let mut greedy = Greedy::default();
    let mut low = board.lower();
    for _ in 0..MULTIFIT_PASSES {
        if low >= board.upper() {
            break;
        }
        meter.spend(32 * (board.runs.len() + board.machines))?;
        let capacity = low.midpoint(board.upper());
        match greedy.best_fit(board.runs, board.machines, capacity) {
            Some(makespan) => board.offer(makespan, &mut greedy.assignment),
            None => low = capacity + 1,
        }
    }
    Ok(())
}

/// On two machines, the optimum is the least sum of jobs that reaches the lower bound.
fn split_in_two(board: &Board, meter: &mut Meter) -> Result<(), Spent> {
    let affordable =
        board.jobs <= subsets::MAX_JOBS as u64 && 64 << (board.jobs / 2) < meter.left();
    if board.machines == 2 && affordable {
        let sizes: Vec<u64> =
            board.runs.iter().flat_map(|run| (0..run.count).map(|_| run.size)).collect();
        if let (_, Some(subset)) = Subsets::default().around(&sizes, board.lower() - 1, meter)? {
            let mut assignment = Assignment::default();
            for (job, &size) in sizes.iter().enumerate() {
                assignment.put((subset.members >> job & 1) as usize, size, 1);
            }
            board.refute(subset.sum - 1);
            board.offer(subset.sum, &mut assignment);
        }
    }
    Ok(())
}

/// First each thread walks and dives by its own random choices. Then all share one tree.
fn parallel_round(
    board: &Board,
    workers: &mut [Worker],
    ticks: u64,
    stop: &(dyn Fn() -> bool + Sync),
) {
    let mut tree_ticks = if board.jobs > MANY_JOBS { ticks / 8 } else { ticks };
    on_threads(workers, 2 * ticks - tree_ticks, stop, |index, worker, meter| {
        if index % 2 == 1 {
            meter.part(tree_ticks / 2, |meter| worker.bisect(board, meter));
        }
        meter.part(meter.left() / 3, |meter| worker.exchange(board, meter));
        worker.relax(board, meter);
        worker.exchange(board, meter);
    });
    while let Some((_, capacity)) = board.open() {
        let (tickets, found) = (AtomicU64::new(0), AtomicBool::new(false));
        let stop = || found.load(Relaxed) || stop();
        let outcomes =
            on_threads(workers, tree_ticks, &stop, |_, Worker { completion, .. }, meter| {
                let outcome = completion.fit_share(
                    board.runs,
                    board.machines,
                    capacity,
                    Some(&tickets),
                    meter,
                );
                if let Ok(Some(makespan)) = outcome {
                    board.offer(makespan, &mut completion.assignment);
                    found.store(true, Relaxed);
                }
                outcome
            });
        if outcomes.iter().all(|outcome| *outcome == Ok(None)) {
            board.refute(capacity);
        }
        tree_ticks /= 2;
        if !found.into_inner() || tree_ticks == 0 {
            break;
        }
    }
}

/// The outcome of `task` for each worker. One that the system refuses a thread sits out.
fn on_threads<T: Send>(
    workers: &mut [Worker],
    ticks: u64,
    stop: &(dyn Fn() -> bool + Sync),
    task: impl Fn(usize, &mut Worker, &mut Meter) -> T + Sync,
) -> Vec<T> {
    let run =
        &|(index, worker): (usize, &mut Worker)| task(index, worker, &mut Meter::new(ticks, stop));
    std::thread::scope(|scope| {
        let mut workers = workers.iter_mut().enumerate();
        let own = workers.next();
        let spawn =
            |worker| std::thread::Builder::new().spawn_scoped(scope, move || run(worker)).ok();
        let threads: Vec<_> = workers.filter_map(spawn).collect();
        let own = own.map(run);
        threads
            .into_iter()
            .map(|thread| thread.join().expect("no stage panics"))
            .chain(own)
            .collect()
    })
}

struct Worker {
    rng: ChaCha8Rng,
    exchange: Exchange,
    completion: Completion,
    relaxation: Relaxation,
}

/// A stage that runs out of ticks has already put all that it knows on the board.
impl Worker {
    fn new(index: usize) -> Self {
        Self {
            rng: ChaCha8Rng::seed_from_u64(index as u64),
            exchange: Exchange::default(),
            completion: Completion::default(),
            relaxation: Relaxation::default(),
        }
    }

    fn exchange(&mut self, board: &Board, meter: &mut Meter) {
        self.exchange.improve(board, &mut self.rng, meter).ok();
    }

    fn relax(&mut self, board: &Board, meter: &mut Meter) {
        self.relaxation.advance(board, &mut self.completion, &mut self.rng, meter).ok();
    }

    /// Branch and bound. Tight capacities are quick to refute, and the highest ends the proof.
    fn bisect(&mut self, board: &Board, meter: &mut Meter) {
        let mut halve = true;
        while let Some((lowest, highest)) = board.open() {
            let capacity = if halve { lowest.midpoint(highest) } else { highest };
            let ticks = if capacity < highest { meter.left() / 2 } else { meter.left() };
            let fit = |meter: &mut Meter| {
                self.completion.fit(board.runs, board.machines, capacity, meter)
            };
            match meter.part(ticks, fit) {
                Ok(Some(makespan)) => {
                    board.offer(makespan, &mut self.completion.assignment);
                    halve = true;
                }
                Ok(None) => {
                    board.refute(capacity);
                    halve = false;
                }
                Err(Spent) if capacity < highest => halve = false,
                Err(Spent) => break,
            }
        }
    }
}
