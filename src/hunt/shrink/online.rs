//! The test for an online scheduler's witness.
//!
//! After a change, it steers the later jobs back to the heights that they reached. If the ratio has
//! still fallen too far, the polish may win it back.

use super::parts::{Part, Parts};
use super::shrinker::{Repair, StillBad};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Fraction, Result};
use crate::hunt::moves::{Action, Count, Move, Player, Score, Strategy};
use crate::hunt::polish::polish;
use crate::subject::Algorithm;

const PACKING_NODES: u64 = 2000;
/// An attempt this far below the ratio to keep is past what polishing recovers.
const POLISHABLE_LOSS: f64 = 0.12;
const MOST_POLISHED_JOBS: u64 = 160;

pub(super) struct KeepsRatio<'a> {
    algorithm: &'a Algorithm,
    keep: Fraction,
    pub best: CheckedWitness,
    player: Player,
    /// It sends the jobs of `best`, with one move for each part.
    traced: Strategy,
    /// Attempts that differ only in a steered job come to the same, and are played once.
    last_tried: Option<Strategy>,
}

impl<'a> KeepsRatio<'a> {
    pub fn new(algorithm: &'a Algorithm, best: CheckedWitness, keep: Fraction) -> Result<Self> {
        let player = Player::new(algorithm, best.machines(), Budget::unlimited())?;
        let traced = Strategy::new(None, Vec::new(), false);
        Ok(Self { algorithm, keep, best, player, traced, last_tried: None })
    }

    fn strategy(&self, attempt: &Parts) -> Strategy {
        let step = |part: &Part| match part.origin.map(|origin| self.traced.moves[origin]) {
            Some(steered) if steered.action == Action::Steer => steered,
            _ => Move::new(Action::Repeat, Count::Exactly(part.count), part.size),
        };
        let moves = attempt.parts.iter().map(step).collect();
        Strategy { unit: attempt.scale, sand: None, moves, finish: self.traced.finish }
    }
}

impl StillBad for KeepsRatio<'_> {
    type Case = Parts;
    fn spend(&mut self, budget: Budget) -> Result<()> {
        self.player = Player::new(self.algorithm, self.best.machines(), budget)?;
        self.player.nodes = PACKING_NODES;
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.player.exhausted()
    }

    /// A last job as large as OPT is left out, for each play sizes it anew.
    fn simplest(&mut self) -> Result<Parts> {
        let best = &self.best;
        let score = Score { makespan: best.alg_makespan(), capacity: best.packing_makespan() };
        self.traced = self.player.retrace(None, best.jobs().runs(), score)?;
        let (mut runs, mut left) = (best.jobs().runs().iter(), (0, 0));
        let parts = self.traced.moves.iter().filter_map(|step| {
            let Count::Exactly(count) = step.count else { return None };
            if left.1 == 0 {
                left = (*runs.next()?).into();
            }
            left.1 -= count;
            Some((left.0, count))
        });
        Ok(Parts::new(best.machines(), score.capacity, parts))
    }

    fn adopt(&mut self, attempt: &Parts, repair: Repair) -> Result<bool> {
        let strategy = self.strategy(attempt);
        // The quick repair is all that there is.
        if repair == Repair::Thorough || self.last_tried.as_ref() == Some(&strategy) {
            return Ok(false);
        }
        self.player.evaluations += 1;
        let played = self.player.record(self.last_tried.insert(strategy))?;
        let Some(mut played) = played else { return Ok(false) };
        let (jobs, keep) = (self.best.jobs().count(), self.keep);
        if (played.job_count(), played.score.capacity) >= (jobs, self.best.packing_makespan()) {
            return Ok(false);
        }
        let is_near = keep.to_f64() - played.score.estimate() < POLISHABLE_LOSS;
        // Learning a black box's boundaries costs more plays than shrinking has.
        let may_polish = repair == Repair::Quick && !self.player.is_black_box();
        let is_short = played.job_count() < jobs.min(MOST_POLISHED_JOBS);
        if may_polish && is_short && is_near && played.score.ratio() < keep {
            played = polish(&mut self.player, played, keep.to_f64())?;
        }
        let is_bad = played.score.ratio() >= keep;
        if is_bad {
            self.best = played.certify(self.algorithm)?;
        }
        Ok(is_bad)
    }
}
