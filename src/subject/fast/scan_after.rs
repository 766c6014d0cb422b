//! The scans of `kpt-after`, which compares a machine with the mean below its new rank.

use super::profile::Profile;
use crate::subject::policy::Threshold;

/// The largest job that rank `k` accepts if it would move up to rank `landing`, times a weight.
#[inline(always)]
fn room(profile: &Profile, test: Threshold, k: usize, landing: usize) -> (i128, i128) {
    let (weight, height) = (test.own * landing as u64, profile.height(k));
    let allowed = i128::from(test.below) * i128::from(profile.below(landing + 1) - height);
    (allowed - i128::from(weight) * i128::from(height), weight.into())
}

/// The tallest of `ranks` that accepts the job, and the rank to which it would move.
#[inline]
fn tallest_in(
    profile: &Profile,
    test: Threshold,
    ranks: std::ops::Range<usize>,
    size: u64,
) -> Option<(usize, usize)> {
    let mut landing = profile.count_up_to(profile.height(ranks.end - 1) + size) - 1;
    ranks.rev().find_map(|k| {
        while profile.height(landing) > profile.height(k) + size {
            landing -= 1;
        }
        let (room, weight) = room(profile, test, k, landing);
        (weight * i128::from(size) <= room).then_some((k, landing))
    })
}

pub(super) fn tallest_accepting(profile: &Profile, test: Threshold, size: u64) -> usize {
    tallest_in(profile, test, 1..profile.machines(), size).map_or(0, |(k, _)| k)
}

/// A size from `size` to `most` that every machine taller than the shortest refuses.
pub(crate) fn smallest_refused(
    profile: &Profile,
    test: Threshold,
    (mut size, most): (u64, u64),
) -> Option<u64> {
    let low = profile.count_up_to(profile.height(0));
    // A larger job lands higher, so a machine that refused may accept it: scan until none does.
    loop {
        let (before, mut end) = (size, profile.machines());
        while let Some((k, landing)) = tallest_in(profile, test, low..end, size) {
            let (room, weight) = room(profile, test, k, landing);
            size = u64::try_from(room / weight + 1).ok().filter(|&size| size <= most)?;
            end = k + 1;
        }
        if size == before {
            return Some(size);
        }
    }
}
