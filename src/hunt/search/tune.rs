//! Plays the trials that improve one strategy.

use crate::check::Result;
use crate::hunt::moves::{Annealing, Evolution, Mutator, Player, Pruning, Rated, Spread};
use crate::hunt::moves::{Strategy, Trial};
use rand::Rng;

pub(super) fn rated(player: &mut Player, strategy: Strategy) -> Result<Rated> {
    Ok(Rated { ratio: player.estimate(&strategy, 0.0)?, strategy })
}

/// `None` if the trial falls short.
fn passed(player: &mut Player, (strategy, floor): Trial) -> Result<Option<Rated>> {
    let ratio = player.estimate(&strategy, floor)?;
    Ok((ratio >= floor).then_some(Rated { ratio, strategy }))
}

/// Anneals a random strategy for half of the budget, and tunes it for the rest.
pub(super) fn explore(player: &mut Player, mutator: Mutator, rng: &mut impl Rng) -> Result<Rated> {
    let mut annealing = Annealing::new(rated(player, mutator.random(rng))?);
    while player.progress() < 0.5 && !player.exhausted() {
        let trial = annealing.propose(mutator, 2.0 * player.progress(), rng);
        passed(player, trial)?.into_iter().for_each(|trial| annealing.accept(trial));
    }
    let shaped = prune(player, annealing.best)?;
    evolve(player, Evolution::new(shaped, Spread::ROUGH), rng)
}

/// Tunes a strategy, after this many changes of shape.
pub(super) fn refine(
    player: &mut Player,
    (strategy, mutator): (&Strategy, Mutator),
    changes: u32,
    rng: &mut impl Rng,
) -> Result<Rated> {
    let mut strategy = mutator.suit(strategy);
    if player.is_black_box() && rng.random_bool(0.5) {
        // What was found while answers were scarce has coarse sand.
        strategy.set_sand(strategy.depth().map(|depth| (mutator.sand(u32::MAX), depth)));
    }
    let spread = Spread::after_shaking(&mut strategy, (mutator, player.machines()), changes, rng);
    let evolution = Evolution::new(rated(player, strategy)?, spread);
    let tuned = evolve(player, evolution, rng)?;
    prune(player, tuned)
}

fn evolve(player: &mut Player, mut evolution: Evolution, rng: &mut impl Rng) -> Result<Rated> {
    while !player.exhausted()
        && let Some(trial) = evolution.propose(rng)
    {
        passed(player, trial)?.into_iter().for_each(|trial| evolution.accept(trial));
    }
    Ok(evolution.best().clone())
}

fn prune(player: &mut Player, start: Rated) -> Result<Rated> {
    let mut pruning = Pruning::new(start);
    while !player.interrupted()
        && player.answers() / 2 <= player.most_answers
        && let Some(trial) = pruning.propose()
    {
        passed(player, trial)?.into_iter().for_each(|trial| pruning.accept(trial));
    }
    Ok(pruning.best)
}
