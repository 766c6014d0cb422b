//! Results go to standard output, as text or JSON; everything else goes to standard error.

use crate::{Error, Finding, Replayed, Result, Verdict};
use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

/// How a command ended. Of several outcomes, the last variant here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done,
    BadInput,
    /// A bound or claim is violated, or a file does not prove what it should.
    Refuted,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        if matches!(error, Error::Mismatch { .. }) { Self::Refuted } else { Self::BadInput }
    }
}

impl From<&Finding> for Status {
    fn from(finding: &Finding) -> Self {
        if finding.is_violation() { Self::Refuted } else { Self::Done }
    }
}

impl From<&Replayed> for Status {
    fn from(replayed: &Replayed) -> Self {
        match replayed {
            Replayed::Witness(finding) => finding.into(),
            Replayed::Estimate(estimate) => estimate.into(),
            Replayed::Certificate(_, Verdict::Undecided) => Self::Refuted,
            Replayed::Adversary(_, Verdict::Violated) => Self::Refuted,
            Replayed::Certificate(..) | Replayed::Adversary(..) => Self::Done,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Output {
    pub json: bool,
}

impl Output {
    /// Prints the result in the form that the user asked for, without holding its text in memory.
    pub fn result(self, text: impl Display, json: &impl serde::Serialize) -> Result<()> {
        print(|out| match self.json {
            true => serde_json::to_writer(&mut *out, json)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out)),
            false => writeln!(out, "{text}"),
        })
        .map(drop)
    }

    /// Prints a line that only the text form has.
    pub fn text(self, line: impl Display) -> Result<()> {
        if self.json { Ok(()) } else { print(|out| writeln!(out, "{line}")).map(drop) }
    }
}

/// Returns whether anyone still reads. A reader that has seen enough, such as `head`, is no error.
pub(super) fn print(
    write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
) -> Result<bool> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()).map_err(io::Error::downcast) {
        Ok(()) => Ok(true),
        Err(Ok(error)) => Err(error),
        Err(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(Err(source)) => Err(Error::Io { path: "standard output".into(), source }),
    }
}

pub(super) fn note(line: impl Display) {
    writeln!(io::stderr().lock(), "{line}").ok();
}

pub(super) fn warn(caveats: Vec<String>) {
    caveats.iter().for_each(|caveat| note(format_args!("warning: {caveat}")));
}

/// The message, with `file` in front unless it names a file already.
pub(super) fn in_file(file: &Path, error: &Error) -> String {
    match error {
        Error::Input { .. } | Error::Io { .. } => error.to_string(),
        _ => format!("{}: {error}", file.display()),
    }
}

/// Reports a file that a command had to pass over, and returns the same as JSON.
pub(super) fn note_failure(file: &Path, error: &Error) -> serde_json::Value {
    note(format_args!("FAILED  {}", in_file(file, error)));
    let claim = if let Error::Mismatch { claim, .. } = error { Some(claim) } else { None };
    serde_json::json!({"error": in_file(file, error), "claim": claim})
}
