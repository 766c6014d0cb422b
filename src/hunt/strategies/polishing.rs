//! Polishes the jobs that a strategy sends.

use crate::check::Result;
use crate::hunt::moves::{Action, Mutator, Player, Sequence, Strategy};
use crate::hunt::polish::polish;
use rand::Rng;

/// Up to this many machines, packings are worth a short branch and bound.
const EXACT_MACHINES: usize = 16;
const PACKING_NODES: u64 = 200;

/// The best polish of what the strategy plays, and until the budget ends, of what its mutations play.
pub(super) fn polish_strategy(
    player: &mut Player,
    (start, mutator): (&Strategy, Mutator),
    target: f64,
    rng: &mut impl Rng,
) -> Result<Option<Sequence>> {
    player.nodes = if player.machines() <= EXACT_MACHINES { PACKING_NODES } else { 0 };
    let (mut best, mut is_first) = (None::<Sequence>, true);
    while !player.exhausted() {
        player.evaluations += 1;
        let mut strategy = start.clone();
        if !std::mem::take(&mut is_first) {
            mutator.mutate(&mut strategy, rng);
        }
        let Some(played) = play(player, strategy)? else { continue };
        let polished = polish(player, played, target)?;
        if best.as_ref().is_none_or(|best| polished.score.ratio() > best.score.ratio()) {
            best = Some(polished);
        }
    }
    Ok(best)
}

fn play(player: &mut Player, strategy: Strategy) -> Result<Option<Sequence>> {
    let played = player.record(&strategy)?;
    if !player.is_black_box() {
        return Ok(played);
    }
    // A strategy from another m may just miss, and the polish takes back what steering adds.
    let steered = player.record(&strategy.replacing(Action::Raise, Action::Steer))?;
    Ok(played.into_iter().chain(steered).max_by_key(|played| played.score.ratio()))
}
