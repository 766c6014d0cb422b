//! Jobs small enough to fill any gap in a packing.

use crate::check::Run;
use crate::subject::Accepts;

/// Coarse equal grains, then one grain a machine of each halved size.
///
/// The halvings let the sand fill any packing to within its finest grain: while a grain is
/// unplaced, the finer ones still to come prove that some gap has room for it. The sizes are
/// fixed and a strategy scales its other jobs, so the schedule of the sand can be reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sand {
    /// Coarse grains for each machine.
    pub grains: u32,
    pub halvings: u32,
}

const VOLUME_BITS: u32 = 24;
/// Leaves the finest grain at about a millionth of OPT.
const FINEST_BITS: u32 = 6;

impl Sand {
    pub const MOST_GRAINS: u32 = 1 << 12;

    /// Sand that flows like a fluid.
    pub fn fine(grains: u32) -> Self {
        Self { grains, halvings: VOLUME_BITS - FINEST_BITS - grains.ilog2() }
    }

    fn coarsest(self) -> u64 {
        1 << (VOLUME_BITS - self.grains.ilog2())
    }

    pub fn finest(self) -> u64 {
        self.coarsest() >> self.halvings
    }

    /// The mean height that it adds.
    pub fn depth(self) -> u64 {
        self.coarsest() * u64::from(self.grains + 1) - self.finest()
    }

    pub fn runs(self, machines: usize) -> impl Iterator<Item = Run> {
        (0..=self.halvings).map(move |halved| Run {
            size: self.coarsest() >> halved,
            count: machines as u64 * if halved == 0 { self.grains.into() } else { 1 },
        })
    }

    pub fn jobs(self, machines: usize) -> u64 {
        machines as u64 * u64::from(self.grains + self.halvings)
    }

    /// About `factor` times as much sand, in sizes that are accepted.
    pub fn scaled(
        self,
        machines: usize,
        factor: f64,
        accepts: Accepts,
    ) -> impl Iterator<Item = Run> {
        self.runs(machines).filter_map(move |Run { size, count }| {
            let size = size as f64 * factor;
            let nearest = accepts.nearest(size.round() as u64);
            let layers = ((count / machines as u64) as f64 * size / nearest as f64).round() as u64;
            (layers > 0).then_some(Run { size: nearest, count: layers * machines as u64 })
        })
    }

    /// The sand that `runs` starts with, if any.
    pub fn leading(runs: &[Run], machines: usize) -> Option<Self> {
        let grains = u32::try_from(runs.first()?.count / machines as u64).ok();
        let fine = Self::fine(grains.filter(|grains| (1..=Self::MOST_GRAINS).contains(grains))?);
        let matching = fine.runs(machines).zip(runs).take_while(|(a, b)| a == *b).count() as u32;
        Some(Self { halvings: matching.checked_sub(1)?, ..fine })
    }

    /// Pours the sand into the gaps of `bins`, up to `capacity`.
    pub fn fill(self, machines: usize, bins: &mut [Vec<Run>], capacity: u64) {
        let mut left: Vec<Run> = self.runs(machines).collect();
        for bin in bins {
            let mut gap = capacity - bin.iter().map(|run| run.size * run.count).sum::<u64>();
            for grade in &mut left {
                let count = grade.count.min(gap / grade.size);
                bin.extend((count > 0).then_some(Run { size: grade.size, count }));
                gap -= grade.size * count;
                grade.count -= count;
            }
            bin.shrink_to_fit();
        }
    }
}
