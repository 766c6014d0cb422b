//! The work that the package's functions hand over.

use crate::errors::raised;
use crate::files::Sizes;
use crate::model::Model;
use crate::results::{Measured, Opt, Pairs, Proved, pairs};
use crate::subject::Subject;
use crate::threads::{Progress, aside, aside_with, here};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use ratiohunt::{
    Adversary, AdversarySearch, Algorithm, Budget, Error, Estimate, Finding, Fraction, Jobs,
};
use ratiohunt::{Measure, SavedEstimate, Scope, Search, Tried, Verdict, Witness, prove};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use std::time::Duration;

/// What a piece of work may spend.
#[derive(FromPyObject, Clone, Copy)]
#[pyo3(from_item_all)]
pub struct Effort {
    pub time: Option<Duration>,
    pub evals: Option<u64>,
    pub seed: u64,
    threads: usize,
}

impl Effort {
    fn limit(self, stop: Budget) -> Budget {
        self.evals
            .into_iter()
            .fold(self.time.into_iter().fold(stop, Budget::with_time), Budget::with_steps)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SearchOptions {
    claim: Option<String>,
    cold: bool,
    stand_in: bool,
    trials: Option<u64>,
}

/// Where a search's results and its progress go.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Outputs {
    corpus: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub progress: Option<Py<PyAny>>,
}

pub fn ratio_of(text: Option<&str>) -> PyResult<Option<Fraction>> {
    text.map(str::parse).transpose().map_err(raised)
}

fn with_usage(mut measured: Measured, subject: &Subject) -> Measured {
    measured.calls = subject.calls();
    measured
}

fn search_of(subject: &Subject, algorithm: Algorithm, machines: usize, effort: Effort) -> Search {
    let mut search = Search::new(algorithm, machines);
    search = search.seed(effort.seed).threads(effort.threads);
    search = effort.time.into_iter().fold(search, Search::time);
    search = effort.evals.into_iter().fold(search, Search::evals);
    if subject.calls_python { search.on_this_thread() } else { search }
}

#[pyfunction]
pub fn search(
    py: Python,
    subject: &Subject,
    machines: usize,
    effort: Effort,
    options: SearchOptions,
    outputs: Outputs,
) -> PyResult<Measured> {
    let mut probe_jobs = Vec::new();
    let probed = subject.for_search(py, machines, &mut probe_jobs);
    let algorithm = probed.as_ref().unwrap_or(&subject.algorithm).clone();
    let mut search = search_of(subject, algorithm, machines, effort).report_failures();
    search = search.cold(options.cold).stand_in(options.stand_in).outlive_failed_save();
    if !probe_jobs.is_empty() {
        search = search.also_sending(Jobs::from_sizes(probe_jobs).map_err(raised)?);
    }
    search = options.trials.into_iter().fold(search, Search::trials);
    search = outputs.corpus.into_iter().fold(search, Search::corpus);
    search = outputs.out.into_iter().fold(search, Search::out);
    search = ratio_of(options.claim.as_deref())?.into_iter().fold(search, Search::claim);
    if let Err(error) = probed {
        // A crash in the probe is shrunk like any other.
        let sent = error.value(py).getattr("jobs").and_then(|jobs| jobs.extract::<Vec<u64>>());
        let jobs = sent.ok().and_then(|sizes| Jobs::from_sizes(sizes).ok());
        if let Some(jobs) = jobs.filter(|_| error.is_instance_of::<PyException>(py)) {
            subject.run(py, move |stop, _| search.until(stop).send(&jobs))?;
        }
        return Err(error);
    }
    let (is_random, progress) = (subject.is_random, Progress::shown_to(outputs.progress));
    let measured = subject.run_with(py, &progress.clone(), move |stop, beat| {
        let mut watch = |ratio, evaluations| {
            progress.note((ratio, evaluations));
            beat();
        };
        let (mut measured, counts, stand_in, notes) = if is_random {
            let found = search.until(stop).estimate_watched(watch)?;
            (
                Measured::from(&found.estimate),
                (found.evaluations, found.sent, found.save_error),
                found.stand_in,
                found.notes,
            )
        } else {
            let found = search
                .until(stop)
                .run_watched(|now| watch(now.best.ratio().to_f64(), now.evaluations))?;
            (
                Measured::from(&found.finding),
                (found.evaluations, found.sent, found.save_error),
                found.stand_in,
                found.notes,
            )
        };
        let (evaluations, sent, save_error) = counts;
        measured.save_error = save_error.and_then(Arc::into_inner).map(raised);
        let Tried { machines, jobs, size, .. } = sent.tried;
        measured.tried = Some((sent.tried.to_string(), [machines, jobs, size]));
        (measured.evaluations, measured.scheduler_runs) = (evaluations, sent.runs);
        (measured.skipped, measured.longest_list) = (sent.skipped, sent.longest_list);
        (measured.notes, measured.stand_in) = (notes, stand_in.map(|it| it.to_string()));
        Ok(measured)
    })?;
    Ok(with_usage(measured, subject))
}

/// The model that was given, or else the one that a witness states, which also has the speeds that
/// a search chose.
fn model_for(sizes: &Sizes, given: &ratiohunt::Model) -> ratiohunt::Model {
    let (mut model, Some(stated)) = (given.clone(), &sizes.0.model) else { return given.clone() };
    if given.any_speeds {
        model.speeds.clone_from(&stated.speeds);
    }
    if given.is_plain() { stated.clone() } else { model }
}

fn solve(
    py: Python,
    sizes: &Sizes,
    machines: usize,
    effort: Effort,
    given: (&ratiohunt::Model, bool),
) -> PyResult<ratiohunt::Optimum> {
    let (jobs, model, calls_python) = (sizes.0.jobs.clone(), model_for(sizes, given.0), given.1);
    let work = move |stop| match model.is_plain() {
        true => ratiohunt::optimum_parallel(&jobs, machines, &effort.limit(stop), effort.threads),
        false => model.optimum(&jobs, machines, &effort.limit(stop)),
    };
    if calls_python {
        here(py, &Progress::default(), |stop, _| work(stop))
    } else {
        aside(py, work)
    }
}

/// What is known of OPT, the packing, and under a user's own model the machine of each job.
#[pyfunction]
pub fn optimum(
    py: Python,
    sizes: &Sizes,
    machines: usize,
    effort: Effort,
    model: &Model,
) -> PyResult<(Opt, Vec<Pairs>, Option<Vec<usize>>)> {
    let best = solve(py, sizes, machines, effort, (&model.rules, model.calls_python))?;
    let opt = Opt::new(best.model(), best.value(), best.best_possible());
    let assignment = model.calls_python.then(|| best.assignment(&sizes.0.jobs)).transpose();
    Ok((
        opt,
        best.packing().machines().iter().map(|m| pairs(m)).collect(),
        assignment.map_err(raised)?,
    ))
}

#[pyfunction]
pub fn evaluate(
    py: Python,
    subject: &Subject,
    sizes: &Sizes,
    machines: usize,
    effort: Effort,
    test: (Option<String>, bool),
    trials: Option<u64>,
) -> PyResult<Measured> {
    let (claim, must_decide) = test;
    if matches!(subject.algorithm.model().measure, Measure::Bins { .. }) {
        let (algorithm, jobs) = (subject.algorithm.clone(), sizes.0.jobs.clone());
        subject.run(py, move |stop, _| algorithm.until(stop).send_oversized(&jobs, machines))?;
    }
    if subject.algorithm.rival_name().is_some() {
        return compare(py, subject, (sizes, machines), effort, ratio_of(claim.as_deref())?);
    }
    let given =
        (subject.algorithm.model(), subject.calls_python && !subject.algorithm.model().is_plain());
    let (claim, best) = (ratio_of(claim.as_deref())?, solve(py, sizes, machines, effort, given)?);
    let (algorithm, file, is_random) = (
        subject.algorithm.clone().under(best.model().clone()).map_err(raised)?,
        sizes.0.clone(),
        subject.is_random,
    );
    let measured = subject.run(py, move |stop, _| {
        let algorithm = algorithm.until(stop);
        if !is_random {
            let found = ratiohunt::evaluate(&algorithm, file, best, claim)?;
            return Ok((&if must_decide { found.must_decide()? } else { found }).into());
        }
        let trials = trials.unwrap_or(Estimate::USUAL_TRIALS);
        let found =
            ratiohunt::evaluate_randomized(&algorithm, file, best, claim, trials, effort.seed)?;
        Ok((&if must_decide { found.must_decide()? } else { found }).into())
    })?;
    Ok(with_usage(measured, subject))
}

/// Against a rival, OPT is looked for only to explain a failure.
fn compare(
    py: Python,
    subject: &Subject,
    (sizes, machines): (&Sizes, usize),
    effort: Effort,
    claim: Option<Fraction>,
) -> PyResult<Measured> {
    let (model, file) = (model_for(sizes, subject.algorithm.model()), sizes.0.clone());
    let algorithm = subject.algorithm.clone().under(model.clone()).map_err(raised)?;
    let measured = subject.run(py, move |stop, _| {
        let solve = |jobs: &Jobs| model.optimum(jobs, machines, &effort.limit(stop.clone()));
        Ok((&ratiohunt::evaluate_all(
            &[algorithm.until(stop.clone())],
            file,
            machines,
            solve,
            claim,
        )?[0])
            .into())
    })?;
    Ok(with_usage(measured, subject))
}

#[pyfunction]
pub fn shrink(
    py: Python,
    subject: &Subject,
    witness: &str,
    keep: Option<&str>,
    effort: Effort,
) -> PyResult<Measured> {
    let witness: Witness = witness.parse().map_err(raised)?;
    let keep = ratio_of(keep)?.unwrap_or(witness.ratio());
    let algorithm = subject.for_search(py, witness.machines(), &mut Vec::new())?;
    let measured = subject.run(py, move |stop, _| {
        let small = ratiohunt::shrink(&algorithm, &witness, keep, &effort.limit(stop))?;
        let claim = small.claim()?;
        Ok((&Finding::new(small.verify(&algorithm)?, claim)).into())
    })?;
    Ok(with_usage(measured, subject))
}

#[pyfunction]
pub fn shrink_estimate(
    py: Python,
    subject: &Subject,
    estimate: &str,
    keep: Option<&str>,
    effort: Effort,
    trials: u64,
) -> PyResult<Measured> {
    let (saved, keep) = (estimate.parse::<SavedEstimate>().map_err(raised)?, ratio_of(keep)?);
    let algorithm = subject.for_search(py, saved.machines(), &mut Vec::new())?;
    let search = search_of(subject, algorithm, saved.machines(), effort).trials(trials);
    let measured = subject
        .run(py, move |stop, _| Ok((&search.until(stop).shrink_estimate(&saved, keep)?).into()))?;
    Ok(with_usage(measured, subject))
}

#[pyfunction]
pub fn bound(
    py: Python,
    spec: &str,
    machines: Option<usize>,
    best_alpha: bool,
) -> PyResult<Option<Proved>> {
    let algorithm: Algorithm = spec.parse().map_err(raised)?;
    let scope = machines.map_or(Scope::All, Scope::One);
    aside(py, move |_| {
        let (bound, proof) = match (algorithm.rule(), algorithm.heuristic()) {
            (Some(rule), _) => {
                let rule = if best_alpha { prove::best_alpha(rule, scope)? } else { rule };
                match prove::lowest(rule, scope)? {
                    Some(proof) => (Some(proof.bound()), Some(proof)),
                    None => (prove::bound(rule, scope)?, None),
                }
            }
            _ if best_alpha => return Err(Error::Invalid(format!("`{algorithm}` has no alpha"))),
            (_, Some(heuristic)) => (prove::heuristic_bound(heuristic, scope)?, None),
            _ => (None, None),
        };
        Ok(bound.map(|bound| Proved::bound(bound, proof.as_ref(), Verdict::NoBound)))
    })
}

#[pyfunction]
pub fn adversary(
    py: Python,
    machines: usize,
    effort: Effort,
    cold: bool,
    outputs: Outputs,
) -> PyResult<(Proved, Vec<String>)> {
    let mut search = AdversarySearch::new(machines).seed(effort.seed).threads(effort.threads);
    search = effort.time.into_iter().fold(search.warm(!cold), AdversarySearch::time);
    search = effort.evals.into_iter().fold(search, AdversarySearch::evals);
    search = outputs.corpus.into_iter().fold(search, AdversarySearch::corpus);
    search = outputs.out.into_iter().fold(search, AdversarySearch::out);
    let progress = Progress::shown_to(outputs.progress);
    aside_with(py, &progress.clone(), move |stop| {
        let found = search
            .until(stop)
            .run_watched(|best, done| progress.note((best.ratio().to_f64(), done)))?;
        Ok((Proved::adversary(&found.adversary, Verdict::NoBound), found.notes))
    })
}

#[pyfunction]
pub fn play(
    py: Python,
    adversary: &str,
    subject: &Subject,
    claim: Option<&str>,
) -> PyResult<Measured> {
    let (adversary, claim) = (adversary.parse::<Adversary>().map_err(raised)?, ratio_of(claim)?);
    let algorithm = subject.algorithm.clone();
    let measured = subject.run(py, move |stop, _| {
        let witness = adversary.verify()?.play(&algorithm.until(stop))?.with_claim(claim);
        Ok((&Finding::new(witness, claim)).into())
    })?;
    Ok(with_usage(measured, subject))
}

/// The command line tool.
#[pyfunction]
pub fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ratiohunt::cli::run(arguments))
}
