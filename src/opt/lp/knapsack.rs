//! The heaviest load of one machine under whole-number weights. All of this is exact.

use super::pattern::Pattern;
use crate::check::Run;
use crate::opt::meter::{Meter, Spent};

/// The table grows with the time allowed, whatever the capacity. Larger sizes are rounded down to
/// fit it, which makes its entries upper bounds; a search over the true sizes then settles it.
const LEAST_CELLS: u64 = 1 << 17;
const MOST_CELLS: u64 = 1 << 23;

pub(super) struct Knapsack<'a> {
    runs: &'a [Run],
    capacity: u64,
    /// The table drops this many low bits of each size.
    shift: u32,
    width: usize,
    /// The weight that stands for a dual of 1. No entry of the table can overflow with it.
    unit: i32,
    weights: Vec<i32>,
    /// For each run and gap, a bound on the weight that this run and the smaller ones can add.
    table: &'a mut [i32],
    path: Pattern,
    best: Option<Pattern>,
    to_beat: i32,
}

/// What one round of pricing found.
pub(super) struct Priced {
    /// Loads that would improve the LP.
    pub patterns: Vec<Pattern>,
    /// Proved: the jobs weigh more than this many machines, less one, can carry.
    pub machines_needed: u128,
}

impl<'a> Knapsack<'a> {
    /// No job may exceed `capacity`.
    pub fn new(runs: &'a [Run], capacity: u64, ticks: u64, table: &'a mut Vec<i32>) -> Self {
        let cells = (ticks / 2).clamp(LEAST_CELLS, MOST_CELLS);
        let widest = cells / (runs.len() as u64 + 1);
        let shift = (0..64).find(|shift| capacity >> shift < widest).unwrap_or(63);
        let width = (capacity >> shift) as usize + 1;
        let (mut gap, mut most_jobs) = (capacity >> shift, 0);
        for run in runs.iter().rev() {
            let count = run
                .count
                .min(capacity / run.size)
                .min(gap.checked_div(run.size >> shift).unwrap_or(u64::MAX));
            gap -= count * (run.size >> shift);
            most_jobs += count;
        }
        let unit = (i32::MAX as u64 / (most_jobs + 1)) as i32;
        table.resize(table.len().max(width * (runs.len() + 1)), 0);
        table[width * runs.len()..][..width].fill(0);
        Self {
            runs,
            capacity,
            shift,
            width,
            unit,
            weights: Vec::new(),
            table,
            path: Vec::new(),
            best: None,
            to_beat: 0,
        }
    }

    /// Rounds `duals` to weights, and finds for each run the heaviest load that begins with it.
    pub fn price(&mut self, duals: &[f64], meter: &mut Meter) -> Result<Priced, Spent> {
        let unit = self.unit;
        self.weights.clear();
        self.weights
            .extend(duals.iter().map(|dual| (dual.clamp(0.0, 1.0) * f64::from(unit)) as i32));
        self.tabulate(meter)?;
        let (mut patterns, mut heaviest) = (Vec::new(), unit);
        for first in 0..self.runs.len() {
            if let Some(pattern) = self.heaviest_from(first, meter)? {
                heaviest = heaviest.max(self.to_beat);
                patterns.push(pattern);
            }
        }
        let weight = |(run, &weight): (&Run, &i32)| u128::from(run.count) * weight as u128;
        let total: u128 = self.runs.iter().zip(&self.weights).map(weight).sum();
        Ok(Priced { patterns, machines_needed: total.div_ceil(heaviest as u128) })
    }

    fn tabulate(&mut self, meter: &mut Meter) -> Result<(), Spent> {
        let mut spare = Vec::new();
        for (index, run) in self.runs.iter().enumerate().rev() {
            let (row, below) = self.table[index * self.width..].split_at_mut(self.width);
            let below = &below[..self.width];
            row.copy_from_slice(below);
            // Batches of 1, 2, 4 and so on can make up every count.
            let (mut left, mut batch) = (run.count.min(self.capacity / run.size), 1);
            while left > 0 && self.weights[index] > 0 {
                meter.spend(16 + self.width / 2)?;
                let taken = left.min(batch);
                let size = (taken * (run.size >> self.shift)) as usize;
                let weight = taken as i32 * self.weights[index];
                if batch > 1 {
                    spare.clear();
                    spare.extend_from_slice(row);
                }
                for (entry, &before) in
                    row[size..].iter_mut().zip(if batch > 1 { &spare } else { below })
                {
                    *entry = (*entry).max(before + weight);
                }
                (left, batch) = (left - taken, 2 * batch);
            }
        }
        Ok(())
    }

    fn bound(&self, from: usize, gap: u64) -> i32 {
        self.table[from * self.width + (gap >> self.shift) as usize]
    }

    /// The counts of a run that fit `gap`, most first. Jobs that weigh nothing are left out.
    fn counts(&self, index: usize, gap: u64) -> impl Iterator<Item = u64> + use<> {
        let Run { size, count } = self.runs[index];
        let most = if size > gap || self.weights[index] == 0 {
            0
        } else if count == 1 {
            1
        } else {
            count.min(gap / size)
        };
        (1..=most).rev()
    }

    /// The heaviest load whose largest job is of run `first`, if it weighs more than a unit.
    fn heaviest_from(&mut self, first: usize, meter: &mut Meter) -> Result<Option<Pattern>, Spent> {
        let (size, weight) = (self.runs[first].size, self.weights[first]);
        let bound =
            |count| count as i32 * weight + self.bound(first + 1, self.capacity - count * size);
        let bound = self.counts(first, self.capacity).map(bound).max().unwrap_or(0);
        // Asking for almost the bound prunes most. Ask for less only when that fails.
        let (mut margin, mut asked) = (1, bound);
        while self.best.is_none() && asked > self.unit {
            asked = (bound - margin).max(self.unit);
            self.to_beat = asked;
            self.branch(first, self.capacity, 0, meter)?;
            margin = margin.saturating_mul(4).max(self.unit >> 14);
        }
        Ok(self.best.take())
    }

    fn branch(
        &mut self,
        index: usize,
        gap: u64,
        weight: i32,
        meter: &mut Meter,
    ) -> Result<(), Spent> {
        for count in self.counts(index, gap) {
            let gap = gap - count * self.runs[index].size;
            let weight = weight + count as i32 * self.weights[index];
            meter.spend(12)?;
            if weight + self.bound(index + 1, gap) <= self.to_beat {
                continue;
            }
            self.path.push((index, count));
            if weight > self.to_beat {
                (self.to_beat, self.best) = (weight, Some(self.path.clone()));
            }
            let fits = self.runs.partition_point(|run| run.size > gap);
            for next in fits.max(index + 1)..self.runs.len() {
                if weight + self.bound(next, gap) <= self.to_beat {
                    break;
                }
                self.branch(next, gap, weight, meter)?;
            }
            self.path.pop();
        }
        Ok(())
    }
}
