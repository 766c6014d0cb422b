//! What a search does when the scheduler crashes, or gives a wrong answer.

use super::Search;
use crate::budget::Budget;
use crate::check::{Error, FailingJobs, Jobs, Result, listed};
use crate::hunt::driver::OutFile;
use crate::hunt::extremes::flags_that_rule_out;
use crate::hunt::shrink::shrink_failure;
use crate::subject::clipped_jobs;

const SHRINK_EVALUATIONS: u64 = 10_000;

impl Search {
    /// Sends these jobs. If the scheduler fails on them, the error is as that of a search.
    #[doc(hidden)]
    pub fn send(&self, jobs: &Jobs) -> Result<()> {
        let (sizes, machines) = (listed(jobs)?, self.settings.machines);
        self.shrinking_failures(|search| search.algorithm.assign(&sizes, machines).map(drop))
    }

    /// Does the work, with a search whose scheduler is behind a gate.
    pub(super) fn shrinking_failures<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let (algorithm, whole) = (self.algorithm.clone().gated(self.claim), self.settings.budget());
        match work(&Self { algorithm, ..self.clone() }) {
            Err(Error::Failure(failure)) => Err(self.explained(*failure, &whole)?),
            outcome => outcome,
        }
    }

    fn explained(&self, failure: FailingJobs, whole: &Budget) -> Result<Error> {
        let (asked, is_panic) = (self.settings.machines, failure.is_panic);
        let budget = self.settings.shrinking_with_rest_of(whole, SHRINK_EVALUATIONS);
        let advice =
            |it: &FailingJobs| flags_that_rule_out(&it.jobs, it.machines, self.algorithm.model());
        let unshrunk_advice = advice(&failure);
        let mut failure = match shrink_failure(&self.algorithm, failure, asked, &budget) {
            Err(cause) if is_panic && !self.reports_failures => panic!("{cause}"),
            Err(Error::Scheduler(message)) if self.algorithm.has_hung() => {
                return Ok(Error::Scheduler(with_notes(message, unshrunk_advice)));
            }
            outcome => outcome?,
        };
        let advice = advice(&failure);
        if !self.reports_failures {
            return Ok(without_jobs(failure, advice));
        }
        failure.notes.extend(advice);
        if let Some(path) = &self.settings.out {
            let text = failure.file_text(self.algorithm.model());
            // A file that cannot be written must not hide the failure.
            let saved = OutFile::new(path, |_| None).and_then(|out| out.save_failing_jobs(&text));
            failure.is_in_out = saved.is_ok();
            failure.notes.extend(saved.unwrap_or_else(|error| Some(format!("not saved: {error}"))));
        }
        Ok(Error::Failure(failure.into()))
    }
}

/// The bare cause, which names the jobs if it is a message.
fn without_jobs(
    FailingJobs { cause, jobs, machines, is_panic, .. }: FailingJobs,
    advice: Vec<String>,
) -> Error {
    let message = match cause {
        Error::Scheduler(message) => message,
        Error::Rival { ref source, .. } if matches!(**source, Error::Scheduler(_)) => {
            cause.to_string()
        }
        cause => return cause,
    };
    let jobs = clipped_jobs(&listed(&jobs).unwrap_or_default());
    let plural = if machines == 1 { "" } else { "s" };
    let message =
        format!("{message}\nit fails on these jobs, on {machines} machine{plural}: {jobs}");
    let message = with_notes(message, advice);
    assert!(!is_panic, "{message}");
    Error::Scheduler(message)
}

fn with_notes(message: String, notes: Vec<String>) -> String {
    notes.iter().fold(message, |message, note| format!("{message}\nnote: {note}"))
}
