//! The polish of a built-in rule, whose own comparisons are the rows.

use super::frozen::Frozen;
use super::held::Held;
use crate::check::Result;
use crate::hunt::lp::Lp;
use crate::hunt::moves::{Player, Sequence};

const CUTS_PER_SCAN: usize = 8;
const NEARLY_TIGHT: f64 = 0.01;
const TOLERANCE: f64 = 5e-8;

pub(super) fn resize(player: &mut Player, sequence: &Sequence) -> Result<Option<Sequence>> {
    let Some(mut simulation) = player.after_sand(sequence.sand)? else { return Ok(None) };
    let Some(&policy) = simulation.policy() else { return Ok(None) };
    let held = Held::new(player, sequence, simulation.profile().total());
    let frozen = Frozen::freeze(simulation.clone(), policy, &sequence.sizes(), held.opt)?;
    let Some(point) = solve(player, &frozen, &held) else { return Ok(None) };
    let Some(unit) = held.unit(&point) else { return Ok(None) };
    let mut sizes = Vec::new();
    for (job, &share) in point[..point.len() - 1].iter().enumerate() {
        let size = (share * unit).round() as u64;
        let least = player.accepts.nearest(size);
        sizes.push(match size {
            0 => 0,
            _ if frozen.goes_to_shortest(job) => player.steer(&mut simulation, least, unit)?,
            _ => simulation.place(least).map(|_| least)?,
        });
    }
    Ok(held.sequence(&sizes, simulation.profile().makespan()))
}

/// There are m rows for each job and few matter. It starts with those that are nearly tight at
/// `start`, and adds others once they are broken.
fn solve(player: &mut Player, frozen: &Frozen, held: &Held) -> Option<Vec<f64>> {
    // Staying near the start breaks far fewer rows, and the next round goes on from there.
    let bounds = held.bounds(0.015 + (6.0 / player.machines() as f64).powi(2));
    let (start, mut rows) = (&held.start, held.packing_rows());
    rows.extend(frozen.cuts(start, -NEARLY_TIGHT).iter().map(|cut| frozen.row(cut)));
    let mut lp = Lp::maximise(&frozen.objective(), &bounds, &rows)?;
    let mut point = lp.point();
    for _ in 0..4 * start.len() + 20 {
        player.evaluations += 1;
        let mut cuts = frozen.cuts(&point, TOLERANCE);
        if cuts.is_empty() {
            return Some(point);
        }
        cuts.sort_by(|a, b| b.violation.total_cmp(&a.violation));
        for cut in cuts.iter().take(CUTS_PER_SCAN) {
            let row = frozen.row(cut);
            if row.excess(&point) > 0.0 {
                lp = lp.with_row(&row).filter(|_| !player.interrupted())?;
                point = lp.point();
            }
        }
    }
    None
}
