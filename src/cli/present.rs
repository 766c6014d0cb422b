//! One finding as text and as JSON, the same for every command that makes one.

use super::drawing::jobs_in_brief;
use super::table::Table;
use super::values::{Values, model_json};
use crate::{Bound, Finding, Fraction, Jobs, Model, ProvedBound, Result, SearchOutcome};
use crate::{CheckedAdversary, Stopped, Unit, Verdict, Witness};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::path::Path;

pub(super) const MOST_LISTED_JOBS: u64 = 2000;
/// More jobs with fields than this are only counted.
const MOST_SHOWN_RECORDS: usize = 24;

#[derive(Serialize)]
pub(super) struct FindingJson {
    algorithm: String,
    machines: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    against: Option<String>,
    jobs: u64,
    alg_makespan: Box<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rival_makespan: Option<Box<RawValue>>,
    opt_lower: Option<Box<RawValue>>,
    opt_upper: Option<Box<RawValue>>,
    ratio: f64,
    exact_ratio: String,
    bound: Option<f64>,
    bound_source: Option<String>,
    verdict: String,
    caveats: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    short: Option<Box<Self>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reverse: Option<Box<Self>>,
    #[serde(flatten)]
    extra: Map<String, Value>,
}

impl FindingJson {
    pub fn new(finding: &Finding, unit: Unit) -> Self {
        let (witness, bound, model) =
            (finding.checked(), finding.bound(), finding.witness().model());
        let values = Values::of(&model, unit);
        let [opt_lower, opt_upper] =
            values.bounds(witness.reference_value(), finding.best_possible());
        Self {
            algorithm: witness.algorithm().to_owned(),
            machines: witness.machines(),
            jobs: witness.jobs().count(),
            model: model_json(&model, unit),
            alg_makespan: values.json(witness.alg_value()),
            against: witness.against().map(String::from),
            rival_makespan: witness.against().map(|_| values.json(witness.reference_value())),
            opt_lower,
            opt_upper,
            ratio: witness.ratio().to_f64(),
            exact_ratio: witness.ratio().to_string(),
            bound: bound.map(|bound| above(bound.ratio())),
            bound_source: bound.as_ref().map(Bound::source).map(String::from),
            verdict: finding.verdict().to_string(),
            caveats: finding.caveats(),
            short: finding.short().map(|it| Self::with_jobs(it, unit).into()),
            reverse: finding.reverse().map(|it| Self::with_jobs(it, unit).into()),
            extra: Map::new(),
        }
    }

    /// For a finding that may be in no file. Its jobs are as the scheduler got them.
    fn with_jobs(finding: &Finding, unit: Unit) -> Self {
        let jobs = finding.witness().jobs();
        let listed = (jobs.count() <= MOST_LISTED_JOBS).then(|| jobs_json(jobs));
        Self::new(finding, unit).with("job_list", listed)
    }

    pub fn of_search(searched: &SearchOutcome) -> Self {
        Self::new(&searched.finding, Unit::default())
            .with("evaluations", searched.evaluations)
            .with("scheduler_runs", searched.scheduler_runs)
            .with("skipped", searched.sent.skipped)
            .with("longest_list", searched.sent.longest_list)
            .with("tried", serde_json::json!(searched.sent.tried))
            .with("still_rising", searched.still_rising)
            .with("stand_in", searched.stand_in.as_ref().map(|rule| rule.name()))
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.extra.insert(name.to_owned(), value.into());
        self
    }
}

/// The size of each job, or its record.
pub(super) fn jobs_json(jobs: &Jobs) -> Value {
    jobs.records().map_or_else(|| jobs.sizes().collect(), |records| serde_json::json!(records))
}

/// A list of the sizes, or of the records.
pub(super) fn jobs_text(jobs: &Jobs) -> String {
    jobs.records()
        .map_or_else(|| format!("{:?}", Vec::from_iter(jobs.sizes())), |it| format!("{it:?}"))
}

/// Nine decimals, rounded up: how JSON gives a bound.
pub(super) fn above(bound: Fraction) -> f64 {
    (u128::from(bound.numerator()) * 1_000_000_000).div_ceil(bound.denominator().into()) as f64
        / 1e9
}

pub(super) fn theorem(bound: ProvedBound) -> String {
    let (rule, scope, ratio) = (bound.algorithm(), bound.scope(), bound.ratio().rounded_up());
    format!("{rule}, {scope}: the ratio is proved to be at most {ratio}")
}

pub(super) fn lower_bound(adversary: &CheckedAdversary) -> String {
    let (m, ratio) = (adversary.machines(), adversary.ratio().rounded_down());
    format!("every deterministic online algorithm, m = {m}: the ratio is at least {ratio}")
}

pub(super) fn adversary_json(adversary: &CheckedAdversary) -> Value {
    serde_json::json!({
        "machines": adversary.machines(),
        "jobs": adversary.jobs().count(),
        "ratio": adversary.ratio().to_f64(),
        "exact_ratio": adversary.ratio().to_string(),
    })
}

pub(super) fn opt_text(finding: &Finding, unit: Unit) -> String {
    let witness = finding.checked();
    Values::of(&witness.model(), unit).opt_text(witness.reference_value(), finding.best_possible())
}

/// Labelled lines, followed by the command's own.
pub(super) fn text(finding: &Finding, unit: Unit, more: &[(&str, String)]) -> String {
    labelled(&[&lines(finding, unit), more].concat())
}

pub(super) fn lines(finding: &Finding, unit: Unit) -> Vec<(&'static str, String)> {
    lines_with("holds on these jobs", finding, unit)
}

/// Labelled lines for a search, which does not say that anything holds if it finds nothing.
pub(super) fn search_text(searched: &SearchOutcome, more: &[(&str, String)]) -> String {
    let lines = lines_with("no violation found", &searched.finding, Unit::default());
    labelled(&[lines, related(&searched.finding), more.into()].concat())
}

/// A line for the short version, and one for the reverse direction.
fn related(finding: &Finding) -> Vec<(&'static str, String)> {
    let brief = |found: &Finding| {
        let (witness, jobs) = (found.witness(), found.witness().jobs());
        let sizes = jobs_in_brief(jobs.runs(), Unit::default()).map(|it| format!(": {it}"));
        format!(
            "ratio {} on {}{}",
            witness.ratio().rounded_down(),
            several(jobs.count(), "job"),
            sizes.unwrap_or_default()
        )
    };
    let reverse = finding.reverse().map(|it| {
        let short =
            it.short().map(|short| format!("; in short, {}", brief(short))).unwrap_or_default();
        (
            "reverse",
            format!(
                "{} against {}: {}{short}",
                it.witness().algorithm(),
                finding.witness().algorithm(),
                brief(it)
            ),
        )
    });
    finding.short().map(|it| ("short", brief(it))).into_iter().chain(reverse).collect()
}

/// One line for each job with fields, which says where both schedules put it.
pub(super) fn records_table(witness: &Witness) -> Option<String> {
    let records = witness.jobs().records().filter(|it| it.len() <= MOST_SHOWN_RECORDS)?;
    let (schedule, reference) = witness.schedules()?;
    let names = records[0].fields().map(|field| field.0.escape_debug().to_string());
    let sides = [
        "scheduler's machine",
        if witness.against().is_some() { "rival's" } else { "reference's" },
    ];
    let header = Vec::from_iter(names.chain(sides.map(String::from)));
    let mut table = Table::new(&Vec::from_iter(header.iter().map(String::as_str)));
    for (job, record) in records.iter().enumerate() {
        let values = record.fields().map(|field| serde_json::json!(field.1).to_string());
        table.push(values.chain([schedule[job], reference[job]].map(|it| it.to_string())));
    }
    Some(table.to_string())
}

/// Whether more effort looks worthwhile, for a search that did not end by itself.
pub(super) fn trend(searched: &SearchOutcome) -> Option<&'static str> {
    matches!(searched.stopped, Stopped::Budget | Stopped::Interrupt).then_some(
        match searched.still_rising {
            true => "the ratio was still rising in the last quarter of the search",
            false => "the ratio did not rise in the last quarter of the search",
        },
    )
}

/// How a search went, for the end of its line in a list.
pub(super) fn effort(searched: &SearchOutcome) -> String {
    let evaluations = several(searched.evaluations, "evaluation");
    let tried = match searched.finding.is_violation() {
        true => format!("after {evaluations}"),
        false => format!("no violation found in {evaluations}"),
    };
    let rising = searched.still_rising.then(|| "still rising".into());
    let stand_in = searched.stand_in.as_ref().map(|rule| {
        format!("stand-in {rule}, {} runs of the scheduler itself", searched.scheduler_runs)
    });
    [tried].into_iter().chain(rising).chain(stand_in).collect::<Vec<_>>().join(", ")
}

fn lines_with(holds: &str, finding: &Finding, unit: Unit) -> Vec<(&'static str, String)> {
    let (witness, ratio) = (finding.witness(), finding.witness().ratio());
    let against = finding.margin();
    let verdict = match finding.verdict() {
        Verdict::NoBound => "no bound is proved for this algorithm and m; --claim tests one".into(),
        Verdict::Violated => format!("VIOLATED: {against}"),
        Verdict::Holds => format!("{holds}: {against}"),
        Verdict::Undecided if matches!(finding.bound(), Some(Bound::Claimed(_))) => against,
        Verdict::Undecided => format!("undecided until OPT is known: {against}"),
    };
    let sizes = jobs_in_brief(witness.jobs().runs(), unit);
    let sizes = sizes.map(|sizes| format!(": {sizes}")).unwrap_or_default();
    let mut lines = vec![
        (
            "algorithm",
            format!("{} on {}", witness.algorithm(), several(witness.machines() as u64, "machine")),
        ),
        ("jobs", format!("{}{sizes}", witness.jobs().count())),
        ("ALG", Values::of(&witness.model(), unit).text(finding.checked().alg_value())),
        match witness.against() {
            Some(_) => (
                "rival",
                Values::of(&witness.model(), unit).text(finding.checked().reference_value()),
            ),
            None => ("OPT", opt_text(finding, unit)),
        },
        ("ratio", ratio.rounded_down()),
        ("verdict", verdict),
    ];
    let rival = witness.against().map(|rival| ("against", rival.into()));
    lines.splice(1..1, rival.into_iter().chain(model_line(&witness.model())));
    lines
}

pub(super) fn model_line(model: &Model) -> Option<(&'static str, String)> {
    let chosen = model.speeds.as_ref().filter(|_| model.any_speeds).map(|speeds| {
        format!("; it chose {}", Vec::from_iter(speeds.iter().map(u64::to_string)).join(","))
    });
    (!model.is_plain()).then(|| ("model", format!("{model}{}", chosen.unwrap_or_default())))
}

/// Such as `1 job` or `2 jobs`.
pub(super) fn several(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn labelled(lines: &[(&str, String)]) -> String {
    let line = |(label, value): &(&str, String)| format!("{label:<10} {value}");
    lines.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Every algorithm that the command line runs has a spec, and so a command.
pub(super) fn replay_command(finding: &Finding, path: &Path) -> String {
    finding.replay_command(path).unwrap_or_default()
}

/// The line that says where a witness is, and how to check it.
pub(super) fn saved_line(finding: &Finding, path: &Path) -> (&'static str, String) {
    ("check", replay_command(finding, path))
}

/// Writes the witness if a file was asked for. Returns the line that says so, and any error, which
/// must wait until the finding is printed.
pub(super) fn save(
    finding: &Finding,
    path: Option<&Path>,
) -> (Vec<(&'static str, String)>, Result<()>) {
    let saved = path.map_or(Ok(()), |path| finding.witness().write(path));
    (Vec::from_iter(path.filter(|_| saved.is_ok()).map(|path| saved_line(finding, path))), saved)
}
