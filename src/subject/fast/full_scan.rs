//! ALG_{α,φ} on so few machines that a mispredicted branch costs more than testing them all.

use super::bulk::BulkPlacer;
use super::lanes::{Aligned, LANES, Weights, add_where, load, steps};
use super::profile::Profile;
use crate::subject::policy::Threshold;
use fearless_simd::prelude::*;

pub(super) struct FullScan {
    slacks: Aligned,
    /// Then one height that no machine passes.
    heights: Vec<i64>,
    weights: Weights,
    total: i64,
}

impl FullScan {
    pub fn new(profile: &Profile, test: Threshold) -> Self {
        let (weights, places) = (Weights::of(test), profile.machines().next_multiple_of(LANES));
        let slacks = Aligned::new(places, |rank| weights.slack(profile, rank));
        let heights = profile.heights().map(|height| height as i64).chain([i64::MAX]).collect();
        Self { slacks, heights, weights, total: profile.total() as i64 }
    }
}

/// Raises the machine of `rank`, and moves those that it passes down. Returns its new rank, and what
/// the slack there gains by the change of machine. The job itself is not yet in any slack.
#[inline(always)]
fn close_up(
    heights: &mut [i64],
    slacks: &mut [i64],
    Weights { own, below, .. }: Weights,
    mut rank: usize,
    size: i64,
) -> (usize, i64) {
    let (old, mut landed) = (heights[rank], 0);
    while heights[rank + 1] < old + size {
        heights[rank] = heights[rank + 1];
        slacks[rank] = slacks[rank + 1] - below * old + own * heights[rank];
        rank += 1;
        landed = (below + own * rank as i64) * (heights[rank] - old);
    }
    heights[rank] = old + size;
    (rank, landed)
}

impl BulkPlacer for FullScan {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        let (Weights { own, below, .. }, size) = (self.weights, size as i64);
        let (heights, slacks) = (&mut self.heights[..], self.slacks.all());
        self.total += size;
        let demand = self.weights.demand(size, self.total);
        let (mut needed, mut tallest) = (steps(simd, demand), (0, 1));
        for (at, chunk) in slacks.chunks_exact(LANES).enumerate() {
            let accepting = load(simd, chunk).simd_ge(needed).to_bitmask();
            tallest = std::hint::select_unpredictable(accepting != 0, (at, accepting), tallest);
            needed += LANES as i64 * demand;
        }
        let rank = tallest.0 * LANES + (tallest.1 | 1).ilog2() as usize;
        let (rank, landed) = close_up(heights, slacks, self.weights, rank, size);
        let (mut ranks, rise) = (steps(simd, 1), below * size);
        for chunk in slacks.chunks_exact_mut(LANES) {
            add_where(load(simd, chunk), ranks.simd_gt(rank as i64), rise).store_slice(chunk);
            ranks += LANES as i64;
        }
        let (chunk, lane) = (&mut slacks[rank / LANES * LANES..][..LANES], (rank % LANES) as i64);
        let change = landed - own * size * rank as i64;
        add_where(load(simd, chunk), steps(simd, 1).simd_eq(lane), change).store_slice(chunk);
    }

    fn profile(&self) -> Profile {
        let heights = &self.heights[..self.heights.len() - 1];
        Profile::from_sorted(heights.iter().map(|&height| height as u64))
    }
}
