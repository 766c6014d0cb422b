//! The polish of a built-in rule, whose own comparisons are the rows.

use super::frozen::Frozen;
use super::held::Held;
use super::{curve, cutting};
use crate::check::Result;
use crate::hunt::moves::{Player, Sequence};

const TOLERANCE: f64 = 5e-8;

pub(super) fn resize(player: &mut Player, sequence: &Sequence) -> Result<Option<Sequence>> {
    let Some(mut simulation) = player.after_sand(sequence.sand)? else { return Ok(None) };
    let Some(&policy) = simulation.policy() else { return Ok(None) };
    let held = Held::new(player, sequence, simulation.profile().total());
    let frozen = Frozen::freeze(simulation.clone(), policy, &sequence.sizes(), held.opt)?;
    let bounds = cutting::near(&held, player.machines());
    let solve = if super::is_long(sequence) { curve::solve } else { cutting::solve };
    let Some(point) = solve(player, &frozen, &held, &bounds, TOLERANCE) else {
        return Ok(None);
    };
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
