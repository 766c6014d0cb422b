//! The flags for a randomized scheduler, and an estimate as text and as JSON.

use super::output::Status;
use super::present::{above, jobs_in_brief, labelled, number};
use crate::{Estimate, Fraction, Unit, Verdict};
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

fn mean_makespan(estimate: &Estimate, unit: Unit) -> f64 {
    estimate.ratio().to_f64() * unit.text(estimate.opt_upper()).parse().unwrap_or(f64::NAN)
}

fn worst_ratio(estimate: &Estimate) -> Fraction {
    Fraction::new(estimate.worst_makespan(), estimate.opt_upper())
}

pub(super) fn json(estimate: &Estimate, unit: Unit) -> Value {
    let saved = estimate.saved();
    json!({
        "statistical": true,
        "algorithm": saved.algorithm(),
        "machines": saved.machines(),
        "jobs": saved.jobs().count(),
        "alg_makespan": mean_makespan(estimate, unit),
        "worst_makespan": number(unit, estimate.worst_makespan()),
        "opt_lower": number(unit, estimate.opt_lower()),
        "opt_upper": number(unit, estimate.opt_upper()),
        "trials": estimate.trials(),
        "ratio": estimate.ratio().to_f64(),
        "ratio_low": estimate.ratio_low().to_f64(),
        "worst_ratio": worst_ratio(estimate).to_f64(),
        "bound": estimate.claim().map(above),
        "bound_source": estimate.claim().map(|_| "claimed"),
        "verdict": estimate.verdict().to_string(),
        "caveats": estimate.caveats(),
    })
}

/// Labelled lines, followed by the command's own, and by how to check the file `out`.
pub(super) fn text(
    estimate: &Estimate,
    unit: Unit,
    more: &[(&str, String)],
    out: Option<&Path>,
) -> String {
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
    let [ratio, low, worst] =
        [estimate.ratio(), estimate.ratio_low(), worst_ratio(estimate)].map(Fraction::rounded_down);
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
                mean_makespan(estimate, unit),
                estimate.trials()
            ),
        ),
        ("OPT", format!("at most {} (packed)", unit.text(estimate.opt_upper()))),
        ("ratio", format!("{ratio}, an estimate; at least {low} with 99.9% confidence")),
        ("worst run", format!("{}, a ratio of {worst}", unit.text(estimate.worst_makespan()))),
        ("verdict", verdict),
    ];
    lines.extend_from_slice(more);
    lines.extend(
        out.and_then(|path| estimate.replay_command(path)).map(|command| ("check", command)),
    );
    labelled(&lines)
}
