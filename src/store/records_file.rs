//! Witness format 3, for a rival or for jobs with fields. Its jobs are records, and its schedules list
//! each machine's jobs by their index.

use super::fields::field;
use super::modelled_file::{parse_model, parse_ratio};
use super::outline::Outline;
use crate::check::{
    Jobs, MAX_MACHINES, Modelled, Record, Result, Witness, check_machines, groups, listed,
};
use serde_json::Value;
use std::collections::BTreeMap;

pub(super) const FORMAT: u64 = 3;
/// The problem whose rule of value is `Model::value`.
const PROBLEM: &str = "jobs";

#[derive(serde::Deserialize)]
struct Stored {
    #[serde(rename = "format")]
    _format: u64,
    #[serde(rename = "problem")]
    _problem: String,
    algorithm: String,
    machines: usize,
    model: Value,
    against: Option<String>,
    jobs: Vec<Record>,
    schedule: Vec<Vec<usize>>,
    reference: Vec<Vec<usize>>,
    ratio: String,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

pub(super) fn parse_witness(outline: &Outline, text: &str) -> Result<Witness> {
    // The jobs of another problem have other fields, so this comes before they are read.
    let problem = outline
        .field("problem")
        .filter(|it| !serde_json::from_str(it).is_ok_and(|it: String| it == PROBLEM));
    if let Some(other) = problem {
        return Err(outline.refuse(
            "problem",
            format!("it is {other:.40}; this release knows only \"{PROBLEM}\""),
        ));
    }
    let Stored {
        algorithm,
        machines,
        model,
        against,
        jobs,
        schedule,
        reference,
        ratio,
        mut notes,
        ..
    } = serde_json::from_str(text).map_err(|error| outline.malformed(error))?;
    check_machines(machines).map_err(|error| outline.refuse("machines", error))?;
    let model = parse_model(outline, model, machines, &mut notes)?;
    if jobs.is_empty() {
        return Err(outline.refuse("jobs", "a witness needs at least one job"));
    }
    let count = jobs.len();
    let jobs = Jobs::from_records(&jobs).map_err(|error| outline.refuse("jobs", error))?;
    let machines_in =
        |name, lists| machine_of_each(lists, count).map_err(|cause| outline.refuse(name, cause));
    let modelled = Modelled {
        model,
        schedule: machines_in("schedule", schedule)?,
        reference: machines_in("reference", reference)?,
        against,
        ratio: parse_ratio(outline, &ratio)?,
    };
    Ok(Witness { notes, ..modelled.into_witness(algorithm, machines, jobs) })
}

fn machine_of_each(lists: Vec<Vec<usize>>, jobs: usize) -> Result<Vec<usize>, String> {
    if lists.len() > MAX_MACHINES {
        return Err(format!("it is past the limit of {MAX_MACHINES} machines"));
    }
    let mut machines = vec![None; jobs];
    for (machine, job) in
        lists.iter().enumerate().flat_map(|(at, list)| list.iter().map(move |&job| (at, job)))
    {
        let place = machines
            .get_mut(job)
            .ok_or_else(|| format!("it has the index {job}, and there are only {jobs} jobs"))?;
        if place.replace(machine).is_some() {
            return Err(format!("it has the index {job} twice"));
        }
    }
    let placed = |(job, machine): (usize, Option<usize>)| {
        machine.ok_or_else(|| format!("it lacks the index {job}"))
    };
    machines.into_iter().enumerate().map(placed).collect()
}

/// The lines that come after `format`.
pub(super) fn problem_fields(modelled: &Modelled) -> impl Iterator<Item = String> {
    [field("problem", &PROBLEM)]
        .into_iter()
        .chain(modelled.against.as_ref().map(|rival| field("against", rival)))
}

/// The lines of the jobs and the schedules.
pub(super) fn long_fields(witness: &Witness, modelled: &Modelled) -> [String; 3] {
    let jobs =
        listed(witness.jobs()).expect("a witness with two schedules has been listed").records();
    let lists = |name, schedule| field(name, &groups(schedule, witness.machines()));
    [
        field("jobs", &jobs),
        lists("schedule", &modelled.schedule),
        lists("reference", &modelled.reference),
    ]
}
