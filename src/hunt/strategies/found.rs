//! What has been found against one scheduler on one rung, and what work costs there.

use super::evolution::ScoredStrategy;
use super::tuned::{CLEAR_GAIN, PLAIN, PLAIN_IF_BEST};
use crate::hunt::driver::{Known, Pool, Rung, is_near};
use crate::hunt::moves::{SandCache, Sequence, Strategy};
use crate::hunt::polish;
use crate::subject::{Algorithm, Profile};
use rand::Rng;

pub(super) struct Found {
    /// The subject, or its stand-in.
    pub scheduler: Algorithm,
    pub sand_cache: SandCache<Profile>,
    /// Strategies without a last large job, and those with one.
    pub plain: Pool<Strategy>,
    pub finishing: Pool<Strategy>,
    pub polished: Pool<Sequence>,
    pub raw: Pool<Sequence>,
}

impl Known for Found {
    fn best(&self) -> f64 {
        let strategies = self.plain.best().max(self.finishing.best());
        strategies.max(self.polished.best()).max(self.raw.best())
    }
}

impl Found {
    pub fn new(scheduler: Algorithm) -> Self {
        let (sand_cache, plain, finishing, polished, raw) = Default::default();
        Self { scheduler, sand_cache, plain, finishing, polished, raw }
    }

    pub fn is_black_box(&self) -> bool {
        self.scheduler.rule().is_none()
    }

    /// Whether raw sizes have done much worse here than the other activities.
    pub fn raw_lags(&self) -> bool {
        !is_near(self.raw.best(), self.best())
    }

    pub fn keep_strategy(&mut self, ScoredStrategy { ratio, strategy }: ScoredStrategy) {
        let pool = if strategy.finish { &mut self.finishing } else { &mut self.plain };
        pool.offer(ratio, strategy, Strategy::same_shape);
    }

    pub fn keep_polished(&mut self, sequence: Sequence) {
        self.polished.offer(sequence.score.estimate(), sequence, |_, _| false);
    }

    pub fn keep_raw(&mut self, sequence: Sequence) {
        self.raw.offer(sequence.score.estimate(), sequence, |a, b| a.job_count() == b.job_count());
    }

    pub fn pick_strategy(&self, rng: &mut impl Rng) -> Option<Strategy> {
        let Self { plain, finishing, .. } = self;
        let share = if plain.best() > finishing.best() { PLAIN_IF_BEST } else { PLAIN };
        let pools = if rng.random_bool(share) { [plain, finishing] } else { [finishing, plain] };
        pools.into_iter().find_map(|pool| pool.pick(rng)).cloned()
    }
}

impl Rung<Found> {
    /// Whether this is clearly the best strategy here that ends with a large job. Sand alone often
    /// does better at first, but it leads nowhere.
    pub(super) fn is_clear_best(&self, new: &ScoredStrategy) -> bool {
        let beats = new.ratio > self.known.finishing.best() + CLEAR_GAIN / self.machines as f64;
        new.strategy.finish && beats && is_near(new.ratio, self.known.best())
    }

    /// In the units of [`play_cost`].
    pub(super) fn lp_round_cost(&self) -> f64 {
        // The LP of a long sequence has few variables, and only its scans grow.
        let weight = if self.machines > polish::MOST_MACHINES { 0.5 } else { 4.0 };
        weight * ((self.machines + 6) as f64).powi(2)
    }
}

/// The rough cost of one play, in jobs placed by the quickest rule.
pub(crate) fn play_cost(scheduler: &Algorithm, machines: usize) -> f64 {
    let slowness = match (scheduler.takes_lists(), scheduler.is_program(), scheduler.rule()) {
        (true, true, _) => 5.0,
        (true, false, _) => 0.3,
        (false, true, _) => 2000.0,
        (.., Some(rule)) if rule.alpha_and_phi().is_some() => 1.0,
        (.., Some(_)) => 3.0,
        (.., None) => 10.0,
    };
    (machines + 10) as f64 * slowness
}
