//! Tunes the numbers of a strategy by differential evolution.

use crate::hunt::anneal::Scored;
use crate::hunt::draw::power_of_ten;
use crate::hunt::moves::range::SHARE;
use crate::hunt::moves::{Count, Mutator, Strategy};
use rand::Rng;
use rand::seq::IteratorRandom;
use rand_distr::StandardNormal;

/// Ratios this close are the same.
pub(super) const SETTLED: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct ScoredStrategy {
    pub ratio: f64,
    pub strategy: Strategy,
}

impl Scored for ScoredStrategy {
    fn ratio(&self) -> f64 {
        self.ratio
    }
}

/// A strategy to play, and the ratio below which the result does not matter.
pub(super) type Trial = (Strategy, f64);

/// How widely a population is scattered at first. Numbers that are not scattered stay fixed.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    shares: f64,
    others: f64,
}

impl Spread {
    /// For what annealing leaves.
    pub const ROUGH: Self = Self { shares: 0.03, others: 0.03 };

    /// Readies a tuned strategy to be tuned again, with this many changes of shape.
    pub fn after_reshaping(
        strategy: &mut Strategy,
        (mutator, machines): (Mutator, usize),
        changes: u32,
        rng: &mut impl Rng,
    ) -> Self {
        (0..changes).for_each(|_| mutator.reshape(strategy, rng));
        // On many machines plays are dear, and a lifted strategy is already close.
        let widest = (20.0 / machines as f64).clamp(0.004, 0.1);
        let width = widest * power_of_ten(-1.5..0.0, rng);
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
pub(super) struct Evolution {
    centre: Strategy,
    spread: Spread,
    size: usize,
    /// With their numbers. They are sorted, best first, before each generation.
    members: Vec<(ScoredStrategy, Vec<f64>)>,
    trials: usize,
}

impl Evolution {
    pub fn new(start: ScoredStrategy, spread: Spread) -> Self {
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
        let ((scored, own), weight) = (&members[target], rng.random_range(0.4..1.0));
        let step = |i: usize| own[i] + weight * (leader[i] - own[i] + plus[i] - minus[i]);
        let mut strategy = self.centre.clone();
        strategy.set_genes(&Vec::from_iter((0..own.len()).map(step)));
        Some((strategy, scored.ratio))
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

    pub fn accept(&mut self, trial: ScoredStrategy) {
        let genes = trial.strategy.genes();
        match self.members.len() < self.size {
            true => self.members.push((trial, genes)),
            false => self.members[(self.trials - 1) % self.size] = (trial, genes),
        }
    }

    pub fn best(&self) -> &ScoredStrategy {
        let scored = self.members.iter().map(|(scored, _)| scored);
        scored.rev().max_by(|a, b| a.ratio.total_cmp(&b.ratio)).expect("it has its start")
    }
}
