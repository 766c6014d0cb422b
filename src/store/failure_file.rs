//! The job file that holds the jobs on which a scheduler crashed, or gave a wrong answer.

use super::fields::field;
use super::job_files::JobFile;
use super::modelled_file::{model_fields, parse_model};
use super::outline::{FAILING_JOBS, Outline};
use crate::check::{FailingJobs, Jobs, Model, Result, check_machines};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(serde::Deserialize)]
struct Stored {
    #[serde(rename = "failing_jobs")]
    _jobs: serde::de::IgnoredAny,
    machines: usize,
    model: Option<Value>,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

impl FailingJobs {
    /// The text of its file. `model` is the one that the search was given.
    pub(crate) fn file_text(&self, model: &Model) -> String {
        let sizes = || field("failing_jobs", &Vec::from_iter(self.jobs.sizes()));
        let mut fields = vec![
            self.jobs.records().map_or_else(sizes, |jobs| field("failing_jobs", &jobs)),
            field("machines", &self.machines),
        ];
        let speeds = self.speeds.clone().or_else(|| model.speeds.clone());
        fields
            .extend(model_fields(&Model { speeds, ..model.clone() }).filter(|_| !model.is_plain()));
        format!("{{\n{}\n}}\n", fields.join(",\n"))
    }
}

pub(super) fn parse(path: &Path, text: &str) -> Result<JobFile> {
    let outline = Outline::of(FAILING_JOBS, path, text)?;
    let Stored { machines, model, mut notes, .. } =
        serde_json::from_str(text).map_err(|error| outline.malformed(error))?;
    check_machines(machines).map_err(|error| outline.refuse("machines", error))?;
    let listed = outline.field("failing_jobs").unwrap_or_default();
    let jobs = match serde_json::from_str::<Vec<u64>>(listed) {
        Ok(sizes) => Jobs::of(&sizes.into()),
        Err(_) if listed.contains('{') => Jobs::from_json(listed),
        Err(error) => return Err(outline.refuse("failing_jobs", error)),
    };
    let jobs = jobs.map_err(|error| outline.refuse("failing_jobs", error))?;
    if jobs.count() == 0 {
        return Err(outline.refuse("failing_jobs", "there must be at least one"));
    }
    let model =
        model.map(|model| parse_model(&outline, model, machines, &mut notes)).transpose()?;
    Ok(JobFile { machines: Some(machines), model, ..jobs.into() })
}

/// Whether this file holds failing jobs.
pub(crate) fn holds_failing_jobs(path: &Path) -> bool {
    super::files::read_text(path).is_ok_and(|text| parse(path, &text).is_ok())
}
