//! One finding as text and as JSON, the same for every command that makes one.

use super::Status;
use crate::input::Unit;
use crate::verdict::Verdict;
use crate::{Bound, Finding, Result};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::path::Path;

#[derive(Serialize)]
pub(super) struct FindingJson {
    algorithm: String,
    machines: usize,
    jobs: u64,
    alg_makespan: Box<RawValue>,
    opt_lower: Box<RawValue>,
    opt_upper: Box<RawValue>,
    ratio: f64,
    exact_ratio: String,
    bound: Option<f64>,
    bound_source: Option<String>,
    verdict: String,
    #[serde(flatten)]
    extra: Map<String, Value>,
}

impl FindingJson {
    pub fn new(finding: &Finding, unit: Unit) -> Self {
        let (witness, bound) = (finding.witness(), finding.bound());
        Self {
            algorithm: witness.algorithm().to_owned(),
            machines: witness.machines(),
            jobs: witness.jobs().count(),
            alg_makespan: unit.json(witness.alg_makespan()),
            opt_lower: unit.json(finding.opt_lower()),
            opt_upper: unit.json(witness.packing_makespan()),
            ratio: witness.ratio().to_f64(),
            exact_ratio: witness.ratio().to_string(),
            bound: bound.map(|bound| bound.ratio().to_f64_above()),
            bound_source: bound.as_ref().map(Bound::source).map(String::from),
            verdict: finding.verdict().to_string(),
            extra: Map::new(),
        }
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.extra.insert(name.to_owned(), value.into());
        self
    }
}

pub(super) fn status(finding: &Finding) -> Status {
    if finding.is_violation() { Status::Refuted } else { Status::Done }
}

pub(super) fn opt_text(finding: &Finding, unit: Unit) -> String {
    let (lower, upper) = (finding.opt_lower(), finding.witness().packing_makespan());
    match lower == upper {
        true => format!("{} (proved optimal)", unit.text(upper)),
        false => format!("at most {} (packed), at least {}", unit.text(upper), unit.text(lower)),
    }
}

/// Labelled lines, followed by the command's own.
pub(super) fn text(finding: &Finding, unit: Unit, more: &[(&str, String)]) -> String {
    let (witness, ratio) = (finding.witness(), finding.witness().ratio());
    let against = finding.bound().map(|bound| bound.describe(ratio)).unwrap_or_default();
    let verdict = match finding.verdict() {
        Verdict::NoBound => "no bound is proved for this algorithm and m; --claim tests one".into(),
        Verdict::Violated => format!("VIOLATED: {against}"),
        Verdict::Holds => format!("holds on these jobs: {against}"),
        Verdict::Undecided => format!("undecided until OPT is known: {against}"),
    };
    let sizes = finding.jobs_in_brief(|size| unit.text(size));
    let sizes = sizes.map(|sizes| format!(": {sizes}")).unwrap_or_default();
    let lines = [
        ("algorithm", format!("{} on {} machines", witness.algorithm(), witness.machines())),
        ("jobs", format!("{}{sizes}", witness.jobs().count())),
        ("ALG", unit.text(witness.alg_makespan())),
        ("OPT", opt_text(finding, unit)),
        ("ratio", ratio.rounded_down()),
        ("verdict", verdict),
    ];
    let line = |(label, value): &(&str, String)| format!("{label:<10} {value}");
    lines.iter().chain(more).map(line).collect::<Vec<_>>().join("\n")
}

/// The line that says where a witness is, and how to check it.
pub(super) fn saved_line(finding: &Finding, path: &Path) -> (&'static str, String) {
    ("check", finding.replay_command(path))
}

/// Writes the witness if a file was asked for, and returns the line that says so.
pub(super) fn save(finding: &Finding, path: Option<&Path>) -> Result<Vec<(&'static str, String)>> {
    path.map(|path| finding.witness().write(path).map(|()| saved_line(finding, path)))
        .into_iter()
        .collect()
}
