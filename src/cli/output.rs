//! Results go to standard output, as text or JSON; everything else goes to standard error.

use crate::{Error, Result};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy)]
pub(super) struct Output {
    pub json: bool,
}

impl Output {
    /// Prints the result in the form that the user asked for.
    pub fn result(self, text: impl Display, json: &impl serde::Serialize) -> Result<()> {
        match self.json {
            true => print(serde_json::to_string(json).expect("plain data is valid JSON")),
            false => print(text),
        }
    }

    /// Prints a line that only the text form has.
    pub fn text(self, line: impl Display) -> Result<()> {
        if self.json { Ok(()) } else { print(line) }
    }
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(line: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(Error::io(Path::new("standard output"))),
    }
}

pub(super) fn note(line: impl Display) {
    writeln!(io::stderr().lock(), "{line}").ok();
}

/// Reports a file that a command had to pass over, and returns the same as JSON.
pub(super) fn note_failure(file: &Path, error: &Error) -> serde_json::Value {
    note(format_args!("FAILED  {}", error.at(file)));
    let claim = if let Error::Mismatch { claim, .. } = error { Some(claim) } else { None };
    serde_json::json!({"error": error.at(file), "claim": claim})
}
