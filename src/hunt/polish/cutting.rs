//! Solves a polish's LP. There are m rows for each job and few matter, so it starts with those that
//! are nearly tight, and adds others once they are broken.

use super::fixed_packing::FixedPacking;
use crate::hunt::lp::{Lp, Row};
use crate::hunt::moves::Player;

const CUTS_A_SCAN: usize = 8;
const NEARLY_TIGHT: f64 = 0.01;

/// What must hold of a point if every job is to keep its machine.
pub(super) trait Conditions {
    type Cut;

    /// The final height of the machine that sets the makespan.
    fn objective(&self) -> Vec<f64>;

    /// For each job, the conditions that `point` breaks most, if by over `least`, and by how much.
    fn cuts(&self, point: &[f64], least: f64) -> Vec<(f64, Self::Cut)>;

    fn row(&self, cut: &Self::Cut) -> Row;
}

/// The box to solve in. Staying near the start breaks far fewer rows, and the next round goes on
/// from there.
pub(super) fn near(packing: &FixedPacking, machines: usize) -> Vec<(f64, f64)> {
    packing.bounds(0.015 + (6.0 / machines as f64).powi(2))
}

/// The best point that breaks no condition by more than `tolerance`.
pub(super) fn solve(
    player: &mut Player,
    conditions: &impl Conditions,
    packing: &FixedPacking,
    bounds: &[(f64, f64)],
    tolerance: f64,
) -> Option<Vec<f64>> {
    let (start, mut rows) = (&packing.start, packing.rows());
    rows.extend(conditions.cuts(start, -NEARLY_TIGHT).iter().map(|(_, cut)| conditions.row(cut)));
    let mut lp = Lp::maximise(&conditions.objective(), bounds, &rows)?;
    let mut point = lp.point();
    for _ in 0..4 * start.len() + 20 {
        player.evaluations += 1;
        let (mut cuts, before) = (conditions.cuts(&point, tolerance), point.clone());
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, cut) in cuts.iter().take(CUTS_A_SCAN) {
            let row = conditions.row(cut);
            if row.excess(&point) > 0.0 {
                lp = lp.with_row(&row).filter(|_| !player.interrupted())?;
                point = lp.point();
            }
        }
        // What is still broken is within the solver's own tolerance.
        if point == before {
            return Some(point);
        }
    }
    None
}
