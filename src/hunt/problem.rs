//! A *problem* says what a case is, how it changes and what it scores. The annealer, the shrinker
//! and the driver know nothing more of it.

use super::anneal::Scored;
use crate::check::{Error, Fraction, OwnError, Result, quotient, tolerated};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// An infinite ratio steers a search as this one does.
const MOST_RATIO: f64 = 1e9;

/// Something to find the worst case of. [`Hunt`](crate::Hunt) takes one, and has an example.
///
/// If a case is a list of jobs with fields, [`Records`](crate::Records) is a ready-made problem.
pub trait Problem: Clone {
    /// One input.
    type Case: Clone;

    /// The name that saved results carry.
    fn name(&self) -> String;

    /// A case to start from.
    fn fresh(&mut self, random: &mut Random) -> Self::Case;

    /// The case after one small change.
    fn mutate(&mut self, case: &Self::Case, random: &mut Random) -> Self::Case;

    /// Simpler cases, boldest first. The shrinker goes on from one that is still bad, so no chain
    /// of them may be endless.
    fn simpler(&self, case: &Self::Case) -> impl Iterator<Item = Self::Case>;

    /// What the case scores, which must be the same each time. It may first complete the case, for
    /// example with a better reference. An error or a panic ends the hunt, with a shrunk case.
    fn score(&mut self, case: &mut Self::Case) -> Result<Score, OwnError>;

    /// How many parts the case has, and then how large its numbers are. Of two cases with one
    /// ratio, the lower is kept.
    fn complexity(&self, _case: &Self::Case) -> (u64, u64) {
        (0, 0)
    }

    /// Says why a case that was read from a file is none of this problem's.
    fn admit(&self, _case: &Self::Case) -> Result<(), String> {
        Ok(())
    }
}

/// A cost over a baseline, as an exact ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    cost: Fraction,
    baseline: Fraction,
    ratio: Fraction,
    /// For values that come from floats: differences below one part in this many are rounding.
    pub(super) precision: Option<u64>,
    /// What the annealer climbs. `None` if the case has no ratio.
    height: Option<f64>,
    /// How many evaluations it counts as.
    pub(super) work: u64,
}

impl Score {
    /// For a case that is not allowed. It is neither a pass nor a failure.
    pub const SKIP: Self = Self {
        cost: Fraction::ZERO,
        baseline: Fraction::ONE,
        ratio: Fraction::ZERO,
        precision: None,
        height: None,
        work: 1,
    };

    /// `cost` over `baseline`.
    pub fn new(cost: u64, baseline: u64) -> Self {
        let score = Self::exact(Fraction::new(cost, 1), Fraction::new(baseline, 1));
        score.expect("a ratio of whole numbers fits")
    }

    /// `cost` over `baseline`. Fails if that overflows 64 bits.
    pub fn exact(cost: Fraction, baseline: Fraction) -> Result<Self> {
        Self::rounded(cost, baseline, None)
    }

    /// For values that are only as exact as one part in `precision`.
    #[doc(hidden)]
    pub fn rounded(cost: Fraction, baseline: Fraction, precision: Option<u64>) -> Result<Self> {
        let ratio = quotient(cost, baseline, precision)?;
        let height = Some(ratio.to_f64().min(MOST_RATIO));
        Ok(Self { cost, baseline, ratio, precision, height, work: 1 })
    }

    /// Steers the search as if the ratio were higher by `hint`. Where the ratio seldom changes,
    /// a small hint can reward the steps toward a change. It decides nothing.
    #[must_use]
    pub fn with_hint(self, hint: f64) -> Self {
        let hint = if hint.is_finite() { hint } else { 0.0 };
        Self { height: self.height.map(|height| height + hint), ..self }
    }

    /// The top of the ratio.
    pub fn cost(&self) -> Fraction {
        self.cost
    }

    /// The bottom of the ratio.
    pub fn baseline(&self) -> Fraction {
        self.baseline
    }

    /// The cost over the baseline.
    pub fn ratio(&self) -> Fraction {
        self.ratio
    }

    pub(super) fn is_skipped(&self) -> bool {
        self.height.is_none()
    }

    pub(super) fn refutes(&self, claim: Fraction) -> bool {
        self.ratio > self.tolerated(claim)
    }

    /// The highest ratio that does not refute the claim.
    pub(super) fn tolerated(&self, claim: Fraction) -> Fraction {
        tolerated(claim, self.precision)
    }

    /// The ratio as a finite float.
    pub(super) fn float(&self) -> f64 {
        self.ratio.to_f64().min(MOST_RATIO)
    }
}

/// A case, and what it scored.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Trial<C> {
    pub case: C,
    pub score: Score,
    pub(super) complexity: (u64, u64),
}

impl<C> Trial<C> {
    /// Scores a case. A problem's error comes back as it is if it is one of this crate's.
    pub(super) fn of(problem: &mut impl Problem<Case = C>, mut case: C) -> Result<Self> {
        let own = |error: OwnError| error.downcast().map_or_else(Error::Model, |error| *error);
        let score = problem.score(&mut case).map_err(own)?;
        Ok(Self { complexity: problem.complexity(&case), case, score })
    }
}

impl<C: Clone> Scored for Trial<C> {
    fn ratio(&self) -> f64 {
        self.score.height.unwrap_or(0.0)
    }

    fn beats(&self, other: &Self) -> bool {
        (self.score.height, self.score.ratio, other.complexity)
            > (other.score.height, other.score.ratio, self.complexity)
    }
}

/// Random numbers that the seed of a hunt fixes. It is also a `rand::RngCore`.
#[derive(Clone, Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// The numbers of this seed.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// A number from 0 to `limit - 1`. It panics if `limit` is 0.
    pub fn below(&mut self, limit: u64) -> u64 {
        self.0.random_range(0..limit)
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }
}

impl RngCore for Random {
    #[inline]
    fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }
}
