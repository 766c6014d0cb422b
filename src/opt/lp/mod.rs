//! The LP of bin packing, with one column for each way to load a machine.
//!
//! Floats only propose. A capacity is refuted when whole-number weights on the jobs add up to
//! more than the machines can carry, and `knapsack` works that out exactly.

mod dive;
mod knapsack;
mod simplex;

use super::board::Board;
use super::bounds::without_sand;
use super::completion::Completion;
use super::meter::{Meter, Spent};
use crate::Run;
use knapsack::Knapsack;
use rand_chacha::ChaCha8Rng;
use simplex::Simplex;

/// The basis is dense, so memory grows with the square of the number of sizes.
const MAX_SIZES: usize = 1000;
/// With more jobs to a machine the LP adds little to the average load.
const MAX_JOBS_PER_MACHINE: u64 = 16;
/// Columns kept from one LP for the next, for each row.
const KEPT_PER_ROW: usize = 6;
/// With this much of a machine to spare, a better solution is not worth its time.
const AMPLE: f64 = 0.5;

/// The load of one machine, as `(run, count)` pairs in the order of the runs.
type Pattern = Vec<(usize, u64)>;
/// Patterns, and how many machines get each.
type Mix = Vec<(Pattern, f64)>;

/// What the LP stage keeps between its turns.
#[derive(Default)]
pub(super) struct Relaxation {
    pool: Vec<Pattern>,
    /// The least capacity that the LP is known not to refute.
    feasible: Option<u64>,
    refuted_once: bool,
    dives: u64,
}

impl Relaxation {
    /// Raises the lower bound as far as the LP can, then looks for a packing near it.
    pub fn advance(
        &mut self,
        board: &Board,
        completion: &mut Completion,
        rng: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Result<(), Spent> {
        while let Some((lowest, highest)) = board.open() {
            let ceiling = self.feasible.map_or(highest, |known| highest.min(known - 1));
            let bounding = lowest <= ceiling;
            let capacity = match bounding {
                true if self.refuted_once => lowest.midpoint(ceiling),
                true => lowest,
                // The LP's bound is usually the optimum, but a dive must not stake all on that.
                false => {
                    [lowest, lowest.midpoint(highest), lowest, highest][self.dives as usize % 4]
                }
            };
            meter.spend(16 * board.runs.len())?;
            let runs = without_sand(board.runs, board.machines, capacity);
            let jobs: u64 = runs.iter().map(|run| run.count).sum();
            if runs.len() > MAX_SIZES || jobs > MAX_JOBS_PER_MACHINE * board.machines as u64 {
                break;
            }
            if bounding {
                match solve(runs, board.machines, capacity, &mut self.pool, meter)? {
                    Some(_) => self.feasible = Some(capacity),
                    None => {
                        self.refuted_once = true;
                        board.refute(capacity);
                    }
                }
                continue;
            }
            self.dives += 1;
            let mut dive = dive::Dive { capacity, completion, rng, meter };
            if dive.pack(runs, board.machines, self.pool.clone())? {
                let makespan =
                    completion.add_sand(&board.runs[runs.len()..], board.machines, capacity);
                board.offer(makespan, &mut completion.plan);
                self.dives = 0;
            }
        }
        Ok(())
    }
}

/// A fractional packing, or `None` with a proof that no packing fits. Starts from the patterns of
/// `pool` that are still possible, and leaves the most promising ones there.
fn solve(
    runs: &[Run],
    machines: usize,
    capacity: u64,
    pool: &mut Vec<Pattern>,
    meter: &mut Meter,
) -> Result<Option<Mix>, Spent> {
    meter.spend(
        runs.len() * runs.len() + 32 * pool.len() + capacity.min(1 << 12) as usize * runs.len() / 4,
    )?;
    let mut lp = Simplex::new(runs.iter().map(|run| run.count));
    let possible = |pattern: &Pattern| {
        pattern.iter().all(|&(run, count)| runs.get(run).is_some_and(|run| count <= run.count))
            && load(runs, pattern) <= capacity
    };
    lp.columns.extend(pool.drain(..).filter(possible));
    let feasible = generate(&mut lp, runs, machines, capacity, meter);
    let mix = lp.solution().map(|(pattern, value)| (pattern.clone(), value)).collect();
    let generated = lp.columns.split_off(runs.len());
    let mut ranked: Vec<_> =
        generated.into_iter().map(|pattern| (lp.reduced_cost(&pattern), pattern)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    pool.extend(ranked.into_iter().take(KEPT_PER_ROW * runs.len()).map(|(_, pattern)| pattern));
    Ok(feasible?.then_some(mix))
}

/// Column generation. Returns false only with a proof that the machines are too few.
fn generate(
    lp: &mut Simplex,
    runs: &[Run],
    machines: usize,
    capacity: u64,
    meter: &mut Meter,
) -> Result<bool, Spent> {
    let mut knapsack = Knapsack::new(runs, capacity);
    let volume = runs.iter().map(|run| run.size * run.count).sum::<u64>() as f64 / capacity as f64;
    let enough = (machines as f64 - AMPLE).max(volume.midpoint(machines as f64));
    loop {
        lp.optimise(meter)?;
        if lp.solution().map(|(_, value)| value).sum::<f64>() <= enough {
            return Ok(true);
        }
        let mut priced = knapsack.price(&lp.duals, meter)?;
        if priced.machines_needed > machines as u128 {
            return Ok(false);
        }
        priced.patterns.retain(|pattern| lp.reduced_cost(pattern) < -1e-7);
        if priced.patterns.is_empty() {
            return Ok(true);
        }
        meter.spend(128 * priced.patterns.len())?;
        lp.columns.append(&mut priced.patterns);
    }
}

fn load(runs: &[Run], pattern: &Pattern) -> u64 {
    pattern.iter().map(|&(run, count)| runs[run].size * count).sum()
}
