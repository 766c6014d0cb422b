//! A user's measure may be a float. Its last bits must accuse nobody.

use super::Model;
use crate::check::fraction::Fraction;

impl Model {
    /// Differences of less than one part in this many are rounding. `None` if values are exact.
    pub(crate) fn precision(&self) -> Option<u64> {
        self.cost.as_ref()?.code.as_ref()?.precision()
    }

    /// The highest ratio that does not refute `claim`.
    pub(crate) fn tolerated(&self, claim: Fraction) -> Fraction {
        tolerated(claim, self.precision())
    }

    /// Whether rounding explains the difference between a `stated` ratio and that of these values.
    /// Some released files hold the ratio of values that were rounded to nine decimal places.
    pub(crate) fn explains(&self, stated: Fraction, (one, other): (Fraction, Fraction)) -> bool {
        let float = |it: Fraction| *it.0.numer() as f64 / *it.0.denom() as f64;
        let (one, other) = (float(one), float(other));
        let slack = |parts| 1.0 / parts as f64 + 1e-9 / one + 1e-9 / other;
        self.precision()
            .is_some_and(|parts| (float(stated) * other / one - 1.0).abs() <= slack(parts))
    }
}

/// The claim, raised by one part in `precision`.
pub(crate) fn tolerated(claim: Fraction, precision: Option<u64>) -> Fraction {
    let raised = |parts: u64| {
        let top = u128::from(*claim.0.numer()) * u128::from(parts + 1);
        Fraction::near(top, u128::from(*claim.0.denom()) * u128::from(parts), u64::MAX)
    };
    precision.and_then(raised).map_or(claim, |raised| raised.max(claim))
}

impl Fraction {
    /// The first convergent of `top / bottom` that is within one part in `parts` of it, or else the
    /// last that fits 64 bits. `None` if the number is too large or too small for any.
    #[doc(hidden)]
    pub fn near(top: u128, bottom: u128, parts: u64) -> Option<Self> {
        let (mut above, mut below) = (top, bottom);
        let (mut earlier, mut latest) = ([0u64, 1], [1u64, 0]);
        // The latest convergent, p/q, is off by a share of `below / (q · top)`.
        let is_far = |below: u128, q: u64| below as f64 * parts as f64 > top as f64 * q as f64;
        while below > 0 && is_far(below, latest[1]) {
            let step = u64::try_from(above / below).ok();
            let next = |at: usize| step?.checked_mul(latest[at])?.checked_add(earlier[at]);
            let Some(next) = next(0).zip(next(1)) else { break };
            (earlier, latest, above, below) = (latest, next.into(), below, above % below);
        }
        (latest[1] > 0 && (latest[0] > 0 || top == 0)).then(|| Self::new(latest[0], latest[1]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_comes_back_as_the_simple_fraction_that_it_rounds() {
        let near = |top, bottom| Fraction::near(top, bottom, 1_000_000).map(|it| it.to_string());
        assert_eq!(near((3 << 60) + 1, 2 << 60).unwrap(), "1.5");
        assert_eq!(near(333_333_333, 1_000_000_000).unwrap(), "1/3");
        assert_ne!(near(1_500_010, 1_000_000).unwrap(), "1.5");
        assert_eq!(near(0, 7).unwrap(), "0");
        assert_eq!((near(1 << 70, 1), near(1, 1 << 70)), (None, None));
    }
}
