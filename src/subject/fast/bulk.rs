//! A bulk placer holds the heights in a form of its own, in which it places many jobs quickly.

use super::profile::Profile;
use crate::check::{Result, Run};
use crate::subject::poll::Poll;
use fearless_simd::{Level, Simd, dispatch};

/// Its methods are inlined into one copy for each width of vector.
pub(super) trait BulkPlacer {
    fn place<S: Simd>(&mut self, simd: S, size: u64);

    fn profile(&self) -> Profile;

    #[inline(always)]
    fn place_all<S: Simd>(&mut self, simd: S, runs: &[Run]) {
        for run in runs {
            for _ in 0..run.count {
                self.place(simd, run.size);
            }
        }
    }
}

/// A signed integer that no comparison overflows.
pub(super) trait Wide: num_traits::PrimInt {
    fn of(number: u64) -> Self;
}

impl Wide for i64 {
    #[inline(always)]
    fn of(number: u64) -> Self {
        number as Self
    }
}

impl Wide for i128 {
    #[inline(always)]
    fn of(number: u64) -> Self {
        number.into()
    }
}

/// The heights after the runs, placed with the widest vectors that the processor has.
pub(super) fn drive(mut placer: impl BulkPlacer, runs: &[Run], poll: &mut Poll) -> Result<Profile> {
    poll.in_pieces(runs, |piece| {
        dispatch!(Level::new(), simd => placer.place_all(simd, piece));
        Ok(())
    })?;
    Ok(placer.profile())
}
