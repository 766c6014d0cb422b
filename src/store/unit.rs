use crate::check::{Error, Fraction, Result, decimal};

/// The size that a scheduler sees as 1, in a file's own terms. The default is 1.
///
/// A file's decimal sizes get the power of ten that makes them whole. Any positive decimal parses
/// as one, for [`ReadOptions::unit`](crate::ReadOptions::unit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub(super) digits: u64,
    pub(super) places: u32,
}

impl Unit {
    pub(super) fn of_places(places: u32) -> Self {
        Self { digits: 1, places }
    }

    /// How many decimal places it has. Unless it was parsed, it is 10 to the power of minus this.
    pub fn decimal_places(self) -> u32 {
        self.places
    }

    /// A size or makespan in the file's own unit, exactly.
    pub fn text(self, value: u64) -> String {
        let written = decimal(u128::from(value) * u128::from(self.digits), self.places);
        match self.places {
            0 => written,
            _ => written.trim_end_matches('0').trim_end_matches('.').to_owned(),
        }
    }

    /// The most of these that `amount` holds, such as a capacity in the file's own terms.
    pub fn count_within(self, amount: Fraction) -> Result<u64> {
        let top = 10u128
            .checked_pow(self.places)
            .and_then(|it| it.checked_mul(amount.numerator().into()));
        let count =
            top.map(|top| top / (u128::from(amount.denominator()) * u128::from(self.digits)));
        let overflow = || {
            Error::Limit(format!(
                "{amount} is past the limit of 64 bits in the unit {}",
                self.text(1)
            ))
        };
        count.and_then(|count| count.try_into().ok()).ok_or_else(overflow)
    }

    /// How many of these make `digits / 10^places`, or why no whole number does.
    pub(super) fn count_in(self, digits: u64, places: u32) -> Result<u64, String> {
        let shifted = |digits: u64, by: u32| 10u128.checked_pow(by)?.checked_mul(digits.into());
        let size = shifted(digits, self.places.saturating_sub(places));
        let unit = shifted(self.digits, places.saturating_sub(self.places)).unwrap_or(u128::MAX);
        let fault = match size.filter(|size| size / unit <= u128::from(u64::MAX)) {
            Some(size) if size % unit == 0 => return Ok((size / unit) as u64),
            Some(_) => "is no multiple of",
            None => "is past the limit of 64 bits in",
        };
        Err(format!("{} {fault} the unit {}", Self::of_places(places).text(digits), self.text(1)))
    }
}

impl Default for Unit {
    fn default() -> Self {
        Self::of_places(0)
    }
}

impl std::str::FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let exact =
            text.parse::<Fraction>().ok().filter(|&it| it > Fraction::ZERO).and_then(|it| {
                let places =
                    (0..20).find(|&places| 10u64.pow(places).is_multiple_of(it.denominator()))?;
                let digits = it.numerator().checked_mul(10u64.pow(places) / it.denominator())?;
                Some(Self { digits, places })
            });
        exact
            .ok_or_else(|| Error::Invalid(format!("`{text}` is not a positive decimal like 0.001")))
    }
}
