//! Finds the tallest machine that accepts one job, skipping whole ranges of ranks.
//!
//! Heights and means both grow with the rank. So no machine in a range accepts if the range's
//! lowest height fails against its highest mean.

use super::profile::Profile;
use crate::subject::policy::Threshold;

/// Ranges this short are walked.
const WALK: usize = 12;
const LONGEST_WALK: usize = 8 * WALK;

struct Scan<'a> {
    sums: &'a [u64],
    test: Threshold,
}

#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

impl Scan<'_> {
    /// The two sides of rank `k`'s test, for a machine as tall as rank `like`.
    #[inline(always)]
    fn sides(&self, like: usize, k: usize, size: u64) -> (u128, u128) {
        let Self { sums, test } = *self;
        let left = product(test.own * k as u64, sums[like + 1] - sums[like] + size);
        let mut right = product(test.below, sums[k] - sums[0]);
        if test.all > 0 {
            right += product(test.all * k as u64, sums[sums.len() - 1] - sums[0] + size);
        }
        (left, right)
    }

    #[inline(always)]
    fn passes(&self, like: usize, k: usize, size: u64) -> bool {
        let (left, right) = self.sides(like, k, size);
        left <= right
    }

    /// The tallest accepting machine of ranks `from..end`, tested one by one.
    #[inline(always)]
    fn walk(&self, from: usize, end: usize, size: u64) -> Option<usize> {
        let Self { sums, test } = *self;
        if test.all > 0 {
            return (from..end).rev().find(|&k| self.passes(k, k, size));
        }
        let (mut above, mut weight) = (sums[end], test.own * end as u64);
        let accepts = |&sum: &u64| {
            weight -= test.own;
            let height = std::mem::replace(&mut above, sum) - sum;
            product(weight, height + size) <= product(test.below, sum - sums[0])
        };
        sums[from..end].iter().rposition(accepts).map(|at| from + at)
    }

    /// Walks and skips in turn. Where skipping keeps failing, the walks grow longer.
    #[inline]
    fn tallest_in(&self, low: usize, mut end: usize, size: u64) -> Option<usize> {
        let mut walk = WALK;
        while end > low {
            let from = end.saturating_sub(walk).max(low);
            if let Some(k) = self.walk(from, end, size) {
                return Some(k);
            }
            (end, walk) = (from, (2 * walk).min(LONGEST_WALK));
            let mut width = WALK;
            while width >= WALK && end > low {
                let from = end.saturating_sub(width).max(low);
                if self.passes(from, end - 1, size) {
                    width /= 2;
                } else {
                    (end, width, walk) = (from, 2 * width, WALK);
                }
            }
        }
        None
    }
}

#[inline]
pub(super) fn tallest_accepting(profile: &Profile, test: Threshold, size: u64) -> usize {
    Scan { sums: profile.sums(), test }.tallest_in(1, profile.machines(), size).unwrap_or(0)
}

/// The smallest size from `size` to `most` that every machine taller than the shortest refuses.
/// `hint` carries the rank that decided it from one call to the next.
pub(crate) fn smallest_refused(
    profile: &Profile,
    test: Threshold,
    (mut size, most): (u64, u64),
    hint: &mut usize,
) -> Option<u64> {
    let scan = Scan { sums: profile.sums(), test };
    let (low, mut end) = (profile.count_up_to(profile.height(0)), profile.machines());
    let outgrow = |k: usize| {
        let (left, right) = scan.sides(k, k, 0);
        let growth = test.own.checked_sub(test.all)? * k as u64;
        let largest = right.checked_sub(left)?.checked_div(growth.into())?;
        u64::try_from(largest + 1).ok().filter(|&size| size <= most)
    };
    // The last job moved every machine below it down by one rank.
    let guess = hint.saturating_sub(1);
    if (low..end).contains(&guess) && scan.passes(guess, guess, size) {
        (size, *hint) = (outgrow(guess)?, guess);
    }
    while let Some(k) = scan.tallest_in(low, end, size) {
        (size, *hint, end) = (outgrow(k)?, k, k);
    }
    Some(size)
}
