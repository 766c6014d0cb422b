//! One walker's turn: kicks, each followed by a climb that packs and resizes in turn.

use super::draft::Draft;
use super::kick::kicked;
use super::tuned::*;
use crate::budget::Budget;
use crate::hunt::anneal::{Annealer, Temperature};
use crate::opt::Packer;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(super) struct Walker<'a> {
    rng: ChaCha8Rng,
    packer: Packer,
    budget: &'a Budget,
    /// LPs solved.
    pub evaluations: u64,
}

impl<'a> Walker<'a> {
    pub fn new(seed: u64, budget: &'a Budget) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { rng, packer: Packer::default(), budget, evaluations: 0 }
    }

    /// Anneals at a fixed temperature. A kick may graft on layers from one of `others`.
    pub fn turn(&mut self, start: &Draft, others: &[Draft], temperature: f64) -> Annealer<Draft> {
        let fixed = Temperature { start: temperature, cooling: 1.0, is_relative: false };
        let (mut annealer, mut runs) = (Annealer::new(start.clone(), fixed), 0);
        let smallest = (SMALLEST * temperature).max(TOO_SMALL_TO_ROUND);
        while runs < RUNS_PER_TURN && !self.budget.interrupted() {
            let before = annealer.current.runs();
            runs += before;
            let partner = others.choose(&mut self.rng).unwrap_or(start);
            let (draft, first_changed) =
                kicked(&annealer.current, partner, smallest, &mut self.rng);
            let threshold = annealer.threshold(0.0, &mut self.rng);
            let wanted = |draft: &Draft| {
                threshold + RUN_COST * temperature * (draft.runs() as f64 - before as f64)
            };
            let aim = wanted(&draft);
            let climbed = self.climb(draft, first_changed, aim);
            let threshold = wanted(&climbed);
            annealer.consider(climbed, threshold);
        }
        annealer
    }

    /// Packs anew from the layer `first_changed` on, and climbs until its gains are too slow to reach
    /// `wanted`.
    pub fn climb(&mut self, mut draft: Draft, first_changed: usize, wanted: f64) -> Draft {
        let aim = wanted.max(draft.ratio());
        for run in 0..draft.runs() {
            if self.budget.interrupted() {
                return draft;
            } else if draft.layer_of(run) >= first_changed {
                draft.repack(run, aim + FIRST_MARGIN, &mut self.packer);
                draft.level(run, aim + LEVEL_MARGIN);
            }
        }
        let mut ratio = draft.ratio();
        for step in 0..MOST_STEPS {
            self.evaluations += 1;
            let no_worse = |resized: &Draft| resized.ratio() > ratio - LEAST_GAIN;
            let Some(resized) = draft.resized().filter(no_worse) else { break };
            let gain = resized.ratio() - ratio;
            (ratio, draft) = (ratio + gain, resized);
            let stalled = gain < LEAST_GAIN || ratio + OPTIMISM * gain < wanted;
            if step > 0 && stalled || self.budget.interrupted() {
                break;
            }
            for run in (0..draft.runs()).take_while(|_| !self.budget.interrupted()) {
                if self.rng.random_bool(REPACKED) {
                    draft.repack(run, wanted.max(ratio) + MARGIN, &mut self.packer);
                }
                draft.level(run, wanted.max(ratio) + LEVEL_MARGIN);
            }
        }
        draft.joined()
    }
}
