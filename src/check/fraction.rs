use super::error::{Error, Result};
use num_rational::{BigRational, Ratio};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// An exact non-negative rational. It reads and prints as `1.945`, or else as `15/7`. A ratio under
/// a [`Model`](crate::Model) may be infinite: its denominator is then 0, and it prints as `inf`.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Fraction(pub(super) Ratio<u64>);

impl Fraction {
    pub(crate) const ZERO: Self = Self(Ratio::new_raw(0, 1));
    pub(crate) const ONE: Self = Self(Ratio::new_raw(1, 1));
    pub(crate) const INFINITY: Self = Self(Ratio::new_raw(1, 0));

    /// `numerator / denominator`, in lowest terms. It panics if `denominator` is 0.
    pub fn new(numerator: u64, denominator: u64) -> Self {
        Self(if denominator == 1 {
            Ratio::new_raw(numerator, 1)
        } else {
            Ratio::new(numerator, denominator)
        })
    }

    /// When this work ends at this speed. At a speed of 0 it never does, unless there is none.
    #[doc(hidden)]
    pub fn time(work: u64, speed: u64) -> Self {
        if work > 0 && speed == 0 { Self::INFINITY } else { Self::new(work, speed.max(1)) }
    }

    pub(crate) fn to_big(self) -> BigRational {
        BigRational::new((*self.0.numer()).into(), (*self.0.denom()).into())
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let across = |a: &Self, b: &Self| u128::from(*a.0.numer()) * u128::from(*b.0.denom());
        across(self, other).cmp(&across(other, self))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.0.into_raw() == other.0.into_raw()
    }
}

impl Hash for Fraction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.into_raw().hash(state);
    }
}

impl std::str::FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let integer = |s: &str| s.parse().ok().filter(|_| s.bytes().all(|b| b.is_ascii_digit()));
        let (whole, part) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
        let parts = match text.trim().split_once('/') {
            Some((top, bottom)) => integer(top).zip(integer(bottom)),
            None => integer(&format!("{whole}{part}")).zip(10u64.checked_pow(part.len() as u32)),
        };
        let cause = || format!("`{text}` is not a number like 1.945 or 15/7, of at most 18 digits");
        let (p, q) = parts.filter(|&(_, q)| q > 0).ok_or_else(|| Error::Invalid(cause()))?;
        Ok(Self::new(p, q))
    }
}
