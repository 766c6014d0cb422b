//! Polishes one disturbed version of a sequence after another.

use crate::check::Result;
use crate::hunt::moves::{Action, Count, Move, Mutator, Player, Sequence, Strategy, edit, jitter};
use crate::hunt::polish::polish;
use rand::Rng;

/// Up to this many machines, packings are worth a short branch and bound.
const EXACT_MACHINES: usize = 16;
const PACKING_NODES: u64 = 200;

/// The best polish of what the strategy plays, and of what its mutations play.
pub(super) fn from_strategy(
    player: &mut Player,
    (strategy, mutator): (&Strategy, Mutator),
    target: f64,
    rng: &mut impl Rng,
) -> Result<Option<Sequence>> {
    best_polish(player, target, |player, is_first| {
        let mut strategy = strategy.clone();
        if !is_first {
            mutator.mutate(&mut strategy, rng);
        }
        let played = player.record(&strategy)?;
        if !player.is_black_box() {
            return Ok(played);
        }
        // A strategy from another m may just miss, and the polish takes back what steering adds.
        let both = played
            .into_iter()
            .chain(player.record(&strategy.replacing(Action::Raise, Action::Steer))?);
        Ok(both.max_by_key(|played| played.score.ratio()))
    })
}

/// The best polish of the sequence with single jobs changed.
pub(super) fn from_sequence(
    player: &mut Player,
    (start, mutator): (&Sequence, Mutator),
    target: f64,
    rng: &mut impl Rng,
) -> Result<Option<Sequence>> {
    if !player.is_black_box() || mutator.steers && !player.is_program {
        let traced = player.retrace(start.sand, &start.runs, start.score)?;
        return best_polish(player, target, |player, _| {
            player.record(&kick(&traced, mutator, rng))
        });
    }
    // Steering the later jobs back would cost a program more than the polish does.
    let Some(seen) = player.observe(start.sand, start.sizes())? else { return Ok(None) };
    best_polish(player, target, |player, is_first| {
        if is_first {
            return Ok(Some(start.clone()));
        }
        let sizes = edit(player, &seen, rng);
        Ok(player.observe(seen.sand, sizes)?.and_then(|kicked| player.packed(&kicked)))
    })
}

/// Polishes what `propose` gives until the budget ends, and keeps the best.
fn best_polish(
    player: &mut Player,
    target: f64,
    mut propose: impl FnMut(&mut Player, bool) -> Result<Option<Sequence>>,
) -> Result<Option<Sequence>> {
    player.nodes = if player.machines() <= EXACT_MACHINES { PACKING_NODES } else { 0 };
    let (mut best, mut is_first) = (None::<Sequence>, true);
    while !player.exhausted() {
        player.evaluations += 1;
        let Some(played) = propose(player, std::mem::take(&mut is_first))? else { continue };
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
