//! The revised simplex method for one kind of LP: cover each row's demand with fewest columns.
//!
//! Column generation needs duals, a warm start and a count of its work. No pure-Rust back end of
//! `good_lp` has all three, so that serves as the second opinion in the test.
//! Nothing that it returns is trusted.

use super::pattern::Pattern;
use crate::opt::meter::{Meter, Spent};

const TOLERANCE: f64 = 1e-8;
const MIN_PIVOT: f64 = 1e-7;
/// Demands are raised by up to this, each differently, so that pivots do not cycle.
const JITTER: f64 = 1e-7;

/// A pattern, or the surplus of a row.
struct Column {
    /// Where its `(row, coefficient)` pairs lie in `entries`.
    entries: std::ops::Range<usize>,
    reduced_cost: f64,
    /// The squared length of the edge along which it would enter.
    edge: f64,
}

/// The first columns are the rows' surpluses.
pub(super) struct Simplex {
    pub duals: Vec<f64>,
    columns: Vec<Column>,
    entries: Vec<(usize, f64)>,
    basis: Vec<usize>,
    values: Vec<f64>,
    /// The inverse of the basis, one column after another.
    inverse: Vec<f64>,
    direction: Vec<f64>,
    /// For each row, its entry in the pivot row and its inverse column's product with `direction`.
    updates: Vec<(f64, f64)>,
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
        let unit = |at: usize| Column {
            entries: at..at + 1,
            reduced_cost: if at < rows { 1.0 } else { 0.0 },
            edge: 2.0,
        };
        Self {
            duals: vec![1.0; rows],
            columns: (0..2 * rows).map(unit).collect(),
            entries: [-1.0, 1.0].iter().flat_map(|&c| (0..rows).map(move |row| (row, c))).collect(),
            basis: (rows..2 * rows).collect(),
            values,
            inverse,
            direction: vec![0.0; rows],
            updates: vec![(0.0, 0.0); rows],
        }
    }

    /// Starts with one job to a machine. Those cost `penalty` each, as does each machine past the given ones.
    /// They are the last row, and only columns from `add_machine` use them up.
    pub fn on_machines(demands: impl Iterator<Item = u64>, machines: u64, penalty: f64) -> Self {
        let mut lp = Self::new(demands.chain([machines]));
        let (rows, last) = (lp.rows(), lp.rows() - 1);
        lp.duals.fill(penalty);
        lp.columns[..rows].iter_mut().for_each(|surplus| surplus.reduced_cost = penalty);
        (lp.basis[last], lp.inverse[rows * rows - 1], lp.duals[last]) = (last, -1.0, 0.0);
        (lp.columns[last].reduced_cost, lp.columns[rows + last].reduced_cost) = (0.0, penalty);
        lp
    }

    pub fn rows(&self) -> usize {
        self.duals.len()
    }

    pub fn add(&mut self, pattern: &Pattern) {
        let start = self.entries.len();
        self.entries.extend(pattern.iter().map(|&(row, count)| (row, count as f64)));
        self.push(start, self.reduced_cost(pattern));
    }

    /// For an LP `on_machines`.
    pub fn add_machine(&mut self, pattern: &Pattern, cost: f64) {
        let (start, last) = (self.entries.len(), self.rows() - 1);
        self.entries.extend(pattern.iter().map(|&(row, count)| (row, count as f64)));
        self.entries.push((last, -1.0));
        self.push(start, self.reduced_cost(pattern) - 1.0 + cost + self.duals[last]);
    }

    fn push(&mut self, start: usize, reduced_cost: f64) {
        let entries = start..self.entries.len();
        let edge = self.aim(entries.clone());
        self.columns.push(Column { entries, reduced_cost, edge });
    }

    /// The columns in use, and how much of each: by the order in which they were added, or `None`
    /// for one that it started with.
    pub fn amounts(&self) -> impl Iterator<Item = (Option<usize>, f64)> {
        self.in_use().map(|(column, value)| (column.checked_sub(2 * self.rows()), value))
    }

    /// The number of machines in the solution.
    pub fn value(&self) -> f64 {
        self.in_use().map(|(_, value)| value).sum()
    }

    /// The patterns in use, and how much of each.
    pub fn solution(&self) -> Vec<(Pattern, f64)> {
        self.in_use().map(|(column, value)| (self.pattern(column), value)).collect()
    }

    pub fn reduced_cost(&self, pattern: &Pattern) -> f64 {
        1.0 - pattern.iter().map(|&(row, count)| self.duals[row] * count as f64).sum::<f64>()
    }

    /// The patterns that were added.
    pub fn patterns(&self) -> impl Iterator<Item = Pattern> {
        (2 * self.rows()..self.columns.len()).map(|column| self.pattern(column))
    }

    /// Keeps the basis and the `most` added patterns that are nearest to entering it.
    pub fn trim(&mut self, most: usize) {
        let fixed = 2 * self.rows();
        let mut order: Vec<usize> = (fixed..self.columns.len()).collect();
        if order.len() <= most {
            return;
        }
        let promise = |&at: &usize| self.columns[at].reduced_cost;
        order.select_nth_unstable_by(most, |a, b| promise(a).total_cmp(&promise(b)));
        order.truncate(most);
        order.extend((0..fixed).chain(self.basis.iter().copied()));
        order.sort_unstable();
        order.dedup();
        self.basis.iter_mut().for_each(|column| *column = order.partition_point(|at| at < column));
        let entries = std::mem::take(&mut self.entries);
        let keep = |&at: &usize| {
            let start = self.entries.len();
            self.entries.extend(&entries[self.columns[at].entries.clone()]);
            Column { entries: start..self.entries.len(), ..self.columns[at] }
        };
        self.columns = order.iter().map(keep).collect();
    }

    /// Pivots along the steepest edge until no column gains, or the value is down to `enough`.
    pub fn optimise(&mut self, enough: f64, meter: &mut Meter) -> Result<(), Spent> {
        while self.value() > enough {
            let (mut entering, mut steepest) = (None, 0.0);
            for (at, &Column { reduced_cost, edge, .. }) in self.columns.iter().enumerate() {
                if reduced_cost * reduced_cost.abs() < steepest * edge && reduced_cost < -TOLERANCE
                {
                    (entering, steepest) = (Some(at), -reduced_cost * reduced_cost / edge);
                }
            }
            let Some(entering) = entering else { break };
            meter.spend(self.rows() * (16 + self.rows() / 2) + 3 * self.entries.len())?;
            self.pivot(entering);
        }
        Ok(())
    }

    fn in_use(&self) -> impl Iterator<Item = (usize, f64)> {
        let basics = self.basis.iter().copied().zip(self.values.iter().copied());
        basics.filter(|&(column, _)| column >= self.rows())
    }

    fn pattern(&self, column: usize) -> Pattern {
        let entries = &self.entries[self.columns[column].entries.clone()];
        entries.iter().map(|&(row, count)| (row, count as u64)).collect()
    }

    /// Sets `direction` to a column in terms of the basis, and returns its edge's squared length.
    fn aim(&mut self, entries: std::ops::Range<usize>) -> f64 {
        let rows = self.rows();
        self.direction.fill(0.0);
        for &(row, factor) in &self.entries[entries] {
            let column = &self.inverse[row * rows..][..rows];
            self.direction.iter_mut().zip(column).for_each(|(sum, entry)| *sum += factor * entry);
        }
        1.0 + dot(&self.direction, &self.direction)
    }

    fn pivot(&mut self, entering: usize) {
        let rows = self.rows();
        let cost = self.columns[entering].reduced_cost;
        let edge = self.aim(self.columns[entering].entries.clone());
        let ratio = |at: usize| (self.values[at].max(0.0) + 1e-11) / self.direction[at];
        let candidates =
            (0..rows).filter(|&at| self.direction[at] > MIN_PIVOT).map(|at| (at, ratio(at)));
        let Some((leaving, _)) = candidates.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            // The LP is bounded, so the gain was a rounding error.
            self.columns[entering].reduced_cost = 0.0;
            return;
        };
        let direction = &self.direction;
        let eliminate = |column: &mut [f64]| {
            let factor = column[leaving] / direction[leaving];
            column.iter_mut().zip(direction).for_each(|(entry, step)| *entry -= factor * step);
            column[leaving] = factor;
            factor
        };
        eliminate(&mut self.values);
        for (row, column) in self.inverse.chunks_exact_mut(rows).enumerate() {
            let product = dot(column, direction);
            let factor = if column[leaving].abs() > 1e-13 { eliminate(column) } else { 0.0 };
            self.duals[row] += cost * factor;
            self.updates[row] = (factor, product);
        }
        // The recurrences of Goldfarb and Reid.
        for column in &mut self.columns {
            let (mut factor, mut product) = (0.0, 0.0);
            for &(row, count) in &self.entries[column.entries.clone()] {
                factor += count * self.updates[row].0;
                product += count * self.updates[row].1;
            }
            column.reduced_cost -= cost * factor;
            let least = 1.0 + factor * factor;
            let edge = column.edge + factor * (factor * edge - 2.0 * product);
            column.edge = if edge > least { edge } else { least };
        }
        self.columns[self.basis[leaving]].edge = edge / direction[leaving].powi(2);
        self.columns[entering].reduced_cost = 0.0;
        self.basis[leaving] = entering;
    }
}

/// Sums in eight lanes, so that the compiler may use vector instructions.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        lanes = std::array::from_fn(|lane| lanes[lane] + left[lane] * right[lane]);
    }
    lanes.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use good_lp::{Expression, Solution, SolverModel, microlp, variable, variables};
    use rand::{Rng, SeedableRng};

    /// The value of the dual LP, which is the same.
    fn by_good_lp(demands: &[u64], patterns: &[Pattern]) -> f64 {
        let mut variables = variables!();
        let duals = variables.add_vector(variable().clamp(0, 1), demands.len());
        let sum = |terms: &Pattern| terms.iter().map(|&(row, by)| duals[row] * by as f64).sum();
        let value: Expression = sum(&demands.iter().copied().enumerate().collect());
        let limits = patterns.iter().map(|pattern| sum(pattern).leq(1));
        variables.maximise(&value).using(microlp).with_all(limits).solve().unwrap().eval(value)
    }

    #[test]
    fn agrees_with_good_lp_as_columns_come_and_go() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for rows in 4..30 {
            let demands: Vec<u64> = (0..rows).map(|_| rng.random_range(1..5)).collect();
            let mut lp = Simplex::new(demands.iter().copied());
            for _ in 0..4 {
                for _ in 0..rows {
                    let rows = rand::seq::index::sample(rng, rows, 3).into_iter();
                    lp.add(&rows.map(|row| (row, rng.random_range(1..3))).collect());
                }
                lp.optimise(0.0, &mut Meter::new(1 << 30, &|| false)).unwrap();
                let expected = by_good_lp(&demands, &Vec::from_iter(lp.patterns()));
                lp.trim(rows / 2);
                assert!((lp.value() - expected).abs() < 1e-4, "{} and {expected}", lp.value());
            }
        }
    }
}
