//! `kpt-after` on a [`Tree`].
//!
//! A machine that would reach height x accepts if x is within α times the mean of the others up to
//! x. If it refuses, a shorter one can accept only by staying within α times the mean of those same
//! machines, so the search drops straight to the tallest that would.

use super::bulk::BulkPlacer;
use super::profile::Profile;
use super::tree::Tree;
use crate::subject::policy::Threshold;
use fearless_simd::Simd;

pub(super) struct TreeAfter {
    tree: Tree<()>,
    test: Threshold,
}

impl TreeAfter {
    pub fn new(profile: &Profile, test: Threshold) -> Self {
        Self { tree: Tree::new(profile), test }
    }

    #[inline(always)]
    fn chosen(&self, simd: impl Simd, size: u64) -> u64 {
        let (own, below, mut height) =
            (self.test.own, u128::from(self.test.below), self.tree.tallest);
        loop {
            let (count, sum) = self.tree.up_to(simd, height + size);
            let (weight, allowed) =
                (u128::from(own * (count - 1)) + below, below * u128::from(sum + size));
            if weight * u128::from(height + size) <= allowed {
                return height;
            }
            let quick = u64::try_from(allowed).map(|allowed| allowed / weight as u64);
            let most = quick.unwrap_or_else(|_| (allowed / weight) as u64).checked_sub(size);
            match most.and_then(|most| self.tree.tallest_up_to(simd, most)) {
                Some(next) => height = next,
                None => return self.tree.shortest(),
            }
        }
    }
}

impl BulkPlacer for TreeAfter {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        let height = self.chosen(simd, size);
        self.tree.raise(simd, height, size);
    }

    fn profile(&self) -> Profile {
        self.tree.profile()
    }
}
