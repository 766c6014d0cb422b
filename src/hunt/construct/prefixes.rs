use crate::budget::Budget;
use crate::check::{CheckedWitness, Fraction, Jobs, Packing, Result, Run};
use crate::subject::Algorithm;
use crate::subject::Simulation;

const PACKING_NODES: u64 = 2_000_000;
/// On more machines, jobs are too slow to send one by one, so each run goes in two halves.
const WATCHED_MACHINES: usize = 20_000;

/// The prefix of `jobs` on which the algorithm does worst. Of each run, it weighs the first job
/// that raises the makespan and the last that does.
pub(super) fn worst_prefix(
    algorithm: &Algorithm,
    machines: usize,
    jobs: &Jobs,
) -> Result<CheckedWitness> {
    let mut simulation = Simulation::start(algorithm, machines)?;
    let (mut done, mut prefixes) = (Jobs::default(), Vec::new());
    for run in jobs.runs() {
        let (mut first_rise, mut last_rise) = (None, None);
        let stride = if machines > WATCHED_MACHINES { run.count.div_ceil(2) } else { 1 };
        for sent in (0..run.count).step_by(stride as usize) {
            let (before, count) = (simulation.profile().makespan(), run.count.min(sent + stride));
            simulation.feed_all(&[Run { size: run.size, count: count - sent }])?;
            if simulation.profile().makespan() > before {
                last_rise = Some((count, simulation.profile().makespan()));
                first_rise = first_rise.or(last_rise);
            }
        }
        for (count, makespan) in first_rise.into_iter().chain(last_rise) {
            let mut prefix = done.clone();
            prefix.push(run.size, count)?;
            let at_most = Fraction::new(makespan, crate::opt::lower_bound(&prefix, machines));
            prefixes.push((at_most, makespan, prefix));
        }
        done.push(run.size, run.count)?;
    }
    prefixes.dedup();
    prefixes.sort_by_key(|prefix| std::cmp::Reverse(prefix.0));
    let mut worst = (Fraction::ZERO, Jobs::default(), Packing::new(Vec::new()));
    for (at_most, makespan, prefix) in prefixes {
        if at_most > worst.0 {
            let solved = crate::opt::optimum(&prefix, machines, &Budget::steps(PACKING_NODES))?;
            let ratio = Fraction::new(makespan, solved.upper());
            if ratio > worst.0 {
                worst = (ratio, prefix, solved.into_packing());
            }
        }
    }
    CheckedWitness::certify(algorithm, machines, worst.1, worst.2)
}
