//! Outlines of attacks on rules that let machines grow level.

use crate::hunt::moves::{Action, Count, Move, Mutator, Strategy};
use crate::subject::Algorithm;

const GRAINS: u32 = 128;

pub(crate) fn outlines(algorithm: &Algorithm, machines: usize) -> Vec<Strategy> {
    let sand = Mutator::suited_to(algorithm, machines).sand(GRAINS);
    // Section 2's attack on the variants that it rejects: equal jobs build a plateau on half the
    // machines, and large jobs then level the rest with it.
    let level = Move::new(Action::Raise, Count::Share(1.0), 0.95);
    let levelled = Strategy::new(Some((sand, 0.5)), vec![level], true);
    // On a low, flat schedule, m large jobs lift the mean until one of them may join another.
    let layers = [0.1, 0.9].map(|size| Move::new(Action::Repeat, Count::Rest, size));
    let doubled_up = Strategy::new(None, layers.to_vec(), false);
    match algorithm.rule() {
        // ALG_α keeps a slope, and its rivals enough of one to build no plateau.
        Some(rule) if rule.plain_alpha().is_some() => Vec::new(),
        Some(rule) if rule.alpha().is_none() => vec![doubled_up],
        _ => vec![levelled, doubled_up],
    }
}
