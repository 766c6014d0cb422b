//! A linear program that grows by rows and is solved again from where it stood.

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::ComparisonOp;

/// `coefficients · x ≤ limit`
pub(super) struct Row {
    pub coefficients: Vec<f64>,
    pub limit: f64,
}

impl Row {
    /// By how much `point` breaks it.
    pub fn excess(&self, point: &[f64]) -> f64 {
        self.coefficients.iter().zip(point).map(|(c, x)| c * x).sum::<f64>() - self.limit
    }
}

/// Solved states only. A solver failure gives `None`: the LP only proposes, so nothing is lost.
pub(super) struct Lp {
    solution: microlp::Solution,
}

fn nonzero<V>(variables: impl Iterator<Item = V>, row: &[f64]) -> impl Iterator<Item = (V, f64)> {
    variables.zip(row.iter().copied()).filter(|(_, coefficient)| coefficient.abs() > 1e-12)
}

impl Lp {
    /// Maximises `objective · x` within `bounds`.
    pub fn maximise(objective: &[f64], bounds: &[(f64, f64)], rows: &[Row]) -> Option<Self> {
        let mut problem = ProblemVariables::new();
        let x: Vec<_> = bounds
            .iter()
            .map(|&(least, most)| problem.add(variable().clamp(least, most)))
            .collect();
        let sum = |row: &[f64]| nonzero(x.iter(), row).map(|(&x, c)| c * x).sum::<Expression>();
        let model = problem.maximise(sum(objective)).using(good_lp::microlp);
        let model = model.with_all(rows.iter().map(|row| sum(&row.coefficients).leq(row.limit)));
        Some(Self { solution: model.solve().ok()?.into_inner() })
    }

    /// good_lp would start again from nothing, so this goes to its back end directly.
    pub fn with_row(self, row: &Row) -> Option<Self> {
        let terms: Vec<_> =
            nonzero(self.solution.iter().map(|(x, _)| x), &row.coefficients).collect();
        let outcome = self.solution.add_constraint(terms, ComparisonOp::Le, row.limit).ok()?;
        Some(Self { solution: outcome.into_solution().ok()? })
    }

    pub fn point(&self) -> Vec<f64> {
        self.solution.iter().map(|(_, value)| value).collect()
    }
}
