//! The two stages of shrinking jobs by their sizes, as shares of OPT.

use super::parts::Parts;
use super::shrinker::{Repair, SHORT, StillBad, adopt_first};
use crate::check::Result;

pub(super) fn fewer_jobs(test: &mut impl StillBad<Case = Parts>) -> Result<bool> {
    let case = test.simplest()?;
    if adopt_first(test, case.coarser_sands(), Repair::Quick)? || cut(test, case.clone())? {
        return Ok(true);
    }
    Ok(case.parts.len() <= SHORT
        && (adopt_first(test, case.merges(), Repair::None)?
            || adopt_first(test, case.equal_jobs(), Repair::None)?
            || adopt_first(test, case.drops(), Repair::Thorough)?))
}

pub(super) fn smaller_numbers(test: &mut impl StillBad<Case = Parts>) -> Result<bool> {
    let case = test.simplest()?;
    let mut has_gained = adopt_first(test, case.rescalings(), Repair::None)?;
    let mut case = test.simplest()?;
    while resize(test, &mut case)? {
        has_gained = true;
    }
    has_gained |= adopt_first(test, [case.largest_first()].into_iter(), Repair::None)?;
    case = test.simplest()?;
    // Among small numbers, a job that was needed may be so no longer.
    if has_gained && case.parts.len() <= SHORT {
        cut(test, case)?;
    }
    Ok(has_gained)
}

/// One pass over the sizes, and then over the parts.
fn resize(test: &mut impl StillBad<Case = Parts>, case: &mut Parts) -> Result<bool> {
    let mut has_gained = false;
    for size in Some(case.sizes()).filter(|sizes| sizes.len() <= SHORT).unwrap_or_default() {
        if adopt_first(test, case.resizings_of_all(size), Repair::None)? {
            (*case, has_gained) = (test.simplest()?, true);
        }
    }
    let (mut part, are_equal_sizes_stuck) = (0, !has_gained);
    while are_equal_sizes_stuck && (part + 1..=SHORT).contains(&case.parts.len()) {
        match adopt_first(test, case.resizings_of(part), Repair::None)? {
            true => (*case, has_gained) = (test.simplest()?, true),
            false => part += 1,
        }
    }
    Ok(has_gained)
}

/// One pass of cuts from the front, with ever shorter stretches.
fn cut(test: &mut impl StillBad<Case = Parts>, mut case: Parts) -> Result<bool> {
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
