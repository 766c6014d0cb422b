//! The proofs are written once, over two kinds of number: floats to search, intervals to prove.

use crate::check::fraction::Fraction;
use fixed::types::I64F64;
use std::ops::{Add, Div, Mul, Sub};

pub(crate) trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn whole(value: u64) -> Self;
    /// Whether `self > other` is certain.
    fn exceeds(self, other: Self) -> bool;
    /// One definite number that is at most `self`.
    fn floor(self) -> Self;
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;

    fn ratio(top: usize, bottom: usize) -> Self {
        Self::whole(top as u64) / Self::whole(bottom as u64)
    }

    fn exact(value: Fraction) -> Self;
}

impl Number for f64 {
    fn whole(value: u64) -> Self {
        value as f64
    }

    fn exceeds(self, other: Self) -> bool {
        self > other
    }

    fn floor(self) -> Self {
        self
    }

    fn least(self, other: Self) -> Self {
        self.min(other)
    }

    fn greatest(self, other: Self) -> Self {
        self.max(other)
    }

    fn exact(value: Fraction) -> Self {
        value.to_f64()
    }
}

/// Encloses a real number between two multiples of 2⁻⁶⁴, which are rounded outward.
/// An overflow or a division by 0 gives `None`, about which nothing is ever certain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval(Option<(I64F64, I64F64)>);

impl Interval {
    #[inline]
    fn with(
        self,
        other: Self,
        ends: impl Fn((I64F64, I64F64), (I64F64, I64F64)) -> Option<(I64F64, I64F64)>,
    ) -> Self {
        Self(self.0.zip(other.0).and_then(|(a, b)| ends(a, b)))
    }
}

/// `fixed` is off by less than one unit in the last place, so one unit each way covers it.
#[inline]
fn widened(low: I64F64, high: I64F64) -> Option<(I64F64, I64F64)> {
    low.checked_sub(I64F64::DELTA).zip(high.checked_add(I64F64::DELTA))
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.with(other, |(a, b), (c, d)| a.checked_add(c).zip(b.checked_add(d)))
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.with(other, |(a, b), (c, d)| a.checked_sub(d).zip(b.checked_sub(c)))
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.with(other, |(a, b), (c, d)| {
            let (low, high) = (a.checked_mul(c)?, b.checked_mul(d)?);
            if a >= 0 && c >= 0 {
                return widened(low, high);
            }
            let all = [low, high, a.checked_mul(d)?, b.checked_mul(c)?];
            widened(all.into_iter().min()?, all.into_iter().max()?)
        })
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.with(Self(other.0.filter(|&(low, _)| low > 0)), |(a, b), (c, d)| {
            let low = a.checked_div(if a < 0 { c } else { d })?;
            widened(low, b.checked_div(if b < 0 { d } else { c })?)
        })
    }
}

impl Number for Interval {
    fn whole(value: u64) -> Self {
        Self(I64F64::checked_from_num(value).map(|point| (point, point)))
    }

    fn exceeds(self, other: Self) -> bool {
        self.0.zip(other.0).is_some_and(|((low, _), (_, high))| low > high)
    }

    fn floor(self) -> Self {
        Self(self.0.map(|(low, _)| (low, low)))
    }

    fn least(self, other: Self) -> Self {
        self.with(other, |(a, b), (c, d)| Some((a.min(c), b.min(d))))
    }

    fn greatest(self, other: Self) -> Self {
        self.with(other, |(a, b), (c, d)| Some((a.max(c), b.max(d))))
    }

    fn exact(value: Fraction) -> Self {
        let units = (u128::from(value.numerator()) << 64) / u128::from(value.denominator());
        let end = |units: u128| i128::try_from(units).ok().map(I64F64::from_bits);
        Self(end(units).zip(end(units + 1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;
    use rand::{Rng, SeedableRng};

    #[test]
    fn an_interval_encloses_the_exact_result() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let rational = |end: I64F64| BigRational::new(end.to_bits().into(), (1u128 << 64).into());
        for _ in 0..200 {
            let (mut exact, mut interval) = (BigRational::default(), Interval::whole(0));
            for _ in 0..8 {
                let (top, bottom) = (rng.random_range(1..99u64), rng.random_range(1..99u64));
                let (a, b) = (
                    BigRational::new(top.into(), bottom.into()),
                    Interval::exact(Fraction::new(top, bottom)),
                );
                (exact, interval) = match rng.random_range(0..4) {
                    0 => (exact + a, interval + b),
                    1 => (exact - a, interval - b),
                    2 => (exact * a, interval * b),
                    _ => (exact / a, interval / b),
                };
                let (low, high) = interval.0.unwrap();
                assert!(rational(low) <= exact && exact <= rational(high) && high - low < 1e-6);
            }
        }
    }

    #[test]
    fn nothing_follows_from_an_overflow_or_a_division_by_zero() {
        let (huge, zero) = (Interval::whole(1 << 40), Interval::whole(0));
        for lost in [huge * huge, huge / zero] {
            assert!(!lost.exceeds(zero) && !zero.exceeds(lost));
        }
    }
}
