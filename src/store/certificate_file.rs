//! A certificate as text, and as a file.

use super::fault::syntax_fault;
use super::files::{read_text, write_atomically};
use crate::check::{Certificate, Error, Result};
use serde::de::IgnoredAny;
use std::fmt;
use std::path::Path;

#[derive(serde::Deserialize)]
struct Kind {
    certificate: u64,
    format: Option<IgnoredAny>,
}

/// The format number, if the text is meant to be a certificate. A witness may have any field.
fn format_of(text: &str) -> Option<u64> {
    let kind: Kind = serde_json::from_str(text).ok()?;
    kind.format.is_none().then_some(kind.certificate)
}

impl Certificate {
    /// Reads a certificate file. It proves nothing until [`Certificate::verify`] accepts it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &read_text(path.as_ref())?)
    }

    /// Writes the file in one step: a kill leaves either the old content or the new.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_string().as_bytes())
    }

    pub(super) fn parse(path: &Path, text: &str) -> Result<Self> {
        if let Some(other) = format_of(text).filter(|format| !Self::FORMATS.contains(format)) {
            let [first, last] = Self::FORMATS;
            let cause = format!("`certificate` is {other}; this release reads {first} and {last}");
            return Err(Error::input(path, None, cause));
        }
        serde_json::from_str(text).map(Self).map_err(|e| syntax_fault(text, &e).in_file(path))
    }
}

impl std::str::FromStr for Certificate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Path::new("the text"), text)
    }
}

/// The text of its file.
impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", serde_json::to_string(&self.0).expect("plain data is valid JSON"))
    }
}
