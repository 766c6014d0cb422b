//! The revised simplex method for one kind of LP: cover each row's demand with fewest columns.
//!
//! It exists because column generation needs duals, a warm start and a count of its work.
//! Nothing that it returns is trusted.

use super::Pattern;
use crate::opt::meter::{Meter, Spent};

const TOLERANCE: f64 = 1e-8;
const MIN_PIVOT: f64 = 1e-7;
/// Demands are raised by up to this, each differently, so that pivots do not cycle.
const JITTER: f64 = 1e-7;

pub(super) struct Simplex {
    pub columns: Vec<Pattern>,
    pub duals: Vec<f64>,
    /// The column at each place of the basis, or `None` for a row's surplus.
    basis: Vec<Option<usize>>,
    values: Vec<f64>,
    /// The inverse of the basis, one column after another.
    inverse: Vec<f64>,
    direction: Vec<f64>,
    cursor: usize,
}

impl Simplex {
    /// Starts with one job to a machine.
    pub fn new(demands: impl Iterator<Item = u64>) -> Self {
        let jitter = |row: usize| JITTER * (row as f64 * std::f64::consts::SQRT_2).fract();
        let values: Vec<f64> =
            demands.enumerate().map(|(row, jobs)| jobs as f64 + jitter(row)).collect();
        let rows = values.len();
        let mut inverse = vec![0.0; rows * rows];
        inverse.iter_mut().step_by(rows + 1).for_each(|entry| *entry = 1.0);
        Self {
            columns: (0..rows).map(|row| vec![(row, 1)]).collect(),
            duals: vec![1.0; rows],
            basis: (0..rows).map(Some).collect(),
            values,
            inverse,
            direction: vec![0.0; rows],
            cursor: 0,
        }
    }

    /// The columns in use, and how much of each.
    pub fn solution(&self) -> impl Iterator<Item = (&Pattern, f64)> {
        let basics = self.basis.iter().zip(&self.values);
        basics.filter_map(|(&column, &value)| Some((&self.columns[column?], value)))
    }

    pub fn reduced_cost(&self, column: &Pattern) -> f64 {
        1.0 - column.iter().map(|&(row, count)| self.duals[row] * count as f64).sum::<f64>()
    }

    pub fn optimise(&mut self, meter: &mut Meter) -> Result<(), Spent> {
        let rows = self.duals.len();
        loop {
            let (entering, cost) = self.best_column(meter)?;
            let row = (0..rows).min_by(|&a, &b| self.duals[a].total_cmp(&self.duals[b]));
            let row = row.filter(|&row| self.duals[row] < cost.min(-TOLERANCE));
            self.direction.fill(0.0);
            let mut add = |row: usize, factor: f64| {
                let column = &self.inverse[row * rows..][..rows];
                self.direction
                    .iter_mut()
                    .zip(column)
                    .for_each(|(sum, entry)| *sum += factor * entry);
            };
            if let Some(row) = row {
                add(row, -1.0);
                self.pivot(None, self.duals[row], meter)?;
            } else if cost < -TOLERANCE {
                self.columns[entering].iter().for_each(|&(row, count)| add(row, count as f64));
                self.pivot(Some(entering), cost, meter)?;
            } else {
                return Ok(());
            }
        }
    }

    /// The least reduced cost in the next stretch of columns that has a negative one.
    fn best_column(&mut self, meter: &mut Meter) -> Result<(usize, f64), Spent> {
        let (mut best, mut work) = ((0, 0.0), 0);
        for looked in 0..self.columns.len() {
            if looked > 4 * self.duals.len() && best.1 < -TOLERANCE {
                break;
            }
            self.cursor = if self.cursor == 0 { self.columns.len() } else { self.cursor } - 1;
            let cost = self.reduced_cost(&self.columns[self.cursor]);
            work += 4 + self.columns[self.cursor].len();
            if cost < best.1 {
                best = (self.cursor, cost);
            }
        }
        meter.spend(work).map(|()| best)
    }

    fn pivot(
        &mut self,
        entering: Option<usize>,
        cost: f64,
        meter: &mut Meter,
    ) -> Result<(), Spent> {
        let rows = self.duals.len();
        let ratio = |at: usize| (self.values[at].max(0.0) + 1e-11) / self.direction[at];
        let candidates =
            (0..rows).filter(|&at| self.direction[at] > MIN_PIVOT).map(|at| (at, ratio(at)));
        // The LP is bounded, so only rounding errors can leave no candidate.
        let (leaving, _) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)).ok_or(Spent)?;
        let eliminate = |column: &mut [f64]| {
            let factor = column[leaving] / self.direction[leaving];
            column
                .iter_mut()
                .zip(&self.direction)
                .for_each(|(entry, step)| *entry -= factor * step);
            column[leaving] = factor;
            factor
        };
        eliminate(&mut self.values);
        let mut touched = 0;
        for (column, dual) in self.inverse.chunks_exact_mut(rows).zip(&mut self.duals) {
            if column[leaving].abs() > 1e-13 {
                *dual += cost * eliminate(column);
                touched += 1;
            }
        }
        self.basis[leaving] = entering;
        meter.spend(rows * (12 + touched / 3))
    }
}
