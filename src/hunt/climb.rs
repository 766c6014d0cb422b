//! A *climb* scores the cases of any problem within a budget: it picks a start, and anneals it.

use super::anneal::{Annealer, Scored, Temperature};
use super::problem::{Problem, Random, Trial};
use crate::budget::Budget;
use crate::check::Result;
use rand::Rng;

/// A climb may make one in this many of the evaluations so far, and makes at least the second number.
const CLIMB_SHARE: u64 = 16;
const FEWEST_EVALUATIONS: u64 = 20;
/// Short climbs try more starts, so one may be cut to as little as this share.
const SHORTEST_CLIMB: f64 = 0.05;
/// A walk looks this often for a neighbour that is short enough.
const MOST_TRIES: usize = 100;

pub(super) struct Climb<P> {
    pub problem: P,
    budget: Budget,
    pub evaluations: u64,
}

/// How to anneal one start.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub temperature: Temperature,
    pub evaluations: u64,
    /// No case may have more parts than this.
    pub most_parts: u64,
}

/// The evaluations for the next climb of a search that has made `done`. They grow as it goes on.
pub(super) fn climb_length(done: u64, most: u64, rng: &mut impl Rng) -> u64 {
    let usual = (done / CLIMB_SHARE).min(most).max(FEWEST_EVALUATIONS);
    let drawn = usual as f64 * SHORTEST_CLIMB.powf(rng.random());
    (drawn.ceil() as u64).max(FEWEST_EVALUATIONS)
}

impl<P: Problem> Climb<P> {
    /// The budget's steps are evaluations.
    pub fn new(problem: P, budget: Budget) -> Self {
        Self { problem, budget, evaluations: 0 }
    }

    /// From here on it spends this budget.
    pub fn restart(&mut self, budget: Budget) {
        (self.budget, self.evaluations) = (budget, 0);
    }

    /// The evaluations that are left until it has used this share of its budget.
    pub fn left_of(&self, share: f64) -> u64 {
        let limit = self.budget.step_limit().unwrap_or(u64::MAX);
        ((limit as f64 * share).ceil() as u64).saturating_sub(self.evaluations)
    }

    pub fn is_spent(&self) -> bool {
        self.budget.is_spent(self.evaluations)
    }

    pub fn score(&mut self, case: impl Into<P::Case>) -> Result<Trial<P::Case>> {
        let trial = Trial::of(&mut self.problem, case.into())?;
        self.evaluations += trial.score.work.min(self.left_of(1.0)).max(1);
        Ok(trial)
    }

    /// Draws trials for this share of the budget, and on until one has a ratio.
    pub fn best_of(
        &mut self,
        share: f64,
        mut draw: impl FnMut(&mut Self) -> Result<Trial<P::Case>>,
    ) -> Result<Trial<P::Case>> {
        let mut best = draw(self)?;
        while (self.left_of(share) > 0 || best.score.is_skipped()) && !self.is_spent() {
            best = best.or_better(draw(self)?);
        }
        Ok(best)
    }

    pub fn best_fresh(&mut self, share: f64, random: &mut Random) -> Result<Trial<P::Case>> {
        self.best_of(share, |climb| {
            let case = climb.problem.fresh(random);
            climb.score(case)
        })
    }

    /// The best case that the walk meets.
    pub fn anneal(
        &mut self,
        start: Trial<P::Case>,
        walk: Walk,
        random: &mut Random,
    ) -> Result<Trial<P::Case>> {
        let (before, mut annealer) = (self.evaluations, Annealer::new(start, walk.temperature));
        while !annealer.best.score.is_skipped() && !self.is_spent() {
            let done = self.evaluations - before;
            let next = (done < walk.evaluations)
                .then(|| self.neighbour(&annealer.current.case, walk, random));
            let Some(next) = next.flatten() else { break };
            let trial = self.score(next)?;
            let threshold = annealer.threshold(done as f64 / walk.evaluations as f64, random);
            if !trial.score.is_skipped() {
                annealer.consider(trial, threshold);
            }
        }
        Ok(annealer.best)
    }

    fn neighbour(&mut self, case: &P::Case, walk: Walk, random: &mut Random) -> Option<P::Case> {
        (0..MOST_TRIES).find_map(|_| {
            let next = self.problem.mutate(case, random);
            (self.problem.complexity(&next).0 <= walk.most_parts).then_some(next)
        })
    }
}
