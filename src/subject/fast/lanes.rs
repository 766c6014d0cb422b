//! Eight slacks at a time.
//!
//! A rank's *slack* is `below·S_k − own·k·h_k`. It accepts a job if that is at least k times the
//! job's *demand*. So a test only subtracts, and a job only adds to the slacks above it.

use super::profile::Profile;
use crate::subject::policy::Threshold;
use fearless_simd::{i64x8, mask64x8, prelude::*};

pub(super) const LANES: usize = 8;
/// The slack of the places past the last machine. All that is ever added leaves it negative.
pub(super) const NEVER: i64 = i64::MIN / 2;

/// The weights of a test whose arithmetic is [narrow](super::is_narrow).
#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub own: i64,
    pub below: i64,
    all: i64,
}

impl Weights {
    pub fn of(test: Threshold) -> Self {
        Self { own: test.own as i64, below: test.below as i64, all: test.all as i64 }
    }

    pub fn slack(self, profile: &Profile, rank: usize) -> i64 {
        match rank < profile.machines() {
            true => {
                self.below * profile.below(rank) as i64
                    - self.own * rank as i64 * profile.height(rank) as i64
            }
            false => NEVER,
        }
    }

    /// `total` takes in the job.
    #[inline(always)]
    pub fn demand(self, size: i64, total: i64) -> i64 {
        self.own * size - self.all * total
    }
}

/// Numbers that start on a cache line, so that no vector of them straddles two.
pub(super) struct Aligned {
    padded: Vec<i64>,
    start: usize,
}

impl Aligned {
    pub fn new(len: usize, number: impl Fn(usize) -> i64) -> Self {
        let mut padded = Vec::<i64>::with_capacity(len + LANES);
        let start = padded.as_ptr().align_offset(8 * LANES).min(LANES);
        padded.extend((0..start).map(|_| 0).chain((0..len).map(number)));
        Self { padded, start }
    }

    pub fn numbers(&self) -> &[i64] {
        &self.padded[self.start..]
    }

    #[inline(always)]
    pub fn all(&mut self) -> &mut [i64] {
        &mut self.padded[self.start..]
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, numbers: &[i64]) -> i64x8<S> {
    i64x8::from_slice(simd, &numbers[..LANES])
}

/// 0, `step`, and so on.
#[inline(always)]
pub(super) fn steps<S: Simd>(simd: S, step: i64) -> i64x8<S> {
    i64x8::from_fn(simd, |lane| lane as i64) * step
}

/// Adds `amount` to the lanes that `mask` names.
#[inline(always)]
pub(super) fn add_where<S: Simd>(numbers: i64x8<S>, mask: mask64x8<S>, amount: i64) -> i64x8<S> {
    mask.select(numbers + amount, numbers)
}
