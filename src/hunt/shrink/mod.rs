//! Makes a result simpler: fewer jobs first, then smaller numbers.

mod by_size;
mod failure;
mod lists;
mod online;
mod parts;
mod problem;
mod shrinker;
mod symptom;

pub(super) use failure::shrink_failure;
pub(super) use lists::shrink_to_mean;
pub(super) use problem::{keeps_ratio, minimise_case};
pub(super) use shrinker::Repair;
pub(super) use symptom::Symptom;

use crate::budget::{Budget, GRACE};
use crate::check::{Bound, CheckedWitness, Error, Fraction, Jobs, Packing, Result, Run, Witness};
use crate::hunt::lists::PackedList;
use crate::judge::Finding;
use crate::subject::Algorithm;
use num_integer::Integer;
use online::KeepsRatio;

/// A witness that takes more moves than this to send again is too long to work on.
const MOST_MOVES: u64 = 500_000;
/// Steering works in floats, and may enlarge jobs. Past this OPT, whole lists are sent instead.
const MOST_STEERED: u64 = 1 << 48;
/// An infinite ratio counts as this far above the bound.
const MOST_EXCESS: f64 = 1e9;
/// A short version may lose this share of the distance between its result's ratio and 1.
const SHORT_LOSS: f64 = 0.02;
/// A short version has a job for each machine at least, so past this many nobody would read it.
const MOST_SHORTENED_MACHINES: usize = 64;
/// The denominator of a ratio to keep.
const PARTS: u64 = 1_000_000_000;

/// A witness with fewer jobs and smaller numbers, whose ratio is at least `keep`.
///
/// The budget's steps apply to each of the two stages. The witness's claim and unit are kept. It
/// fails with [`Error::Interrupted`] if the budget ends before the witness itself is checked.
///
/// ```
/// use ratiohunt::{Algorithm, Budget, Search};
///
/// let algorithm: Algorithm = "kpt:1.945".parse()?;
/// let finding = Search::new(algorithm.clone(), 6).evals(5000).run()?;
/// let small = ratiohunt::shrink(&algorithm, finding.witness(), "1.7".parse()?, &Budget::steps(2000))?;
/// assert!(small.jobs().count() <= 20);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn shrink(
    algorithm: &Algorithm,
    witness: &Witness,
    keep: Fraction,
    budget: &Budget,
) -> Result<Witness> {
    let limited = algorithm.until_shortly_after(budget);
    witness.clone().verify(&limited)?.shrunk(algorithm, keep, budget).map(Witness::from)
}

impl CheckedWitness {
    /// A witness with fewer jobs and smaller numbers, whose ratio is at least `keep`. Unlike [`shrink`], it
    /// does not check this one again. `algorithm` must be the one that it names.
    pub fn shrunk(&self, algorithm: &Algorithm, keep: Fraction, budget: &Budget) -> Result<Self> {
        self.check_name(algorithm)?;
        Ok(simplify(algorithm, self, keep, budget)?.carrying(self.carried()))
    }
}

impl Finding {
    /// Looks for its [short version](Self::short), as a search does. `algorithm` must be the one that it
    /// names. The budget's steps apply to each of two stages.
    #[doc(hidden)]
    pub fn shortened(self, algorithm: &Algorithm, budget: &Budget) -> Result<Self> {
        let short = short_version(algorithm, self.checked(), budget)?;
        Ok(self.with_short(short, Budget::time(GRACE)))
    }
}

/// Gives up some of a violation's excess over the bound, which buys a much simpler witness: half of
/// it, or nearly all for a list, which is short enough to go into a bug report.
pub(super) fn shrink_violation(
    algorithm: &Algorithm,
    violation: &CheckedWitness,
    bound: Bound,
    budget: &Budget,
) -> Result<CheckedWitness> {
    let kept = if algorithm.is_offline() { 0.0 } else { 0.5 };
    simplify(
        algorithm,
        violation,
        between(bound.tolerated_for(violation), violation.ratio(), kept),
        budget,
    )
}

/// The *short version* of a result: fewer jobs or smaller numbers, with nearly its ratio.
pub(super) fn short_version(
    algorithm: &Algorithm,
    witness: &CheckedWitness,
    budget: &Budget,
) -> Result<Option<CheckedWitness>> {
    if witness.machines() > MOST_SHORTENED_MACHINES {
        return Ok(None);
    }
    let complexity = |it: &CheckedWitness| (it.jobs().count(), it.jobs().sizes().max());
    let short = simplify(algorithm, witness, nearly(witness.ratio()), budget)?;
    Ok(Some(short).filter(|short| complexity(short) < complexity(witness)))
}

/// The least ratio of a short version.
pub(super) fn nearly(ratio: Fraction) -> Fraction {
    let (exact, loss) = (ratio.to_f64(), SHORT_LOSS * (ratio.to_f64() - 1.0).abs());
    if loss > 0.0 && exact < MOST_EXCESS {
        Fraction::new(((exact - loss) * PARTS as f64) as u64, PARTS)
    } else {
        ratio
    }
}

/// A ratio just above `low`, and at most `high`.
pub(super) fn above(low: Fraction, high: Fraction) -> Fraction {
    between(low, high, 0.0)
}

fn simplify(
    algorithm: &Algorithm,
    witness: &CheckedWitness,
    keep: Fraction,
    budget: &Budget,
) -> Result<CheckedWitness> {
    if keep > witness.ratio() {
        let ratio = witness.ratio().rounded_down();
        return Err(Error::Invalid(format!("cannot keep {keep}: the witness has only {ratio}")));
    }
    algorithm.accepts().admit(0, witness.jobs().runs())?;
    let algorithm = &algorithm.for_model_of(witness)?.until_shortly_after(budget);
    let can_steer = algorithm.built_in().is_some() || witness.packing_makespan() <= MOST_STEERED;
    let steered = algorithm.job_by_job().filter(|_| witness.jobs().are_bare() && can_steer);
    let mut best = witness.clone();
    best.notes_mut().clear();
    // A long run is one move, but only for an online algorithm.
    let m = if steered.is_none() { u64::MAX } else { witness.machines() as u64 };
    let moves = witness.jobs().runs().iter().map(|run| if run.count > m { 1 } else { run.count });
    if moves.sum::<u64>() > MOST_MOVES {
        return Ok(best);
    }
    let simpler = if let Some(algorithm) = &steered {
        let mut test = KeepsRatio::new(algorithm, best, keep)?;
        shrinker::minimise(&mut test, budget, [by_size::fewer_jobs, by_size::smaller_numbers])?;
        best = test.best;
        divided(algorithm, &best)
    } else {
        lists::shrink_to_ratio(algorithm, PackedList::of(&best)?, keep, budget)?
            .on(best.machines())
            .certify(algorithm)
    };
    match simpler {
        Ok(simpler) if simpler.ratio() >= keep => Ok(simpler),
        Ok(_) | Err(Error::Interrupted | Error::Skipped) => Ok(best),
        Err(error) => Err(error),
    }
}

/// With all sizes divided by their common factor. Unlike a play, this keeps the packing.
fn divided(algorithm: &Algorithm, witness: &CheckedWitness) -> Result<CheckedWitness> {
    let sizes = || witness.jobs().runs().iter().map(|run| run.size);
    let factor = sizes().fold(0, |factor, size| size.gcd(&factor));
    if factor == 1 || sizes().any(|size| size / factor < algorithm.accepts().min_size) {
        return Ok(witness.clone());
    }
    let divide = |runs: &[Run]| {
        Vec::from_iter(runs.iter().map(|run| Run { size: run.size / factor, ..*run }))
    };
    let jobs = Jobs::from_runs(divide(witness.jobs().runs()))?;
    let packing = Packing::new(witness.packing().machines().iter().map(|it| divide(it)).collect());
    CheckedWitness::certify(algorithm, witness.machines(), jobs, packing)
}

/// A ratio above `low` and at most `high`, about this share of the way.
fn between(low: Fraction, high: Fraction, share: f64) -> Fraction {
    let near = low.to_f64() + share * (high.to_f64() - low.to_f64()).min(MOST_EXCESS);
    let near = Fraction::new(((near * PARTS as f64).round() as u64).saturating_add(1), PARTS);
    if low < near && near < high { near } else { high }
}
