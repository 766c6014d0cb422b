//! Job files as people save them. What a file leaves ambiguous is refused, or read with a note.

mod guess;
mod header;
mod json;
mod marks;
mod number;
mod options;
mod oracles;
mod outline;
mod pcmax;
mod sizes;
mod source;
mod swf;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod unit;

pub use options::{Comma, Format, ReadOptions};
pub use oracles::{fuzz_readers, fuzz_witness};
pub(crate) use outline::Outline;
pub use unit::Unit;

use crate::{Error, Jobs, Packing, Result, Witness};
use sizes::Sizes;
use source::Source;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// What a job file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JobFile {
    /// The jobs, as whole numbers of [`unit`](Self::unit).
    pub jobs: Jobs,
    /// What a size of 1 is in the file's own terms.
    pub unit: Unit,
    /// The number of machines, if the file states one.
    pub machines: Option<usize>,
    /// The algorithm that a witness names.
    pub algorithm: Option<String>,
    /// A witness's packing, unchecked until [`Packing::check`] accepts it.
    pub packing: Option<Packing>,
    /// What the user should know: what was skipped, rounded or assumed.
    pub notes: Vec<String>,
}

/// Reads jobs from a file in any [`Format`], gzipped or not. The path `-` is standard input.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("jobs.csv");
/// std::fs::write(&path, "task;seconds\nbuild;1,5\ntest;0,25\n").unwrap();
/// let file = ratiohunt::read_jobs(&path, &ratiohunt::ReadOptions::default())?;
/// assert_eq!(file.jobs.sizes().collect::<Vec<_>>(), [150, 25]);
/// assert_eq!(file.unit.text(file.jobs.total()), "1.75");
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn read_jobs(path: impl AsRef<Path>, options: &ReadOptions) -> Result<JobFile> {
    let (name, bytes) = open(path.as_ref())?;
    parse_jobs(name, bytes, options)
}

/// `path` only names the input, and hints at its format.
fn parse_jobs(path: &Path, bytes: impl Read, options: &ReadOptions) -> Result<JobFile> {
    let at_path = |fault: Fault| fault.in_file(path);
    let mut source = Source::new(bytes, options).map_err(at_path)?;
    let head = source.head().map_err(|error| at_path(error.into()))?;
    let file = match options.format.unwrap_or_else(|| guess::format(path, &head, options)) {
        Format::Text => text::read(&mut source, options),
        Format::Csv => table::read(source, None, options),
        Format::Tsv => table::read(source, Some(b'\t'), options),
        Format::Json => source.into_text().and_then(|text| json::read(&text, options)),
        Format::Swf => swf::read(&mut source),
        Format::Pcmax | Format::Frangioni => pcmax::read(&mut source, options),
        Format::Witness => {
            return Ok(Witness::parse(path, &source.into_text().map_err(at_path)?)?.into());
        }
    };
    file.map_err(at_path)
}

impl From<Witness> for JobFile {
    fn from(witness: Witness) -> Self {
        Self {
            jobs: witness.jobs().clone(),
            machines: Some(witness.machines()),
            algorithm: Some(witness.algorithm().to_owned()),
            packing: Some(witness.packing().clone()),
            ..Self::default()
        }
    }
}

/// A whole witness, certificate or plan: unpacked, decoded, and refused if it is too long.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let (name, bytes) = open(path)?;
    let text = Source::new(bytes, &ReadOptions::default()).and_then(Source::into_text);
    text.map_err(|fault| fault.in_file(name))
}

/// How messages name the file at `path`.
pub(crate) fn display_name(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

fn open(path: &Path) -> Result<(&Path, Box<dyn Read>)> {
    let bytes: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).map_err(Error::io(path))?),
    };
    Ok((display_name(path), bytes))
}

/// An [`Error::Input`] that does not know its file yet.
#[derive(Debug)]
struct Fault {
    line: Option<u64>,
    cause: String,
}

impl Fault {
    fn at(line: u64, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    fn whole(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    fn in_file(self, path: &Path) -> Error {
        Error::input(path, self.line, self.cause)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::whole(error)
    }
}

/// A piece of a file, short and safe to print on a terminal.
fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = source::decode(&bytes[..bytes.len().min(4 * LONGEST + 4)]);
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let start: String = text.chars().take(LONGEST).map(escape).collect();
    format!("`{start}{}`", if text.chars().count() > LONGEST { "..." } else { "" })
}
