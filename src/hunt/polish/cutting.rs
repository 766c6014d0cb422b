//! Solves a polish's LP. There are m rows for each job and few matter, so it starts with those that
//! are nearly tight, and adds others once they are broken.

use super::held::Held;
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
pub(super) fn near(held: &Held, machines: usize) -> Vec<(f64, f64)> {
    held.bounds(0.015 + (6.0 / machines as f64).powi(2))
}

/// The best point that breaks no condition by more than `tolerance`.
pub(super) fn solve(
    player: &mut Player,
    conditions: &impl Conditions,
    held: &Held,
    bounds: &[(f64, f64)],
    tolerance: f64,
) -> Option<Vec<f64>> {
    let (start, rows) = (&held.start, held.packing_rows());
    Problem { start, bounds, rows, cuts_a_scan: CUTS_A_SCAN }.solve(player, conditions, tolerance)
}

pub(super) struct Problem<'a> {
    pub start: &'a [f64],
    pub bounds: &'a [(f64, f64)],
    /// The rows that it has from the beginning.
    pub rows: Vec<Row>,
    pub cuts_a_scan: usize,
}

impl Problem<'_> {
    pub fn solve(
        self,
        player: &mut Player,
        conditions: &impl Conditions,
        tolerance: f64,
    ) -> Option<Vec<f64>> {
        let Self { start, bounds, mut rows, cuts_a_scan } = self;
        rows.extend(
            conditions.cuts(start, -NEARLY_TIGHT).iter().map(|(_, cut)| conditions.row(cut)),
        );
        let mut lp = Lp::maximise(&conditions.objective(), bounds, &rows)?;
        let mut point = lp.point();
        for _ in 0..4 * start.len() + 20 {
            player.evaluations += 1;
            let (mut cuts, before) = (conditions.cuts(&point, tolerance), point.clone());
            cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, cut) in cuts.iter().take(cuts_a_scan) {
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
}
