//! Fixes a sequence's decisions and packing, and lets an LP choose the best sizes for them.
//!
//! The sizes are then rounded and simulated exactly, so the LP decides nothing.

mod boundary;
mod built_in;
mod cutting;
mod fixed_decisions;
mod fixed_packing;
mod learnt;

use crate::check::Result;
use crate::hunt::moves::{Player, Sequence};

/// Past this many jobs after the sand, or this many machines, the LP is too slow.
const MOST_JOBS: u64 = 300;
pub(crate) const MOST_MACHINES: usize = 200;
const MOST_ROUNDS: usize = 12;
/// A round that gains less than this is the last.
const WORTHWHILE: f64 = 3e-7;

/// The best sequence reached by solving, sorting the machines again, and solving again.
/// It gives up early if the gains are too small to reach the ratio `target`.
pub(crate) fn polish(player: &mut Player, mut best: Sequence, target: f64) -> Result<Sequence> {
    if best.job_count() > MOST_JOBS || best.machines > MOST_MACHINES || best.runs.is_empty() {
        return Ok(best);
    }
    let mut learnt = Default::default();
    for _ in 0..MOST_ROUNDS {
        let next = match player.is_black_box() {
            true => learnt::resize(player, &best, &mut learnt)?,
            false => built_in::resize(player, &best)?,
        };
        let Some(next) = next else { break };
        let gain = next.score.estimate() - best.score.estimate();
        if gain > 0.0 {
            best = next;
        }
        let hopeless = best.score.estimate() + 3.0 * gain < target;
        if gain < WORTHWHILE || hopeless {
            break;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::check::Rule;
    use crate::hunt::moves::{Action, Count, Move, Sand, Strategy};
    use crate::subject::{Algorithm, Scheduler};

    #[derive(Clone)]
    struct Hidden(Rule);

    impl Scheduler for Hidden {
        fn name(&self) -> String {
            "hidden".into()
        }

        fn place(&mut self, loads: &[u64], size: u64) -> usize {
            self.0.place(loads, size)
        }
    }

    #[test]
    fn learnt_rows_get_as_far_as_the_rules_own() {
        let steer = |share, level| Move::new(Action::Steer, Count::Share(share), level);
        let moves = vec![steer(0.6, 0.4), steer(1.0, 0.85)];
        let rough = Strategy::new(Some((Sand::fine(8), 0.12)), moves, true);
        for spec in ["kpt:1.85", "kpt:1.945", "kpt-mean:1.8"] {
            let rule: Rule = spec.parse().unwrap();
            let [(start, known), (_, learnt)] =
                [Algorithm::new(rule), Algorithm::new(Hidden(rule))].map(|algorithm| {
                    let player = &mut Player::new(&algorithm, 10, Budget::unlimited()).unwrap();
                    let start = player.record(&rough).unwrap().unwrap();
                    let polished = polish(player, start.clone(), 0.0).unwrap();
                    (start.score.estimate(), polished.certify(&algorithm).unwrap().ratio().to_f64())
                });
            assert!(
                known > start + 0.005 && learnt > known - 1e-4,
                "{spec}: {start}, {known}, {learnt}"
            );
        }
    }
}
