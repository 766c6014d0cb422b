//! What independent runs of a randomized scheduler show about its mean makespan.

use super::error::{Error, Result};
use super::fraction::Fraction;
use std::collections::BTreeMap;

/// Just above ln 1000, in ten-thousandths: each bound is wrong at most once in a thousand times.
const LOG_ODDS: u128 = 69_078;
/// Ratios that do not fit 64 bits are rounded to this many parts.
const PARTS: u128 = 1_000_000_000;

/// How many runs gave each makespan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sample(pub BTreeMap<u64, u64>);

impl Sample {
    pub fn add(&mut self, makespan: u64) {
        *self.0.entry(makespan).or_default() += 1;
    }

    pub fn trials(&self) -> u64 {
        self.0.values().sum()
    }

    pub fn worst(&self) -> u64 {
        self.0.keys().next_back().copied().unwrap_or(0)
    }

    /// The mean over `opt`, rounded down if it must be.
    pub fn mean(&self, opt: u64) -> Result<Fraction> {
        self.over(opt, sum_past(self.0.iter(), 0, 0), false)
    }

    /// Anderson's 99.9% lower bound on the true mean, over `opt`. No run can be below `least`.
    ///
    /// By the Dvoretzky-Kiefer-Wolfowitz inequality with Massart's constant, the true distribution
    /// function is nowhere above the sample's by more than √(ln 1000 / 2n). So the mean is at
    /// least that of the sample with that share of its top moved to the bottom.
    pub fn mean_low(&self, least: u64, opt: u64) -> Result<Fraction> {
        self.over(opt, sum_past(self.0.iter().rev(), self.doubted(), least), false)
    }

    /// The same from above. No run can be above `most`.
    pub fn mean_high(&self, most: u64, opt: u64) -> Result<Fraction> {
        self.over(opt, sum_past(self.0.iter(), self.doubted(), most), true)
    }

    /// ⌈√(n · ln 1000 / 2)⌉ of the n runs, or a little more.
    fn doubted(&self) -> u64 {
        let squared = (u128::from(self.trials()) * LOG_ODDS).div_ceil(20_000);
        (squared.isqrt() as u64 + 1).min(self.trials())
    }

    fn over(&self, opt: u64, sum: u128, round_up: bool) -> Result<Fraction> {
        let whole = u128::from(self.trials()) * u128::from(opt);
        let exact = u64::try_from(sum).ok().zip(u64::try_from(whole).ok());
        let rounded = || {
            let scaled = sum.checked_mul(PARTS)?;
            let parts = if round_up { scaled.div_ceil(whole) } else { scaled / whole };
            Some((u64::try_from(parts).ok()?, PARTS as u64))
        };
        let parts = exact.or_else(rounded).filter(|_| whole > 0);
        let parts = parts
            .ok_or_else(|| Error::Limit("the runs are too few or too large to average".into()))?;
        Ok(Fraction::new(parts.0, parts.1))
    }
}

/// The sum of the runs, with each of the first `replaced` counted as `instead`.
fn sum_past<'a>(
    runs: impl Iterator<Item = (&'a u64, &'a u64)>,
    mut replaced: u64,
    instead: u64,
) -> u128 {
    let mut sum = u128::from(replaced) * u128::from(instead);
    for (&makespan, &count) in runs {
        sum += u128::from(makespan) * u128::from(count.saturating_sub(replaced));
        replaced = replaced.saturating_sub(count);
    }
    sum
}
