//! Sends tiny jobs, sees which land together, and enlarges those.
//!
//! This beats any scheduler that now and then picks a machine without regard to its load.

use super::{Observed, Player};
use crate::check::Result;
use rand::Rng;

/// Up to m large jobs on one machine, among at most `longest` jobs. `None` if time ran out first.
pub(crate) fn pile(
    player: &mut Player,
    longest: usize,
    rng: &mut impl Rng,
) -> Result<Option<Observed>> {
    let (m, tiny, large) = (player.machines(), player.accepts.min_size, player.large());
    let longest = longest.min(usize::try_from(player.accepts.max_jobs).unwrap_or(usize::MAX));
    // Some schedulers look at the digits of a size, so a miss is worth another try.
    let wobble = if rng.random_bool(0.3) { large / 1000 } else { 0 };
    let mut patience = 8 + if wobble > 0 { 4 * m * m } else { 0 };
    let Some(mut seen) = player.observe(None, vec![tiny; longest.min(2 * m + 1)])? else {
        return Ok(None);
    };
    let first = if rng.random_bool(0.5) { 0 } else { rng.random_range(0..seen.sizes.len()) };
    let target = seen.machines[first];
    let (mut settled, mut piled, mut stride) = (0, 0, 1);
    while piled < m && patience > 0 && !player.exhausted() {
        let on_target = (settled..seen.sizes.len()).filter(|&job| seen.machines[job] == target);
        let hits: Vec<usize> = on_target.take(stride.min(m - piled)).collect();
        let mut sizes = seen.sizes.clone();
        hits.iter().for_each(|&job| sizes[job] = large - rng.random_range(0..=wobble));
        match hits.last() {
            None if sizes.len() >= longest => break,
            None => sizes.resize(longest.min(2 * sizes.len()), tiny),
            Some(_) => {}
        }
        let Some(next) = player.observe(None, sizes)? else { break };
        if hits.iter().all(|&job| next.machines[job] == target) {
            (settled, piled) = (hits.last().map_or(settled, |last| last + 1), piled + hits.len());
            (seen, stride) = (next, stride + hits.len());
        } else if hits.len() > 1 {
            stride = 1;
        } else {
            settled = if wobble > 0 { settled } else { hits[0] + 1 };
            patience -= 1;
        }
    }
    Ok(Some(seen))
}
