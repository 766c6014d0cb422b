//! Results as plain dicts, from which the Python half builds its classes.

use pyo3::prelude::*;
use ratiohunt::{
    Bound, CheckedAdversary, CheckedCertificate, Estimate, Finding, Fraction, Model, ProvedBound,
    Run, Verdict,
};

pub type Pairs = Vec<(u64, u64)>;

pub fn pairs(runs: &[Run]) -> Pairs {
    runs.iter().map(|&run| run.into()).collect()
}

pub fn stacks(machines: Vec<Pairs>) -> Vec<Vec<Run>> {
    machines.into_iter().map(|pairs| pairs.into_iter().map(Run::from).collect()).collect()
}

#[derive(IntoPyObject)]
#[expect(clippy::large_enum_variant, reason = "it goes straight to Python")]
pub enum Outcome {
    Measured(Measured),
    Proved(Proved),
}

/// A scheduler's ratio on some jobs: exact, or else a mean over `trials`.
#[derive(IntoPyObject, Default)]
pub struct Measured {
    kind: &'static str,
    text: String,
    summary: String,
    algorithm: String,
    machines: usize,
    ratio: String,
    bound: Option<String>,
    is_claimed: bool,
    verdict: String,
    /// What the scheduler's schedule is worth, or the ratio of its worst run.
    outcome: String,
    opt: Opt,
    ratio_low: Option<String>,
    trials: Option<u64>,
    pub evaluations: u64,
    pub scheduler_runs: u64,
    pub skipped: u64,
    pub longest_list: u64,
    /// In words, and the ranges of the machines, the jobs and the sizes.
    pub tried: Option<(String, [[u64; 2]; 3])>,
    pub save_error: Option<PyErr>,
    pub stand_in: Option<String>,
    pub notes: Vec<String>,
    caveats: Vec<String>,
    pub calls: u64,
    against: Option<String>,
    short: Option<Related>,
    reverse: Option<Related>,
}

/// A further finding that came with one.
struct Related(Box<Measured>);

impl<'py> IntoPyObject<'py> for Related {
    type Target = pyo3::types::PyDict;
    type Output = pyo3::Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        (*self.0).into_pyobject(py)
    }
}

/// What is known of OPT.
#[derive(IntoPyObject, Default)]
pub struct Opt {
    reference: String,
    best_possible: Option<String>,
    /// The model, in the JSON of a file.
    model: String,
}

impl Opt {
    pub fn new(model: &Model, reference: Fraction, best_possible: Option<Fraction>) -> Self {
        let (reference, best_possible) =
            (reference.to_string(), best_possible.map(|it| it.to_string()));
        Self { reference, best_possible, model: model.to_json() }
    }
}

/// An upper bound on one algorithm, or an adversary's lower bound on all.
#[derive(IntoPyObject)]
pub struct Proved {
    kind: &'static str,
    text: Option<String>,
    algorithm: Option<String>,
    machines: Option<usize>,
    ratio: String,
    source: Option<&'static str>,
    verdict: String,
}

impl From<&Finding> for Measured {
    fn from(finding: &Finding) -> Self {
        let (witness, related) = (finding.checked(), |it: &Finding| Related(Box::new(it.into())));
        Self {
            kind: "witness",
            text: witness.to_string(),
            summary: finding.to_string(),
            algorithm: witness.algorithm().into(),
            machines: witness.machines(),
            ratio: witness.ratio().to_string(),
            bound: finding.bound().map(|bound| bound.ratio().to_string()),
            is_claimed: matches!(finding.bound(), Some(Bound::Claimed(_))),
            verdict: finding.verdict().to_string(),
            outcome: witness.alg_value().to_string(),
            opt: Opt::new(&witness.model(), witness.reference_value(), finding.best_possible()),
            caveats: finding.caveats(),
            against: witness.against().map(String::from),
            short: finding.short().map(related),
            reverse: finding.reverse().map(related),
            ..Self::default()
        }
    }
}

impl From<&Estimate> for Measured {
    fn from(estimate: &Estimate) -> Self {
        let saved = estimate.saved();
        Self {
            kind: "estimate",
            text: saved.to_string(),
            summary: estimate.to_string(),
            algorithm: saved.algorithm().into(),
            machines: saved.machines(),
            ratio: estimate.ratio().to_string(),
            bound: estimate.claim().map(|claim| claim.to_string()),
            verdict: estimate.verdict().to_string(),
            outcome: estimate.worst_ratio().to_string(),
            opt: Opt::new(saved.model(), estimate.reference_value(), estimate.best_possible()),
            ratio_low: Some(estimate.ratio_low().to_string()),
            trials: Some(estimate.trials()),
            caveats: estimate.caveats(),
            ..Self::default()
        }
    }
}

impl Proved {
    pub fn bound(bound: ProvedBound, proof: Option<&CheckedCertificate>, verdict: Verdict) -> Self {
        Self {
            kind: "bound",
            text: proof.map(|proof| proof.to_string()),
            algorithm: Some(bound.algorithm()),
            machines: bound.scope().machines(),
            ratio: bound.ratio().to_string(),
            source: Some(bound.source()),
            verdict: verdict.to_string(),
        }
    }

    pub fn adversary(adversary: &CheckedAdversary, verdict: Verdict) -> Self {
        Self {
            kind: "adversary",
            text: Some(adversary.to_string()),
            algorithm: None,
            machines: Some(adversary.machines()),
            ratio: adversary.ratio().to_string(),
            source: None,
            verdict: verdict.to_string(),
        }
    }
}
