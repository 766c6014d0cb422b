//! Improving one strategy, a trial at a time: its shape by annealing and pruning, and its numbers by
//! differential evolution. The search plays the trials itself, and the fuzzer hands them out.

use super::mutate::acceptance_floor;
use super::strategy::range::SHARE;
use super::{Count, Mutator, Strategy};
use rand::Rng;
use rand::seq::IteratorRandom;
use rand_distr::StandardNormal;

/// Ratios this close are the same.
const SETTLED: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct Rated {
    pub ratio: f64,
    pub strategy: Strategy,
}

/// A strategy to play, and the ratio below which the result does not matter.
pub(crate) type Trial = (Strategy, f64);

pub(crate) struct Annealing {
    current: Rated,
    pub best: Rated,
}

impl Annealing {
    pub fn new(start: Rated) -> Self {
        Self { current: start.clone(), best: start }
    }

    /// Keeps `finish` as it is: pouring sand for ever is easy, and would drown every other idea.
    pub fn propose(&self, mutator: Mutator, progress: f64, rng: &mut impl Rng) -> Trial {
        let Rated { ratio, strategy: current } = &self.current;
        let mut strategy = current.clone();
        mutator.mutate(&mut strategy, rng);
        strategy.finish = current.finish;
        let floor = acceptance_floor((current, *ratio), &strategy, progress, rng);
        (strategy, floor)
    }

    pub fn accept(&mut self, trial: Rated) {
        if trial.ratio > self.best.ratio {
            self.best = trial.clone();
        }
        self.current = trial;
    }
}

/// Drops each move and ramp that gains nothing.
pub(crate) struct Pruning {
    pub best: Rated,
    /// Two for each move not yet tried: without it, and then without its ramp.
    left: usize,
}

impl Pruning {
    pub fn new(best: Rated) -> Self {
        Self { left: 2 * best.strategy.moves.len(), best }
    }

    pub fn propose(&mut self) -> Option<Trial> {
        loop {
            self.left = self.left.checked_sub(1)?;
            let (mut strategy, at) = (self.best.strategy.clone(), self.left / 2);
            if self.left % 2 == 1 {
                strategy.moves.remove(at);
            } else if strategy.moves[at].ramp.take().is_none() {
                continue;
            }
            return Some((strategy, (self.best.ratio - SETTLED).max(1.0)));
        }
    }

    pub fn accept(&mut self, trial: Rated) {
        (self.best, self.left) = (trial, self.left / 2 * 2);
    }
}

/// How widely a population is scattered at first. Numbers that are not scattered stay fixed.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    shares: f64,
    others: f64,
}

impl Spread {
    /// For what annealing leaves.
    pub const ROUGH: Self = Self { shares: 0.03, others: 0.03 };

    /// Readies a tuned strategy to be tuned again, with this many changes of shape.
    pub fn after_shaking(
        strategy: &mut Strategy,
        (mutator, machines): (Mutator, usize),
        changes: u32,
        rng: &mut impl Rng,
    ) -> Self {
        (0..changes).for_each(|_| mutator.reshape(strategy, rng));
        // On many machines plays are dear, and a lifted strategy is already close.
        let widest = (20.0 / machines as f64).clamp(0.004, 0.1);
        let width = widest * 10f64.powf(rng.random_range(-1.5..0.0));
        // A count is a whole number, and tuning settles on one too early: try the next.
        if changes == 0 && rng.random_bool(0.4) {
            nudge_a_count(strategy, machines, rng);
            return Self { shares: 0.0, others: width };
        }
        Self { shares: width, others: width }
    }
}

fn nudge_a_count(strategy: &mut Strategy, machines: usize, rng: &mut impl Rng) {
    let counts = strategy.moves.iter_mut().map(|step| &mut step.count);
    let partial = counts.filter(|count| matches!(count, Count::Share(share) if *share < 0.95));
    if let Some(Count::Share(share)) = partial.choose(rng) {
        let most = 1 + machines as i32 / 200;
        *share = (*share + f64::from(rng.random_range(-most..=most)) / machines as f64).max(0.0);
    }
}

/// The ratio is a minimum over several limits, so good strategies lie on thin ridges. Steps along
/// the differences within a population follow a ridge, where independent steps fall off it.
pub(crate) struct Evolution {
    centre: Strategy,
    spread: Spread,
    size: usize,
    /// With their numbers. They are sorted, best first, before each generation.
    members: Vec<(Rated, Vec<f64>)>,
    trials: usize,
}

impl Evolution {
    pub fn new(start: Rated, spread: Spread) -> Self {
        let (centre, genes) = (start.strategy.clone(), start.strategy.genes());
        let size = if genes.is_empty() { 1 } else { (3 * genes.len() + 4).min(40) };
        Self { centre, spread, size, members: vec![(start, genes)], trials: 0 }
    }

    /// `None` once the population has settled.
    pub fn propose(&mut self, rng: &mut impl Rng) -> Option<Trial> {
        if self.members.len() < self.size {
            return Some((self.scattered(rng), 0.0));
        }
        let (size, members) = (self.size, &mut self.members);
        let target = self.trials % size;
        if target == 0 {
            members.sort_by(|a, b| b.0.ratio.total_cmp(&a.0.ratio));
            if members[0].0.ratio - members[size - 1].0.ratio < SETTLED {
                return None;
            }
        }
        self.trials += 1;
        let [leader, plus, minus] =
            [size / 4, size, size].map(|among| &members[rng.random_range(0..among)].1);
        let ((rated, own), weight) = (&members[target], rng.random_range(0.4..1.0));
        let step = |i: usize| own[i] + weight * (leader[i] - own[i] + plus[i] - minus[i]);
        let mut strategy = self.centre.clone();
        strategy.set_genes(&Vec::from_iter((0..own.len()).map(step)));
        Some((strategy, rated.ratio))
    }

    fn scattered(&self, rng: &mut impl Rng) -> Strategy {
        // The ratio ignores scale, so one level is pinned: drifting along the scale gains nothing.
        let highest = self.centre.moves.iter().map(|step| step.level).fold(0.0, f64::max);
        let pinned = self.centre.genes().iter().rposition(|&gene| gene == highest);
        let (mut strategy, mut index) = (self.centre.clone(), 0);
        strategy.map_genes(|gene, range| {
            let width = if range == SHARE { self.spread.shares } else { self.spread.others };
            let width = if pinned == Some(index) { 0.0 } else { width };
            index += 1;
            gene + width * rng.sample::<f64, _>(StandardNormal)
        });
        strategy
    }

    pub fn accept(&mut self, trial: Rated) {
        let genes = trial.strategy.genes();
        match self.members.len() < self.size {
            true => self.members.push((trial, genes)),
            false => self.members[(self.trials - 1) % self.size] = (trial, genes),
        }
    }

    pub fn best(&self) -> &Rated {
        let rated = self.members.iter().map(|(rated, _)| rated);
        rated.rev().max_by(|a, b| a.ratio.total_cmp(&b.ratio)).expect("it has its start")
    }
}
