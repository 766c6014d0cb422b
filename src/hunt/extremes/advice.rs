//! Some users will never see such jobs, so a failure on them names the flag that rules them out.

use crate::check::{Jobs, Model};

/// No narrow number wraps below these.
const LEAST_LARGE_TOTAL: u64 = 1 << 15;
const FEWEST_LONG: u64 = 128;

/// Advice for each way in which these jobs, which are shrunk already, are still extreme.
pub(crate) fn flags_that_rule_out(jobs: &Jobs, machines: usize, model: &Model) -> Vec<String> {
    let (count, total) = (jobs.count(), jobs.total());
    let largest = jobs.runs().iter().map(|run| run.size).max().unwrap_or(0);
    let is_oversized = model.capacity().is_some_and(|capacity| largest > capacity);
    let is_long = count >= FEWEST_LONG.max(8 * machines as u64);
    let large = match () {
        _ if is_oversized => Some(format!("a job of size {largest} is larger than a bin")),
        // The last jobs of a long sequence are large only so that they outweigh the rest.
        _ if total < LEAST_LARGE_TOTAL || is_long && jobs.runs()[0].size == 1 => None,
        _ if model.any_speeds => {
            Some(format!("sizes reach {largest}, and the speeds grow with them"))
        }
        _ => Some(format!("sizes reach {largest}, and their total is {total}")),
    };
    let long = is_long.then(|| format!("there are {count} jobs"));
    let advice = |(fact, flag): (Option<String>, &str)| {
        Some(format!("{}; if the scheduler never meets that, {flag} rules it out", fact?))
    };
    [(large, "--max-size or max_size"), (long, "--max-jobs or max_jobs")]
        .into_iter()
        .filter_map(advice)
        .collect()
}
