//! A run of inputs that each build on the good ones before.
//!
//! libFuzzer spreads its time over hundreds of inputs, but a good strategy lies at the end of a
//! thin ridge, which takes hundreds of steps in a row.

use super::genome::MUTATOR;
use crate::hunt::moves::{Annealing, Evolution, Pruning, Rated, Spread, Strategy, Trial};
use rand::Rng;

const ANNEALING_STEPS: u32 = 1200;
/// Tuning ends after this many trials for each number without a gain that matters.
const PATIENCE: u32 = 30;
const MOST_TUNING_STEPS: u32 = 2500;

enum Stage {
    /// With no spread, it has yet to find its shape.
    Starting(Strategy, Option<Spread>),
    Annealing(Annealing),
    Pruning(Pruning),
    Tuning(Evolution),
}

pub(super) struct Climb {
    pub machines: usize,
    stage: Stage,
    /// The trials of this stage.
    steps: u32,
    /// The ratio at the last gain that mattered, and the trial that made it.
    last_gain: (f64, u32),
}

impl Climb {
    pub fn fresh(machines: usize, rng: &mut impl Rng) -> Self {
        // Sand alone is found at once, without a climb.
        let strategy = Strategy { finish: true, ..MUTATOR.random(rng) };
        Self::at(machines, Stage::Starting(strategy, None))
    }

    /// Tunes a strategy, which may come from fewer machines, after this many changes of shape.
    pub fn from(machines: usize, mut strategy: Strategy, changes: u32, rng: &mut impl Rng) -> Self {
        let spread = Spread::after_shaking(&mut strategy, (MUTATOR, machines), changes, rng);
        Self::at(machines, Stage::Starting(Strategy { finish: true, ..strategy }, Some(spread)))
    }

    fn at(machines: usize, stage: Stage) -> Self {
        Self { machines, stage, steps: 0, last_gain: (0.0, 0) }
    }

    fn enter(&mut self, stage: Stage) {
        *self = Self::at(self.machines, stage);
    }

    /// `None` once it is over. `goal` is the ratio that would make it worth while.
    pub fn propose(&mut self, goal: f64, rng: &mut impl Rng) -> Option<Trial> {
        self.steps += 1;
        let next = match &mut self.stage {
            Stage::Starting(strategy, _) => {
                return (self.steps == 1).then(|| (strategy.clone(), 0.0));
            }
            Stage::Annealing(annealing) if self.steps <= ANNEALING_STEPS => {
                let progress = f64::from(self.steps) / f64::from(ANNEALING_STEPS);
                return Some(annealing.propose(MUTATOR, progress, rng));
            }
            Stage::Annealing(annealing) => Stage::Pruning(Pruning::new(annealing.best.clone())),
            Stage::Pruning(pruning) => match pruning.propose() {
                None => Stage::Tuning(Evolution::new(pruning.best.clone(), Spread::ROUGH)),
                trial => return trial,
            },
            Stage::Tuning(evolution) => {
                let Rated { ratio, strategy } = evolution.best();
                let matters = ((goal - ratio) / 12.0).max(1e-3 / self.machines as f64);
                if *ratio > self.last_gain.0 + matters {
                    self.last_gain = (*ratio, self.steps);
                }
                let patience = PATIENCE * (strategy.genes().len() as u32 + 1);
                let is_alive = self.steps <= MOST_TUNING_STEPS.min(self.last_gain.1 + patience);
                return is_alive.then(|| evolution.propose(rng)).flatten();
            }
        };
        self.enter(next);
        self.propose(goal, rng)
    }

    /// For the latest proposal, if it reached its floor.
    pub fn accept(&mut self, trial: Rated) {
        match &mut self.stage {
            Stage::Starting(_, None) => self.enter(Stage::Annealing(Annealing::new(trial))),
            &mut Stage::Starting(_, Some(spread)) => {
                self.enter(Stage::Tuning(Evolution::new(trial, spread)))
            }
            Stage::Annealing(annealing) => annealing.accept(trial),
            Stage::Pruning(pruning) => pruning.accept(trial),
            Stage::Tuning(evolution) => evolution.accept(trial),
        }
    }

    /// What it has come to.
    pub fn tuned(&self) -> Option<&Rated> {
        if let Stage::Tuning(evolution) = &self.stage { Some(evolution.best()) } else { None }
    }
}
