//! The search on raw sizes, which assumes nothing about the subject.

use crate::check::Result;
use crate::hunt::moves::{Observed, Player, Sequence, edit, fresh_sizes, pile};
use rand::Rng;

/// The share of hopeless changes that are played all the same, in case a job goes elsewhere.
const CURIOSITY: f64 = 0.2;
/// How far the temperature falls in one climb.
const COOLING: f64 = 0.02;

/// The best of the cheapest likely counterexamples: m equal jobs, and a pile.
pub(super) fn open(
    player: &mut Player,
    longest: usize,
    rng: &mut impl Rng,
) -> Result<Option<Sequence>> {
    let equal = player.observe(None, vec![player.accepts.min_size; player.machines()])?;
    let piled = if player.exhausted() { None } else { pile(player, longest, rng)? };
    let both = [piled, equal].into_iter().flatten().filter_map(|seen| player.packed(&seen));
    Ok(both.max_by_key(|sequence| sequence.score.ratio()))
}

/// Anneals from `start`, or else from the best of some fresh sequences.
pub(super) fn climb(
    player: &mut Player,
    start: Option<&Sequence>,
    longest: usize,
    rng: &mut impl Rng,
) -> Result<Option<Sequence>> {
    let start = match start {
        Some(start) => player.observe(start.sand, start.sizes())?,
        None => fresh(player, longest, rng)?,
    };
    let Some(mut current) = start else { return Ok(None) };
    let longest = (2 * current.sizes.len()).max(8 * player.machines()).min(longest);
    let mut ratio = player.rate(&current, 0.0);
    let (mut best, heat) = ((ratio, current.clone()), 10f64.powf(rng.random_range(-3.7..-1.7)));
    while !player.exhausted() {
        let temperature = ratio * heat * COOLING.powf(player.progress());
        let floor = ratio + temperature * rng.random::<f64>().ln();
        let mut sizes = edit(player, &current, rng);
        sizes.truncate(longest.max(current.sizes.len()));
        if sizes == current.sizes || is_hopeless(player, &current, &sizes, floor, rng) {
            player.evaluations += 1;
            continue;
        }
        let Some(trial) = player.observe(current.sand, sizes)? else { break };
        let reached = player.rate(&trial, floor);
        if reached >= floor {
            (current, ratio) = (trial, reached);
            if ratio > best.0 {
                best = (ratio, current.clone());
            }
        }
    }
    Ok(player.packed(&best.1))
}

/// Whether the sizes fall short of `floor` if every job keeps its machine.
fn is_hopeless(
    player: &mut Player,
    current: &Observed,
    sizes: &[u64],
    floor: f64,
    rng: &mut impl Rng,
) -> bool {
    let sizes = sizes.iter().map(|&size| player.accepts.nearest(size));
    sizes.len() == current.sizes.len()
        && !rng.random_bool(CURIOSITY)
        && player.rate(&Observed { sizes: sizes.collect(), ..current.clone() }, floor) < floor
}

fn fresh(player: &mut Player, longest: usize, rng: &mut impl Rng) -> Result<Option<Observed>> {
    if rng.random_bool(0.25) {
        let length = (longest as f64).powf(rng.random_range(0.6..1.0));
        return pile(player, length as usize + 1, rng);
    }
    let mut best: Option<(f64, Observed)> = None;
    let tries = 1 << rng.random_range(0..8);
    for _ in 0..tries {
        let sizes = fresh_sizes(player, longest, rng);
        let Some(seen) = player.observe(None, sizes)? else { break };
        let floor = best.as_ref().map_or(0.0, |best| best.0);
        let ratio = player.rate(&seen, floor);
        if ratio > floor {
            best = Some((ratio, seen));
        }
        if player.progress() > 0.2 {
            break;
        }
    }
    Ok(best.map(|best| best.1))
}
