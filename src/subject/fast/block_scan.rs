//! ALG_{α,φ} on ranks in blocks. A job lifts the slacks above it, and a scan passes over those that
//! refuse, eight blocks at a time. A machine that rises still shifts all that it passes.

use super::bulk::BulkPlacer;
use super::lanes::{Aligned, LANES, NEVER, Weights, add_where, load, steps};
use super::profile::Profile;
use super::relay::Shifting;
use crate::subject::policy::Threshold;
use fearless_simd::{i64x8, prelude::*};

const BLOCK: usize = 8 * LANES;
/// Blocks are scanned in groups of this many, with one branch for each group.
const GROUP: usize = 2 * LANES;
/// A scan computes with the ranks of a whole group, even past the last machine.
pub(super) const SPARE_RANKS: usize = BLOCK * GROUP;

pub(super) struct BlockScan {
    /// The heights times `own`, and then some that no machine passes.
    weighted: Aligned,
    /// Each is short of its block's lift.
    slacks: Aligned,
    lifts: Aligned,
    /// For each block, at least the most of its `slacks`.
    peaks: Aligned,
    machines: usize,
    weights: Weights,
    total: i64,
    passed: u64,
}

impl Shifting for BlockScan {
    const PASSES_A_JOB: u64 = 1000;

    fn new(profile: &Profile, test: Threshold, _size: u64) -> Self {
        let (machines, weights) = (profile.machines(), Weights::of(test));
        let blocks = machines.div_ceil(BLOCK).next_multiple_of(GROUP);
        let places = machines.next_multiple_of(BLOCK) + 2 * LANES;
        let weighted = |rank| {
            if rank < machines { weights.own * profile.height(rank) as i64 } else { i64::MAX }
        };
        let mut slacks = Aligned::new(places, |rank| weights.slack(profile, rank));
        let peaks = Vec::from_iter(
            slacks.all().chunks(BLOCK).flat_map(|block| block.iter().copied().max()),
        );
        Self {
            weighted: Aligned::new(places, weighted),
            slacks,
            lifts: Aligned::new(blocks, |_| 0),
            peaks: Aligned::new(blocks, |block| peaks.get(block).copied().unwrap_or(NEVER)),
            machines,
            weights,
            total: profile.total() as i64,
            passed: 0,
        }
    }

    fn passed(&self) -> u64 {
        self.passed
    }
}

impl BlockScan {
    #[inline(always)]
    fn tallest_accepting<S: Simd>(&mut self, simd: S, demand: i64) -> usize {
        let (slacks, lifts, peaks) = (self.slacks.all(), self.lifts.all(), self.peaks.all());
        let (by_rank, least) = (steps(simd, demand), ((BLOCK - 1) as i64 * demand).min(0));
        let by_block = by_rank << BLOCK.ilog2();
        for first in (0..lifts.len()).step_by(GROUP).rev() {
            let (mut hopeful, group) = (0, (&peaks[first..][..GROUP], &lifts[first..][..GROUP]));
            for at in (0..GROUP).step_by(LANES) {
                let needed = by_block + (((first + at) * BLOCK) as i64 * demand + least);
                let most = load(simd, &group.0[at..]) + load(simd, &group.1[at..]);
                hopeful |= most.simd_ge(needed).to_bitmask() << at;
            }
            while hopeful != 0 {
                let block = first + hopeful.ilog2() as usize;
                let mut needed = by_rank + ((block * BLOCK) as i64 * demand - lifts[block]);
                let (mut accepting, mut most) = (0, i64x8::splat(simd, NEVER));
                for (at, chunk) in slacks[block * BLOCK..][..BLOCK].chunks_exact(LANES).enumerate()
                {
                    accepting |= load(simd, chunk).simd_ge(needed).to_bitmask() << (at * LANES);
                    (most, needed) = (most.max(load(simd, chunk)), needed + LANES as i64 * demand);
                }
                if accepting != 0 {
                    return block * BLOCK + accepting.ilog2() as usize;
                }
                (peaks[block], hopeful) = (most.reduce_max(), hopeful ^ 1 << (block - first));
            }
        }
        0
    }

    /// Moves each machine above `from` that is below `new` down a rank, and returns the rank freed.
    /// `removed` is what the slacks lose with the machine that was at `from`.
    #[inline(always)]
    fn close_up<S: Simd>(&mut self, simd: S, from: usize, new: i64, removed: i64) -> usize {
        let (weighted, slacks) = (self.weighted.all(), self.slacks.all());
        if weighted[from + 1] >= new {
            return from;
        }
        let start = from / LANES * LANES;
        let (mut to, mut moving) = (from, steps(simd, 1).simd_ge((from - start) as i64));
        for at in (start..).step_by(LANES) {
            let (heights, slacks) = (&mut weighted[at..=at + LANES], &mut slacks[at..=at + LANES]);
            let taller = load(simd, &heights[1..]);
            let shifted = load(simd, &slacks[1..]) + taller - removed;
            if at > start && heights[LANES] < new {
                taller.store_slice(&mut heights[..LANES]);
                shifted.store_slice(&mut slacks[..LANES]);
                to += LANES;
                continue;
            }
            let is_last = heights[LANES] >= new;
            moving &= taller.simd_lt(new);
            moving.select(taller, load(simd, heights)).store_slice(&mut heights[..LANES]);
            moving.select(shifted, load(simd, slacks)).store_slice(&mut slacks[..LANES]);
            to += moving.to_bitmask().count_ones() as usize;
            if is_last {
                break;
            }
            moving = steps(simd, 1).simd_ge(0);
        }
        let (lifts, peaks) = (self.lifts.all(), self.peaks.all());
        for block in from / BLOCK..to / BLOCK {
            let last = (block + 1) * BLOCK - 1;
            slacks[last] += lifts[block + 1] - lifts[block];
            let change = weighted[last] - removed;
            let change = if block == from / BLOCK { change.max(0) } else { change };
            peaks[block] = (peaks[block] + change).max(slacks[last]);
        }
        to
    }
}

impl BulkPlacer for BlockScan {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        let (Weights { own, below, .. }, size) = (self.weights, size as i64);
        self.total += size;
        let mut from = self.tallest_accepting(simd, self.weights.demand(size, self.total));
        let weighted = self.weighted.all();
        if from == 0 && weighted[1] == weighted[0] {
            // Of the machines tied for shortest, the last has the fewest to pass.
            from = weighted.partition_point(|&other| other == weighted[0]) - 1;
        }
        let (old, rise) = (weighted[from], below * size);
        let new = old + own * size;
        let to = self.close_up(simd, from, new, old / own * below);
        self.passed = (to - from) as u64;
        let passed = std::mem::replace(&mut self.weighted.all()[to], new);
        let landed = (passed - old) / own * below - to as i64 * (new - passed);
        let (block, lane) = (to / BLOCK, (to % BLOCK) as i64);
        let (mut lanes, mut most) = (steps(simd, 1), i64x8::splat(simd, NEVER));
        for chunk in self.slacks.all()[block * BLOCK..][..BLOCK].chunks_exact_mut(LANES) {
            let risen = add_where(load(simd, chunk), lanes.simd_gt(lane), rise);
            let slacks = add_where(risen, lanes.simd_eq(lane), landed);
            slacks.store_slice(chunk);
            (most, lanes) = (most.max(slacks), lanes + LANES as i64);
        }
        let (peaks, lane) =
            (&mut self.peaks.all()[block / LANES * LANES..][..LANES], (block % LANES) as i64);
        let peak = i64x8::splat(simd, most.reduce_max());
        steps(simd, 1).simd_eq(lane).select(peak, load(simd, peaks)).store_slice(peaks);
        let first = block / GROUP * GROUP;
        let mut blocks = steps(simd, 1) + first as i64;
        for lifts in self.lifts.all()[first..].chunks_exact_mut(LANES) {
            add_where(load(simd, lifts), blocks.simd_gt(block as i64), rise).store_slice(lifts);
            blocks += LANES as i64;
        }
    }

    fn profile(&self) -> Profile {
        let heights = self.weighted.numbers()[..self.machines].iter();
        Profile::from_sorted(heights.map(|&weighted| (weighted / self.weights.own) as u64))
    }
}
