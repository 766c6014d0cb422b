//! The planner for a problem of which nothing more is known: climbs from fresh cases, and from the
//! best so far.

use super::Huntable;
use super::gated::Gated;
use super::saved::Found;
use crate::check::{Fraction, Result};
use crate::hunt::anneal::{Scored, Temperature};
use crate::hunt::climb::{Climb, Walk, climb_length};
use crate::hunt::draw::power_of_ten;
use crate::hunt::driver::{Planner, Pool, Report, Task};
use crate::hunt::problem::{Random, Trial};
use crate::judge::Sent;
use rand::Rng;
use std::ops::Range;

// These were set by trial, on the three examples in examples/problems/.
/// The share of the climbs that start from a known case.
const FROM_POOL: f64 = 0.75;
/// The share of a climb that chooses a fresh start is a power of ten in this range.
const FRESH_SHARES: Range<f64> = -0.4..0.0;
/// The first temperature is a power of ten in this range, times the ratio.
const TEMPERATURES: Range<f64> = -4.5..-0.8;
const COOLING: f64 = 0.05;
const MOST_EVALUATIONS: u64 = 20_000;

pub(super) struct ClimbPlanner<P: Huntable> {
    problem: Gated<P>,
    random: Random,
    pool: Pool<Trial<P::Case>>,
    /// By its exact ratio, whatever the problem's hints say.
    best: Option<Trial<P::Case>>,
    evaluations: u64,
}

impl<P: Huntable> ClimbPlanner<P> {
    pub fn new(problem: Gated<P>, seed: u64) -> Self {
        Self {
            problem,
            random: Random::new(seed),
            pool: Pool::default(),
            best: None,
            evaluations: 0,
        }
    }

    /// `None` if no case had a ratio.
    pub fn into_best(self) -> Option<Trial<P::Case>> {
        self.best
    }
}

impl<P: Huntable> Planner for ClimbPlanner<P> {
    type Best = Found;
    /// The best case of a climb, its evaluations, and the cases that it scored.
    type Outcome = (Trial<P::Case>, u64, Sent);

    fn propose(&mut self, allowed: u64, _record: Fraction) -> Option<Task<Self::Outcome>> {
        let Self { problem, random, pool, .. } = self;
        let evaluations = climb_length(self.evaluations, MOST_EVALUATIONS, random).min(allowed);
        let known = pool.pick(random).filter(|_| random.chance(FROM_POOL)).cloned();
        let (problem, mut random) = (problem.for_task(), Random::new(random.random()));
        Some(Task::new(evaluations, move |stop| {
            let (mut climb, random) =
                (Climb::new(problem, stop.clone().with_steps(evaluations)), &mut random);
            let start = known
                .map_or_else(|| climb.best_fresh(power_of_ten(FRESH_SHARES, random), random), Ok)?;
            let temperature = Temperature {
                start: power_of_ten(TEMPERATURES, random),
                cooling: COOLING,
                is_relative: true,
            };
            let walk = Walk { temperature, evaluations: climb.left_of(1.0), most_parts: u64::MAX };
            Ok((climb.anneal(start, walk, random)?, climb.evaluations, climb.problem.sent))
        }))
    }

    fn learn(&mut self, (trial, evaluations, sent): Self::Outcome) -> Result<Report<Found>> {
        self.evaluations += evaluations;
        let merit = |it: &Trial<P::Case>| (it.score.ratio(), std::cmp::Reverse(it.complexity));
        let is_best = self.best.as_ref().is_none_or(|best| merit(&trial) > merit(best));
        let mut found = None;
        if !trial.score.is_skipped() {
            if is_best {
                found = Some(Found::of(&self.problem, self.best.insert(trial.clone()))?);
            }
            self.pool.offer(trial.ratio(), trial, |_, _| false);
        }
        Ok(Report { sent, ..Report::new(evaluations, found) })
    }
}
