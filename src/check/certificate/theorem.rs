//! What is to be proved, the constants of the proof, and how a proof can stop short.

use super::number::Number;
use crate::check::fraction::Fraction;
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

impl std::fmt::Display for Gap {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let link = self.at.map(|at| format!(", link {at}")).unwrap_or_default();
        write!(out, "at step {}{link}: {}", self.step, self.cause)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Constants<N> {
    /// T = c − 1
    pub tall: N,
    /// β = α(1 − φ)
    pub beta: N,
    /// γ = β − 1
    pub gamma: N,
    /// λ = αφ
    pub lambda: N,
    pub half: N,
}

impl<N: Number> Constants<N> {
    /// Fails where the argument does not apply.
    pub fn new(Theorem { alpha, phi, ratio }: Theorem) -> Result<Self, Gap> {
        let (one, alpha) = (N::whole(1), N::exact(alpha));
        let (tall, lambda, half) = (N::exact(ratio) - one, alpha * N::exact(phi), N::ratio(1, 2));
        let (beta, gamma) = (alpha - lambda, alpha - lambda - one);
        let applies = gamma.exceeds(N::whole(0)) && tall.exceeds(half) && one.exceeds(tall);
        let gap = Gap { step: 2, at: None, cause: "it needs ½ < T < 1 and γ > 0" };
        applies.then_some(Self { tall, beta, gamma, lambda, half }).ok_or(gap)
    }

    /// Step 4: D, how far the short machines' mean can be below T while μ is at most `room`.
    pub fn shortfall(&self, room: N) -> N {
        self.half.greatest(self.tall - (self.tall - self.lambda * room) / self.beta)
    }

    /// Step 7: the same, after a job of `size` or more has elevated any machine but the shortest.
    pub fn shortfall_after(&self, size: N, room: N) -> N {
        self.shortfall(room).least(self.tall - (size - self.lambda * room) / self.gamma)
    }

    /// Step 8: κ, the share of all the work that comes back in the size of a refused job.
    pub fn feedback(&self, machines: usize) -> N {
        self.lambda / (N::whole(machines as u64) - self.lambda)
    }

    /// Step 9: the least that `slope` · u can be, for u from −λ to 1.
    pub fn least_multiple(&self, slope: N) -> N {
        slope.least(N::whole(0) - self.lambda * slope)
    }

    /// For each p, the product of 1 + γ/i for p < i ≤ m. So Q(p, j) is entry p over entry j.
    pub fn growth(&self, machines: usize) -> Vec<N> {
        let mut growth = vec![N::whole(1); machines + 1];
        for i in (1..=machines).rev() {
            growth[i - 1] = growth[i] + growth[i] * self.gamma / N::whole(i as u64);
        }
        growth
    }
}
