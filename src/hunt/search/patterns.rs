//! A climb on raw job sizes, in repeating patterns.
//!
//! The moves look only at heights. A scheduler with a memory, such as one that takes machines in
//! turn, is beaten by rhythm instead.

use super::tune::Rated;
use crate::check::Result;
use crate::hunt::moves::{Action, Count, Move, Player, Strategy};
use rand::Rng;
use rand::seq::IndexedRandom;

const TINY: f64 = 0.001;

pub(super) fn climb(player: &mut Player, rng: &mut impl Rng) -> Result<Rated> {
    let m = player.machines();
    let jobs = m * rng.random_range(2..=4) + 1;
    let start = vec![Move::new(Action::Repeat, Count::Exactly(1), TINY); jobs];
    let mut best = Rated::play(player, Strategy::new(None, start, false))?;
    while !player.exhausted() {
        let periods = [m, m.div_ceil(2), m + 1, rng.random_range(1..=m), jobs];
        let period = *periods.choose(rng).expect("the list is not empty");
        let size = *[TINY, 1.0, rng.random()].choose(rng).expect("the list is not empty");
        let mut strategy = best.strategy.clone();
        let beats = strategy.moves.iter_mut().skip(rng.random_range(0..period)).step_by(period);
        beats.for_each(|job| job.level = size);
        let ratio = player.estimate(&strategy, best.ratio)?;
        if ratio >= best.ratio {
            best = Rated { ratio, strategy };
        }
    }
    Ok(best)
}
