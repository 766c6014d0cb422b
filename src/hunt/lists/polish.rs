//! Holds a list's packing and the order of its sizes, and lets an LP choose the sizes.
//!
//! Each answer of the scheduler names the jobs of one tallest machine. The LP raises the least of
//! those sums, and the scheduler then names the next. This needs nothing of its rule, but it needs the
//! plain model.

use super::fresh::FINE;
use super::tuned::{POLISH_REACHES, Tuning};
use super::{Job, ListClimb, PackedList, ScoredList};
use crate::check::Result;
use crate::hunt::anneal::Scored;
use crate::hunt::lp::{Lp, Row};

const MOST_JOBS: usize = 100;
/// A solution is tried as fractions with a denominator up to this.
const MOST_DENOMINATOR: u64 = 1000;
/// The share of the way back from a solution to its start at which the sizes are tried too.
const STEP_BACK: f64 = 0.001;

pub(crate) fn polish(climb: &mut ListClimb, mut best: ScoredList) -> Result<ScoredList> {
    if !Tuning::of(climb.problem.algorithm.model()).has_solver || best.ratio() == 0.0 {
        return Ok(best);
    }
    for reach in POLISH_REACHES {
        while best.case.list.jobs.len() <= MOST_JOBS && !climb.is_spent() {
            let found = round(climb, &best, reach)?.filter(|found| found.beats(&best));
            let Some(found) = found else { break };
            best = found;
        }
    }
    Ok(best)
}

/// The variables are the sizes, with OPT = 1, and last the makespan.
fn round(climb: &mut ListClimb, start: &ScoredList, reach: f64) -> Result<Option<ScoredList>> {
    let list @ PackedList { jobs, machines } = &start.case.in_reference();
    let capacity = Some(list.capacity()).filter(|&it| it > 0).unwrap_or(1);
    let count = jobs.len();
    let row = |weight: &dyn Fn(usize) -> f64, limit| Row {
        coefficients: (0..=count).map(weight).collect(),
        limit,
    };
    let on = |bin| row(&|at| f64::from(at < count && jobs[at].bin == bin), 1.0);
    let below_tallest = |seen: &ScoredList| {
        let (schedule, tallest) = (&seen.case.schedule, seen.case.tallest());
        row(&|at| if at == count { 1.0 } else { -f64::from(schedule[at] == tallest) }, 0.0)
    };
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&job| (jobs[job].size, count - job));
    let ordered =
        |pair: &[usize]| row(&|at| f64::from(at == pair[0]) - f64::from(at == pair[1]), 0.0);
    let rows = (0..*machines).map(on).chain(order.windows(2).map(ordered));
    let rows: Vec<Row> = rows.chain([below_tallest(start)]).collect();
    let near = |job: &Job| {
        let size = job.size as f64 / capacity as f64;
        ((size - reach).max(size / 4.0), (size + reach).min(1.0))
    };
    let bounds: Vec<_> = jobs.iter().map(near).chain([(0.0, *machines as f64)]).collect();
    let mut lp = Lp::maximise(&row(&|at| f64::from(at == count), 0.0).coefficients, &bounds, &rows);
    let mut best: Option<ScoredList> = None;
    for _ in 0..4 * count {
        let Some(solved) = lp.filter(|_| !climb.is_spent()) else { break };
        let point = solved.point();
        let most = climb.problem.algorithm.accepts().max_size;
        let trial = climb.score(whole(list, &point[..count], most))?;
        // The LP ends on a tie, which the scheduler may break the other way than it does nearby.
        if !trial.beats(start) && !climb.is_spent() {
            let back = |(job, share): (&Job, &f64)| {
                share + (job.size as f64 / capacity as f64 - share) * STEP_BACK
            };
            let inside = climb.score(whole(
                list,
                &Vec::from_iter(jobs.iter().zip(&point).map(back)),
                most,
            ))?;
            best = best.filter(|best| !inside.beats(best)).or(Some(inside));
        }
        let is_done = trial.ratio() > point[count] - 1e-5 || point[count] < start.ratio() + 1e-7;
        lp = match is_done || trial.case.schedule.len() < count {
            true => None,
            false => solved.with_row(&below_tallest(&trial)),
        };
        best = best.filter(|best| !trial.beats(best)).or(Some(trial));
    }
    Ok(best)
}

/// The sizes as whole numbers: exactly if they are simple fractions, since ties often matter.
fn whole(list: &PackedList, shares: &[f64], most: u64) -> PackedList {
    let is_exact = |&capacity: &u64| {
        shares
            .iter()
            .map(|share| share * capacity as f64)
            .all(|size| (size - size.round()).abs() < 1e-6)
    };
    let capacity = (1..=MOST_DENOMINATOR).find(is_exact).unwrap_or(FINE).min(most) as f64;
    let job = |(job, share): (&Job, &f64)| job.resized((share * capacity).round() as u64);
    PackedList { machines: list.machines, jobs: list.jobs.iter().zip(shares).map(job).collect() }
}
