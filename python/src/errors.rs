//! The library's errors as Python's exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use ratiohunt::{Error, Jobs, Located, not_deterministic};

create_exception!(ratiohunt, SchedulerError, PyRuntimeError, "A scheduler broke the rules.");
create_exception!(ratiohunt, CheckError, PyValueError, "A file states something untrue.");
create_exception!(
    ratiohunt,
    UndecidedError,
    PyValueError,
    "A test could not have failed, or could not tell."
);
create_exception!(ratiohunt, Skip, PyException, "The scheduler does not take these jobs.");
create_exception!(
    ratiohunt,
    Failure,
    PyException,
    "A scheduler's error, and what the search knows of it."
);

/// What the library takes as a scheduler's own error.
pub type Own = Box<dyn std::error::Error + Send + Sync>;

/// Ctrl-C and its like are no fault of the scheduler. `threads` keeps them, and raises them.
pub fn own(error: PyErr) -> Own {
    Python::attach(|py| match error {
        _ if error.is_instance_of::<Skip>(py) => Error::Skipped.into(),
        _ if error.is_instance_of::<PyException>(py) => match place_of(py, &error) {
            Ok(Some(place)) => Located { error: error.into(), place }.into(),
            _ => error.into(),
        },
        _ => Error::Interrupted.into(),
    })
}

fn place_of(py: Python, error: &PyErr) -> PyResult<Option<String>> {
    py.import("ratiohunt._crashes")?.call_method1("place_of", (error.clone_ref(py),))?.extract()
}

/// Any way of leaving a scheduler, but Ctrl-C and its like, as an `Exception`.
pub fn as_crash(py: Python, error: PyErr) -> PyErr {
    let crashes = py.import("ratiohunt._crashes");
    crashes
        .and_then(|it| it.call_method1("as_crash", (error.clone_ref(py),)))
        .map_or(error, PyErr::from_value)
}

/// The error for two `answers` to the same jobs.
pub fn changed_answer(jobs: &Jobs, machines: usize, answers: [String; 2]) -> PyErr {
    SchedulerError::new_err(format!("the scheduler {}", not_deterministic(jobs, machines, answers)))
}

pub fn is_skip(error: &PyErr) -> bool {
    Python::attach(|py| error.is_instance_of::<Skip>(py))
}

/// Fails if the answer is the word `skip`.
pub fn unless_skipped<'py>(answer: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    match answer.cast::<PyString>().is_ok_and(|word| word == "skip") {
        true => Err(Skip::new_err(())),
        false => Ok(answer),
    }
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Failed { source, .. }
        | Error::FailedOnList { source, .. }
        | Error::Model(source) => own_exception(source),
        Error::Rival { ref source, .. } if matches!(**source, Error::Scheduler(_)) => {
            SchedulerError::new_err(error.to_string())
        }
        Error::Rival { name, source } => noted(raised(*source), "blame_rival", &name),
        Error::FailedOnCase { case, source } => noted(own_exception(source), "blame_case", &case),
        Error::Scheduler(cause) => SchedulerError::new_err(cause),
        Error::Failure(failure) => {
            let ratiohunt::FailingJobs { cause, jobs, machines, speeds, notes, .. } = *failure;
            Python::attach(|py| match crate::records::runs(py, &jobs) {
                Ok(runs) => Failure::new_err((
                    raised(cause).into_value(py),
                    machines,
                    runs.unbind(),
                    speeds,
                    notes,
                )),
                Err(error) => error,
            })
        }
        Error::Skipped => UndecidedError::new_err(error.to_string()),
        Error::Undecided(cause) => UndecidedError::new_err(cause),
        Error::Mismatch { .. } => CheckError::new_err(error.to_string()),
        Error::Io { ref path, ref source } => match source.raw_os_error() {
            Some(code) => {
                PyOSError::new_err((code, source.kind().to_string(), path.as_os_str().to_owned()))
            }
            None => std::io::Error::new(source.kind(), error.to_string()).into(),
        },
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The exception that the user's code raised, or the library's word on what that code gave.
fn own_exception(source: Own) -> PyErr {
    let source = source.downcast().map_or_else(|bare| bare, |it: Box<Located>| it.error);
    match source.downcast::<Error>() {
        Ok(error) => raised(*error),
        Err(source) => {
            source.downcast().map_or_else(|it| SchedulerError::new_err(it.to_string()), |it| *it)
        }
    }
}

/// Has this function of `_text` add a note. Failing to must not hide the exception itself.
fn noted(error: PyErr, function: &str, text: &str) -> PyErr {
    Python::attach(|py| {
        py.import("ratiohunt._text")
            .and_then(|it| it.call_method1(function, (error.value(py), text)))
            .ok();
    });
    error
}

/// Adds to a scheduler's exception the jobs that it was sent.
pub fn blamed(py: Python, error: PyErr, machines: usize, jobs: &Jobs) -> PyErr {
    if is_skip(&error) {
        return error;
    }
    let error = as_crash(py, error);
    let blame = |runs| {
        py.import("ratiohunt._text")?.call_method1("blame", (error.value(py), machines, runs))
    };
    // Failing to add a note must not hide the exception itself.
    crate::records::runs(py, jobs).and_then(blame).ok();
    error
}

/// A scheduler's answer as a machine. Any integer type will do.
pub fn machine_of(answer: &Bound<PyAny>, machines: usize) -> PyResult<usize> {
    match answer.extract::<usize>() {
        Ok(machine) if machine < machines => Ok(machine),
        _ => {
            let (shown, last) = (answer.repr()?, machines - 1);
            let hint = match answer.is_instance_of::<pyo3::types::PyList>() {
                true => "; if it takes the whole list of jobs, pass it as batch(split)",
                false => "",
            };
            Err(SchedulerError::new_err(format!(
                "the scheduler answered {shown}, but a machine is an integer from 0 to {last}{hint}"
            )))
        }
    }
}
