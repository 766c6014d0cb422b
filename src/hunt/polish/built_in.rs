//! The polish of a built-in rule, whose own comparisons are the rows.

use super::cutting;
use super::fixed_decisions::FixedDecisions;
use super::fixed_packing::FixedPacking;
use crate::check::Result;
use crate::hunt::moves::{Player, Sequence};

const TOLERANCE: f64 = 5e-8;

pub(super) fn resize(player: &mut Player, sequence: &Sequence) -> Result<Option<Sequence>> {
    let Some(mut simulation) = player.after_sand(sequence.sand)? else { return Ok(None) };
    let Some(&policy) = simulation.policy() else { return Ok(None) };
    let packing = FixedPacking::new(player, sequence, simulation.profile().total());
    let decisions =
        FixedDecisions::new(simulation.clone(), policy, &sequence.sizes(), packing.opt)?;
    let bounds = cutting::near(&packing, player.machines());
    let Some(point) = cutting::solve(player, &decisions, &packing, &bounds, TOLERANCE) else {
        return Ok(None);
    };
    let Some(unit) = packing.unit(&point) else { return Ok(None) };
    let mut sizes = Vec::new();
    for (job, &share) in point[..point.len() - 1].iter().enumerate() {
        let size = (share * unit).round() as u64;
        let least = player.accepts.nearest(size);
        sizes.push(match size {
            0 => 0,
            _ if decisions.goes_to_shortest(job) => player.steer(&mut simulation, least, unit)?,
            _ => simulation.place(least).map(|_| least)?,
        });
    }
    Ok(packing.sequence(&sizes, simulation.profile().makespan()))
}
