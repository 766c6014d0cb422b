//! The cheap, obvious sequences, which every search sends before any other.

use crate::budget::Budget;
use crate::check::{Jobs, Packing, Result};
use crate::opt::optimum;
use crate::subject::Algorithm;

/// A large job is this many small ones.
const LARGE: u64 = 100;
/// List's worst case has m jobs a machine, which on more would be a long list.
const MOST_MACHINES_FOR_GRAHAM: u64 = 8;

/// Each has a few jobs a machine, within the scheduler's limits.
pub(crate) fn sequences(subject: &Algorithm, machines: usize) -> Vec<Jobs> {
    let (m, accepts) = (machines as u64, subject.accepts());
    let few = m.min(3);
    let equal = vec![(1, m)];
    // A rule with a cap heaps the dust on its tallest machine, and a packing spreads it.
    let layer_and_dust = vec![(2 * m, m), (3, m)];
    let large_last =
        if m < 4 { vec![(1, m * (m - 1)), (m, 1)] } else { vec![(1, m), (2, m), (4, 1)] };
    let large_first = vec![(LARGE, few), (1, 2 * m)];
    let large_in_turn = [(LARGE, 1), (1, m - 1)].repeat(few as usize);
    let worst_for_lpt = || (m..2 * m).rev().map(|size| (size, 2)).chain([(m, 1)]).collect();
    let mut all =
        match (subject.built_in().is_some() && subject.has_format_1(), subject.is_offline()) {
            (true, false) => vec![layer_and_dust, large_last],
            (true, true) => vec![worst_for_lpt()],
            (false, false) => vec![equal, large_last, layer_and_dust, large_first, large_in_turn],
            (false, true) => vec![equal, large_last, large_first, large_in_turn, worst_for_lpt()],
        };
    if subject.built_in().is_none()
        && (5..=MOST_MACHINES_FOR_GRAHAM).contains(&m)
        && subject.is_offline()
    {
        all.push(vec![(1, m * (m - 1)), (m, 1)]);
    }
    if accepts.takes_zero {
        all.extend([vec![(1, m), (0, 1)], vec![(0, 1), (1, m)], vec![(0, m + 1)]]);
    }
    let within_limits = |runs: Vec<(u64, u64)>| {
        let sized = |(size, count): (u64, u64)| match size {
            0 => (0, count),
            _ => (accepts.nearest(size.saturating_mul(accepts.min_size)), count),
        };
        Some(Jobs::with_zeros(runs.into_iter().map(sized)).ok()?.first(accepts.max_jobs))
    };
    all.into_iter().filter_map(within_limits).collect()
}

/// They are so plain that a greedy packing will do.
pub(crate) fn packing(jobs: &Jobs, machines: usize) -> Result<Packing> {
    Ok(optimum(jobs, machines, &Budget::steps(0))?.into_packing())
}
