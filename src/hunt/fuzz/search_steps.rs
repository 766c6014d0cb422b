//! Runs the search's own planner between a fuzzer's inputs, one task at a time.
//!
//! libFuzzer spreads its time over hundreds of inputs, but a high ratio lies at the end of a thin
//! ridge, which takes hundreds of steps in a row.

use super::input::{Input, StrategyInput};
use crate::budget::Budget;
use crate::check::{Fraction, Result};
use crate::hunt::driver::Planner;
use crate::hunt::lists::{ListPlanner, ScoredList};
use crate::hunt::strategies::{ScoredStrategy, StrategyPlanner, play_cost};
use crate::subject::Algorithm;

/// What the search may spend for each crossover, in the units of [`play_cost`]. It then has about
/// half of the time on a Rust type, and most of it on any other, whose coverage says little.
const CREDIT_ON_A_TYPE: f64 = 400.0;
const CREDIT: f64 = 25_000.0;
/// A panic in a task is not tied to an input. So a Rust type first meets this many crossovers.
const HEAD_START: f64 = 500.0;

enum AnyPlanner {
    Strategies(Box<StrategyPlanner>),
    Lists(Box<ListPlanner>),
}

pub(super) struct SearchSteps {
    planner: AnyPlanner,
    algorithm: Algorithm,
    fewest_machines: usize,
    credit: f64,
}

impl SearchSteps {
    /// It searches on these rising numbers of machines, of which there must be one.
    pub fn new(algorithm: &Algorithm, counts: &[usize], seed: u64) -> Self {
        let planner = match algorithm.takes_lists() {
            true => AnyPlanner::Lists(ListPlanner::on_each(algorithm, counts, seed).into()),
            false => {
                AnyPlanner::Strategies(StrategyPlanner::on_each(algorithm, counts, seed).into())
            }
        };
        let credit = if algorithm.is_rust_type() { -HEAD_START * CREDIT_ON_A_TYPE } else { 0.0 };
        Self { planner, algorithm: algorithm.clone(), fewest_machines: counts[0], credit }
    }

    /// The best candidate of one more task, if it is the search's turn.
    pub fn next(&mut self) -> Result<Option<Input>> {
        let credit = if self.algorithm.is_rust_type() { CREDIT_ON_A_TYPE } else { CREDIT };
        self.credit = (self.credit + credit).min(credit);
        if self.credit < 0.0 {
            return Ok(None);
        }
        match &mut self.planner {
            AnyPlanner::Strategies(planner) => {
                let Some(done) = run_a_task(&mut **planner)? else { return Ok(None) };
                self.credit -= planner.cost(&done);
                let (machines, found) = (done.machines, done.outcome.strategy.clone());
                planner.learn(done)?;
                let on = |it: ScoredStrategy| {
                    StrategyInput::on(machines, it.strategy, self.fewest_machines)
                };
                Ok(found.map(on).map(Input::Strategy))
            }
            AnyPlanner::Lists(planner) => {
                let Some(outcome) = run_a_task(&mut **planner)? else { return Ok(None) };
                let list = outcome.found.as_ref().map(|found| found.case.list.clone());
                let each =
                    list.as_ref().map_or(0.0, |list| play_cost(&self.algorithm, list.machines));
                self.credit -= each * outcome.evaluations as f64;
                planner.learn(outcome).map(|_| list.map(Input::List))
            }
        }
    }

    pub fn offer_strategy(&mut self, machines: usize, found: ScoredStrategy) {
        if let AnyPlanner::Strategies(planner) = &mut self.planner {
            planner.offer(machines, found);
        }
    }

    pub fn offer_list(&mut self, found: ScoredList) {
        if let AnyPlanner::Lists(planner) = &mut self.planner {
            planner.offer(found);
        }
    }
}

/// The target checks what comes of it, so no ratio is worth a witness here.
fn run_a_task<E: Planner>(planner: &mut E) -> Result<Option<E::Outcome>> {
    let task = planner.propose(u64::MAX, Fraction::new(u64::MAX, 1));
    task.map(|task| (task.work)(&Budget::unlimited())).transpose()
}
