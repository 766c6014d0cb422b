//! The search's raw moves, each fixed by a seed in the fuzzer's input.

use crate::check::Result;
use crate::hunt::moves::{Player, Sequence, Strategy, edit, pile};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// What the strategy sends, after the edits.
pub(super) fn edited(
    player: &mut Player,
    strategy: &Strategy,
    edits: &[u32],
) -> Result<Option<Sequence>> {
    let (sand, sizes) =
        player.record(strategy)?.map_or((None, Vec::new()), |it| (it.sand, it.sizes()));
    let mut seen = player.observe(sand, sizes)?;
    for &seed in edits {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed.into());
        seen = match seen.filter(|_| rng.random_bool(0.95)) {
            Some(seen) => {
                let sizes = edit(player, &seen, rng);
                player.observe(seen.sand, sizes)?
            }
            None => pile(player, 2 * player.machines().pow(2), rng)?,
        };
    }
    Ok(seen.and_then(|seen| player.packed(&seen)))
}
