//! ALG_{α,φ} on up to eight machines, whose slacks stay in one register.

use super::engine::Engine;
use super::full_scan::{FullScan, close_up};
use super::lanes::{LANES, Weights, load, steps};
use super::profile::Profile;
use crate::check::Run;
use fearless_simd::{i64x8, prelude::*};

pub(super) struct FewMachines(pub FullScan);

impl Engine for FewMachines {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        self.place_all(simd, &[Run { size, count: 1 }]);
    }

    #[inline(always)]
    fn place_all<S: Simd>(&mut self, simd: S, runs: &[Run]) {
        let FullScan { slacks: stored, heights, weights, total } = &mut self.0;
        let (Weights { own, below, .. }, stored) = (*weights, &mut stored.all()[..LANES]);
        let (mut slacks, ranks, none) = (load(simd, stored), steps(simd, 1), i64x8::splat(simd, 0));
        for &Run { size, count } in runs {
            let size = size as i64;
            let raised = steps(simd, -own * size);
            for _ in 0..count {
                *total += size;
                let accepting = slacks.simd_ge(steps(simd, weights.demand(size, *total)));
                let mut rank = (accepting.to_bitmask() | 1).ilog2() as usize;
                if heights[rank + 1] < heights[rank] + size {
                    slacks.store_slice(stored);
                    let landed;
                    (rank, landed) = close_up(heights, stored, *weights, rank, size);
                    slacks =
                        load(simd, stored) + ranks.simd_eq(rank as i64).select(none + landed, none);
                } else {
                    heights[rank] += size;
                }
                let below_or_own = ranks.simd_eq(rank as i64).select(slacks + raised, slacks);
                slacks = ranks.simd_gt(rank as i64).select(slacks + below * size, below_or_own);
            }
        }
        slacks.store_slice(stored);
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }
}
