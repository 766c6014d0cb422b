use super::finding::Finding;
use super::standard::Standard;
use crate::check::{CheckedWitness, Fraction, Result};
use crate::offline::Optimum;
use crate::online::Algorithm;
use crate::store::JobFile;

/// Runs an algorithm on given jobs, beside what [`optimum`](crate::optimum) found for them.
///
/// `jobs` is [`Jobs`](crate::Jobs), a [`JobFile`] or a [`Witness`](crate::Witness), whose own
/// packing counts if it is lower. `claim` takes the place of the proved bound.
///
/// ```
/// use ratiohunt::{Budget, Jobs, Verdict, evaluate, optimum};
///
/// let jobs = Jobs::from_sizes([1, 1, 2])?;
/// let best = optimum(&jobs, 2, &Budget::unlimited())?;
/// let finding = evaluate(&"list".parse()?, jobs, best, Some("1.4".parse()?))?;
/// assert_eq!((finding.opt_lower(), finding.opt_upper()), (2, 2));
/// assert_eq!(finding.verdict(), Verdict::Violated);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn evaluate(
    algorithm: &Algorithm,
    jobs: impl Into<JobFile>,
    optimum: Optimum,
    claim: Option<Fraction>,
) -> Result<Finding> {
    let JobFile { jobs, unit, packing, carried, .. } = jobs.into();
    let (machines, opt_lower) = (optimum.packing().machines().len(), optimum.lower());
    // The check of the packing also shows that the lower bound is about these jobs.
    let witness = CheckedWitness::certify(algorithm, machines, jobs, optimum.into_packing())?;
    let witness = packing.into_iter().fold(witness, CheckedWitness::repacked);
    let standard = Standard::new(algorithm.name(), machines, claim);
    Ok(Finding { witness: witness.with_unit(unit).carrying(carried), opt_lower, standard })
}
