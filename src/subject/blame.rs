//! Ties a scheduler's crash or wrong answer to the jobs that it was sent.

use super::algorithm::{Algorithm, Source};
use crate::check::{Error, FailingJobs, JobList, Jobs, Result};
use std::any::Any;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

const NUMBERS_SHOWN: usize = 60;

/// What the scheduler was sent: the jobs, the machines, and any speeds that were chosen.
pub(super) type Sent = (Jobs, usize, Option<Vec<u64>>);

/// A scheduler's own error, with its type and the line that raised it. Shrinking keeps to those.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
#[allow(missing_docs)]
pub struct Located {
    pub error: Box<dyn std::error::Error + Send + Sync>,
    pub place: String,
}

impl Algorithm {
    /// Whether it is a program that has stopped answering. Each further try would take as long.
    pub(crate) fn has_hung(&self) -> bool {
        self.either(|one| matches!(one.source(), Source::Program(it) | Source::BatchProgram(it) if it.has_hung()))
    }

    /// Behind a gate, it turns a crash or a wrong answer into an [`Error::Failure`].
    #[inline]
    pub(super) fn blaming<T>(
        &self,
        sent: impl FnOnce() -> Sent,
        ask: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let can_fail = self.built_in().is_none() || self.accepts().no_empty_machine;
        if self.gate.is_none() || !can_fail {
            return ask().map_err(|error| self.attributed(error));
        }
        let (cause, is_panic) = match catch_unwind(AssertUnwindSafe(ask)) {
            Ok(Err(cause)) if cause.is_a_schedulers_fault() => (cause, false),
            Ok(outcome) => return outcome,
            Err(panic) => {
                (Error::Scheduler(format!("the scheduler panicked: {}", panic_text(&*panic))), true)
            }
        };
        let ((jobs, machines, speeds), cause, notes) = (sent(), self.attributed(cause), Vec::new());
        let failure =
            FailingJobs { cause, jobs, machines, speeds, notes, is_in_out: false, is_panic };
        Err(Error::Failure(failure.into()))
    }
}

pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let owned = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("with no message")
}

/// A scheduler's own error, as `wrap` has it, unless it skips the jobs or was interrupted.
pub(super) fn own_error(
    source: Box<dyn std::error::Error + Send + Sync>,
    wrap: impl FnOnce(Box<dyn std::error::Error + Send + Sync>) -> Error,
) -> Error {
    match source.downcast_ref() {
        Some(Error::Skipped) => Error::Skipped,
        Some(Error::Interrupted) => Error::Interrupted,
        _ => wrap(source),
    }
}

/// `fault` follows the scheduler's name, as in "picked machine 7".
pub(super) fn wrong_answer(who: &str, fault: &str, jobs: &JobList, answer: &[usize]) -> Error {
    let (jobs, answer) = (clipped_jobs(jobs), clipped_list(answer));
    Error::Scheduler(format!("{who} {fault}\n  the jobs: {jobs}\n  its answer: {answer}"))
}

pub(crate) fn clipped_jobs(jobs: &JobList) -> String {
    if jobs.has_fields() { clipped_list(&jobs.records()) } else { clipped_list(jobs) }
}

pub(crate) fn clipped_list(numbers: &[impl Debug]) -> String {
    match numbers.split_at_checked(NUMBERS_SHOWN).filter(|(_, rest)| !rest.is_empty()) {
        Some((shown, rest)) => format!("{shown:?} and {} more", rest.len()),
        None => format!("{numbers:?}"),
    }
}

/// The lines of a program's output, with nothing that could drive a terminal.
pub(super) fn printable(text: &str) -> String {
    let safe = |c: char| match c.is_control() && !matches!(c, '\n' | '\t') {
        true => c.escape_default().collect(),
        false => String::from(c),
    };
    text.replace("\r\n", "\n").chars().map(safe).collect()
}
