//! Results as plain dicts, from which the Python half builds its classes.

use pyo3::prelude::*;
use ratiohunt::{
    CheckedAdversary, CheckedCertificate, Estimate, Finding, ProvedBound, Run, Verdict,
};

pub type Pairs = Vec<(u64, u64)>;

pub fn pairs(runs: &[Run]) -> Pairs {
    runs.iter().map(|&run| run.into()).collect()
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
    verdict: String,
    /// In the longest run.
    alg_makespan: u64,
    opt_lower: u64,
    opt_upper: u64,
    ratio_low: Option<String>,
    trials: Option<u64>,
    pub evaluations: u64,
    pub scheduler_runs: u64,
    pub stand_in: Option<String>,
    pub notes: Vec<String>,
    caveats: Vec<String>,
    pub calls: u64,
    pub recordings: u64,
    pub exact_polishes: u64,
    pub not_linear: Option<String>,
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
        let witness = finding.witness();
        Self {
            kind: "witness",
            text: witness.to_string(),
            summary: finding.to_string(),
            algorithm: witness.algorithm().into(),
            machines: witness.machines(),
            ratio: witness.ratio().to_string(),
            bound: finding.bound().map(|bound| bound.ratio().to_string()),
            verdict: finding.verdict().to_string(),
            alg_makespan: witness.alg_makespan(),
            opt_lower: finding.opt_lower(),
            opt_upper: finding.opt_upper(),
            caveats: finding.caveats(),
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
            alg_makespan: estimate.worst_makespan(),
            opt_lower: estimate.opt_lower(),
            opt_upper: estimate.opt_upper(),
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
