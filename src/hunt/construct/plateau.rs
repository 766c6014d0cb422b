//! Section 2's attack on the variants that it rejects.

use crate::check::Rule;
use crate::hunt::moves::{Action, Count, Move, Mutator, Strategy};
use crate::online::Algorithm;

const GRAINS: u32 = 128;

/// Equal jobs build a plateau on half the machines, and large jobs then level the rest with it.
/// ALG_α and its rivals keep a slope and build no plateau, so they get `None`.
pub(crate) fn outline(algorithm: &Algorithm, machines: usize) -> Option<Strategy> {
    let keeps_a_slope = |rule: Rule| rule.alpha().is_none() || rule.plain_alpha().is_some();
    let sand = Mutator::suited_to(algorithm, machines).sand(GRAINS);
    let level = Move::new(Action::Raise, Count::Share(1.0), 0.95);
    let strategy = Strategy::new(Some((sand, 0.5)), vec![level], true);
    (!algorithm.rule().is_some_and(keeps_a_slope)).then_some(strategy)
}
