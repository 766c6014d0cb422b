//! Packings from the LP: fix the machines that it is surest of, and solve again for the rest.

use super::generation::Generation;
use super::pattern::Pattern;
use crate::check::Run;
use crate::opt::completion::Completion;
use crate::opt::meter::{Meter, Spent};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// How often one path may pass over the LP's favourite.
const DETOURS: usize = 2;
/// Branch and bound gets this long on the jobs left, before the LP is asked.
const FINISH_TICKS: u64 = 400_000;
/// Random preference among patterns, so that no two dives are alike.
const NOISE: f64 = 0.1;
const WHOLE: f64 = 1.0 - 1e-4;
const MAX_DEPTH: usize = 500;

pub(super) struct Dive<'a, 'm> {
    pub capacity: u64,
    pub table: &'a mut Vec<i32>,
    pub completion: &'a mut Completion,
    pub rng: &'a mut ChaCha8Rng,
    pub meter: &'a mut Meter<'m>,
}

/// The jobs and machines not yet fixed.
#[derive(Clone)]
struct Rest {
    runs: Vec<Run>,
    machines: usize,
    fixed: Vec<(usize, Run)>,
}

impl Dive<'_, '_> {
    /// Says whether it left a packing in `completion.assignment`. Failure proves nothing.
    pub fn pack(
        &mut self,
        runs: &[Run],
        machines: usize,
        root: &mut Generation,
    ) -> Result<bool, Spent> {
        self.descend(runs, machines, root, Vec::new(), DETOURS, 0)
    }

    fn descend(
        &mut self,
        runs: &[Run],
        machines: usize,
        lp: &mut Generation,
        mut tried: Vec<Vec<Run>>,
        detours: usize,
        depth: usize,
    ) -> Result<bool, Spent> {
        if machines == 0 || depth > MAX_DEPTH {
            self.completion.assignment.shares.clear();
            return Ok(runs.is_empty());
        }
        let finish = |meter: &mut Meter| self.completion.fit(runs, machines, self.capacity, meter);
        if let Ok(makespan) = self.meter.part(FINISH_TICKS, finish) {
            return Ok(makespan.is_some());
        }
        let Some(mut mix) = lp.solve(runs, machines, self.table, self.meter)? else {
            return Ok(false);
        };
        let pool: Vec<_> = lp.patterns().collect();
        let mut base = Rest { runs: runs.to_vec(), machines, fixed: Vec::new() };
        for (pattern, value) in &mut mix {
            while *value >= WHOLE && base.fix(pattern) {
                *value -= 1.0;
            }
        }
        let jobs = |pattern: &Pattern| -> Vec<Run> {
            pattern.iter().map(|&(run, count)| Run { count, ..runs[run] }).collect()
        };
        mix.retain(|(pattern, value)| *value > 1.0 - WHOLE && !tried.contains(&jobs(pattern)));
        mix.iter_mut().for_each(|(_, value)| *value += self.rng.random_range(0.0..NOISE));
        mix.sort_by(|a, b| b.1.total_cmp(&a.1));
        if mix.is_empty() {
            mix.push((Vec::new(), 0.0));
        }
        for (detour, (pattern, _)) in mix.iter().take(detours + 1).enumerate() {
            self.meter.spend(128 * pool.len() + base.fixed.len())?;
            let mut rest = base.clone();
            rest.fix(pattern);
            let pool = rest.compact(&pool);
            let mut lp = Generation::new(
                &rest.runs,
                rest.machines,
                self.capacity,
                pool.into_iter(),
                self.meter,
            )?
            .within(lp, machines);
            if rest.machines < machines
                && self.descend(
                    &rest.runs,
                    rest.machines,
                    &mut lp,
                    tried.clone(),
                    detours - detour,
                    depth + 1,
                )?
            {
                self.completion.assignment.shares.append(&mut rest.fixed);
                return Ok(true);
            }
            tried.push(jobs(pattern));
        }
        Ok(false)
    }
}

impl Rest {
    /// Gives the last machine the jobs of `pattern` that are left. Says whether there were any.
    fn fix(&mut self, pattern: &Pattern) -> bool {
        if self.machines == 0 || pattern.iter().all(|&(run, _)| self.runs[run].count == 0) {
            return false;
        }
        self.machines -= 1;
        for &(run, count) in pattern {
            let run = &mut self.runs[run];
            let count = count.min(run.count);
            run.count -= count;
            self.fixed.extend((count > 0).then_some((self.machines, Run { count, ..*run })));
        }
        true
    }

    /// Drops the runs that are used up, and returns the patterns without them, renumbered.
    fn compact(&mut self, pool: &[Pattern]) -> Vec<Pattern> {
        let mut next = 0..;
        let number: Vec<_> =
            self.runs.iter().map(|run| if run.count > 0 { next.next() } else { None }).collect();
        self.runs.retain(|run| run.count > 0);
        let renumber = |pattern: &Pattern| {
            pattern.iter().map(|&(run, count)| Some((number[run]?, count))).collect()
        };
        pool.iter().filter_map(renumber).collect()
    }
}
