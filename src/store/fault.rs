//! What is wrong in a file, and where.

use crate::check::Error;
use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use std::io;
use std::path::Path;

impl Error {
    /// For `map_err`: names the file in an I/O error.
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    /// An [`Error::Input`].
    pub fn input(path: &Path, line: Option<u64>, cause: impl ToString) -> Self {
        Self::Input { path: path.to_owned(), line, cause: cause.to_string() }
    }
}

/// An [`Error::Input`] that does not know its file yet.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: Option<u64>,
    pub cause: String,
}

impl Fault {
    pub fn at(line: u64, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    pub fn whole(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::input(path, self.line, self.cause)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::whole(error)
    }
}

/// A piece of a file, short and safe to print on a terminal.
pub(super) fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = decode(&bytes[..bytes.len().min(4 * LONGEST + 4)]);
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let start: String = text.chars().take(LONGEST).map(escape).collect();
    format!("`{start}{}`", if text.chars().count() > LONGEST { "..." } else { "" })
}

/// UTF-8 if it is valid, and otherwise the commonest code page.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The line on which `part`, a slice of `text`, starts.
pub(super) fn line_of(text: &str, part: &str) -> u64 {
    let offset = part.as_ptr() as usize - text.as_ptr() as usize;
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset]).count() as u64
}

/// A parser's complaint, with the line apart.
pub(super) fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let line = error.line().max(1);
    let row = text.split('\n').nth(line - 1).unwrap_or_default().as_bytes();
    let rest = row.get(error.column().saturating_sub(1)..).filter(|_| error.is_syntax());
    let place = rest.map(|rest| format!(", at {}", shown(rest))).unwrap_or_default();
    Fault::at(line as u64, format!("{cause:.200} (column {}{place})", error.column()))
}
