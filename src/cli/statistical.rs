//! The flags for a randomized scheduler, and an estimate as text and as JSON.

use super::drawing::jobs_in_brief;
use super::output::Status;
use super::present::{above, labelled, model_line};
use super::values::{Values, model_json};
use crate::{Estimate, Fraction, Measure, Unit, Verdict};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "Randomized schedulers")]
pub(super) struct Random {
    /// The program may answer differently each time: estimate its mean ratio
    #[arg(long)]
    pub random: bool,
    /// Measure the result on this many fresh runs [default: 10000, if there is time]
    #[arg(long, value_name = "N", requires = "random", value_parser = trials_parser())]
    pub trials: Option<u64>,
}

pub(super) const MOST_TRIALS: u64 = 10_000_000;

pub(super) fn trials_parser() -> clap::builder::RangedU64ValueParser {
    clap::value_parser!(u64).range(1..=MOST_TRIALS)
}

impl From<&Estimate> for Status {
    fn from(estimate: &Estimate) -> Self {
        if estimate.is_violation() { Self::Refuted } else { Self::Done }
    }
}

/// What a schedule with this ratio is worth.
fn worth(estimate: &Estimate, unit: Unit, ratio: Fraction) -> f64 {
    let model = estimate.saved().model();
    let reference = Values::of(model, unit).float(estimate.reference_value());
    if model.measure == Measure::LeastLoad {
        reference / ratio.to_f64()
    } else {
        reference * ratio.to_f64()
    }
}

fn worst_run(estimate: &Estimate, unit: Unit) -> String {
    match estimate.saved().model().is_plain() {
        true => unit.text(estimate.worst_makespan()),
        false => format!("{:.4}", worth(estimate, unit, estimate.worst_ratio())),
    }
}

pub(super) fn json(estimate: &Estimate, unit: Unit) -> Value {
    let saved = estimate.saved();
    let [opt_lower, opt_upper] = Values::of(saved.model(), unit)
        .bounds(estimate.reference_value(), estimate.best_possible());
    let mut json = json!({
        "statistical": true,
        "algorithm": saved.algorithm(),
        "machines": saved.machines(),
        "jobs": saved.jobs().count(),
        "alg_makespan": worth(estimate, unit, estimate.ratio()),
        "worst_makespan": RawValue::from_string(worst_run(estimate, unit)).ok(),
        "opt_lower": opt_lower,
        "opt_upper": opt_upper,
        "trials": estimate.trials(),
        "ratio": estimate.ratio().to_f64(),
        "ratio_low": estimate.ratio_low().to_f64(),
        "worst_ratio": estimate.worst_ratio().to_f64(),
        "bound": estimate.claim().map(above),
        "bound_source": estimate.claim().map(|_| "claimed"),
        "verdict": estimate.verdict().to_string(),
        "caveats": estimate.caveats(),
    });
    if let Some(model) = model_json(saved.model(), unit) {
        json["model"] = model;
    }
    json
}

/// Labelled lines, followed by the command's own, and by how to check the file `out`.
pub(super) fn text(
    estimate: &Estimate,
    unit: Unit,
    more: &[(&str, String)],
    out: Option<&Path>,
) -> String {
    let check = out.and_then(|path| estimate.replay_command(path)).map(|it| ("check", it));
    labelled(&[&lines(estimate, unit), more, check.as_slice()].concat())
}

pub(super) fn lines(estimate: &Estimate, unit: Unit) -> Vec<(&'static str, String)> {
    let (saved, claim) =
        (estimate.saved(), estimate.claim().map(|claim| claim.to_string()).unwrap_or_default());
    let verdict = match estimate.verdict() {
        Verdict::NoBound => "nothing is claimed; --claim tests a mean ratio".into(),
        Verdict::Violated => {
            format!("VIOLATED: the confidence bound is above the claim of {claim}")
        }
        _ => format!("no violation found: the confidence bound is not above the claim of {claim}"),
    };
    let sizes = jobs_in_brief(saved.jobs().runs(), unit).map(|sizes| format!(": {sizes}"));
    let [ratio, low, worst] = [estimate.ratio(), estimate.ratio_low(), estimate.worst_ratio()]
        .map(Fraction::rounded_down);
    let mut lines = vec![
        (
            "algorithm",
            format!("{} on {} machines, randomized", saved.algorithm(), saved.machines()),
        ),
        ("jobs", format!("{}{}", saved.jobs().count(), sizes.unwrap_or_default())),
        (
            "ALG",
            format!(
                "{:.4} on average in {} fresh runs",
                worth(estimate, unit, estimate.ratio()),
                estimate.trials()
            ),
        ),
        ("OPT", Values::of(saved.model(), unit).opt_text(estimate.reference_value(), None)),
        ("ratio", format!("{ratio}, an estimate; at least {low} with 99.9% confidence")),
        ("worst run", format!("{}, a ratio of {worst}", worst_run(estimate, unit))),
        ("verdict", verdict),
    ];
    lines.splice(1..1, model_line(saved.model()));
    lines
}
