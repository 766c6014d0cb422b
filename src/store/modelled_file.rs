//! The fields that a witness or an estimate has under a model that is not plain, or with a size of 0.

use super::fields::{AnyRuns, any_runs, field};
use super::model_text::StoredModel;
use super::outline::Outline;
use crate::check::{Fraction, Jobs, MAX_MACHINES, Model, Modelled, Result, Witness};
use crate::check::{check_machines, listed};
use serde_json::Value;
use std::collections::BTreeMap;

pub(super) const FORMAT: u64 = 2;
/// The search chose the speeds, so a program is sent them.
const ANY_SPEEDS: &str = "any_speeds";

#[derive(serde::Deserialize)]
struct Stored {
    #[serde(rename = "format")]
    _format: u64,
    algorithm: String,
    machines: usize,
    model: Value,
    jobs: AnyRuns,
    schedule: Vec<usize>,
    reference: Vec<usize>,
    ratio: String,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

pub(super) fn parse_witness(outline: &Outline, text: &str) -> Result<Witness> {
    let Stored { algorithm, machines, model, jobs, schedule, reference, ratio, mut notes, .. } =
        serde_json::from_str(text).map_err(|error| outline.malformed(error))?;
    check_machines(machines).map_err(|error| outline.refuse("machines", error))?;
    let model = parse_model(outline, model, machines, &mut notes)?;
    let jobs = Jobs::with_zeros(any_runs(jobs)).and_then(|jobs| listed(&jobs).map(|_| jobs));
    let jobs = jobs.map_err(|error| outline.refuse("jobs", error))?;
    if jobs.count() == 0 {
        return Err(outline.refuse("jobs", "a witness needs at least one job"));
    }
    for (name, machines) in [("schedule", &schedule), ("reference", &reference)] {
        if machines.len() as u64 != jobs.count() {
            return Err(outline.refuse(
                name,
                format!("it has {} machines for {} jobs", machines.len(), jobs.count()),
            ));
        } else if machines.iter().any(|&machine| machine >= MAX_MACHINES) {
            return Err(
                outline.refuse(name, format!("it is past the limit of {MAX_MACHINES} machines"))
            );
        }
    }
    let modelled = Modelled {
        ratio: parse_ratio(outline, &ratio)?,
        ..Modelled::new(model, schedule, reference)
    };
    let witness = modelled.into_witness(algorithm, machines, jobs);
    Ok(Witness { notes, ..witness })
}

pub(super) fn parse_ratio(outline: &Outline, text: &str) -> Result<Fraction> {
    let ratio = if text == "inf" { Ok(Fraction::INFINITY) } else { text.parse() };
    ratio.map_err(|error| outline.refuse("ratio", error))
}

pub(super) fn parse_model(
    outline: &Outline,
    model: Value,
    machines: usize,
    notes: &mut BTreeMap<String, Value>,
) -> Result<Model> {
    let stored: StoredModel =
        serde_json::from_value(model).map_err(|error| outline.refuse("model", error))?;
    let any_speeds = notes.remove(ANY_SPEEDS).is_some_and(|it| it == true);
    stored.into_model(any_speeds, machines).map_err(|error| outline.refuse("model", error))
}

pub(super) fn model_fields(model: &Model) -> impl Iterator<Item = String> {
    [field("model", model)].into_iter().chain(model.any_speeds.then(|| field(ANY_SPEEDS, &true)))
}
