//! The one loop that makes a case simpler, for any test of "still bad": fewer parts first, and then
//! smaller numbers.

use crate::budget::Budget;
use crate::check::{Error, Result};

/// The share of the time that goes to fewer parts.
const FIRST_STAGE: f64 = 0.75;
/// A case of up to this many parts is worth a try for every pair, and a thorough repair.
pub(super) const SHORT: usize = 60;

/// What a test may spend on mending an attempt that falls short.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repair {
    None,
    Quick,
    Thorough,
}

/// Holds the simplest bad case so far, and says whether others are bad too.
pub(super) trait StillBad {
    type Case;
    /// From here on it spends this budget.
    fn spend(&mut self, budget: Budget) -> Result<()>;

    fn is_spent(&self) -> bool;

    fn simplest(&mut self) -> Result<Self::Case>;

    /// Takes the attempt, or a repair of it, if that is simpler and still bad.
    fn adopt(&mut self, attempt: &Self::Case, repair: Repair) -> Result<bool>;
}

/// One round of attempts. It says whether it has gained.
type Stage<T> = fn(&mut T) -> Result<bool>;

/// Repeats each stage while it gains. The budget's steps apply to each. Running out of time is no error.
pub(super) fn minimise<T: StillBad>(
    test: &mut T,
    budget: &Budget,
    [fewer_parts, smaller_numbers]: [Stage<T>; 2],
) -> Result<()> {
    let mut stages = || {
        test.spend(budget.share_of_time(FIRST_STAGE))?;
        while !test.is_spent() && fewer_parts(test)? {}
        test.spend(budget.clone())?;
        while !test.is_spent() && smaller_numbers(test)? {}
        Ok(())
    };
    match stages() {
        Err(Error::Interrupted | Error::Skipped) => Ok(()),
        outcome => outcome,
    }
}

/// Whether one of the attempts was adopted.
pub(super) fn adopt_first<T: StillBad>(
    test: &mut T,
    attempts: impl Iterator<Item = T::Case>,
    repair: Repair,
) -> Result<bool> {
    for attempt in attempts {
        if test.is_spent() {
            break;
        }
        match test.adopt(&attempt, repair) {
            Ok(false) | Err(Error::Skipped) => {}
            outcome => return outcome,
        }
    }
    Ok(false)
}
