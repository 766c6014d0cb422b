//! Two second opinions that share nothing with the solver.

use good_lp::solvers::{SolutionStatus, WithTimeLimit};
use good_lp::{Expression, Solution, SolverModel, microlp, variable, variables};
use std::time::Duration;

/// Tries every partition of the jobs into at most `machines` sets.
pub fn enumerate(sizes: &[u64], machines: usize) -> u64 {
    fn place(sizes: &[u64], loads: &mut [u64], used: usize) -> u64 {
        let [size, rest @ ..] = sizes else { return loads.iter().copied().max().unwrap_or(0) };
        let mut best = u64::MAX;
        for machine in 0..loads.len().min(used + 1) {
            loads[machine] += size;
            best = best.min(place(rest, loads, used.max(machine + 1)));
            loads[machine] -= size;
        }
        best
    }
    place(sizes, &mut vec![0; machines], 0)
}

/// The assignment MILP, with the j-th largest job kept to the first j machines.
pub fn milp(sizes: &[u64], machines: usize, time: Duration) -> Option<u64> {
    let mut sizes = sizes.to_vec();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let mut variables = variables!();
    let makespan = variables.add(variable().integer().min(0));
    let choices = |job: usize| variables.add_vector(variable().binary(), machines.min(job + 1));
    let on: Vec<_> = (0..sizes.len()).map(choices).collect();
    let mut model = variables.minimise(makespan).using(microlp).with_time_limit(time.as_secs_f64());
    for job in &on {
        model.add_constraint(job.iter().sum::<Expression>().eq(1));
    }
    let jobs = |machine: usize| {
        on.iter().zip(&sizes).skip(machine).map(move |(on, &size)| (on[machine], size))
    };
    for machine in 0..machines {
        let load: Expression = jobs(machine).map(|(on, size)| on * size as f64).sum();
        model.add_constraint(load.leq(makespan));
    }
    let solution =
        model.solve().ok().filter(|it| matches!(it.status(), SolutionStatus::Optimal))?;
    let load =
        |machine| jobs(machine).filter(|job| solution.value(job.0) > 0.5).map(|job| job.1).sum();
    (0..machines).map(load).max()
}
