//! The search's simulator. Each shortcut here has a row in `benches/simulator.rs` that it wins.

mod few_machines;
mod profile;
pub(super) mod scan;
pub(super) mod scan_after;
mod slack_tree;

pub(crate) use profile::Profile;

use crate::check::Run;
use crate::online::policy::Policy;

/// Below these, building the tree costs more than it saves.
const TREE_MACHINES: usize = 48;
const TREE_JOBS: u64 = 32;

impl Profile {
    /// The rank on which `policy` puts a job.
    #[inline]
    pub fn rank_for(&self, policy: &Policy, size: u64) -> usize {
        match (policy.threshold(), policy.threshold_after()) {
            (Some(test), _) => scan::tallest_accepting(self, test, size),
            (_, Some(test)) => scan_after::tallest_accepting(self, test, size),
            _ => self.explain(policy, size, |_, _| {}),
        }
    }
}

/// Places all the runs. Their total must be within the policy's capacity.
#[inline]
pub(super) fn feed(profile: &mut Profile, policy: &Policy, runs: &[Run]) {
    if !policy.threshold().is_some_and(|test| few_machines::try_feed(profile, test, runs)) {
        runs.iter().for_each(|&run| feed_run(profile, policy, run));
    }
}

#[inline]
fn feed_run(profile: &mut Profile, policy: &Policy, Run { size, mut count }: Run) {
    let tree = policy.threshold().filter(|t| t.all == 0 && profile.machines() >= TREE_MACHINES);
    let mut stretch = TREE_JOBS;
    while count > 0 {
        let mut singles = count;
        if let Some(test) = tree.filter(|_| count >= TREE_JOBS) {
            count -= slack_tree::place_run(profile, test, size, count);
            (singles, stretch) = (count.min(stretch), stretch.saturating_mul(2));
        }
        for _ in 0..singles {
            profile.add(profile.rank_for(policy, size), size);
        }
        count -= singles;
    }
}
