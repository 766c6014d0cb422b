//! The polish of a black box, whose rows have to be learnt.
//!
//! It plays the LP's optimum. If a job then goes elsewhere, it finds where on the way that began,
//! adds a row for the boundary, and solves again.

use super::boundary::{Guesses, LinearLoads};
use super::fixed_packing::FixedPacking;
use crate::check::Result;
use crate::hunt::lp::Lp;
use crate::hunt::moves::{Observed, Player, Sequence};

/// A boundary is located to this share of OPT.
const PRECISION: f64 = 3e-8;
/// Where the square of the variables is this, a new row takes about as long as a play.
const ROW_COST: usize = 6000;

/// What one round passes on to the next.
#[derive(Default)]
pub(super) struct Learnt {
    guesses: Guesses,
    /// Whether a job has gone elsewhere after machines traded ranks.
    minds_order: bool,
}

struct Round<'a> {
    player: &'a mut Player,
    packing: FixedPacking,
    /// The decisions to keep.
    seen: Observed,
    best: Option<Sequence>,
}

/// The first job that went elsewhere at some point, and the load of the machine that took it.
#[derive(Clone, Copy)]
struct Departure {
    job: usize,
    load: f64,
}

pub(super) fn resize(
    player: &mut Player,
    sequence: &Sequence,
    learnt: &mut Learnt,
) -> Result<Option<Sequence>> {
    let Some(seen) = player.observe(sequence.sand, sequence.sizes())? else { return Ok(None) };
    let packing = FixedPacking::new(player, sequence, seen.start.iter().sum());
    let linear = LinearLoads::new(&seen, packing.opt);
    let reach = (0.03 + 1.0 / player.machines() as f64).min(0.2);
    let mut lp = Lp::maximise(&linear.objective(), &packing.bounds(reach), &packing.rows());
    let mut round = Round { player, packing, seen, best: None };
    for _ in 0..16 * round.packing.start.len() {
        let Some(solved) = lp.filter(|_| !round.player.exhausted()) else { break };
        let (start, point) = (round.packing.start.clone(), solved.point());
        let mut rows = linear.order_rows(&start, &point, usize::MAX);
        if !learnt.minds_order || rows.is_empty() {
            let Some(departure) = round.play(&point, usize::MAX)? else { break };
            rows = linear.order_rows(&start, &point, departure.job + 1);
            learnt.minds_order |= !rows.is_empty();
            if rows.is_empty() {
                rows.extend(learnt.guesses.explain(
                    &linear,
                    (departure.job, departure.load),
                    [&start, &point],
                ));
            }
            if rows.is_empty() {
                let (edge, Departure { job, load }) = round.bisect(&point, departure)?;
                rows.push(learnt.guesses.fit(&linear, (job, load), [&start, &edge, &point]));
            }
        }
        round.player.evaluations += (rows.len() * start.len().pow(2) / ROW_COST) as u64;
        lp = rows.iter().try_fold(solved, Lp::with_row);
    }
    Ok(round.best)
}

impl Round<'_> {
    /// Plays the first `jobs` at `point`. `None` if all go as before, or time ran out.
    fn play(&mut self, point: &[f64], jobs: usize) -> Result<Option<Departure>> {
        let Some(unit) = self.packing.unit(point) else { return Ok(None) };
        let shares = point[..point.len() - 1].iter().take(jobs);
        let sizes = shares.map(|share| (share * unit).round() as u64).collect();
        let Some(real) = self.player.observe(self.seen.sand, sizes)? else { return Ok(None) };
        if real.sizes.len() == self.seen.sizes.len() {
            let found = self.packing.sequence(&real.sizes, real.peak().makespan).into_iter();
            self.best = found.chain(self.best.take()).max_by_key(|found| found.score.ratio());
        }
        // Machines of equal load may trade names, so it is the loads that are compared.
        let rounding = real.sizes.len() as u64;
        let meant = Observed { machines: self.seen.machines.clone(), ..real.clone() };
        let mut landings = real.landings().zip(meant.landings()).enumerate();
        let strayed = landings.find(|(_, (real, meant))| real.1.abs_diff(meant.1) > rounding);
        Ok(strayed.map(|(job, ((_, load), _))| Departure { job, load: load as f64 / unit }))
    }

    /// The first point on the way to `far` at which a job goes elsewhere.
    fn bisect(&mut self, far: &[f64], mut departure: Departure) -> Result<(Vec<f64>, Departure)> {
        let (mut inside, mut outside) = (self.packing.start.clone(), far.to_vec());
        while inside.iter().zip(&outside).any(|(a, b)| (a - b).abs() > PRECISION) {
            let middle: Vec<f64> =
                inside.iter().zip(&outside).map(|(a, b)| a.midpoint(*b)).collect();
            match self.play(&middle, departure.job + 1)? {
                Some(earlier) => (outside, departure) = (middle, earlier),
                None => inside = middle,
            }
        }
        self.play(&inside, usize::MAX)?;
        Ok((outside, departure))
    }
}
