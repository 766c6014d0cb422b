//! The lines that a program is sent: words for bare sizes, and one JSON object each for records.

use crate::check::{JobList, Record};
use std::fmt::{self, Write};

/// What a program is told before its jobs.
#[derive(Default)]
pub(super) struct Start {
    pub machines: usize,
    /// How many machines it may name, which for bins is more.
    pub open: usize,
    /// The speeds, if the search chose them.
    pub speeds: Option<Vec<u64>>,
    pub has_fields: bool,
}

/// One job for an online program. It prints as its line.
#[derive(Clone)]
pub(super) enum Job {
    Size(u64),
    Record(Record),
}

#[derive(serde::Serialize)]
struct JsonStart<'a> {
    machines: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    speeds: Option<&'a [u64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    jobs: Option<Vec<Record>>,
}

impl Start {
    pub fn plain(machines: usize) -> Self {
        Self { machines, open: machines, ..Self::default() }
    }

    /// The text that starts a sequence, or with `batch` holds a whole list.
    pub fn text(&self, batch: Option<&JobList>) -> String {
        let (machines, speeds) = (self.machines, self.speeds.as_deref());
        if self.has_fields {
            let line = JsonStart { machines, speeds, jobs: batch.map(JobList::records) };
            return serde_json::to_string(&line).expect("plain data is valid JSON") + "\n";
        }
        let speeds = speeds.map(|speeds| line("speeds".into(), speeds)).unwrap_or_default();
        match batch {
            Some(sizes) => line(format!("{speeds}batch {machines}"), sizes),
            None => format!("{speeds}reset {machines}\n"),
        }
    }
}

fn line(mut text: String, numbers: &[u64]) -> String {
    numbers.iter().for_each(|number| write!(text, " {number}").expect("a string has room"));
    text + "\n"
}

impl Job {
    pub fn of(jobs: &JobList, job: usize) -> Self {
        if jobs.has_fields() { Self::Record(jobs.record(job)) } else { Self::Size(jobs[job]) }
    }

    pub fn into_record(self) -> Record {
        match self {
            Self::Size(size) => Record::default().with("size", size),
            Self::Record(record) => record,
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Size(size) => write!(out, "job {size}"),
            Self::Record(record) => record.fmt(out),
        }
    }
}
