//! ALG_α on a handful of machines, where a mispredicted branch costs more than testing them all.

use super::profile::Profile;
use crate::check::Run;
use crate::online::policy::Threshold;
use std::hint::select_unpredictable;

/// Places all the runs and returns true, if the machines are few and 64 bits are enough.
pub(super) fn try_feed(profile: &mut Profile, test: Threshold, runs: &[Run]) -> bool {
    let total = profile.total() + runs.iter().map(|run| run.size * run.count).sum::<u64>();
    let weight = test.below.max(test.own * profile.machines() as u64);
    if test.all > 0 || weight.checked_mul(total).is_none() {
        return false;
    }
    macro_rules! for_each_count {
        ($($machines:literal)*) => {
            match profile.machines() {
                $($machines => feed::<$machines>(profile, test, runs),)*
                _ => return false,
            }
        };
    }
    for_each_count!(2 3 4 5 6 7 8 9 10 11 12);
    true
}

fn feed<const M: usize>(profile: &mut Profile, test: Threshold, runs: &[Run]) {
    let mut heights: [u64; M] = std::array::from_fn(|rank| profile.height(rank));
    for &Run { size, count } in runs {
        for _ in 0..count {
            let (mut below, mut old) = (0, heights[0]);
            for k in 1..M {
                below += heights[k - 1];
                let accepts = test.own * k as u64 * (heights[k] + size) <= test.below * below;
                old = select_unpredictable(accepts, heights[k], old);
            }
            // Takes out one machine of height `old`, and sorts it back in with the job on it.
            for k in 0..M {
                let next = heights.get(k + 1).copied().unwrap_or(u64::MAX);
                let moved = next.min(heights[k].max(old + size));
                heights[k] = select_unpredictable(heights[k] >= old, moved, heights[k]);
            }
        }
    }
    *profile = Profile::from_sorted(heights);
}
