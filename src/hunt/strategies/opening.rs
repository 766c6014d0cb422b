//! The known sequences that a search starts from, unless it is cold.

use super::task::Work;
use super::tuned::{OUTLINED_MACHINES, SANDED_MACHINES};
use crate::hunt::construct::{four_phase, plateau};
use crate::hunt::moves::{Action, Mutator, Strategy};
use crate::subject::Algorithm;

const EQUAL_GRAINS: u32 = 16;

/// The cheapest way to a high ratio.
pub(super) fn sand_alone(scheduler: &Algorithm, machines: usize) -> Option<Work> {
    let sand = Mutator::suited_to(scheduler, machines).sand(EQUAL_GRAINS);
    let strategy = Strategy::new(Some((sand, 1.0)), Vec::new(), false);
    (machines <= SANDED_MACHINES).then_some(Work::Refine(strategy, 0))
}

/// Rough versions of known attacks, to be tuned.
pub(super) fn outlines(scheduler: &Algorithm, machines: usize) -> Vec<Work> {
    if machines > OUTLINED_MACHINES {
        return Vec::new();
    }
    let aim = if scheduler.is_program() { Action::Raise } else { Action::Steer };
    let all = [plateau::outlines(scheduler, machines), four_phase::outlines(scheduler, machines)];
    let all = all.into_iter().flatten();
    all.map(|strategy| Work::Refine(strategy.replacing(Action::Steer, aim), 0)).collect()
}
