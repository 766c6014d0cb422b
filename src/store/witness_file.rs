//! A witness as text, and as a file.

use super::fields::field;
use super::files::{read_text, write_atomically};
use super::modelled_file::{self, model_fields};
use super::outline::{Outline, WITNESS};
use super::records_file;
use crate::check::{Error, Flaw, Result, Witness};
use std::fmt;
use std::path::Path;

const FORMAT: u64 = 1;
const ADVERSARY_IS_NO_WITNESS: &str =
    "it is an adversary; `eval --out` plays it against an algorithm, and saves a witness";

impl Witness {
    /// Reads a witness file. Its claims are unchecked until [`Witness::verify`] accepts them.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &read_text(path.as_ref())?)
    }

    /// Writes the file in one step: a kill leaves either the old content or the new.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_string().as_bytes())
    }

    /// `check` does the reading. This refuses early what is too large, and finds a flaw's line.
    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        let outline = Outline::of(WITNESS, path, text)?;
        if outline.field("format").is_none() {
            let cause = match outline.field("certificate") {
                Some(_) => {
                    "it is a certificate, which holds a proof and no jobs; `replay` checks it"
                }
                None if outline.field("adversary").is_some() => ADVERSARY_IS_NO_WITNESS,
                None if outline.field("failing_jobs").is_some() => {
                    "it holds the jobs on which a scheduler failed; `eval` sends them again"
                }
                None if outline.field("own_problem").is_some() => {
                    "it is a case of a problem of your own, which only that problem's code can check"
                }
                None if outline.field("statistical").is_some() => {
                    "it is an estimate, which is statistical; `replay` measures it again"
                }
                None => {
                    "not a witness: it has no `format`; if it lists jobs, `eval --out` makes one"
                }
            };
            return Err(Error::input(path, None, cause));
        }
        match outline.format("format", records_file::FORMAT)? {
            modelled_file::FORMAT => return modelled_file::parse_witness(&outline, text),
            records_file::FORMAT => return records_file::parse_witness(&outline, text),
            _ => {}
        }
        Self::from_json(text).map_err(|flaw| match flaw {
            Flaw::Json(error) => outline.malformed(error),
            Flaw::Field(name, cause) => outline.refuse(name, cause),
        })
    }
}

impl std::str::FromStr for Witness {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Path::new("the text"), text)
    }
}

/// The text of its file: one field a line, with the long ones last, so that `head` shows what a
/// file claims.
impl fmt::Display for Witness {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let modelled = self.modelled.as_deref();
        let in_records = modelled.filter(|it| it.against.is_some() || self.jobs.has_fields());
        let format =
            in_records.map(|_| records_file::FORMAT).or(modelled.map(|_| modelled_file::FORMAT));
        let mut fields = vec![
            field("format", &format.unwrap_or(FORMAT)),
            field("algorithm", &self.algorithm),
            field("machines", &self.machines),
        ];
        fields.extend(in_records.into_iter().flat_map(records_file::problem_fields));
        match modelled {
            Some(it) => fields.extend(model_fields(&it.model).chain([field("ratio", &it.ratio)])),
            None => fields.extend([
                field("alg_makespan", &self.alg_makespan),
                field("packing_makespan", &self.packing_makespan),
            ]),
        }
        fields.extend(self.notes.iter().map(|(name, value)| field(name, value)));
        let jobs = || field("jobs", &self.jobs.runs());
        match (in_records, modelled) {
            (Some(it), _) => fields.extend(records_file::long_fields(self, it)),
            (_, Some(it)) => fields.extend([
                jobs(),
                field("schedule", &it.schedule),
                field("reference", &it.reference),
            ]),
            _ => fields.extend([jobs(), field("packing", &self.packing)]),
        }
        writeln!(out, "{{\n{}\n}}", fields.join(",\n"))
    }
}
