//! Jobs as records, and the list of jobs that a schedule is about.

use super::error::{Error, Result};
use super::jobs::Jobs;
use std::sync::Arc;

/// The field that every job of a scheduler has.
pub(crate) const SIZE: &str = "size";
/// Format 3 keeps this field for a size that the scheduler is told in place of the true one.
pub(crate) const TOLD: &str = "told";
/// A list holds each job on its own, and not runs of equal ones.
pub(crate) const MAX_LISTED_JOBS: u64 = 10_000_000;

/// What one field of a [`Record`] holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum FieldValue {
    Whole(i128),
    Text(Arc<str>),
}

/// A job with named fields. It is cheap to clone, and prints as a JSON object.
///
/// ```
/// let job = ratiohunt::Record::default().with("size", 5).with("zone", "east");
/// assert_eq!((job.size(), job.text("zone")), (5, "east"));
/// assert_eq!(job.to_string(), r#"{"size":5,"zone":"east"}"#);
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Record(Option<Arc<Vec<NamedValue>>>);

/// It is valid JSON, which the Python package reads. Rust's own escapes in a text would not be.
impl std::fmt::Debug for Record {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut map = out.debug_map();
        for (name, value) in self.0.iter().flat_map(|fields| fields.iter()) {
            let quoted = |text: &str| serde_json::Value::from(text).to_string();
            let value = match value {
                FieldValue::Whole(number) => number.to_string(),
                FieldValue::Text(text) => quoted(text),
            };
            map.entry(&format_args!("{}", quoted(name)), &format_args!("{value}"));
        }
        map.finish()
    }
}

pub(crate) type NamedValue = (Arc<str>, FieldValue);

impl Record {
    pub(crate) fn of(values: Vec<NamedValue>) -> Self {
        Self((!values.is_empty()).then(|| values.into()))
    }

    pub(crate) fn values(&self) -> &[NamedValue] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    /// Copies the values first, if a clone shares them.
    pub(crate) fn values_mut(&mut self) -> &mut Vec<NamedValue> {
        Arc::make_mut(self.0.get_or_insert_default())
    }

    /// The value of this field, if it has one.
    pub fn get(&self, name: &str) -> Option<&FieldValue> {
        self.values().iter().find(|field| *field.0 == *name).map(|field| &field.1)
    }
}

/// Jobs one by one, in order of arrival. As a slice, it is their sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct JobList {
    pub sizes: Vec<u64>,
    /// The further fields of each job, or nothing if the jobs are bare sizes.
    pub fields: Vec<Record>,
}

impl JobList {
    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    /// One job, with its size as its first field.
    pub fn record(&self, job: usize) -> Record {
        let further = self.fields.get(job).map_or(&[][..], Record::values);
        let size = (SIZE.into(), FieldValue::Whole(self.sizes[job].into()));
        Record::of([size].into_iter().chain(further.iter().cloned()).collect())
    }

    pub fn records(&self) -> Vec<Record> {
        (0..self.len()).map(|job| self.record(job)).collect()
    }
}

impl From<Vec<u64>> for JobList {
    fn from(sizes: Vec<u64>) -> Self {
        Self { sizes, fields: Vec::new() }
    }
}

impl std::ops::Deref for JobList {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.sizes
    }
}

/// Fails if there are too many jobs to hold one by one.
pub(crate) fn listed(jobs: &Jobs) -> Result<JobList> {
    if jobs.count > MAX_LISTED_JOBS {
        return Err(Error::Limit(format!(
            "an offline scheduler, or any under a model, takes at most {MAX_LISTED_JOBS} jobs"
        )));
    }
    Ok(JobList { sizes: jobs.sizes().collect(), fields: jobs.fields.clone() })
}
