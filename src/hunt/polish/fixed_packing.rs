//! A sequence's packing, held while its sizes move.
//!
//! A *point* lists the sizes, with OPT = 1, and last a factor on the sand.

use crate::check::Run;
use crate::hunt::lp::Row;
use crate::hunt::moves::{Player, Sand, Score, Sequence, bins_of, fluid_capacity};
use crate::subject::Accepts;

pub(super) struct FixedPacking {
    /// The point of the sequence itself, and its OPT in integers.
    pub start: Vec<f64>,
    pub opt: f64,
    /// The integer OPT of points without sand.
    plain_unit: f64,
    accepts: Accepts,
    machines: usize,
    sand: Option<Sand>,
    sand_total: u64,
    /// The machine on which the packing puts each job.
    bins: Vec<usize>,
}

impl FixedPacking {
    pub fn new(player: &Player, sequence: &Sequence, sand_total: u64) -> Self {
        let (sizes, opt) = (sequence.sizes(), sequence.score.capacity as f64);
        let largest = sizes.iter().copied().max().unwrap_or(1);
        let plain_unit = match player.is_black_box() || player.accepts.limits_jobs() {
            // A whole multiple keeps every tie, whatever the rule.
            true => opt * (player.large() / largest).max(1) as f64,
            false => player.large() as f64,
        };
        Self {
            start: sizes.iter().map(|&size| size as f64 / opt).chain([1.0]).collect(),
            opt,
            plain_unit,
            accepts: player.accepts,
            machines: sequence.machines,
            sand: sequence.sand,
            sand_total,
            bins: bins_of(&sizes, &sequence.bins),
        }
    }

    /// The box of points within `reach` of the start.
    pub fn bounds(&self, reach: f64) -> Vec<(f64, f64)> {
        let unit = if self.sand.is_some() { self.opt } else { self.plain_unit };
        // A size of 0 drops a job, which is always allowed.
        let least = (self.accepts.min_size - 1) as f64 / unit;
        let most = (self.accepts.max_size as f64 / unit).min(1.0);
        let near = |x: &f64| ((x - reach).max(least).min(*x), (x + reach).min(most).max(*x));
        let sand = ((1.0 - 4.0 * reach).max(0.05), 1.0 + 4.0 * reach);
        self.start[..self.bins.len()].iter().map(near).chain([sand]).collect()
    }

    /// No machine holds more than 1, and the gaps have room for the sand.
    pub fn rows(&self) -> Vec<Row> {
        let is_shared = |bin: &usize| self.bins.iter().filter(|&other| other == bin).count() > 1;
        let shared = (0..self.machines).filter(is_shared);
        shared.map(|bin| self.machine_row(bin)).chain([self.volume_row()]).collect()
    }

    fn machine_row(&self, bin: usize) -> Row {
        let on_it = self.bins.iter().map(|&other| f64::from(other == bin));
        Row { coefficients: on_it.chain([0.0]).collect(), limit: 1.0 }
    }

    fn volume_row(&self) -> Row {
        let (m, finest) = (self.machines as f64, self.sand.map_or(0, Sand::finest) as f64);
        let mut everything = vec![1.0; self.bins.len()];
        everything.push((self.sand_total as f64 + m * finest) / self.opt);
        Row { coefficients: everything, limit: m }
    }

    /// The integer size of OPT at `point`. The sand's sizes are fixed, so the jobs scale instead.
    pub fn unit(&self, point: &[f64]) -> Option<f64> {
        let with_sand = self.sand.map(|_| self.opt / point[self.bins.len()]);
        Some(with_sand.unwrap_or(self.plain_unit)).filter(|unit| (1.0..1e12).contains(unit))
    }

    /// These sizes in the same packing. Jobs of size 0 are left out.
    pub fn sequence(&self, sizes: &[u64], makespan: u64) -> Option<Sequence> {
        let Self { machines, sand, .. } = *self;
        let (mut runs, mut bins) = (Vec::new(), vec![Vec::new(); machines]);
        let mut loads = vec![0; machines];
        for (&size, &bin) in sizes.iter().zip(&self.bins).filter(|(size, _)| **size > 0) {
            runs.push(Run { size, count: 1 });
            bins[bin].push(Run { size, count: 1 });
            loads[bin] += size;
        }
        let fluid = fluid_capacity(self.sand_total + loads.iter().sum::<u64>(), machines, sand);
        let score = Score { makespan, capacity: loads.into_iter().fold(fluid, u64::max) };
        (score.capacity > 0).then_some(Sequence { machines, sand, runs, bins, score })
    }
}
