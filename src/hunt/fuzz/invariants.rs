//! What must be true of every play, whatever the algorithm's ratio.

use crate::check::{CheckedWitness, Result};
use crate::hunt::lists::ScoredList;
use crate::hunt::moves::{Score, Sequence};
use crate::subject::Algorithm;
use crate::subject::Simulation;

/// The definition is run up to this many jobs times machines.
const MOST_LITERAL_STEPS: u64 = 100_000;

/// The first invariant that fails, if any. `witness` is `played`, simulated again and packed.
pub(super) fn broken(
    algorithm: &Algorithm,
    played: &Sequence,
    witness: &CheckedWitness,
) -> Result<Option<&'static str>> {
    let (jobs, machines) = (witness.jobs(), witness.machines());
    if let Some(invariant) = broken_score(played.score, witness) {
        return Ok(Some(invariant));
    }
    let mut fast = Simulation::start(algorithm, machines)?;
    fast.feed_all(jobs.runs())?;
    if fast.profile().total() != jobs.total() || !fast.profile().heights().is_sorted() {
        return Ok(Some("the heights are out of order, or do not add up to the jobs"));
    }
    let is_quick = jobs.count() * machines as u64 <= MOST_LITERAL_STEPS;
    if let Some(rule) = algorithm.rule().filter(|_| is_quick)
        && !rule.heights(jobs, machines, &mut |_| Ok(()))?.into_iter().eq(fast.profile().heights())
    {
        return Ok(Some("the fast simulator departs from the rule's definition"));
    }
    Ok(None)
}

/// The first invariant that a scored list breaks, if any.
pub(super) fn broken_by_list(
    scored: &ScoredList,
    witness: &CheckedWitness,
) -> Option<&'static str> {
    if witness.schedules().is_some() {
        return (scored.score.ratio() != witness.ratio())
            .then_some("the same jobs gave two ratios");
    }
    let [makespan, capacity] =
        [scored.score.cost(), scored.score.baseline()].map(|it| it.numerator());
    broken_score(Score { makespan, capacity }, witness)
}

fn broken_score(score: Score, witness: &CheckedWitness) -> Option<&'static str> {
    if witness.alg_makespan() != score.makespan {
        return Some("the same jobs gave two makespans");
    }
    if witness.packing_makespan() > score.capacity {
        return Some("the packing is taller than the search reckoned");
    }
    if crate::opt::lower_bound(witness.jobs(), witness.machines())
        > witness.packing_makespan().min(witness.alg_makespan())
    {
        return Some("a schedule beats the lower bound on OPT");
    }
    None
}
