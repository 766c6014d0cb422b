//! The search on raw sizes, which assumes nothing about the subject.

use super::tuned::{HOPELESS_PLAYED, RAW_COOLING, RAW_FROM_PILE, RAW_TEMPERATURES};
use crate::check::Result;
use crate::hunt::anneal::{Annealer, Scored, Temperature};
use crate::hunt::draw::power_of_ten;
use crate::hunt::moves::{Observed, Player, Sequence, edit, fresh_sizes, pile};
use rand::Rng;

#[derive(Clone)]
struct ScoredSizes {
    ratio: f64,
    seen: Observed,
}

impl Scored for ScoredSizes {
    fn ratio(&self) -> f64 {
        self.ratio
    }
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
    let Some(seen) = start else { return Ok(None) };
    let longest = (2 * seen.sizes.len()).max(8 * player.machines()).min(longest);
    let start = power_of_ten(RAW_TEMPERATURES, rng);
    let temperature = Temperature { start, cooling: RAW_COOLING, is_relative: true };
    let mut annealer =
        Annealer::new(ScoredSizes { ratio: player.rate(&seen, 0.0), seen }, temperature);
    while !player.exhausted() {
        let (current, threshold) =
            (&annealer.current.seen, annealer.threshold(player.progress(), rng));
        let mut sizes = edit(player, current, rng);
        sizes.truncate(longest.max(current.sizes.len()));
        if sizes == current.sizes || is_hopeless(player, current, &sizes, threshold, rng) {
            player.evaluations += 1;
            continue;
        }
        let Some(seen) = player.observe(current.sand, sizes)? else { break };
        annealer.consider(ScoredSizes { ratio: player.rate(&seen, threshold), seen }, threshold);
    }
    Ok(player.packed(&annealer.best.seen))
}

/// Whether the sizes fall short of `threshold` if every job keeps its machine.
fn is_hopeless(
    player: &mut Player,
    current: &Observed,
    sizes: &[u64],
    threshold: f64,
    rng: &mut impl Rng,
) -> bool {
    let sizes = sizes.iter().map(|&size| player.accepts.nearest(size));
    sizes.len() == current.sizes.len()
        && !rng.random_bool(HOPELESS_PLAYED)
        && player.rate(&Observed { sizes: sizes.collect(), ..current.clone() }, threshold)
            < threshold
}

fn fresh(player: &mut Player, longest: usize, rng: &mut impl Rng) -> Result<Option<Observed>> {
    if rng.random_bool(RAW_FROM_PILE) {
        let length = (longest as f64).powf(rng.random_range(0.6..1.0));
        return pile(player, length as usize + 1, rng);
    }
    let mut best: Option<(f64, Observed)> = None;
    let tries = 1 << rng.random_range(0..8);
    for _ in 0..tries {
        let sizes = fresh_sizes(player, longest, rng);
        let Some(seen) = player.observe(None, sizes)? else { break };
        let threshold = best.as_ref().map_or(0.0, |best| best.0);
        let ratio = player.rate(&seen, threshold);
        if ratio > threshold {
            best = Some((ratio, seen));
        }
        if player.progress() > 0.2 {
            break;
        }
    }
    Ok(best.map(|best| best.1))
}
