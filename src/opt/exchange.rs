//! Local search: share out the jobs of two machines anew, by subset sum.

use super::assignment::Assignment;
use super::board::Board;
use super::meter::{Meter, Spent};
use super::subsets::{self, Subsets};
use crate::check::Run;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// The jobs that an ordinary move takes off two machines. Long stalls raise it.
const POOL: usize = 12;
/// Moves without gain, for each machine, before one that loses is accepted.
const PATIENCE: usize = 40;
/// A job that comes back looks this far down the list for its run.
const MERGE_WINDOW: usize = 32;

/// A packing that wanders. It lowers the sum of the squared overloads above a target.
#[derive(Default)]
pub(super) struct Exchange {
    lists: Vec<Vec<Run>>,
    loads: Vec<u64>,
    /// The best makespan that this walk has had.
    best: u64,
    stalls: usize,
    pool: Vec<(u64, usize)>,
    sizes: Vec<u64>,
    subsets: Subsets,
}

impl Exchange {
    pub fn improve(
        &mut self,
        board: &Board,
        rng: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Result<(), Spent> {
        if self.lists.is_empty() || board.upper() < self.best {
            meter.spend(32 * (board.runs.len() + board.machines))?;
            self.lists = board.lists();
            let load = |list: &Vec<Run>| list.iter().map(|run| run.size * run.count).sum();
            self.loads = self.lists.iter().map(load).collect();
            self.best = board.upper();
        }
        while let Some((lowest, highest)) = board.open() {
            let target = if self.stalls.is_multiple_of(2) { lowest } else { highest };
            // A move of the largest pool still leaves time for many more.
            let affordable = 2 * (meter.left() >> 10).max(1).ilog2() as usize;
            let pool = (POOL + self.stalls).min(affordable).clamp(POOL, subsets::MAX_JOBS);
            let stalled = self.descend(target, pool, rng, meter);
            self.report(board);
            if stalled? {
                self.stalls += 1;
                let pair = self.pick(target, rng, meter)?;
                self.share_out(pair, target, POOL, true, rng, meter)?;
            }
        }
        Ok(())
    }

    fn report(&mut self, board: &Board) {
        let makespan = self.loads.iter().copied().max().unwrap_or(0);
        self.best = self.best.min(makespan);
        if makespan < board.upper() {
            let lists = self.lists.iter().enumerate();
            let shares =
                lists.flat_map(|(machine, list)| list.iter().map(move |&run| (machine, run)));
            board.offer(makespan, &mut Assignment { shares: shares.collect() });
        }
    }

    /// Makes moves until no load is above `target`, or until it stalls. Says whether it stalled.
    fn descend(
        &mut self,
        target: u64,
        pool: usize,
        rng: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Result<bool, Spent> {
        meter.spend(self.loads.len())?;
        let mut overloaded = self.loads.iter().filter(|&&load| load > target).count();
        let mut idle = 0;
        while overloaded > 0 && idle < PATIENCE * self.loads.len() {
            let pair = self.pick(target, rng, meter)?;
            let over =
                |loads: &[u64]| pair.iter().filter(|&&machine| loads[machine] > target).count();
            overloaded -= over(&self.loads);
            let pool = if idle % 8 == 7 { pool } else { POOL };
            let gained = self.share_out(pair, target, pool, false, rng, meter)?;
            overloaded += over(&self.loads);
            idle = if gained { 0 } else { idle + 1 };
        }
        Ok(overloaded > 0)
    }

    /// Two machines: often one that is overloaded, and often one that has room.
    fn pick(
        &self,
        target: u64,
        rng: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Result<[usize; 2], Spent> {
        let machines = self.loads.len();
        let mut find = |wanted: std::cmp::Ordering, chance: f64| {
            let start = rng.random_range(0..machines);
            let mut cycle = (start..machines).chain(0..start);
            let seek = rng.random_bool(chance);
            let steps = cycle.position(|at| !seek || self.loads[at].cmp(&target) == wanted);
            meter.spend(64 + steps.unwrap_or(machines))?;
            Ok((start + steps.unwrap_or(0)) % machines)
        };
        let tall = find(std::cmp::Ordering::Greater, 0.6)?;
        let short = find(std::cmp::Ordering::Less, 0.4)?;
        let other =
            if short == tall { (tall + rng.random_range(1..machines)) % machines } else { short };
        Ok(if rng.random() { [tall, other] } else { [other, tall] })
    }

    /// One move, undone if it loses and is not `forced`. Says whether it gained.
    fn share_out(
        &mut self,
        pair: [usize; 2],
        target: u64,
        pool: usize,
        forced: bool,
        rng: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Result<bool, Spent> {
        let [first, second] = pair;
        let both = self.loads[first] + self.loads[second];
        self.draw(pair, pool, rng);
        // One job of each machine must end on the first, or the best move would often be none.
        let (tied, free) = self.pool.split_at(self.pool.len().min(2));
        let work = |jobs: &[(u64, usize)], from| {
            jobs.iter().filter(|job| job.1 == from).map(|job| job.0).sum::<u64>()
        };
        let fixed = self.loads[first] - work(free, first) + work(tied, second);
        self.sizes.clear();
        self.sizes.extend(free.iter().map(|job| job.0));
        let aim = match both.saturating_sub(target) {
            least if least <= target => rng.random_range(least..=target.min(both)),
            _ => both / 2,
        };
        let overload = |load: u64| u128::from(load.saturating_sub(target)).pow(2);
        let cost = |load: u64| overload(load) + overload(both - load);
        let found = meter
            .spend(40 * self.pool.len())
            .and_then(|()| self.subsets.around(&self.sizes, aim.saturating_sub(fixed), meter));
        let before = cost(self.loads[first]);
        let chosen = found.as_ref().ok().and_then(|&(below, above)| {
            let best =
                [below].into_iter().chain(above).min_by_key(|subset| cost(fixed + subset.sum));
            best.filter(|subset| forced || cost(fixed + subset.sum) <= before)
        });
        for (job, &(size, from)) in self.pool.iter().enumerate() {
            let to = match chosen {
                Some(subset) if job < 2 || subset.members >> (job - 2) & 1 == 1 => first,
                Some(_) => second,
                None => from,
            };
            self.loads[from] -= size;
            self.loads[to] += size;
            put(&mut self.lists[to], size);
        }
        found.map(|_| cost(self.loads[first]) < before)
    }

    /// Moves up to `jobs` random jobs to the pool, from each machine in turn. The loads stay.
    fn draw(&mut self, pair: [usize; 2], jobs: usize, rng: &mut ChaCha8Rng) {
        self.pool.clear();
        for turn in 0..jobs {
            let order = [pair[turn % 2], pair[1 - turn % 2]];
            let Some(machine) = order.into_iter().find(|&at| !self.lists[at].is_empty()) else {
                break;
            };
            let list = &mut self.lists[machine];
            let at = rng.random_range(0..list.len());
            self.pool.push((list[at].size, machine));
            list[at].count -= 1;
            if list[at].count == 0 {
                list.swap_remove(at);
            }
        }
    }
}

fn put(list: &mut Vec<Run>, size: u64) {
    match list.iter_mut().rev().take(MERGE_WINDOW).find(|run| run.size == size) {
        Some(run) => run.count += 1,
        None => list.push(Run { size, count: 1 }),
    }
}
