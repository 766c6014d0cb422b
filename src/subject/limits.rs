//! The limits on a scheduler's input as a user states them. They are flags of the command line,
//! keys of a plan and keywords in Python.

use super::accepts::Accepts;
use crate::check::{Error, Result};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "What the scheduler accepts"))]
#[allow(missing_docs)]
pub struct Limits {
    /// Use exactly -m machines; otherwise the search also tries the scheduler on fewer
    #[cfg_attr(feature = "cli", arg(long))]
    pub fixed_machines: bool,
    /// Send it no job smaller than this; with 0, jobs of size 0 are sent too [default: 1]
    #[cfg_attr(feature = "cli", arg(long, value_name = "A"))]
    pub min_size: Option<u64>,
    /// Send it no job larger than this
    #[cfg_attr(feature = "cli", arg(long, value_name = "B"))]
    pub max_size: Option<u64>,
    /// Send it no sequence of more jobs than this
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub max_jobs: Option<u64>,
    /// Send an offline scheduler no list of fewer jobs than this
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub min_jobs: Option<u64>,
    /// Send an offline scheduler only lists whose length is a multiple of this
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub jobs_multiple_of: Option<u64>,
    /// Count an empty machine as a wrong answer, unless there are fewer jobs than machines
    #[cfg_attr(feature = "cli", arg(long))]
    pub no_empty_machine: bool,
}

impl Limits {
    /// The keys that it reads.
    pub fn keys() -> Vec<String> {
        let fields = serde_json::json!(Self::default());
        fields.as_object().into_iter().flat_map(|it| it.keys().cloned()).collect()
    }

    /// From a JSON object with some of those keys.
    pub fn from_json(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(|error| Error::Invalid(error.to_string()))
    }

    /// For work on this many machines.
    pub fn on(self, machines: usize) -> Accepts {
        let free = Accepts::default();
        Accepts {
            machines: self.fixed_machines.then_some(machines),
            min_size: self.min_size.unwrap_or(free.min_size),
            max_size: self.max_size.unwrap_or(free.max_size),
            max_jobs: self.max_jobs.unwrap_or(free.max_jobs),
            min_jobs: self.min_jobs.unwrap_or(free.min_jobs),
            jobs_multiple_of: self.jobs_multiple_of.unwrap_or(free.jobs_multiple_of),
            no_empty_machine: self.no_empty_machine,
            ..free
        }
    }
}
