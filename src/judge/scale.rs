//! Sizes are whole numbers, so decimal ones are scaled up. That changes the choices of a scheduler
//! with a threshold in seconds, which must then not pass on jobs that it would never see.

use super::gauge::Gauge;
use crate::budget::Budget;
use crate::check::{Error, Jobs, Packing, Result, listed};
use crate::subject::Algorithm;

const MOST_JOBS: u64 = 100_000;
/// The step from seconds to milliseconds.
const FURTHER: u64 = 1000;
/// A randomized scheduler makes this many runs on each scale, whose means must agree within this
/// many standard errors.
const RUNS: u64 = 200;
const STANDARD_ERRORS: f64 = 5.0;
const ADVICE: &str = "give the unit that it counts in, with `--unit` or `unit`";

/// What to say of a result on `jobs`, which were multiplied by `scale`. If the result would be a
/// pass, a scheduler that notices the scale is refused.
pub(super) fn caveat(
    algorithm: &Algorithm,
    (jobs, machines): (&Jobs, usize),
    scale: f64,
    would_pass: bool,
) -> Result<String> {
    let scaled = format!("the sizes were scaled by {scale}, to make them whole numbers");
    if algorithm.built_in().is_some() {
        return Ok(scaled);
    }
    if let Some(capacity) = algorithm.model().capacity() {
        return Ok(format!(
            "{scaled}, so the capacity is {capacity}; if the scheduler has its own, {ADVICE}"
        ));
    } else if algorithm.model().has_own_code() {
        // A user's own rule may not allow the jobs at another scale.
        return Ok(format!("{scaled}; if the scheduler minds, {ADVICE}"));
    }
    let notices = match notices_scale(algorithm, &jobs.first(MOST_JOBS), machines, scale) {
        Err(Error::Scheduler(_)) => true,
        Err(Error::Skipped) => false,
        outcome => outcome?,
    };
    let depends = format!("{scaled}, and the choices of {algorithm} depend on the scale; {ADVICE}");
    match (notices, would_pass) {
        (true, true) => Err(Error::Undecided(depends)),
        (true, false) => Ok(depends),
        (false, _) => Ok(format!("{scaled}; if the scheduler minds, {ADVICE}")),
    }
}

/// Tries sizes near the file's own beside their multiples, and then sizes above those that are sent.
fn notices_scale(algorithm: &Algorithm, jobs: &Jobs, machines: usize, scale: f64) -> Result<bool> {
    let unscaled = resized(jobs, |size| ((size as f64 / scale).round() as u64).max(size.min(1)));
    // A total that fits 32 bits stays within them, for a scheduler that has no more.
    let room = if jobs.total() <= i32::MAX as u64 { i32::MAX as u64 } else { 1 << 53 };
    let pairs =
        [(unscaled, scale as u64), (Some(jobs.clone()), FURTHER.min(room / jobs.total().max(1)))];
    for (small, factor) in pairs {
        let Some(small) = small.filter(|_| factor > 1) else { continue };
        let large = resized(&small, |size| size.saturating_mul(factor));
        let is_accepted = |jobs: &Jobs| algorithm.accepts().admit(0, jobs.runs()).is_ok();
        if let Some(large) = large.filter(|large| is_accepted(large) && is_accepted(&small))
            && differs(algorithm, machines, [&small, &large])?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `None` if the total would overflow.
fn resized(jobs: &Jobs, size: impl Fn(u64) -> u64) -> Option<Jobs> {
    Jobs::with_zeros(jobs.runs().iter().map(|run| (size(run.size), run.count)))
        .ok()
        .map(|sizes| jobs.resized(sizes))
}

/// The two lists are in proportion.
fn differs(algorithm: &Algorithm, machines: usize, [small, large]: [&Jobs; 2]) -> Result<bool> {
    if !algorithm.is_random() {
        let choices = |jobs: &Jobs| algorithm.assign(&listed(jobs)?, machines);
        return Ok(choices(small)? != choices(large)?);
    }
    // One schedule is the reference for both, so that their ratios can be compared.
    let reference =
        algorithm.model().optimum(small, machines, &Budget::steps(0))?.assignment(small)?;
    let measured = |jobs: &Jobs| {
        let packing = Packing::under(algorithm.model(), jobs.sizes(), &reference, machines);
        let gauge = Gauge::new(algorithm, machines, jobs.clone(), packing)?;
        gauge.sample(algorithm, RUNS, 0).map(|sample| gauge.mean_and_error(&sample))
    };
    let (small, large) = (measured(small)?, measured(large)?);
    Ok((small.0 - large.0).abs() > STANDARD_ERRORS * small.1.hypot(large.1) + 1e-9)
}
