//! The search's simulator. Each bulk placer here has a row in `benches/simulator.rs` that it wins.

mod block_scan;
mod branch;
mod bulk;
mod full_scan;
mod lanes;
mod profile;
mod relay;
pub(super) mod scan;
pub(super) mod scan_after;
mod slack_tree;
#[cfg(test)]
mod tests;
mod tiers;
mod tree;
mod tree_after;
mod tree_search;

pub(crate) use profile::Profile;

use super::policy::{Policy, Threshold};
use super::poll::Poll;
use crate::check::{Result, Run};
use block_scan::BlockScan;
use bulk::{Wide, drive};
use full_scan::FullScan;
use relay::Relay;
use slack_tree::SlackTree;
use tiers::Tiers;
use tree_after::TreeAfter;
use tree_search::TreeSearch;

/// For fewer jobs, building a bulk placer costs more than it saves.
const BULK_JOBS: u64 = 48;
/// Where one bulk placer overtakes another, in machines.
const FULL_SCAN_MACHINES: usize = 280;
const BLOCK_SCAN_MACHINES: usize = 60_000;
const TREE_AFTER_MACHINES: usize = 1300;

/// How many jobs some runs hold, and their total size.
#[derive(Clone, Copy, Default)]
pub(super) struct Amount {
    pub jobs: u64,
    pub total: u64,
}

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
pub(super) fn feed(
    profile: &mut Profile,
    policy: &Policy,
    (runs, amount): (&[Run], Amount),
    poll: &mut Poll,
) -> Result<()> {
    let (m, total) = (profile.machines(), profile.total() + amount.total);
    // The bulk placers keep a height that no machine reaches, and add up several sides of a test.
    let suits = amount.jobs >= BULK_JOBS && total <= policy.capacity() / 8;
    *profile = match (policy.threshold(), policy.threshold_after()) {
        _ if !suits => return one_by_one(profile, policy, runs, poll),
        (None, None) => drive(Tiers::new(profile, policy), runs, poll)?,
        (_, Some(test)) if m > TREE_AFTER_MACHINES => {
            drive(TreeAfter::new(profile, test), runs, poll)?
        }
        (_, Some(_)) => return one_by_one(profile, policy, runs, poll),
        (Some(test), _) => match (is_narrow(profile, test, runs, total), m) {
            (true, ..=FULL_SCAN_MACHINES) => drive(FullScan::new(profile, test), runs, poll)?,
            (false, ..=FULL_SCAN_MACHINES) => return one_by_one(profile, policy, runs, poll),
            (true, _) => return on_many::<i64>(profile, test, runs, poll),
            (false, _) => return on_many::<i128>(profile, test, runs, poll),
        },
    };
    Ok(())
}

fn one_by_one(profile: &mut Profile, policy: &Policy, runs: &[Run], poll: &mut Poll) -> Result<()> {
    poll.in_pieces(runs, |piece| {
        for &Run { size, count } in piece {
            for _ in 0..count {
                profile.add(profile.rank_for(policy, size), size);
            }
        }
        Ok(())
    })
}

/// Each long run of equal jobs gets a bulk placer of its own, and so does each stretch between them.
fn on_many<W: Wide>(
    profile: &mut Profile,
    test: Threshold,
    runs: &[Run],
    poll: &mut Poll,
) -> Result<()> {
    let m = profile.machines();
    let is_long = |run: &Run| test.all == 0 && run.count >= m as u64 / 2;
    let has_lanes = size_of::<W>() == size_of::<i64>() && m <= BLOCK_SCAN_MACHINES;
    for part in runs.chunk_by(|a, b| !is_long(a) && !is_long(b)) {
        let size = part[0].size;
        *profile = match (is_long(&part[0]), has_lanes) {
            (true, _) => drive(Relay::<SlackTree<W>, W>::new(profile, test, size), part, poll),
            (_, true) => drive(Relay::<BlockScan, i64>::new(profile, test, size), part, poll),
            _ => drive(TreeSearch::<W>::new(profile, test), part, poll),
        }?;
    }
    Ok(())
}

/// Whether a sum of eight sides of the test fits 64 bits, from now until the total is `total`.
fn is_narrow(profile: &Profile, test: Threshold, runs: &[Run], total: u64) -> bool {
    let [own, below, all, total] = [test.own, test.below, test.all, total].map(u128::from);
    let m = profile.machines() as u128;
    let fits = |largest: u128| {
        // A machine that takes a job is the shortest, or else ends within α times the mean.
        let mean = total / m + 1;
        let weighted = own * (u128::from(profile.makespan()) + mean + 2 * largest)
            + below * mean
            + 2 * all * total;
        let ranks = m + block_scan::SPARE_RANKS as u128;
        weighted.saturating_mul(ranks).saturating_add(below * total) < 1 << 60
    };
    fits(total) || fits(runs.iter().map(|run| run.size).max().unwrap_or(0).into())
}
