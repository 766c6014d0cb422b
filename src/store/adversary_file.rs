//! An adversary as text, and as a file.

use super::fields::{Runs, field, runs};
use super::files::{read_text, write_atomically};
use super::kind::Marks;
use super::limits::{MAX_ADVERSARY_LAYERS, MAX_STOPS_TIMES_RUNS};
use super::outline::{ADVERSARY, Outline};
use crate::check::check_machines;
use crate::check::{Adversary, CheckedAdversary, Error, Fraction, Jobs, Packing, Result, Stop};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

const FORMAT: u64 = 1;

/// The text of each file in the source's `corpus/adversaries/`, by its m. `build.rs` lists them.
const SHIPPED: &[(usize, &str)] = include!(concat!(env!("OUT_DIR"), "/adversaries.rs"));

#[derive(serde::Deserialize)]
struct Stored {
    #[serde(rename = "adversary")]
    _format: u64,
    machines: usize,
    ratio: Fraction,
    jobs: Runs,
    stops: Vec<StoredStop>,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

#[derive(serde::Deserialize)]
struct StoredStop {
    jobs: u64,
    packing: Vec<Runs>,
}

impl Adversary {
    /// Reads an adversary file. It proves nothing until [`Adversary::verify`] accepts it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &read_text(path.as_ref())?)
    }

    /// Writes the file in one step: a kill leaves either the old content or the new.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_string().as_bytes())
    }

    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        let outline = Outline::of(ADVERSARY, path, text)?;
        if !Marks::of(text).adversary {
            let cause = "not an adversary, which has the field `adversary` and no `format`";
            return Err(Error::input(path, None, cause));
        }
        outline.format("adversary", FORMAT)?;
        let Stored { machines, ratio, jobs, stops, notes, .. } =
            serde_json::from_str(text).map_err(|error| outline.malformed(error))?;
        check_machines(machines).map_err(|error| outline.refuse("machines", error))?;
        let jobs = Jobs::from_runs(runs(jobs)).map_err(|error| outline.refuse("jobs", error))?;
        if jobs.count() == 0 {
            return Err(outline.refuse("jobs", "an adversary needs at least one job"));
        } else if jobs.count() / machines as u64 > MAX_ADVERSARY_LAYERS {
            let cause = format!("they are past the limit of {MAX_ADVERSARY_LAYERS} layers");
            return Err(outline.refuse("jobs", cause));
        } else if stops.len().saturating_mul(jobs.runs().len()) > MAX_STOPS_TIMES_RUNS {
            let cause = format!("stops times runs are past the limit of {MAX_STOPS_TIMES_RUNS}");
            return Err(outline.refuse("stops", cause));
        }
        let stop = |StoredStop { jobs, packing }| Stop {
            jobs,
            packing: Packing::new(packing.into_iter().map(runs).collect()),
        };
        Ok(Self { machines, ratio, jobs, stops: stops.into_iter().map(stop).collect(), notes })
    }
}

impl CheckedAdversary {
    /// The best adversary for this number of machines that ships with this crate, if one does.
    pub fn shipped(machines: usize) -> Option<Self> {
        let (_, text) = SHIPPED.iter().find(|&&(m, _)| m == machines)?;
        let adversary = text.parse::<Adversary>().and_then(Adversary::verify).ok()?;
        Some(adversary).filter(|adversary| adversary.machines() == machines)
    }

    pub(crate) fn with_note(mut self, name: &str, value: Option<impl Into<Value>>) -> Self {
        self.notes_mut().extend(value.map(|value| (name.to_owned(), value.into())));
        self
    }
}

impl std::str::FromStr for Adversary {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Path::new("the text"), text)
    }
}

/// The text of its file: one field a line, and then one stop a line.
impl fmt::Display for Adversary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let stop = |Stop { jobs, packing }: &Stop| {
            format!("  {{\"jobs\": {jobs},{}}}", &field("packing", packing)[1..])
        };
        let stops: Vec<String> = self.stops.iter().map(stop).collect();
        let mut fields = vec![
            field("adversary", &FORMAT),
            field("machines", &self.machines),
            field("ratio", &self.ratio),
        ];
        fields.extend(self.notes.iter().map(|(name, value)| field(name, value)));
        fields.push(field("jobs", &self.jobs.runs()));
        fields.push(format!("  \"stops\": [\n  {}\n  ]", stops.join(",\n  ")));
        writeln!(out, "{{\n{}\n}}", fields.join(",\n"))
    }
}
