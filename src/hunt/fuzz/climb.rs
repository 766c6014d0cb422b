//! A run of mutations that each build on the last good one.
//!
//! libFuzzer spreads its time over hundreds of inputs, but a good strategy lies at the end of a
//! thin ridge, which takes hundreds of steps in a row.

use super::CHEAP_MACHINES;
use super::genome::{Genome, MACHINES, MUTATOR};
use crate::hunt::moves::{COLD, HOT, acceptance_floor};
use rand::Rng;
use rand::seq::IndexedRandom;

const FRESH_STEPS: u32 = 1200;
const LIFT_STEPS: u32 = 250;
/// On fewer machines, shapes that lead nowhere do too well.
const FEWEST_MACHINES: usize = 16;

pub(super) struct Climb {
    current: Genome,
    ratio: f64,
    heat: f64,
    step: u32,
    steps: u32,
    /// The latest mutation, and the ratio at which it takes the place of `current`.
    trial: (Vec<u8>, f64),
}

impl Climb {
    /// Starts afresh on few machines, or from one of the best `records` on more machines.
    pub fn start(mut records: Vec<&(f64, Genome)>, rng: &mut impl Rng) -> Self {
        let class_of = |machines| MACHINES.partition_point(|&m| m < machines);
        records.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (current, heat, steps) = match records[..records.len().min(4)].choose(rng) {
            Some((_, Genome { size_class, strategy, .. })) if rng.random_bool(0.4) => {
                let size_class = (size_class + rng.random_range(0..=3)).min(class_of(128));
                (
                    Genome { size_class, strategy: strategy.clone(), edits: Vec::new() },
                    3.0 * COLD,
                    LIFT_STEPS,
                )
            }
            _ => {
                let size_class =
                    rng.random_range(class_of(FEWEST_MACHINES)..=class_of(CHEAP_MACHINES));
                (
                    Genome { size_class, strategy: MUTATOR.random(rng), edits: Vec::new() },
                    HOT,
                    FRESH_STEPS,
                )
            }
        };
        Self { current, ratio: 0.0, heat, step: 0, steps, trial: (Vec::new(), 0.0) }
    }

    pub fn is_over(&self) -> bool {
        self.step == self.steps
    }

    pub fn propose(&mut self, rng: &mut impl Rng) -> Vec<u8> {
        let mut trial = self.current.clone();
        if self.step > 0 {
            MUTATOR.mutate(&mut trial.strategy, rng);
        }
        // Sand alone is found at once, without a climb.
        trial.strategy.finish = true;
        let progress = f64::from(self.step) / f64::from(self.steps);
        let floor = acceptance_floor(
            (&self.current.strategy, self.ratio),
            &trial.strategy,
            self.heat,
            progress,
            rng,
        );
        (self.step, self.trial) = (self.step + 1, (trial.encode(), floor));
        self.trial.0.clone()
    }

    /// The ratio that these bytes must reach, if they are the latest proposal.
    pub fn floor_for(&self, bytes: &[u8]) -> Option<f64> {
        (self.trial.0 == bytes).then_some(self.trial.1)
    }

    pub fn accept(&mut self, genome: &Genome, ratio: f64) {
        (self.current, self.ratio) = (genome.clone(), ratio);
    }
}
