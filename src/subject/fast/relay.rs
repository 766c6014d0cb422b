//! A bulk placer that shifts an array is the quicker one until machines pass too many others. The tree
//! then takes over for a while.

use super::bulk::{BulkPlacer, Wide};
use super::profile::Profile;
use super::tree_search::TreeSearch;
use crate::subject::policy::Threshold;
use fearless_simd::Simd;

/// A change of bulk placer takes about as long as one job for each this many machines.
const MACHINES_A_JOB: u64 = 16;

pub(super) trait Shifting: BulkPlacer {
    /// Passing this many machines takes as long as a job does in the tree.
    const PASSES_A_JOB: u64;

    /// For jobs of which the first has this size.
    fn new(profile: &Profile, test: Threshold, size: u64) -> Self;

    /// How many machines the latest job's machine passed.
    fn passed(&self) -> u64;
}

enum Runner<E, W> {
    /// With the passes that it may yet spend beyond its share.
    Shifting(E, u64),
    /// With the jobs left in its turn.
    Tree(TreeSearch<W>, u64),
}

pub(super) struct Relay<E, W> {
    runner: Runner<E, W>,
    test: Threshold,
    credit: u64,
    /// The length of the tree's next turn, which doubles.
    turn: u64,
}

impl<E: Shifting, W: Wide> Relay<E, W> {
    pub fn new(profile: &Profile, test: Threshold, size: u64) -> Self {
        let machines = profile.machines() as u64;
        let credit = E::PASSES_A_JOB * machines / MACHINES_A_JOB;
        let runner = Runner::Shifting(E::new(profile, test, size), credit);
        Self { runner, test, credit, turn: machines }
    }

    #[cold]
    fn hand_over(&mut self, size: u64) {
        let profile = self.profile();
        self.runner = match self.runner {
            Runner::Tree(..) => Runner::Shifting(E::new(&profile, self.test, size), self.credit),
            Runner::Shifting(..) => {
                self.turn = self.turn.saturating_mul(2);
                Runner::Tree(TreeSearch::new(&profile, self.test), self.turn / 2)
            }
        };
    }
}

impl<E: Shifting, W: Wide> BulkPlacer for Relay<E, W> {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        let left = match &mut self.runner {
            Runner::Shifting(placer, credit) => {
                placer.place(simd, size);
                *credit =
                    (*credit + E::PASSES_A_JOB).saturating_sub(placer.passed()).min(self.credit);
                *credit
            }
            Runner::Tree(placer, jobs) => {
                placer.place(simd, size);
                *jobs -= 1;
                *jobs
            }
        };
        if left == 0 {
            self.hand_over(size);
        }
    }

    fn profile(&self) -> Profile {
        match &self.runner {
            Runner::Shifting(placer, _) => placer.profile(),
            Runner::Tree(placer, _) => placer.profile(),
        }
    }
}
