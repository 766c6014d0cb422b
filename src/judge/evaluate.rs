use super::estimate::Estimate;
use super::finding::Finding;
use super::standard::Standard;
use super::{fairness, scale};
use crate::check::{CheckedWitness, Error, Fraction, Jobs, Model, Result};
use crate::opt::Optimum;
use crate::store::JobFile;
use crate::subject::Algorithm;

/// Runs an algorithm on given jobs, beside what [`optimum`](crate::optimum) found for them.
/// Under a model, that is [`Model::optimum`].
///
/// `jobs` is [`Jobs`], a [`JobFile`] or a [`Witness`](crate::Witness), whose own
/// packing counts if it is lower. `claim`, or else a witness's own, takes the place of the proved
/// bound. It is an [`Error::Undecided`] if a scheduler would pass a claim on sizes that were
/// [scaled](JobFile::scale), though its choices depend on the scale.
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
    let machines = optimum.packing().machines().len();
    let algorithms = std::slice::from_ref(algorithm);
    Ok(evaluate_all(algorithms, jobs, machines, |_| Ok(optimum), claim)?.remove(0))
}

/// As [`evaluate`], for several algorithms on the same jobs. They run first, so that `solve` can
/// give [`optimum`](crate::optimum) the time that is left.
pub fn evaluate_all(
    algorithms: &[Algorithm],
    jobs: impl Into<JobFile>,
    machines: usize,
    solve: impl FnOnce(&Jobs) -> Result<Optimum>,
    claim: Option<Fraction>,
) -> Result<Vec<Finding>> {
    let JobFile { jobs, unit, packing, carried, scale, .. } = jobs.into();
    // Under a model, a scheduler is not sent jobs for which no schedule is allowed.
    let outcomes = algorithms.iter().map(|algorithm| {
        (algorithm.model().is_plain() && !jobs.has_zero())
            .then(|| algorithm.run_quickly(&jobs, machines))
            .transpose()
    });
    let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
    algorithms.iter().try_for_each(|algorithm| algorithm.send_oversized(&jobs, machines))?;
    let optimum = solve(&jobs)?;
    if optimum.packing().machines().len() != machines {
        return Err(Error::Invalid(format!("the optimum is not one for {machines} machines")));
    }
    let (model, best_possible) = (optimum.model().clone(), optimum.best_possible());
    algorithms.iter().try_for_each(|algorithm| check_model(algorithm, &model))?;
    let copies = std::iter::repeat_n((jobs, optimum.into_packing(), packing), algorithms.len());
    let judge =
        |((algorithm, outcome), (jobs, solved, own)): ((&Algorithm, _), (_, _, Option<_>))| {
            // The check of the packing also shows that the lower bound is about these jobs.
            let witness = match outcome {
                Some(outcome) => {
                    CheckedWitness::measure(algorithm.name(), machines, (jobs, solved), |_| {
                        Ok(outcome)
                    })?
                }
                None => CheckedWitness::certify(algorithm, machines, jobs, solved)?,
            };
            let witness = own.into_iter().fold(witness, CheckedWitness::repacked);
            let witness = witness.with_unit(unit).carrying(carried.clone());
            let claim = if claim.is_some() { claim } else { witness.claim()? };
            let witness = witness.with_claim(claim);
            let standard = Standard::new(algorithm.name(), &model, machines, claim);
            let finding = Finding::of(witness, best_possible, standard);
            let (case, would_pass) =
                ((finding.witness().jobs(), machines), claim.is_some() && !finding.is_violation());
            let caveat = scale.map(|scale| scale::caveat(algorithm, case, scale, would_pass));
            let unfair = (!would_pass).then(|| fairness::caveat(algorithm, &finding, 0)).flatten();
            Ok(finding.with_caveat(caveat.transpose()?).with_caveat(unfair))
        };
    algorithms.iter().zip(outcomes).zip(copies).map(judge).collect()
}

/// As [`evaluate`], for a randomized scheduler: it makes `trials` runs, whose seeds `seed` fixes.
///
/// It makes more while they are too few to refute the claim, or their mean is well above it. If 16
/// times as many leave that so, it is an [`Error::Undecided`].
pub fn evaluate_randomized(
    algorithm: &Algorithm,
    jobs: impl Into<JobFile>,
    optimum: Optimum,
    claim: Option<Fraction>,
    trials: u64,
    seed: u64,
) -> Result<Estimate> {
    check_model(algorithm, optimum.model())?;
    let (JobFile { jobs, scale, .. }, packing) = (jobs.into(), optimum.into_packing());
    let (algorithm, machines) = (&algorithm.clone().random(), packing.machines().len());
    let mut estimate =
        Estimate::measure(algorithm, machines, jobs, packing, trials, seed)?.with_claim(claim);
    while let Some(more) = estimate.trials_to_add(trials) {
        estimate = estimate.extended(algorithm, more, seed)?;
    }
    let (case, would_pass) =
        ((estimate.saved().jobs(), machines), claim.is_some() && !estimate.is_violation());
    let caveat = scale.map(|scale| scale::caveat(algorithm, case, scale, would_pass));
    estimate.with_caveat(caveat.transpose()?).beyond_doubt()
}

fn check_model(algorithm: &Algorithm, of_optimum: &Model) -> Result<()> {
    let cause = || format!("the optimum is one for {of_optimum}, not for {}", algorithm.model());
    if algorithm.model() == of_optimum { Ok(()) } else { Err(Error::Invalid(cause())) }
}
