//! A statistical result as text, and as a file. It has no `format`, so no reader takes it for a witness.

use super::fields::{AnyRuns, any_runs, field};
use super::files::{read_text, write_atomically};
use super::kind::Marks;
use super::modelled_file::{self, model_fields, parse_model};
use super::outline::{ESTIMATE, Outline};
use crate::check::{Error, Fraction, Jobs, Model, Packing, Result, check_machines};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

const FORMAT: u64 = 1;
const REFERENCE: &str = "reference";
pub(crate) const MAX_TRIALS: u64 = 10_000_000;

/// Jobs, a packing, and what some runs of a randomized scheduler are said to have shown on them.
/// Only new runs, in a [`Replay`](crate::Replay), can bear it out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedEstimate {
    pub(crate) algorithm: String,
    pub(crate) machines: usize,
    pub(crate) model: Model,
    pub(crate) jobs: Jobs,
    pub(crate) packing: Packing,
    pub(crate) trials: u64,
    pub(crate) ratio_low: Fraction,
    pub(crate) claim: Option<Fraction>,
    pub(crate) notes: BTreeMap<String, Value>,
}

#[derive(serde::Deserialize)]
struct Stored {
    #[serde(rename = "statistical")]
    _format: u64,
    algorithm: String,
    machines: usize,
    jobs: AnyRuns,
    packing: Vec<AnyRuns>,
    trials: u64,
    ratio_low: Fraction,
    claim: Option<Fraction>,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

impl SavedEstimate {
    /// Reads the file of an estimate.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &read_text(path.as_ref())?)
    }

    /// Writes the file in one step: a kill leaves either the old content or the new.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_string().as_bytes())
    }

    /// The name of the scheduler.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// The number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// What the runs and the packing respect, and what is measured.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The jobs, which are the same in every run.
    pub fn jobs(&self) -> &Jobs {
        &self.jobs
    }

    /// Their packing.
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// The mean ratio that it states, or its confidence bound if it states none.
    pub fn ratio(&self) -> Fraction {
        let stated = self.notes.get("ratio").and_then(|ratio| ratio.as_str()?.parse().ok());
        stated.unwrap_or(self.ratio_low).max(self.ratio_low)
    }

    /// The 99.9% lower confidence bound that it states.
    pub fn ratio_low(&self) -> Fraction {
        self.ratio_low
    }

    /// The claim that was under test when it was saved.
    pub fn claim(&self) -> Option<Fraction> {
        self.claim
    }

    /// Fails unless the file is about this scheduler, model and machines, and its packing is sound.
    pub(crate) fn read_for(
        path: &Path,
        (algorithm, model): (&str, &Model),
        machines: usize,
    ) -> Result<Self> {
        let saved = Self::read(path)?;
        if (saved.algorithm(), saved.model.as_asked(), saved.machines)
            != (algorithm, model.as_asked(), machines)
        {
            let cause = format!(
                "it is about {} on {} machines",
                saved.model.label(&saved.algorithm),
                saved.machines
            );
            return Err(Error::input(path, None, cause));
        }
        saved
            .packing
            .check(&saved.jobs, machines)
            .map_err(|error| Error::input(path, None, error))?;
        Ok(saved)
    }

    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        let outline = Outline::of(ESTIMATE, path, text)?;
        if !Marks::of(text).statistical {
            let cause = "not an estimate, which has the field `statistical` and no `format`";
            return Err(Error::input(path, None, cause));
        }
        let format = outline.format("statistical", modelled_file::FORMAT)?;
        let Stored {
            algorithm, machines, jobs, packing, trials, ratio_low, claim, mut notes, ..
        } = serde_json::from_str(text).map_err(|error| outline.malformed(error))?;
        check_machines(machines).map_err(|error| outline.refuse("machines", error))?;
        if !(1..=MAX_TRIALS).contains(&trials) {
            return Err(outline.refuse("trials", format!("there must be from 1 to {MAX_TRIALS}")));
        }
        let jobs = match format {
            FORMAT => Jobs::from_runs(any_runs(jobs)),
            _ => Jobs::with_zeros(any_runs(jobs)),
        };
        let jobs = jobs.map_err(|error| outline.refuse("jobs", error))?;
        if jobs.total() == 0 {
            return Err(outline.refuse("jobs", "there must be at least one, with a positive size"));
        }
        let mut packing = Packing::new(packing.into_iter().map(any_runs).collect());
        let model = match (format != FORMAT).then(|| notes.remove("model").unwrap_or_default()) {
            Some(model) => parse_model(&outline, model, machines, &mut notes)?,
            None if notes.contains_key("model") => {
                return Err(outline.refuse(
                    "model",
                    "format 1 is for identical machines; a model needs format 2",
                ));
            }
            None => Model::default(),
        };
        // It can only say which of equal jobs goes where. One that does not fit the packing is ignored.
        let stated =
            notes.remove(REFERENCE).and_then(|it| serde_json::from_value::<Vec<usize>>(it).ok());
        let lists = packing.machines().len();
        let ordered = stated.filter(|it| it.iter().all(|&machine| machine < lists));
        let ordered = ordered.map(|it| Packing::under(&model, jobs.sizes(), &it, lists));
        packing = ordered.filter(|ordered| *ordered == packing).unwrap_or(packing);
        Ok(Self { algorithm, machines, model, jobs, packing, trials, ratio_low, claim, notes })
    }
}

impl std::str::FromStr for SavedEstimate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Path::new("the text"), text)
    }
}

/// The text of its file.
impl fmt::Display for SavedEstimate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let is_plain = self.model.is_plain() && !self.jobs.has_zero();
        let mut fields = vec![
            field("statistical", &if is_plain { FORMAT } else { modelled_file::FORMAT }),
            field("algorithm", &self.algorithm),
            field("machines", &self.machines),
            field("trials", &self.trials),
            field("ratio_low", &self.ratio_low),
        ];
        fields.extend(model_fields(&self.model).filter(|_| !is_plain));
        fields.extend(self.claim.map(|claim| field("claim", &claim)));
        fields.extend(self.notes.iter().map(|(name, value)| field(name, value)));
        fields.extend([field("jobs", &self.jobs.runs()), field("packing", &self.packing)]);
        fields.extend(self.packing.remembered_schedule().map(|it| field(REFERENCE, &it)));
        writeln!(out, "{{\n{}\n}}", fields.join(",\n"))
    }
}
