//! One piece of a search. Its result depends on its own fields alone, whichever thread runs it.

use super::tune::{Rated, Spread, anneal, evolve, prune};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Result};
use crate::hunt::construct::Construction;
use crate::hunt::moves::{Action, Count, Move, Mutator, Player, Sequence, Strategy, jitter};
use crate::hunt::polish::polish;
use crate::online::Algorithm;
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Up to this many machines, packings are worth a short branch and bound.
const EXACT_MACHINES: usize = 16;
const PACKING_NODES: u64 = 200;

pub(super) enum Work {
    Construct(Construction),
    /// Anneal a random strategy, then tune it.
    Explore,
    /// Tune a strategy, after this many changes of shape. It may come from a smaller m.
    Refine(Strategy, u32),
    /// Play a strategy from a smaller m once, as it is.
    Lift(Strategy),
    /// Solve the LP for what a strategy plays.
    Polish(Strategy),
    /// Disturb the jobs of a polished sequence one by one, and polish again.
    Kick(Sequence),
}

pub(super) struct Task {
    pub work: Work,
    /// The subject itself, or a built-in rule that stands in for it.
    pub opponent: Algorithm,
    pub machines: usize,
    pub seed: u64,
    pub evaluations: u64,
    /// A result above this ratio is worth a witness.
    pub record: f64,
}

#[derive(Default)]
pub(super) struct Harvest {
    pub evaluations: u64,
    pub strategy: Option<Rated>,
    pub polished: Option<Sequence>,
    /// A witness for the subject.
    pub witness: Option<CheckedWitness>,
}

impl Task {
    pub fn run(self, subject: &Algorithm, stop: &Budget) -> Result<Harvest> {
        let budget = stop.clone().with_steps(self.evaluations);
        let player = &mut Player::new(&self.opponent, self.machines, budget)?;
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let mutator = Mutator::suited_to(&self.opponent, self.machines);
        let mut harvest = Harvest::default();
        match &self.work {
            Work::Construct(construction) => {
                harvest.witness = construction.attempt(subject, self.machines, stop)?;
            }
            Work::Explore if self.opponent.rule().is_none() && rng.random_bool(0.3) => {
                harvest.strategy = Some(super::patterns::climb(player, rng)?);
            }
            Work::Explore => {
                let start = Rated::play(player, mutator.random(rng))?;
                let shaped = anneal(player, start, mutator, self.evaluations / 2, rng)?;
                let shaped = prune(player, shaped)?;
                harvest.strategy =
                    Some(evolve(player, shaped, Spread { shares: 0.03, others: 0.03 }, rng)?);
            }
            Work::Lift(strategy) => {
                harvest.strategy = Some(Rated::play(player, with_suited_sand(strategy, mutator))?);
            }
            Work::Refine(strategy, changes) => {
                let mut strategy = with_suited_sand(strategy, mutator);
                (0..*changes).for_each(|_| mutator.reshape(&mut strategy, rng));
                // On many machines plays are dear, and a lifted strategy is already close.
                let widest = (20.0 / self.machines as f64).clamp(0.004, 0.1);
                let width = widest * 10f64.powf(rng.random_range(-1.5..0.0));
                let mut spread = Spread { shares: width, others: width };
                // A count is a whole number, and tuning settles on one too early: try the next.
                if *changes == 0 && rng.random_bool(0.4) {
                    nudge_a_count(&mut strategy, self.machines, rng);
                    spread.shares = 0.0;
                }
                let start = Rated::play(player, strategy)?;
                let tuned = evolve(player, start, spread, rng)?;
                harvest.strategy = Some(prune(player, tuned)?);
            }
            Work::Polish(strategy) => {
                let mut first = true;
                harvest.polished = best_polish(player, self.record, || {
                    let mut strategy = strategy.clone();
                    if !std::mem::take(&mut first) {
                        mutator.mutate(&mut strategy, rng);
                    }
                    strategy
                })?;
            }
            Work::Kick(start) => {
                let traced = player.retrace(start.sand, &start.runs, start.score)?;
                harvest.polished =
                    best_polish(player, self.record, || kick(&traced, mutator, rng))?;
            }
        }
        harvest.evaluations = player.evaluations.max(1);
        if harvest.witness.is_none() {
            harvest.witness = self.certify(player, &harvest, subject, stop)?;
        }
        Ok(harvest)
    }

    /// A task that the clock cut short still delivers what it found.
    fn certify(
        &self,
        player: &mut Player,
        found: &Harvest,
        subject: &Algorithm,
        stop: &Budget,
    ) -> Result<Option<CheckedWitness>> {
        player.lift_budget();
        let sequence = match (&found.polished, &found.strategy) {
            (Some(polished), _) if polished.score.estimate() > self.record => {
                Some(polished.clone())
            }
            (_, Some(rated)) if rated.ratio > self.record => player.record(&rated.strategy)?,
            _ => None,
        };
        let Some(sequence) = sequence else { return Ok(None) };
        let witness = sequence.certify(subject)?;
        if witness.ratio() >= sequence.score.ratio() || stop.interrupted() {
            return Ok(Some(witness));
        }
        // The subject strayed from its stand-in: aim at the same heights, and steer it back.
        let traced = player.retrace(sequence.sand, &sequence.runs, sequence.score)?;
        let steered = Player::new(subject, self.machines, stop.clone())?.record(&traced)?;
        match steered.filter(|steered| steered.score.ratio() > witness.ratio()) {
            Some(steered) => steered.certify(subject).map(Some),
            None => Ok(Some(witness)),
        }
    }
}

fn with_suited_sand(strategy: &Strategy, mutator: Mutator) -> Strategy {
    let mut strategy = strategy.clone();
    let sand = strategy.sand.map(|sand| mutator.sand(sand.grains));
    strategy.set_sand(sand.zip(strategy.depth()));
    strategy
}

fn nudge_a_count(strategy: &mut Strategy, machines: usize, rng: &mut impl Rng) {
    let counts = strategy.moves.iter_mut().map(|step| &mut step.count);
    let partial = counts.filter(|count| matches!(count, Count::Share(share) if *share < 0.95));
    if let Some(Count::Share(share)) = partial.choose(rng) {
        let most = 1 + machines as i32 / 200;
        *share = (*share + f64::from(rng.random_range(-most..=most)) / machines as f64).max(0.0);
    }
}

/// Polishes what `propose` gives until the budget ends, and keeps the best.
fn best_polish(
    player: &mut Player,
    target: f64,
    mut propose: impl FnMut() -> Strategy,
) -> Result<Option<Sequence>> {
    player.nodes = if player.machines() <= EXACT_MACHINES { PACKING_NODES } else { 0 };
    let mut best: Option<Sequence> = None;
    while !player.exhausted() {
        player.evaluations += 1;
        let Some(played) = player.record(&propose())? else { continue };
        let polished = polish(player, played, target)?;
        if best.as_ref().is_none_or(|best| polished.score.ratio() > best.score.ratio()) {
            best = Some(polished);
        }
    }
    Ok(best)
}

/// A small change to a strategy that has one move for each job.
fn kick(traced: &Strategy, mutator: Mutator, rng: &mut impl Rng) -> Strategy {
    let mut strategy = traced.clone();
    for _ in 0..rng.random_range(1..=2) {
        let moves = &mut strategy.moves;
        let (at, other) =
            (rng.random_range(0..moves.len().max(1)), rng.random_range(0..=moves.len()));
        match (rng.random_range(0..8), moves.get(at).copied()) {
            (0, Some(_)) => drop(moves.remove(at)),
            (1, Some(step)) => moves.insert(at, step),
            (2, Some(step)) => moves.insert(other, step),
            (3, Some(step)) => moves[at.saturating_sub(1)] = step,
            (4, _) => {
                let action = Action::ALL[rng.random_range(0..Action::ALL.len())];
                let level = rng.random::<f64>().powi(2);
                moves.insert(other, Move::new(action, Count::Exactly(1), level));
            }
            (5, _) => {
                let depth = strategy.depth().unwrap_or(0.05) * rng.random_range(0.7..1.3);
                let sand = mutator.sand(1 << rng.random_range(0..8));
                strategy.set_sand(Some((sand, depth)));
            }
            _ => jitter(&mut strategy, rng),
        }
    }
    strategy
}
