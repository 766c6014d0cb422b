use crate::{Error, Result};
use num_rational::{BigRational, Ratio};
use num_traits::CheckedAdd;
use std::fmt;
use std::str::FromStr;

/// An exact non-negative rational: a parameter, a ratio or a bound.
///
/// It prints as a decimal if it has a short one, and as `p/q` otherwise.
///
/// ```
/// use ratiohunt::Fraction;
/// assert_eq!("1.75".parse::<Fraction>()?, Fraction::new(7, 4));
/// assert_eq!(Fraction::new(30, 14).to_string(), "15/7");
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction(Ratio<u64>);

const MAX_DECIMALS: u32 = 18;

impl Fraction {
    pub(crate) const ZERO: Self = Self(Ratio::new_raw(0, 1));
    pub(crate) const ONE: Self = Self(Ratio::new_raw(1, 1));

    /// `numerator / denominator`, in lowest terms.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn new(numerator: u64, denominator: u64) -> Self {
        Self(Ratio::new(numerator, denominator))
    }

    /// The numerator in lowest terms.
    pub fn numerator(self) -> u64 {
        *self.0.numer()
    }

    /// The denominator in lowest terms.
    pub fn denominator(self) -> u64 {
        *self.0.denom()
    }

    /// The nearest float, for display.
    pub fn to_f64(self) -> f64 {
        self.numerator() as f64 / self.denominator() as f64
    }

    /// Nine decimals, rounded up: how JSON gives a bound.
    pub(crate) fn to_f64_above(self) -> f64 {
        (u128::from(self.numerator()) * 1_000_000_000).div_ceil(self.denominator().into()) as f64
            / 1e9
    }

    pub(crate) fn to_big(self) -> BigRational {
        BigRational::new(self.numerator().into(), self.denominator().into())
    }

    /// `from`, `from + step` and so on, up to `to`.
    pub(crate) fn range(from: Self, to: Self, step: Self) -> Result<Vec<Self>> {
        const MOST_STEPS: usize = 10_000;
        let refuse = |cause| Error::Invalid(format!("from {from} to {to} by {step}: {cause}"));
        if from > to || step == Self::ZERO {
            return Err(refuse("the range must rise, by a positive step".into()));
        }
        let (mut values, mut next) = (Vec::new(), from);
        while next <= to {
            if values.len() == MOST_STEPS {
                return Err(refuse(format!("that is more than {MOST_STEPS} steps")));
            }
            values.push(next);
            next =
                Self(next.0.checked_add(&step.0).ok_or_else(|| refuse("too many digits".into()))?);
        }
        Ok(values)
    }

    /// Six decimals, rounded down: how a witnessed ratio is shown.
    pub(crate) fn rounded_down(self) -> String {
        decimal(u128::from(self.numerator()) * 1_000_000 / u128::from(self.denominator()), 6)
    }

    /// Six decimals, rounded up: how a bound is shown.
    pub(crate) fn rounded_up(self) -> String {
        decimal((u128::from(self.numerator()) * 1_000_000).div_ceil(self.denominator().into()), 6)
    }
}

/// `scaled / 10^places`, written out.
pub(crate) fn decimal(scaled: u128, places: u32) -> String {
    let places = places as usize;
    let digits = format!("{scaled:0width$}", width = places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    if part.is_empty() { digits } else { format!("{whole}.{part}") }
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let integer = |digits: &str| {
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse::<u64>().ok())?
        };
        let parts = match (text.trim().split_once('/'), text.trim().split_once('.')) {
            (Some((top, bottom)), _) => integer(top).zip(integer(bottom)),
            (_, Some((whole, part))) => {
                integer(&format!("{whole}{part}")).zip(10u64.checked_pow(part.len() as u32))
            }
            _ => integer(text.trim()).zip(Some(1)),
        };
        match parts {
            Some((top, bottom)) if bottom > 0 => Ok(Self::new(top, bottom)),
            _ => Err(Error::Invalid(format!(
                "`{text}` is not a number like 1.945 or 15/7, of at most {MAX_DECIMALS} digits"
            ))),
        }
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (top, bottom) = (self.numerator(), self.denominator());
        let as_decimal = (0..=MAX_DECIMALS)
            .find(|&places| 10u64.pow(places) % bottom == 0)
            .and_then(|places| Some((top.checked_mul(10u64.pow(places) / bottom)?, places)));
        match as_decimal {
            Some((scaled, places)) => out.pad(&decimal(scaled.into(), places)),
            None => out.pad(&format!("{top}/{bottom}")),
        }
    }
}

/// Files hold a fraction as a string, so that it stays exact.
impl serde::Serialize for Fraction {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Fraction {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
    }
}
