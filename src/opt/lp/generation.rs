//! Column generation at one capacity. It can be cut short, and go on later where it stopped.

use super::knapsack::Knapsack;
use super::pattern::{Mix, Pattern};
use super::simplex::Simplex;
use crate::check::Run;
use crate::opt::meter::{Meter, Spent};

/// Columns kept for each row.
const KEPT_PER_ROW: usize = 6;
/// With this much of a machine to spare, a better solution is not worth its time.
const AMPLE: f64 = 0.5;
const FIRST_BOLDNESS: f64 = 0.001;
/// A part of a solved LP inherits good patterns, so its duals are steadier.
const PART_BOLDNESS: f64 = 0.1;

pub(super) struct Generation {
    capacity: u64,
    lp: Simplex,
    /// Duals under which no pattern gains. Pricing near them finds patterns of lasting use, where
    /// the LP's own duals swing widely.
    centre: Vec<f64>,
    /// How far pricing moves from `centre` towards the LP's duals.
    boldness: f64,
    /// A solution that leaves this much of a machine unused is good enough.
    spare: f64,
}

impl Generation {
    /// Starts from those of `patterns` that are possible.
    pub fn new(
        runs: &[Run],
        machines: usize,
        capacity: u64,
        patterns: impl Iterator<Item = Pattern>,
        meter: &mut Meter,
    ) -> Result<Self, Spent> {
        meter.spend((4 + 2 * KEPT_PER_ROW) * runs.len() * (runs.len() + 16))?;
        let mut lp = Simplex::new(runs.iter().map(|run| run.count));
        let load = |pattern: &Pattern| {
            let work = |&(run, count): &(usize, u64)| {
                runs.get(run).filter(|run| count <= run.count).map(|run| run.size * count)
            };
            pattern.iter().map(work).sum::<Option<u64>>()
        };
        let possible =
            patterns.filter(|pattern| load(pattern).is_some_and(|load| load <= capacity));
        possible.for_each(|pattern| lp.add(&pattern));
        let centre = runs.iter().map(|run| run.size as f64 / capacity as f64).collect();
        let volume =
            runs.iter().map(|run| run.size * run.count).sum::<u64>() as f64 / capacity as f64;
        let spare = AMPLE.min((machines as f64 - volume) / 2.0);
        Ok(Self { capacity, lp, centre, spare, boldness: FIRST_BOLDNESS })
    }

    /// Asks for little more than the LP that this one is a part of has reached.
    pub fn within(mut self, whole: &Self, machines: usize) -> Self {
        self.spare = self.spare.min((machines as f64 - whole.lp.value()) * 0.9);
        self.boldness = PART_BOLDNESS;
        self
    }

    pub fn is_for(&self, runs: &[Run], capacity: u64) -> bool {
        (self.lp.rows(), self.capacity) == (runs.len(), capacity)
    }

    pub fn patterns(&self) -> impl Iterator<Item = Pattern> {
        self.lp.patterns()
    }

    /// A fractional packing, or `None` with a proof that no packing fits.
    pub fn solve(
        &mut self,
        runs: &[Run],
        machines: usize,
        table: &mut Vec<i32>,
        meter: &mut Meter,
    ) -> Result<Option<Mix>, Spent> {
        let Self { capacity, lp, centre, boldness, spare } = self;
        let mut knapsack = Knapsack::new(runs, *capacity, meter.granted(), table);
        let enough = machines as f64 - *spare;
        loop {
            lp.optimise(enough, meter)?;
            lp.trim(KEPT_PER_ROW * runs.len());
            if lp.value() <= enough {
                return Ok(Some(lp.solution()));
            }
            let towards = |(centre, dual): (&f64, &f64)| centre + *boldness * (dual - centre);
            let duals: Vec<f64> = centre.iter().zip(&lp.duals).map(towards).collect();
            let mut priced = knapsack.price(&duals, meter)?;
            if priced.machines_needed > machines as u128 {
                return Ok(None);
            }
            priced.patterns.retain(|pattern| lp.reduced_cost(pattern) < -1e-7);
            if priced.patterns.is_empty() {
                if *boldness >= 1.0 {
                    return Ok(Some(lp.solution()));
                }
                *centre = duals;
            }
            if priced.patterns.len() <= runs.len() / 10 {
                *boldness = (*boldness * 4.0).min(1.0);
            }
            priced.patterns.iter().for_each(|pattern| lp.add(pattern));
            meter.spend(priced.patterns.len() * (128 + 2 * runs.len()))?;
        }
    }
}
