//! Plays the trials that improve one strategy.

use super::evolution::{Evolution, SETTLED, ScoredStrategy, Spread, Trial};
use super::tuned::{MOVE_PRICE, STRATEGY_TEMPERATURE};
use crate::check::Result;
use crate::hunt::anneal::Annealer;
use crate::hunt::moves::{Mutator, Player, Strategy};
use rand::Rng;

pub(super) fn scored(player: &mut Player, strategy: Strategy) -> Result<ScoredStrategy> {
    Ok(ScoredStrategy { ratio: player.estimate(&strategy, 0.0)?, strategy })
}

/// `None` if the trial falls short.
fn passed(player: &mut Player, (strategy, threshold): Trial) -> Result<Option<ScoredStrategy>> {
    let ratio = player.estimate(&strategy, threshold)?;
    Ok((ratio >= threshold).then_some(ScoredStrategy { ratio, strategy }))
}

/// Anneals a random strategy for half of the budget, and tunes it for the rest.
pub(super) fn explore(
    player: &mut Player,
    mutator: Mutator,
    rng: &mut impl Rng,
) -> Result<ScoredStrategy> {
    let mut annealer = Annealer::new(scored(player, mutator.random(rng))?, STRATEGY_TEMPERATURE);
    while player.progress() < 0.5 && !player.exhausted() {
        let (current, mut trial) = (&annealer.current.strategy, annealer.current.strategy.clone());
        mutator.mutate(&mut trial, rng);
        // Without this, it would settle for sand alone, which is easy and leads nowhere.
        trial.finish = current.finish;
        let price = MOVE_PRICE * (trial.moves.len() as f64 - current.moves.len() as f64);
        let threshold = annealer.threshold(2.0 * player.progress(), rng) + price;
        if let Some(trial) = passed(player, (trial, threshold))? {
            annealer.consider(trial, threshold);
        }
    }
    let shaped = prune(player, annealer.best)?;
    evolve(player, Evolution::new(shaped, Spread::ROUGH), rng)
}

/// Tunes a strategy, after this many changes of shape.
pub(super) fn refine(
    player: &mut Player,
    (strategy, mutator): (&Strategy, Mutator),
    changes: u32,
    rng: &mut impl Rng,
) -> Result<ScoredStrategy> {
    let mut strategy = mutator.suit(strategy);
    if player.is_black_box() && rng.random_bool(0.5) {
        // What was found while answers were scarce has coarse sand.
        strategy.set_sand(strategy.depth().map(|depth| (mutator.sand(u32::MAX), depth)));
    }
    let spread = Spread::after_reshaping(&mut strategy, (mutator, player.machines()), changes, rng);
    let evolution = Evolution::new(scored(player, strategy)?, spread);
    let tuned = evolve(player, evolution, rng)?;
    prune(player, tuned)
}

fn evolve(
    player: &mut Player,
    mut evolution: Evolution,
    rng: &mut impl Rng,
) -> Result<ScoredStrategy> {
    while !player.exhausted()
        && let Some(trial) = evolution.propose(rng)
    {
        passed(player, trial)?.into_iter().for_each(|trial| evolution.accept(trial));
    }
    Ok(evolution.best().clone())
}

/// Drops each move and ramp that gains nothing. It may take a black box past its allowance.
fn prune(player: &mut Player, mut best: ScoredStrategy) -> Result<ScoredStrategy> {
    for at in (0..best.strategy.moves.len()).rev() {
        let (mut without_move, mut without_ramp) = (best.strategy.clone(), best.strategy.clone());
        without_move.moves.remove(at);
        let had_ramp = without_ramp.moves[at].ramp.take().is_some();
        for simpler in [without_move].into_iter().chain(had_ramp.then_some(without_ramp)) {
            if player.interrupted() || player.answers() / 2 > player.most_answers {
                return Ok(best);
            }
            if let Some(simpler) = passed(player, (simpler, (best.ratio - SETTLED).max(1.0)))? {
                best = simpler;
                break;
            }
        }
    }
    Ok(best)
}
