//! The best sizes for given packings, by linear programming.

use super::draft::Draft;
use super::tuned::REACH;
use crate::hunt::lp::{Lp, Row};

impl Draft {
    /// One Newton step on `height ≥ ratio × load`, which is linear but for that product.
    ///
    /// Sizes span many orders of magnitude, so each variable is a size over its present value, and
    /// each row is in units of its stop's height. The last job is fixed, and its column is the gain.
    pub fn resized(&self) -> Option<Self> {
        let (ratio, gain) = (self.ratio(), self.runs() - 1);
        let mut rows = Vec::new();
        for run in 0..self.runs() {
            let (height, mut stacked) = (self.height(run), vec![0.0; run + 1]);
            self.stacked(run).for_each(|at| stacked[at] += 1.0);
            for pattern in &self.stops[run].0 {
                let mut coefficients = vec![0.0; self.runs()];
                for at in 0..=run {
                    coefficients[at] =
                        (ratio * pattern.counts[at] as f64 - stacked[at]) * self.sizes[at] / height;
                }
                let limit = -coefficients[gain];
                coefficients[gain] = pattern.load(&self.sizes) / height;
                rows.push(Row { coefficients, limit });
            }
            if !self.opens_layer(run) {
                let mut coefficients = vec![0.0; self.runs()];
                coefficients[run - 1] = self.sizes[run - 1] / self.sizes[run];
                coefficients[run] = -1.0;
                rows.push(Row { coefficients, limit: 0.0 });
            }
        }
        let (mut objective, mut bounds) = (vec![0.0; gain], vec![(1.0 / REACH, REACH); gain]);
        objective.push(1.0);
        bounds.push((-1.0, 1.0));
        let factors = Lp::maximise(&objective, &bounds, &rows)?.point();
        let mut resized = self.clone();
        for (run, factor) in factors[..gain].iter().enumerate() {
            let least = if self.opens_layer(run) { 0.0 } else { resized.sizes[run - 1] };
            resized.sizes[run] = (self.sizes[run] * factor.max(1.0 / REACH)).max(least);
        }
        Some(resized)
    }
}
