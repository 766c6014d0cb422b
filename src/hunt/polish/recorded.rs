//! The polish of a user's own code, whose recorded comparisons are the rows.

use super::cutting::{self, Conditions};
use super::fixed_packing::FixedPacking;
use crate::check::Result;
use crate::hunt::lp::Row;
use crate::hunt::moves::{Player, Sequence};
use crate::subject::{Tape, Test, Topic};
use std::sync::atomic::Ordering;

/// The room left in a test, as a share of its sensitivity. Rounding takes up to a half.
const MARGIN: f64 = 0.7;
/// A play that comes this near to the LP's makespan has borne it out.
const BORNE_OUT: f64 = 1e-5;

/// How the code's comparisons of one load with another are kept. The loosest comes first.
#[derive(Clone, Copy, Default)]
pub(super) enum Order {
    /// Only the machine that takes a job keeps its rank. A sort would fix all the others too.
    #[default]
    Ranks,
    /// Every one is kept, with room for rounding.
    Strict,
    /// Every one is kept, with no room, for code that looks for ties.
    Tied,
}

struct Recorded<'a> {
    tape: &'a Tape,
    /// The integer size of OPT when the last variable is 1. Constants scale as the sand does.
    unit: f64,
    order: Order,
}

/// `None` if the code cannot be recorded, or if nothing comes of its rows. `order` is tightened
/// until a play bears the LP out.
pub(super) fn resize(
    player: &mut Player,
    sequence: &Sequence,
    order: &mut Order,
) -> Result<Option<Sequence>> {
    let Some(simulation) = player.after_sand(sequence.sand)? else { return Ok(None) };
    let packing = FixedPacking::new(player, sequence, simulation.profile().total());
    let (jobs, mut bounds) = (packing.start.len() - 1, cutting::near(&packing, player.machines()));
    if sequence.sand.is_none() {
        bounds[jobs] = (1.0, 1.0);
    }
    let Some(unit) = packing.unit(&packing.start) else { return Ok(None) };
    let Some(tape) = simulation.record(&whole(&packing.start[..jobs], unit))? else {
        return Ok(None);
    };
    // The LP takes far longer than its few rounds say, and a task that runs on starves the others.
    player.evaluations += 2 * jobs as u64;
    let mut best = None::<Sequence>;
    for tried in [Order::Ranks, Order::Strict, Order::Tied].into_iter().skip(*order as usize) {
        let recorded = Recorded { tape: &tape, unit, order: tried };
        let Some(point) = cutting::solve(player, &recorded, &packing, &bounds, 0.1 / unit) else {
            continue;
        };
        let promised = Row { coefficients: recorded.objective(), limit: 0.0 }.excess(&point);
        // A job of size 0 is left out, unless the code counts it.
        for least in [0, 1] {
            let Some(found) = play(player, sequence, &packing, &point, least)? else { continue };
            if found.score.estimate() > promised - BORNE_OUT {
                *order = tried;
                tape.borne_out.fetch_add(1, Ordering::Relaxed);
                return Ok(Some(found));
            }
            best = best.into_iter().chain([found]).max_by_key(|found| found.score.ratio());
        }
    }
    Ok(best.filter(|best| best.score.ratio() > sequence.score.ratio()))
}

fn whole(shares: &[f64], unit: f64) -> Vec<u64> {
    shares.iter().map(|share| (share * unit).round() as u64).collect()
}

/// Sends the sizes of `point`, raised to `least`, as plain integers.
fn play(
    player: &mut Player,
    sequence: &Sequence,
    packing: &FixedPacking,
    point: &[f64],
    least: u64,
) -> Result<Option<Sequence>> {
    let Some(unit) = packing.unit(point) else { return Ok(None) };
    let mut sizes = whole(&point[..point.len() - 1], unit);
    if least > 0 && sizes.iter().all(|&size| size >= least) {
        return Ok(None);
    }
    for size in sizes.iter_mut().filter(|size| **size + least > 0) {
        *size = player.accepts.nearest(*size);
    }
    let seen = player.observe(sequence.sand, sizes.iter().copied().filter(|&s| s > 0).collect())?;
    Ok(seen.and_then(|seen| packing.sequence(&sizes, seen.peak().makespan)))
}

impl Recorded<'_> {
    /// The room to leave in a test, in integer units, or `None` if it need not be kept.
    fn margin(&self, test: &Test) -> Option<f64> {
        match (test.topic, self.order) {
            (Topic::Order, Order::Ranks) | (Topic::Rank, Order::Strict | Order::Tied) => None,
            (Topic::Rank, _) | (Topic::Order, Order::Tied) => Some(0.0),
            _ => Some(if test.is_tie { 0.0 } else { MARGIN * test.sensitivity }),
        }
    }

    fn coefficients(&self, (constant, mut of_sizes): (f64, Vec<f64>)) -> Vec<f64> {
        of_sizes.push(constant / self.unit);
        of_sizes
    }
}

impl Conditions for Recorded<'_> {
    type Cut = usize;

    fn objective(&self) -> Vec<f64> {
        self.coefficients(self.tape.makespan())
    }

    fn cuts(&self, point: &[f64], least: f64) -> Vec<(f64, usize)> {
        let (&last, sizes) = point.split_last().expect("the last variable is always there");
        let values = self.tape.values(sizes, last / self.unit);
        let mut worst = vec![(least, None); 2 * sizes.len()];
        for (index, test) in self.tape.tests.iter().enumerate() {
            let Some(margin) = self.margin(test) else { continue };
            let violation = (test.excess(&values) + margin * last / self.unit) / test.sensitivity;
            let slot = &mut worst[2 * test.job + usize::from(test.topic == Topic::Rule)];
            if violation > slot.0 {
                *slot = (violation, Some(index));
            }
        }
        worst.into_iter().filter_map(|(violation, test)| Some((violation, test?))).collect()
    }

    fn row(&self, &index: &usize) -> Row {
        let test = &self.tape.tests[index];
        let (constant, of_sizes) = test.expanded(self.tape);
        let largest = of_sizes.iter().fold(0.0, |largest: f64, c| largest.max(c.abs()));
        // Sums that cancel leave nothing for the sizes to change.
        let scale = if largest > 1e-9 * test.sensitivity { 1.0 / largest } else { 0.0 };
        let row = self.coefficients((constant + self.margin(test).unwrap_or(0.0), of_sizes));
        Row { coefficients: row.iter().map(|c| c * scale).collect(), limit: 0.0 }
    }
}
