//! What is known about one opponent on one number of machines, and the work that follows from it.

use super::lanes::Activity;
use super::task::{Harvest, Work};
use crate::hunt::moves::{Pool, Poured, Rated, Sequence, Strategy};
use crate::hunt::polish;
use crate::subject::{Algorithm, Profile};
use rand::Rng;

/// Past this many machines, plays are too dear to try new shapes.
pub(super) const DEAR_MACHINES: usize = 1000;

/// A ratio above this share of the best is in the running.
const NEAR: f64 = 0.98;
/// A lead of this much, over m, is worth carrying to the next rung at once.
const CLEAR_LEAD: f64 = 0.01;

pub(super) struct Rung {
    pub opponent: Algorithm,
    pub machines: usize,
    pub below: Option<usize>,
    pub is_top: bool,
    pub poured: Poured<Profile>,
    /// Apart for strategies without and with a last large job.
    strategies: [Pool<Strategy>; 2],
    polished: Pool<Sequence>,
    raw: Pool<Sequence>,
}

impl Rung {
    pub fn new(opponent: Algorithm, machines: usize, below: Option<usize>, is_top: bool) -> Self {
        let (poured, strategies, polished, raw) = Default::default();
        Self { opponent, machines, below, is_top, poured, strategies, polished, raw }
    }

    pub fn best(&self) -> f64 {
        self.strategies
            .iter()
            .map(Pool::best)
            .fold(self.polished.best().max(self.raw.best()), f64::max)
    }

    pub fn is_near(&self, ratio: f64) -> bool {
        ratio > NEAR * self.best()
    }

    /// Whether this is clearly the best strategy here that ends with a large job. Sand alone often
    /// does better at first, but it leads nowhere.
    pub fn is_led_by(&self, found: &Rated) -> bool {
        let beats = found.ratio > self.strategies[1].best() + CLEAR_LEAD / self.machines as f64;
        found.strategy.finish && beats && self.is_near(found.ratio)
    }

    /// Whether raw sizes have done much worse here than the other activities.
    pub fn raw_lags(&self) -> bool {
        !self.is_near(self.raw.best())
    }

    pub fn is_black_box(&self) -> bool {
        self.opponent.rule().is_none()
    }

    pub fn lp_round_cost(&self) -> f64 {
        // The LP of a long sequence has few variables, and only its scans grow.
        let weight = if self.machines > polish::MOST_MACHINES { 0.5 } else { 4.0 };
        weight * ((self.machines + 6) as f64).powi(2)
    }

    pub fn keep(&mut self, harvest: Harvest) {
        if let Some(found) = harvest.strategy {
            let pool = &mut self.strategies[usize::from(found.strategy.finish)];
            pool.offer(found.ratio, found.strategy, Strategy::same_shape);
        }
        if let Some(sequence) = harvest.polished {
            self.polished.offer(sequence.score.estimate(), sequence, |_, _| false);
        }
        if let Some(sequence) = harvest.raw {
            self.raw
                .offer(sequence.score.estimate(), sequence, |a, b| a.job_count() == b.job_count());
        }
    }

    fn pick(&self, rng: &mut impl Rng) -> Option<Strategy> {
        let [plain, finishing] = &self.strategies;
        // A lead for plain strategies is usually sand alone, which tuning cannot improve.
        let share = if plain.best() > finishing.best() { 0.3 } else { 0.1 };
        let pools = if rng.random_bool(share) { [plain, finishing] } else { [finishing, plain] };
        pools.into_iter().find_map(|pool| pool.pick(rng)).cloned()
    }

    /// The next piece of an activity, if there is anything yet to work on.
    pub fn work(&self, activity: Activity, rungs: &[Self], rng: &mut impl Rng) -> Option<Work> {
        match activity {
            Activity::Explore => Some(Work::Explore),
            Activity::Refine if self.machines > DEAR_MACHINES => self.tune_the_leader(rungs, rng),
            Activity::Refine => {
                let lifted = self.below.and_then(|below| rungs[below].pick(rng));
                match (lifted, self.pick(rng)) {
                    (Some(lifted), own) if own.is_none() || rng.random_bool(0.35) => {
                        Some(Work::Refine(lifted, 0))
                    }
                    (_, own) => own.map(|own| Work::Refine(own, rng.random_range(0..=2))),
                }
            }
            Activity::Polish => {
                let is_near = |found: &&Sequence| {
                    !self.is_black_box() || self.is_near(found.score.estimate())
                };
                let raw_share = if self.raw.best() >= self.best() { 0.5 } else { 0.1 };
                let raw = self.raw.pick(rng).filter(is_near).filter(|_| rng.random_bool(raw_share));
                let kicked =
                    self.polished.pick(rng).filter(is_near).filter(|_| rng.random_bool(0.5));
                match raw.or(kicked) {
                    Some(sequence) => Some(Work::Kick(sequence.clone())),
                    None => {
                        let below =
                            self.below.filter(|_| self.is_black_box() && rng.random_bool(0.5));
                        below.map_or(self, |below| &rungs[below]).pick(rng).map(Work::Polish)
                    }
                }
            }
            Activity::Raw => {
                let pool = if !self.raw_lags() && rng.random_bool(0.25) {
                    &self.polished
                } else {
                    &self.raw
                };
                Some(Work::Raw(pool.pick(rng).filter(|_| rng.random_bool(0.5)).cloned()))
            }
        }
    }

    /// The best strategy of this rung or below.
    fn tune_the_leader(&self, rungs: &[Self], rng: &mut impl Rng) -> Option<Work> {
        let kind = usize::from(rng.random_bool(0.85));
        let ladder = std::iter::successors(Some(self), |rung| Some(&rungs[rung.below?]));
        let pools = ladder.map(|rung| &rung.strategies[kind]);
        let leader = pools.max_by(|a, b| a.best().total_cmp(&b.best()))?;
        let below = self.below.filter(|_| rng.random_bool(0.25));
        let strategy = below.and_then(|below| rungs[below].strategies[kind].first());
        strategy.or(leader.first()).map(|strategy| Work::Refine(strategy.clone(), 0))
    }
}
