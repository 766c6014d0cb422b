use super::estimate::Estimate;
use super::finding::{Finding, counted_bound};
use super::standard::Standard;
use super::{fairness, scale};
use crate::check::{CheckedWitness, Error, Fraction, Jobs, Model, Packing, Result, listed};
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

/// Runs several algorithms on the same jobs. They run first, so that `solve` can give
/// [`optimum`](crate::optimum) the time that is left. Either all of them have a
/// [rival](Algorithm::against), and need no OPT, or none has.
pub fn evaluate_all(
    algorithms: &[Algorithm],
    jobs: impl Into<JobFile>,
    machines: usize,
    solve: impl FnOnce(&Jobs) -> Result<Optimum>,
    claim: Option<Fraction>,
) -> Result<Vec<Finding>> {
    let JobFile { jobs, unit, packing, carried, scale, .. } = jobs.into();
    let (witnesses, best_possible) =
        match algorithms.iter().filter(|it| it.rival_name().is_some()).count() {
            0 => against_opt(algorithms, (jobs, packing), machines, solve)?,
            all if all == algorithms.len() => against_rivals(algorithms, jobs, machines, solve)?,
            _ => return Err(Error::Invalid("only some of the algorithms have a rival".into())),
        };
    let judge = |(algorithm, witness): (&Algorithm, CheckedWitness)| {
        let witness = witness.with_unit(unit).carrying(carried.clone());
        let claim = if claim.is_some() { claim } else { witness.claim()? };
        let (witness, standard) =
            (witness.with_claim(claim), Standard::of_algorithm(algorithm, machines, claim));
        let reverse = witness.reversed().map(|it| Finding::new(it.with_unit(unit), None));
        let finding = Finding::of(witness, best_possible, standard).with_reverse(reverse);
        let (case, would_pass) =
            ((finding.witness().jobs(), machines), claim.is_some() && !finding.is_violation());
        let caveat = scale.map(|scale| scale::caveat(algorithm, case, scale, would_pass));
        let unfair = (!would_pass).then(|| fairness::caveat(algorithm, &finding, 0)).flatten();
        Ok(finding.with_caveat(caveat.transpose()?).with_caveat(unfair))
    };
    algorithms.iter().zip(witnesses).map(judge).collect()
}

/// A witness for each algorithm, and a value that no schedule beats.
type Compared = (Vec<CheckedWitness>, Option<Fraction>);

/// `own` is a packing that came with the jobs.
fn against_opt(
    algorithms: &[Algorithm],
    (jobs, own): (Jobs, Option<Packing>),
    machines: usize,
    solve: impl FnOnce(&Jobs) -> Result<Optimum>,
) -> Result<Compared> {
    // Under a model, a scheduler is not sent jobs for which no schedule is allowed.
    let outcomes = algorithms.iter().map(|algorithm| {
        (algorithm.has_format_1() && jobs.are_bare())
            .then(|| algorithm.run_quickly(&jobs, machines))
            .transpose()
    });
    let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
    algorithms.iter().try_for_each(|algorithm| algorithm.send_oversized(&jobs, machines))?;
    let optimum = solve(&jobs)?;
    if optimum.packing().machines().len() != machines {
        return Err(Error::Invalid(format!("the optimum is not one for {machines} machines")));
    }
    algorithms.iter().try_for_each(|algorithm| check_model(algorithm, optimum.model()))?;
    let best_possible = optimum.best_possible();
    let copies = std::iter::repeat_n((jobs, optimum.into_packing(), own), algorithms.len());
    let certify =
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
            Ok(own.into_iter().fold(witness, CheckedWitness::repacked))
        };
    let witnesses = algorithms.iter().zip(outcomes).zip(copies).map(certify);
    Ok((witnesses.collect::<Result<_>>()?, best_possible))
}

/// `solve` is called only if a run fails, for that is nobody's fault if the model allows no schedule.
fn against_rivals(
    algorithms: &[Algorithm],
    jobs: Jobs,
    machines: usize,
    solve: impl FnOnce(&Jobs) -> Result<Optimum>,
) -> Result<Compared> {
    let certify = |algorithm: &Algorithm| {
        algorithm.model().check_given(&listed(&jobs)?)?;
        algorithm.certify_listing(machines, jobs.clone(), None)
    };
    match algorithms.iter().map(certify).collect::<Result<Vec<_>>>() {
        Ok(witnesses) => {
            let best_possible = counted_bound(&witnesses[0], false);
            Ok((witnesses, best_possible))
        }
        Err(error @ (Error::Rival { .. } | Error::Invalid(_))) => {
            Err(solve(&jobs).err().unwrap_or(error))
        }
        Err(error) => Err(error),
    }
}

/// Runs a randomized scheduler on given jobs: it makes `trials` runs, whose seeds `seed` fixes.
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
    let (algorithm, machines) =
        (&algorithm.clone().random().with_fields_of(&jobs), packing.machines().len());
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
