//! How many jobs of one more size still pack? That size is over half of the capacity, so a machine
//! takes one such job or none. The work does not grow with the number of machines.

use super::pattern::Pattern;
use super::richest::Richest;
use super::simplex::Simplex;
use crate::check::Run;
use crate::opt::meter::Meter;

/// What the LP pays for a job that has no place, or a machine that does not exist.
const PENALTY: f64 = 500.0;
const MOST_ROUNDS: usize = 300;
/// A round of packing may fix only empty patterns, and the LP may then answer the same for ever.
const MOST_IDLE_ROUNDS: usize = 8;
/// An amount this near to a whole number is one.
const WHOLE: f64 = 1e-4;

/// Patterns, and how many machines hold each. The new jobs are the run after the last.
pub(crate) type Groups = Vec<(Pattern, u64)>;

#[derive(Clone, Copy)]
pub(crate) struct TopUp<'a> {
    /// The jobs that must be packed.
    pub runs: &'a [Run],
    /// The runs before this one are so small that the LP leaves them out.
    pub first_exact: usize,
    pub machines: u64,
    pub capacity: u64,
    /// The size of the new jobs.
    pub size: u64,
}

/// The answer if machines may be split. Its patterns number the runs from `first_exact` on.
pub(crate) struct Relaxed {
    /// Negative if not even the given jobs pack.
    pub jobs: f64,
    /// Each pattern in use, whether a new job is beside it, and on how many machines.
    mix: Vec<(Pattern, bool, f64)>,
    duals: Vec<f64>,
}

fn load(pattern: &Pattern, runs: &[Run]) -> u64 {
    pattern.iter().map(|&(run, count)| runs[run].size * count).sum()
}

/// Without the jobs that are not to be had.
fn within(pattern: &Pattern, runs: &[Run]) -> Pattern {
    let kept = pattern.iter().map(|&(run, count)| (run, count.min(runs[run].count)));
    kept.filter(|&(_, count)| count > 0).collect()
}

impl Relaxed {
    /// Patterns for the next LP to start from, which may have the new jobs as its last run.
    pub fn patterns(&self, with_new: bool) -> Vec<Pattern> {
        let new = (self.duals.len() - 1, 1);
        let pattern = |(pattern, has_new, _): &(Pattern, bool, f64)| {
            pattern.iter().copied().chain((with_new && *has_new).then_some(new)).collect()
        };
        self.mix.iter().map(pattern).collect()
    }
}

impl TopUp<'_> {
    fn exact(&self) -> &[Run] {
        &self.runs[self.first_exact..]
    }

    /// How many the room that is left would hold, if jobs were sand.
    pub fn by_volume(&self) -> f64 {
        let work: f64 = self.runs.iter().map(|run| run.size as f64 * run.count as f64).sum();
        (self.machines as f64 * self.capacity as f64 - work) / self.size as f64
    }

    /// Column generation, from `known` patterns. It keeps down the machines that get no new job.
    pub fn relax(&self, known: &[Pattern]) -> Relaxed {
        let (runs, beside_new) = (self.exact(), self.capacity - self.size);
        let mut lp = Simplex::on_machines(runs.iter().map(|run| run.count), self.machines, PENALTY);
        let mut columns = Vec::new();
        let mut fresh = Vec::from_iter(known.iter().map(|pattern| within(pattern, runs)));
        for _ in 0..MOST_ROUNDS {
            for pattern in fresh.drain(..).filter(|it| load(it, runs) <= self.capacity) {
                let has_new = load(&pattern, runs) <= beside_new;
                lp.add_machine(&pattern, f64::from(!has_new));
                columns.push((pattern, has_new));
            }
            let pivots = 100 * (lp.rows() + 16).pow(3) as u64;
            let is_solved = lp.optimise(-1.0, &mut Meter::new(pivots, &|| false)).is_ok();
            let (mut richest, machine) = (Richest::new(runs, &lp.duals), lp.duals[runs.len()]);
            fresh.extend(richest.above(machine, beside_new));
            fresh.extend(richest.above(machine + 1.0, self.capacity));
            if fresh.is_empty() || !is_solved {
                break;
            }
        }
        let (mut jobs, mut mix) = (self.machines as f64 + WHOLE, Vec::new());
        for (column, amount) in lp.amounts().filter(|&(_, amount)| amount > WHOLE) {
            let Some((pattern, has_new)) = column.map(|column| columns[column].clone()) else {
                jobs -= PENALTY * amount.max(self.machines as f64);
                continue;
            };
            jobs -= if has_new { 0.0 } else { amount };
            mix.push((pattern, has_new, amount));
        }
        Relaxed { jobs, mix, duals: lp.duals }
    }

    /// The least capacity above this one at which more jobs might pack, to within `step`. The new
    /// jobs count as sent. `None` if it is above `most`.
    pub fn next_capacity(&self, relaxed: &Relaxed, step: u64, most: u64) -> Option<u64> {
        let (machine, duals) = relaxed.duals.split_last()?;
        let runs = [self.exact(), &[Run { size: self.size, count: 1 }]].concat();
        let mut richest = Richest::new(&runs, &[duals, &[1.0]].concat());
        let mut gainful =
            |capacity| richest.above(machine + 1.0, capacity).map(|it| load(&it, &runs));
        let (mut low, mut high) = (self.capacity, gainful(most)?);
        while high > low + step {
            let middle = low.midpoint(high);
            match gainful(middle) {
                Some(load) => high = load,
                None => low = middle,
            }
        }
        Some(high.max(self.capacity + step))
    }

    /// A packing of all the runs and up to `wanted` new jobs, and the number of those. It fixes the
    /// whole part of each amount, or else one machine, and solves the rest again. `variant` changes
    /// which machine that is.
    pub fn pack(&self, relaxed: &Relaxed, wanted: u64, variant: usize) -> Option<(u64, Groups)> {
        let (mut left, mut machines) = (self.exact().to_vec(), self.machines);
        let (mut mix, mut groups) = (relaxed.mix.clone(), Groups::new());
        let mut last_busy = 0;
        for round in 0.. {
            (round <= last_busy + MOST_IDLE_ROUNDS).then_some(())?;
            mix.sort_by(|a, b| b.2.total_cmp(&a.2));
            let mut fixed = Vec::from_iter(mix.iter().map(|it| (&it.0, (it.2 + WHOLE) as u64)));
            if fixed.first()?.1 == 0 {
                let choices = (1 + variant).min(fixed.len());
                fixed[variant * round % choices].1 = 1;
            }
            for (pattern, mut copies) in fixed {
                while let pattern @ [_, ..] = &within(pattern, &left)[..]
                    && copies.min(machines) > 0
                {
                    let possible = pattern.iter().map(|&(run, count)| left[run].count / count);
                    let taken = possible.fold(copies.min(machines), u64::min);
                    pattern.iter().for_each(|&(run, count)| left[run].count -= taken * count);
                    (copies, machines, last_busy) = (copies - taken, machines - taken, round);
                    let numbered =
                        pattern.iter().map(|&(run, count)| (run + self.first_exact, count));
                    groups.push((numbered.collect(), taken));
                }
            }
            if left.iter().all(|run| run.count == 0) {
                break;
            }
            let known = Vec::from_iter(mix.into_iter().map(|(pattern, ..)| pattern));
            let rest = TopUp { runs: &left, first_exact: 0, machines, ..*self }.relax(&known);
            mix = (rest.jobs >= 0.0 && machines > 0).then_some(rest.mix)?;
        }
        groups.push((Pattern::new(), machines));
        let mut runs = self.runs.to_vec();
        runs.push(Run { size: self.size, count: wanted });
        let placed = wanted - self.fill(&mut groups, &runs, self.runs.len());
        let is_whole =
            (0..self.first_exact).rev().all(|run| self.fill(&mut groups, &runs, run) == 0);
        groups.retain(|(pattern, machines)| *machines > 0 && !pattern.is_empty());
        is_whole.then_some((placed, groups))
    }

    /// Puts the jobs of one run in the largest gaps. Returns how many found no place.
    fn fill(&self, groups: &mut Groups, runs: &[Run], run: usize) -> u64 {
        let Run { size, count: mut left } = runs[run];
        groups.sort_by_cached_key(|(pattern, _)| load(pattern, runs));
        let mut at = 0;
        while left > 0 && at < groups.len() {
            // A lone machine that has room for all the rest saves splitting a group.
            let has_room = |it: &Pattern| (self.capacity - load(it, runs)) / size >= left;
            let lone = groups.iter().position(|(held, machines)| *machines == 1 && has_room(held));
            at = lone.unwrap_or(at);
            let (pattern, machines) = &mut groups[at];
            let each = ((self.capacity - load(pattern, runs)) / size).min(left);
            if each > 0 && *machines > 0 {
                let filled = (left / each).min(*machines);
                let others = (pattern.clone(), *machines - filled);
                pattern.push((run, each));
                (*machines, left) = (filled, left - filled * each);
                groups.splice(at + 1..at + 1, (others.1 > 0).then_some(others));
            }
            at += 1;
        }
        left
    }
}
