//! One walker's turn: kicks, each followed by a climb that packs and resizes in turn.

use super::draft::Draft;
use super::kick::kicked;
use crate::budget::Budget;
use crate::opt::Packer;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A turn ends once its kicked drafts have had this many runs, so small drafts get more kicks.
const RUNS_PER_TURN: usize = 100;
/// What one more run must gain, and the smallest size that is kept, per degree of temperature. So
/// a hot walker has small drafts, which are quick to climb.
const RUN_COST: f64 = 0.02;
const SMALLEST: f64 = 0.5;
/// Below this, rounding a layer to whole numbers costs more than the layer gains.
const TOO_SMALL_TO_ROUND: f64 = 3e-7;

const MOST_STEPS: usize = 30;
const LEAST_GAIN: f64 = 1e-8;
/// A climb goes on while this many times its last gain would be enough.
const HOPE: f64 = 1.5;
/// How far above the wanted ratio a stop is left alone: by the solver after a kick, by the solver
/// in a climb, and by levelling.
const FIRST_MARGIN: f64 = 0.01;
const MARGIN: f64 = 0.003;
const LEVEL_MARGIN: f64 = 0.025;
/// The share of stops that a step of a climb gives to the solver. All are levelled.
const REPACKED: f64 = 0.3;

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

    /// Where the turn ends, and the best draft on its way. A loss of `temperature` is accepted
    /// about one time in three.
    pub fn turn(&mut self, start: &Draft, pool: &[Draft], temperature: f64) -> (Draft, Draft) {
        let (mut here, mut best, mut runs) = (start.clone(), start.clone(), 0);
        let cost = |draft: &Draft| RUN_COST * temperature * draft.runs() as f64;
        let smallest = (SMALLEST * temperature).max(TOO_SMALL_TO_ROUND);
        while runs < RUNS_PER_TURN && !self.budget.interrupted() {
            runs += here.runs();
            let donor = pool.choose(&mut self.rng).unwrap_or(start);
            let (draft, spoilt) = kicked(&here, donor, smallest, &mut self.rng);
            let bar = here.ratio() - cost(&here) + temperature * self.rng.random::<f64>().ln();
            let wanted = bar + cost(&draft);
            let draft = self.climb(draft, spoilt, wanted);
            if draft.merit() > best.merit() {
                best = draft.clone();
            }
            if draft.ratio() - cost(&draft) > bar {
                here = draft;
            }
        }
        (here, best)
    }

    /// Packs anew from the layer `spoilt` on, and climbs until its gains are too slow to reach
    /// `wanted`.
    pub fn climb(&mut self, mut draft: Draft, spoilt: usize, wanted: f64) -> Draft {
        let aim = wanted.max(draft.ratio());
        for run in 0..draft.runs() {
            if self.budget.interrupted() {
                return draft;
            } else if draft.layer_of(run) >= spoilt {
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
            let stalled = gain < LEAST_GAIN || ratio + HOPE * gain < wanted;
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
