//! What independent runs of a randomized scheduler show about its mean makespan.

use super::error::{Error, Result};
use super::fraction::Fraction;
use std::collections::BTreeMap;

/// Each confidence bound is wrong at most once in this many times.
const ODDS: u64 = 1000;
/// The gamblers stake 1, 1/2, 1/4 and so on of their wealth.
const GAMBLERS: u32 = 13;
/// A confidence bound is a whole number of these parts of OPT.
const STEPS: u128 = 1_000_000;
/// A run's distance from the limit is rounded down to this many bits, so that few differ.
const BITS: u32 = 12;
/// Ratios that do not fit 64 bits are rounded to this many parts.
const PARTS: u128 = 1_000_000_000;

/// How many runs gave each makespan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sample(pub BTreeMap<u64, u64>);

impl Sample {
    pub fn add(&mut self, makespan: u64) {
        *self.0.entry(makespan).or_default() += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(&makespan, runs)| *self.0.entry(makespan).or_default() += runs);
    }

    pub fn trials(&self) -> u64 {
        self.0.values().sum()
    }

    pub fn worst(&self) -> u64 {
        self.0.keys().next_back().copied().unwrap_or(0)
    }

    /// The mean over `opt`, rounded down if it must be.
    pub fn mean(&self, opt: u64) -> Result<Fraction> {
        let sum: u128 = self.0.iter().map(|(&x, &runs)| u128::from(x) * u128::from(runs)).sum();
        let whole = u128::from(self.trials()) * u128::from(opt);
        let exact = u64::try_from(sum).ok().zip(u64::try_from(whole).ok());
        let rounded = || Some((u64::try_from(sum.checked_mul(PARTS)? / whole).ok()?, PARTS as u64));
        let parts = exact.or_else(rounded).filter(|_| whole > 0);
        let parts = parts
            .ok_or_else(|| Error::Limit("the runs are too few or too large to average".into()))?;
        Ok(Fraction::new(parts.0, parts.1))
    }

    /// A 99.9% lower bound on the true mean, over `opt`. No run can be below `least`.
    pub fn mean_low(&self, least: u64, opt: u64) -> Fraction {
        self.bound(least, self.worst(), opt).max(Fraction::new(least, opt))
    }

    /// A 99.9% upper bound on the true mean, over `opt`. No run can be above `most`.
    pub fn mean_high(&self, most: u64, opt: u64) -> Fraction {
        let best = self.0.keys().next().copied().unwrap_or(most);
        if best < most { self.bound(most, best, opt) } else { Fraction::new(most, opt) }
            .min(Fraction::new(most, opt))
    }

    /// The ratio furthest from `limit` that the true mean is shown to lie beyond, by bisection.
    fn bound(&self, limit: u64, furthest: u64, opt: u64) -> Fraction {
        let mut distances = BTreeMap::new();
        for (makespan, runs) in &self.0 {
            let distance = makespan.abs_diff(limit);
            let dropped = (u64::BITS - distance.leading_zeros()).saturating_sub(BITS);
            *distances.entry(u128::from(distance >> dropped << dropped) * STEPS).or_default() +=
                runs;
        }
        let (limit, opt) = (u128::from(limit) * STEPS, u128::from(opt));
        let mut unshown = u128::from(furthest) * STEPS / opt;
        let mut shown =
            if u128::from(furthest) * STEPS < limit { limit.div_ceil(opt) } else { limit / opt };
        while shown.abs_diff(unshown) > 1 {
            let middle = shown.midpoint(unshown);
            match is_mean_above(&distances, (middle * opt).abs_diff(limit)) {
                true => shown = middle,
                false => unshown = middle,
            }
        }
        Fraction::new(shown.try_into().expect("no ratio is that large"), STEPS as u64)
    }
}

/// The betting test of Waudby-Smith and Ramdas, for values that are never negative.
///
/// A gambler pays `price` for each value, and stakes a fixed share of its wealth. If the true mean
/// is at most `price`, no bet is favourable. By Ville's inequality, the gamblers together then
/// *never* multiply their wealth by `ODDS`, except once in `ODDS` times. So the test stays valid
/// however the number of runs was chosen.
fn is_mean_above(values: &BTreeMap<u128, u64>, price: u128) -> bool {
    let wealth = |halvings: u32| {
        let (stake, kept) = (price << halvings, (price << halvings) - price);
        let gains =
            values.iter().map(|(value, &runs)| Wealth::quotient(kept + value, stake).pow(runs));
        gains.fold(Wealth::new(1, 0), Wealth::times).floor()
    };
    (0..GAMBLERS).map(wealth).fold(0, u64::saturating_add) >= ODDS * u64::from(GAMBLERS)
}

/// `digits × 2^exponent`, with 63 bits of digits or none. Every operation rounds down.
#[derive(Clone, Copy)]
struct Wealth {
    digits: u128,
    exponent: i64,
}

impl Wealth {
    fn new(digits: u128, exponent: i64) -> Self {
        let zeros = digits.leading_zeros() % u128::BITS;
        Self { digits: digits << zeros >> 65, exponent: exponent + 65 - i64::from(zeros) }
    }

    fn quotient(top: u128, bottom: u128) -> Self {
        let (top, bottom) = (Self::new(top, 0), Self::new(bottom, 0));
        Self::new((top.digits << 64) / (bottom.digits + 1), top.exponent - bottom.exponent - 64)
    }

    fn times(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.exponent + other.exponent)
    }

    fn pow(self, power: u64) -> Self {
        match power {
            0 => Self::new(1, 0),
            1 => self,
            _ => self.times(self).pow(power / 2).times(self.pow(power % 2)),
        }
    }

    /// A whole number that is not above it.
    fn floor(self) -> u64 {
        (self.digits >> (-self.exponent).clamp(0, 127)) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wealth_is_rounded_down_and_hardly() {
        assert_eq!(Wealth::quotient(3, 2).pow(40).floor(), 11_057_332);
        assert_eq!(Wealth::quotient(4, 2).pow(10).floor(), 1023);
        assert_eq!(Wealth::quotient(0, 2).times(Wealth::new(1 << 100, 0)).floor(), 0);
    }

    #[test]
    fn the_bounds_adapt_to_the_variance() {
        let bounds = |runs: &[(u64, u64)]| {
            let sample = Sample(runs.iter().copied().collect());
            (sample.mean_low(1, 1).to_f64(), sample.mean_high(100, 1).to_f64())
        };
        // The boldest gambler alone needs (1 / price)^10000 = 13000.
        assert!((1.9990..1.9992).contains(&bounds(&[(2, 10_000)]).0));
        let (low, high) = bounds(&[(1, 9850), (100, 150)]);
        assert!((1.9..2.2).contains(&low) && (2.8..3.2).contains(&high), "{low}, {high}");
        assert_eq!(bounds(&[(1, 5)]).0, 1.0);
        assert_eq!(bounds(&[(100, 5)]).1, 100.0);
    }
}
