//! The proof for one m. docs/proof.md gives it line by line, under the same letters.
//!
//! It looks for nothing itself. Any breakpoints give a valid argument, and good ones give one
//! that succeeds.

use super::number::Number;
use crate::check::fraction::Fraction;
use crate::check::scope::Scope;
use num_rational::BigRational;
use num_traits::One;

/// "ALG_{α,φ} has a ratio of at most c."
#[derive(Clone, Copy, Debug)]
pub(crate) struct Theorem {
    pub alpha: Fraction,
    pub phi: Fraction,
    pub ratio: Fraction,
}

/// Step 1: the most that a job on any machine but the shortest can cost.
pub(crate) fn accepted_ratio(alpha: Fraction, phi: Fraction, machines: usize) -> BigRational {
    let (alpha, phi, one) = (alpha.to_big(), phi.to_big(), BigRational::one());
    let m = BigRational::from_integer(machines.into());
    &alpha * (&m - &phi) / (&m - &one + &alpha * (one - phi))
}

/// Where a proof stops short.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The step of docs/proof.md.
    pub step: u8,
    /// The number of short machines, or the block, at which it stops.
    pub at: Option<usize>,
    pub cause: &'static str,
}

impl Gap {
    pub const OUT_OF_RANGE: Self =
        Self { step: 2, at: None, cause: "it needs ½ < T < 1 and γ > 0" };
}

impl std::fmt::Display for Gap {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let link = self.at.map(|at| format!(", link {at} of its chain")).unwrap_or_default();
        write!(out, "at step {}{link}: {}", self.step, self.cause)
    }
}

/// The constants of steps 3 to 6.
pub(crate) struct Constants<N> {
    /// T = c − 1
    pub tall: N,
    /// γ = α(1 − φ) − 1
    pub gamma: N,
    /// λ = αφ
    lambda: N,
    pub half: N,
}

/// `rate · e ≥ need`, for the size e of an elevating job.
#[derive(Clone, Copy)]
pub(crate) struct Inequality<N> {
    pub rate: N,
    pub need: N,
}

impl<N: Number> Constants<N> {
    /// `None` where the argument does not apply.
    pub fn new(Theorem { alpha, phi, ratio }: Theorem) -> Option<Self> {
        let (one, alpha) = (N::whole(1), N::exact(alpha));
        let (tall, lambda, half) = (N::exact(ratio) - one, alpha * N::exact(phi), N::ratio(1, 2));
        let gamma = alpha - lambda - one;
        let applies = gamma.exceeds(N::whole(0)) && tall.exceeds(half) && one.exceeds(tall);
        applies.then_some(Self { tall, gamma, lambda, half })
    }

    /// α − 1
    pub fn excess(&self) -> N {
        self.gamma + self.lambda
    }

    /// Step 4: T − a, how far the short machines' mean can be below T.
    pub fn shortfall(&self, room: N) -> N {
        let accepted = (self.tall - self.lambda * room) / (self.gamma + N::whole(1));
        self.tall - accepted.least(self.tall - self.half)
    }

    /// Step 5, from the mean of the machines below the breakpoint and the growth Q above it.
    /// `slice` is 1/m.
    #[inline]
    pub fn refusal(&self, growth: N, mean: N, room: N, slice: N) -> Option<Inequality<N>> {
        let Self { gamma, lambda, .. } = *self;
        let weight = self.excess() - growth * lambda;
        let rate = growth - N::whole(1) - gamma * slice;
        let need = growth * gamma * mean - weight * room;
        weight.exceeds(N::whole(0)).then_some(Inequality { rate, need })
    }

    /// Q for each breakpoint p: the product of 1 + γ/i for p < i ≤ m.
    pub fn growth(&self, machines: usize) -> Vec<N> {
        let mut growth = vec![N::whole(1); machines + 1];
        for i in (1..=machines).rev() {
            growth[i - 1] = growth[i] + growth[i] * self.gamma / N::whole(i as u64);
        }
        growth
    }
}

/// What a caller may ask of a step: the inequality that each breakpoint would give.
pub(crate) type Options<'a, N> = &'a dyn Fn(usize) -> Option<Inequality<N>>;

/// Proves the theorem on `machines`, if `choose` names the breakpoint for each s.
pub(crate) fn prove<N: Number>(
    theorem: Theorem,
    machines: usize,
    mut choose: impl FnMut(usize, Options<N>) -> Option<usize>,
) -> Result<(), Gap> {
    if theorem.ratio.to_big() < accepted_ratio(theorem.alpha, theorem.phi, machines) {
        return Err(Gap { step: 1, at: None, cause: "a job on a tall machine can cost more" });
    }
    if theorem.ratio >= Scope::One(machines).ceiling() {
        return Ok(());
    }
    let constants = Constants::<N>::new(theorem).ok_or(Gap::OUT_OF_RANGE)?;
    let (growth, slice) = (constants.growth(machines), N::ratio(1, machines));
    let (m, mut work_left) = (N::whole(machines as u64), N::whole(machines as u64 - 1));
    for short in 1..=machines {
        let room = work_left * slice;
        let deficit = constants.shortfall(room) * N::whole(short as u64);
        let largest_possible = work_left - (m * constants.tall - deficit);
        if N::whole(0).exceeds(largest_possible) {
            return Ok(());
        }
        let options = |p: usize| {
            let mean = (short..machines)
                .contains(&p)
                .then(|| constants.tall - deficit / N::whole(p as u64))?;
            constants.refusal(growth[p], mean, room, slice)
        };
        let gap = |step, cause| Gap { step, at: Some(short), cause };
        let chosen = choose(short, &options).and_then(options);
        let Inequality { rate, need } = chosen.ok_or(gap(5, "it has no valid breakpoint"))?;
        if need.exceeds(rate * largest_possible) {
            return Ok(());
        }
        if !need.exceeds(rate * constants.half) {
            return Err(gap(6, "the job is not forced above ½"));
        }
        work_left = work_left - (need / rate).floor();
    }
    Err(Gap { step: 6, at: None, cause: "the chain ends without a contradiction" })
}
