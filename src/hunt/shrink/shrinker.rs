//! The one loop that makes jobs simpler, for any test of "still bad": fewer jobs first, and then
//! smaller numbers.

use super::attempts::Case;
use crate::budget::Budget;
use crate::check::{Error, Result};

/// The share of the time that goes to fewer jobs.
const FIRST_STAGE: f64 = 0.75;
/// A case of up to this many parts is worth a try for every pair, and a thorough repair.
const SHORT: usize = 60;

/// What a test may spend on mending an attempt that falls short.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repair {
    None,
    Quick,
    Thorough,
}

/// Holds the simplest bad jobs so far, and says whether others are bad too.
pub(super) trait StillBad {
    /// From here on it spends this budget.
    fn spend(&mut self, budget: Budget) -> Result<()>;

    fn is_spent(&self) -> bool;

    fn simplest(&mut self) -> Result<Case>;

    /// Takes the attempt, or a repair of it, if that is simpler and still bad.
    fn adopt(&mut self, attempt: &Case, repair: Repair) -> Result<bool>;
}

/// The budget's steps apply to each of the two stages. Running out of time is no error.
pub(super) fn minimise(test: &mut impl StillBad, budget: &Budget) -> Result<()> {
    let mut stages = || {
        test.spend(budget.share_of_time(FIRST_STAGE))?;
        while !test.is_spent() && fewer_jobs(test)? {}
        test.spend(budget.clone())?;
        while !test.is_spent() && smaller_numbers(test)? {}
        Ok(())
    };
    match stages() {
        Err(Error::Interrupted) => Ok(()),
        outcome => outcome,
    }
}

fn fewer_jobs(test: &mut impl StillBad) -> Result<bool> {
    let case = test.simplest()?;
    if adopt_first(test, case.coarser_sands(), Repair::Quick)? || cut(test, case.clone())? {
        return Ok(true);
    }
    Ok(case.parts.len() <= SHORT
        && (adopt_first(test, case.merges(), Repair::None)?
            || adopt_first(test, case.drops(), Repair::Thorough)?))
}

fn smaller_numbers(test: &mut impl StillBad) -> Result<bool> {
    let case = test.simplest()?;
    adopt_first(test, case.rescalings(), Repair::None)
}

/// One pass of cuts from the front, with ever shorter stretches.
fn cut(test: &mut impl StillBad, mut case: Case) -> Result<bool> {
    let mut has_gained = false;
    for length in (0..=case.parts.len().next_power_of_two().ilog2()).rev().map(|power| 1 << power) {
        let mut at = 0;
        while at < case.parts.len() && !test.is_spent() {
            match adopt_first(test, case.cuts(at, length), Repair::Quick)? {
                true => (case, has_gained) = (test.simplest()?, true),
                false => at += length,
            }
        }
    }
    Ok(has_gained)
}

fn adopt_first(
    test: &mut impl StillBad,
    attempts: impl Iterator<Item = Case>,
    repair: Repair,
) -> Result<bool> {
    for attempt in attempts {
        if test.is_spent() {
            break;
        } else if test.adopt(&attempt, repair)? {
            return Ok(true);
        }
    }
    Ok(false)
}
