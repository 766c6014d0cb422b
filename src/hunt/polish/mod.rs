//! Fixes a sequence's decisions and packing, and lets an LP choose the best sizes for them.
//!
//! The sizes are then rounded and simulated exactly, so the LP decides nothing.

mod frozen;
mod lp;

use crate::check::{Result, Run};
use crate::hunt::moves::{Player, Sand, Score, Sequence, fluid_capacity};
use frozen::Frozen;
use lp::{Lp, Row};
use std::collections::HashMap;

/// Past this many jobs after the sand, or this many machines, the LP is too slow.
const MOST_JOBS: u64 = 300;
pub(crate) const MOST_MACHINES: usize = 200;
const MOST_ROUNDS: usize = 12;
const CUTS_PER_SCAN: usize = 8;
const NEARLY_TIGHT: f64 = 0.01;
const TOLERANCE: f64 = 5e-8;
/// A round that gains less than this is the last.
const WORTHWHILE: f64 = 3e-7;
/// Sequences without sand are scaled to this OPT.
const PLAIN_OPT: f64 = (1 << 26) as f64;

/// The best sequence reached by solving, sorting the machines again, and solving again.
/// It gives up early if the gains are too small to reach the ratio `target`.
pub(crate) fn polish(player: &mut Player, mut best: Sequence, target: f64) -> Result<Sequence> {
    if best.job_count() > MOST_JOBS || best.machines > MOST_MACHINES || best.runs.is_empty() {
        return Ok(best);
    }
    for _ in 0..MOST_ROUNDS {
        let Some(next) = resize(player, &best)? else { break };
        let gain = next.score.estimate() - best.score.estimate();
        if gain > 0.0 {
            best = next;
        }
        let hopeless = best.score.estimate() + 3.0 * gain < target;
        if gain < WORTHWHILE || hopeless {
            break;
        }
    }
    Ok(best)
}

fn resize(player: &mut Player, sequence: &Sequence) -> Result<Option<Sequence>> {
    let Some(mut simulation) = player.after_sand(sequence.sand)? else { return Ok(None) };
    let Some(&policy) = simulation.policy() else { return Ok(None) };
    let (machines, sand, opt) = (sequence.machines, sequence.sand, sequence.score.capacity as f64);
    let sizes: Vec<u64> = singles(&sequence.runs).collect();
    let homes = homes(&sizes, &sequence.bins);
    let frozen = Frozen::freeze(simulation.clone(), policy, &sizes, opt)?;
    let start: Vec<f64> = sizes.iter().map(|&size| size as f64 / opt).chain([1.0]).collect();
    let Some(point) = solve(player, &frozen, packing_rows(&frozen, sequence, &homes), &start)
    else {
        return Ok(None);
    };

    let unit = if sand.is_some() { opt / point[sizes.len()] } else { PLAIN_OPT };
    if !(1.0..1e12).contains(&unit) {
        return Ok(None);
    }
    let (mut runs, mut bins) = (Vec::new(), vec![Vec::new(); machines]);
    let mut loads = vec![0; machines];
    for (job, &home) in homes.iter().enumerate() {
        let size = match (point[job] * unit).round() as u64 {
            0 => continue,
            size if frozen.goes_to_shortest(job) => player.steer(&mut simulation, size, unit)?,
            size => simulation.place(size).map(|_| size)?,
        };
        runs.push(Run { size, count: 1 });
        bins[home].push(Run { size, count: 1 });
        loads[home] += size;
    }
    let profile = simulation.profile();
    let capacity =
        loads.into_iter().fold(fluid_capacity(profile.total(), machines, sand), u64::max);
    let score = Score { makespan: profile.makespan(), capacity };
    Ok((capacity > 0).then_some(Sequence { machines, sand, runs, bins, score }))
}

fn singles(runs: &[Run]) -> impl Iterator<Item = u64> + '_ {
    runs.iter().flat_map(|run| (0..run.count).map(|_| run.size))
}

/// The machine on which the packing puts each job.
fn homes(sizes: &[u64], bins: &[Vec<Run>]) -> Vec<usize> {
    let mut places: HashMap<u64, Vec<usize>> = HashMap::new();
    for (home, bin) in bins.iter().enumerate() {
        singles(bin).for_each(|size| places.entry(size).or_default().push(home));
    }
    let take = |size| places.get_mut(size).and_then(Vec::pop).expect("the bins hold every job");
    sizes.iter().map(take).collect()
}

/// No machine holds more than 1, and the gaps have room for the sand.
fn packing_rows(frozen: &Frozen, sequence: &Sequence, homes: &[usize]) -> Vec<Row> {
    let m = sequence.machines as f64;
    let finest = sequence.sand.map_or(0, Sand::finest) as f64 / sequence.score.capacity as f64;
    let mut everything = vec![1.0; homes.len()];
    everything.push(frozen.sand_total() + m * finest);
    let shared = (0..sequence.machines).filter(|&bin| singles(&sequence.bins[bin]).count() > 1);
    let on = |bin| homes.iter().map(|&home| f64::from(home == bin)).chain([0.0]).collect();
    let rows = shared.map(|bin| Row { coefficients: on(bin), limit: 1.0 });
    rows.chain([Row { coefficients: everything, limit: m }]).collect()
}

/// There are m rows for each job and few matter. It starts with those that are nearly tight at
/// `start`, and adds others once they are broken.
fn solve(
    player: &mut Player,
    frozen: &Frozen,
    mut rows: Vec<Row>,
    start: &[f64],
) -> Option<Vec<f64>> {
    // Staying near the start breaks far fewer rows, and the next round goes on from there.
    let reach = 0.015 + (6.0 / player.machines() as f64).powi(2);
    let mut bounds: Vec<_> =
        start.iter().map(|x| ((x - reach).max(0.0), (x + reach).min(1.0))).collect();
    bounds[start.len() - 1] = ((1.0 - 4.0 * reach).max(0.05), 1.0 + 4.0 * reach);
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
            if row.coefficients.iter().zip(&point).map(|(c, x)| c * x).sum::<f64>() > row.limit {
                lp = lp.with_row(&row).filter(|_| !player.interrupted())?;
                point = lp.point();
            }
        }
    }
    None
}
