//! What tells one fault from another, so that shrinking does not slip between them.

use crate::check::Error;
use crate::subject::Located;
use std::collections::BTreeSet;

#[derive(PartialEq, Debug)]
pub(crate) enum Symptom {
    /// The type of an exception, and where it was raised.
    Place(String),
    /// For an error that is only a message.
    Message { words: BTreeSet<String>, source_lines: BTreeSet<String> },
}

impl Symptom {
    pub fn of(cause: &Error) -> Self {
        let text = match cause {
            Error::Rival { source, .. } => return Self::of(source),
            Error::Failed { source, .. }
            | Error::FailedOnList { source, .. }
            | Error::FailedOnCase { source, .. } => match source.downcast_ref() {
                Some(Located { place, .. }) => return Self::Place(place.clone()),
                None => source.to_string(),
            },
            _ => cause.to_string(),
        };
        Self::Message { words: words(&text), source_lines: source_lines(&text) }
    }
}

/// Those of the first and the last unindented line, without the numbers, which change with the jobs.
fn words(text: &str) -> BTreeSet<String> {
    let mut lines = text.lines().filter(|line| !line.starts_with(' '));
    let lines = [lines.next(), lines.next_back()].into_iter().flatten();
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
    words.filter(|word| word.chars().all(char::is_alphabetic)).map(String::from).collect()
}

/// The places in a program's trace: Python's `File "a.py", line 7`, and the `a.rs:7` of most others.
fn source_lines(text: &str) -> BTreeSet<String> {
    let text = text.replace("\", line ", ":");
    let place = |word: &str| {
        let mut parts = word.rsplit('/').next()?.split(':');
        let (file, line) = (parts.next()?, parts.next()?.parse::<u32>().ok()?);
        let extension = file.rsplit_once('.').map_or(file, |parts| parts.1);
        extension
            .starts_with(|c: char| c.is_alphabetic() || c == '<')
            .then(|| format!("{file}:{line}"))
    };
    text.split(|c: char| c.is_whitespace() || "(),\"".contains(c)).filter_map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_gives_its_lines_and_no_other_numbers() {
        let trace = "  File \"/home/a.py\", line 7, in f\npanicked at src/main.rs:12:5:\n at X.y(X.java:3)\n12:30 1.5:2";
        assert!(source_lines(trace).iter().eq(["X.java:3", "a.py:7", "main.rs:12"]));
    }
}
