//! Random strategies and random changes to them, for the search and the fuzzer alike.

use super::{Action, Count, Move, Ramp, Sand, Strategy};
use crate::hunt::draw::{power_of_ten, weighted};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;

/// On very many machines, the sand is made coarser to stay near this many jobs.
const MOST_SAND_JOBS: u64 = 10_000_000;

// The weights and chances in this file were set by trial, on cold searches of ALG_α.

/// The share of changes that leave the shape as it is.
const JITTER_SHARE: f64 = 0.7;

/// A change of shape. One that does not apply to a strategy adds a move.
#[derive(Clone, Copy)]
enum Reshape {
    ToggleFinish,
    ToggleSand,
    NewSand,
    DropMove,
    NewAction,
    NewCount,
    ToggleRamp,
    SplitMove,
    AddMove,
}

const RESHAPINGS: &[(Reshape, u32)] = &[
    (Reshape::ToggleFinish, 1),
    (Reshape::ToggleSand, 1),
    (Reshape::NewSand, 2),
    (Reshape::DropMove, 2),
    (Reshape::NewAction, 2),
    (Reshape::NewCount, 2),
    (Reshape::ToggleRamp, 2),
    (Reshape::SplitMove, 2),
    (Reshape::AddMove, 2),
];

#[derive(Clone, Copy)]
enum CountKind {
    PartOfARound,
    OneRound,
    Rest,
    AFew,
}

const COUNTS: &[(CountKind, u32)] = &[
    (CountKind::PartOfARound, 4),
    (CountKind::OneRound, 3),
    (CountKind::Rest, 2),
    (CountKind::AFew, 1),
];

/// The limits within which strategies are drawn.
#[derive(Clone, Copy)]
pub(crate) struct Mutator {
    pub most_grains: u32,
    pub most_halvings: u32,
    /// Whether new moves may ask where a job would go, which costs a black box dearly.
    pub steers: bool,
}

impl Mutator {
    pub const MOST_MOVES: usize = 8;
    pub const FINEST: Self =
        Self { most_grains: Sand::MOST_GRAINS, most_halvings: u32::MAX, steers: true };

    /// Sand as fine as can be poured quickly: a program pays for every grain at every play.
    pub fn suited_to(algorithm: &crate::subject::Algorithm, machines: usize) -> Self {
        let policy = algorithm.rule().and_then(|r| crate::subject::Policy::new(r, machines).ok());
        let m = machines as u64;
        let affordable = match policy {
            _ if algorithm.is_program() => return Self::FINEST.within(12),
            Some(policy) if policy.threshold_after().is_none() => 1_000_000 / m,
            _ => 50_000_000 / (m * m.max(200)),
        };
        let most_grains = affordable.clamp(16, Sand::MOST_GRAINS.into()) as u32;
        Self { most_grains, ..Self::FINEST }.within((MOST_SAND_JOBS / m).max(12))
    }

    /// Allows at most this many grains of all sizes for each machine, but at least one.
    pub fn within(self, grains: u64) -> Self {
        let grains = grains.clamp(1, 2 * u64::from(Sand::MOST_GRAINS)) as u32;
        let coarse = self.most_grains.min(grains - (2 * grains / 3).min(12));
        Self { most_grains: coarse, most_halvings: self.most_halvings.min(grains - coarse), ..self }
    }

    pub fn sand(self, grains: u32) -> Sand {
        let fine = Sand::fine(grains.clamp(1, self.most_grains));
        Sand { halvings: fine.halvings.min(self.most_halvings), ..fine }
    }

    /// The strategy, with its sand brought within these limits.
    pub fn suit(self, strategy: &Strategy) -> Strategy {
        let mut strategy = strategy.clone();
        let sand = strategy.sand.map(|sand| self.sand(sand.grains));
        strategy.set_sand(sand.zip(strategy.depth()));
        strategy
    }

    /// Powers of two only, so that few sands need pouring.
    fn random_sand(self, rng: &mut impl Rng) -> Sand {
        let most = if rng.random_bool(0.8) { 6 } else { Sand::MOST_GRAINS.ilog2() };
        self.sand(1 << rng.random_range(0..=most))
    }

    pub fn random(self, rng: &mut impl Rng) -> Strategy {
        let sand =
            rng.random_bool(0.75).then(|| (self.random_sand(rng), rng.random::<f64>() * 0.5));
        let mut moves: Vec<Move> =
            (0..rng.random_range(0..=4)).map(|_| self.random_move(rng)).collect();
        // Small jobs after large ones rarely hurt an algorithm.
        moves.sort_by(|a, b| a.level.total_cmp(&b.level));
        let sand = sand.map(|(sand, depth)| (sand, depth.max(0.01)));
        Strategy::new(sand, moves, rng.random_bool(0.8))
    }

    /// Makes one change: usually to the numbers, sometimes to the shape.
    pub fn mutate(self, strategy: &mut Strategy, rng: &mut impl Rng) {
        if rng.random_bool(JITTER_SHARE) {
            jitter(strategy, rng)
        } else {
            self.reshape(strategy, rng)
        }
    }

    pub fn reshape(self, strategy: &mut Strategy, rng: &mut impl Rng) {
        let depth = strategy.depth();
        let moves = &mut strategy.moves;
        let at = rng.random_range(0..moves.len().max(1));
        let has_room = moves.len() < Self::MOST_MOVES;
        match (weighted(RESHAPINGS, rng), moves.get(at).copied()) {
            (Reshape::ToggleFinish, _) => strategy.finish ^= true,
            (Reshape::ToggleSand, _) if depth.is_some() => strategy.set_sand(None),
            (Reshape::ToggleSand | Reshape::NewSand, _) => {
                let depth = depth.unwrap_or_else(|| rng.random_range(0.01..0.5));
                strategy.set_sand(Some((self.random_sand(rng), depth)));
            }
            (Reshape::DropMove, Some(_)) => drop(moves.remove(at)),
            (Reshape::NewAction, Some(_)) => moves[at].action = self.random_action(rng),
            (Reshape::NewCount, Some(_)) => moves[at].count = random_count(rng),
            (Reshape::ToggleRamp, Some(Move { ramp, .. })) => {
                let (knee, rise) = (rng.random_range(0.0..0.95), rng.random_range(0.0..0.1));
                moves[at].ramp = ramp.is_none().then_some(Ramp { knee, rise, bend: 0.0 });
            }
            // Splitting a move changes nothing at once, but lets its two parts drift apart.
            (Reshape::SplitMove, Some(whole)) if has_room => {
                moves.insert(at, Move { count: random_count(rng), ..whole });
            }
            _ if has_room => moves.insert(rng.random_range(0..=moves.len()), self.random_move(rng)),
            _ => moves[at] = self.random_move(rng),
        }
    }

    fn random_action(self, rng: &mut impl Rng) -> Action {
        let weight = |action: &Action| match action {
            Action::Steer if self.steers => 5,
            Action::Raise if !self.steers => 4,
            Action::Level if self.steers => 2,
            _ => u32::from(self.steers || !action.steers()),
        };
        *Action::ALL.choose_weighted(rng, weight).expect("some weights are positive")
    }

    fn random_move(self, rng: &mut impl Rng) -> Move {
        Move::new(self.random_action(rng), random_count(rng), rng.random())
    }
}

/// Moves some of the numbers, by an amount of any order of magnitude.
fn jitter(strategy: &mut Strategy, rng: &mut impl Rng) {
    let scale = power_of_ten(-3.5..-0.5, rng);
    let chance = (rng.random_range(1.0..4.0) / strategy.genes().len().max(1) as f64).min(1.0);
    strategy.map_genes(|gene, _| match rng.random_bool(chance) {
        true => gene + scale * rng.sample::<f64, _>(StandardNormal),
        false => gene,
    });
}

fn random_count(rng: &mut impl Rng) -> Count {
    match weighted(COUNTS, rng) {
        CountKind::PartOfARound => Count::Share(rng.random()),
        CountKind::OneRound => Count::Share(1.0),
        CountKind::Rest => Count::Rest,
        CountKind::AFew => Count::Exactly(rng.random_range(1..=3)),
    }
}
