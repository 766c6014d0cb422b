//! Commands printed for the user to paste.

use super::finding::Finding;
use crate::check::{
    Adversary, Bound, CheckedAdversary, CheckedWitness, FailingJobs, Fraction, Witness,
};
use crate::store::SavedEstimate;
use crate::subject::Algorithm;
use std::path::Path;

impl CheckedWitness {
    /// Notes this release, and the words of the command that makes the witness again, if any does.
    #[must_use]
    pub fn made_by(self, command: Option<&[String]>) -> Self {
        self.with_note("command", command.map(line))
            .with_note("version", Some(env!("CARGO_PKG_VERSION")))
    }
}

impl Witness {
    /// The command that checks this witness once it is saved at `path`, and tests `claim`. `None`
    /// for a Rust scheduler, which only the library can run.
    pub fn replay_command(&self, path: &Path, claim: Option<Fraction>) -> Option<String> {
        replay_line((self.algorithm(), self.against()), path, claim)
    }
}

impl Finding {
    /// The command that reaches this verdict again, once the witness is saved at `path`.
    pub fn replay_command(&self, path: &Path) -> Option<String> {
        let claim = self.bound().filter(|bound| matches!(bound, Bound::Claimed(_)));
        self.witness.replay_command(path, claim.map(|claim| claim.ratio()))
    }
}

impl SavedEstimate {
    /// The command that measures it again once it is saved at `path`. `None` for a Rust scheduler.
    pub fn replay_command(&self, path: &Path) -> Option<String> {
        replay_line((self.algorithm(), None), path, None)
    }
}

impl CheckedAdversary {
    pub(crate) fn made_by(self, command: Option<&[String]>) -> Self {
        self.with_note("command", command.map(line))
            .with_note("version", Some(env!("CARGO_PKG_VERSION")))
    }
}

impl Adversary {
    /// The command that checks an adversary that is saved at `path`.
    pub fn replay_command(path: &Path) -> String {
        line(&replay_words(path))
    }
}

impl FailingJobs {
    /// The command that sends these jobs to `algorithm` again: from the file `saved`, if there is one.
    #[doc(hidden)]
    pub fn command(&self, algorithm: &Algorithm, saved: Option<&Path>) -> String {
        let file = saved.map_or("-".into(), as_argument);
        let mut words =
            Vec::from(["ratiohunt", "eval", &file, "--alg", algorithm.name()].map(String::from));
        words.extend(algorithm.flags());
        if saved.is_some() {
            return line(&words);
        }
        let text = self
            .file_text(algorithm.model())
            .replace("\n  ", "")
            .replace('\n', "")
            .replace("\": ", "\":");
        format!("echo {} | {}", quote(&text), line(&words))
    }
}

fn replay_line(
    (algorithm, rival): (&str, Option<&str>),
    path: &Path,
    claim: Option<Fraction>,
) -> Option<String> {
    let mut words = replay_words(path);
    for (flag, name) in [("--alg", algorithm)].into_iter().chain(rival.map(|it| ("--against", it)))
    {
        if name.parse::<Algorithm>().ok()?.is_program() {
            words.extend([flag.into(), name.into()]);
        }
    }
    words.extend(claim.into_iter().flat_map(|claim| ["--claim".into(), claim.to_string()]));
    Some(line(&words))
}

fn replay_words(path: &Path) -> Vec<String> {
    vec!["ratiohunt".into(), "replay".into(), as_argument(path)]
}

fn as_argument(path: &Path) -> String {
    let path = path.to_string_lossy();
    if path.starts_with('-') { format!("./{path}") } else { path.into_owned() }
}

pub(super) fn line(words: &[String]) -> String {
    words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ")
}

/// `text` as one word of a POSIX shell command.
fn quote(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./:,=".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.to_owned();
    }
    // Quoting fails only on a NUL, which no argument can hold.
    shlex::try_quote(&text.replace('\0', "")).map(String::from).unwrap_or_default()
}
