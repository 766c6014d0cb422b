//! The library's errors as Python's exceptions.

use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use ratiohunt::{Error, Jobs};

create_exception!(ratiohunt, SchedulerError, PyRuntimeError, "A scheduler broke the rules.");
create_exception!(ratiohunt, CheckError, PyValueError, "A file states something untrue.");
create_exception!(
    ratiohunt,
    UndecidedError,
    PyValueError,
    "A test could not have failed, or could not tell."
);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Failed { source, .. }
        | Error::FailedOnList { source, .. }
        | Error::Model(source) => source
            .downcast()
            .map_or_else(|other| SchedulerError::new_err(other.to_string()), |e| *e),
        Error::Scheduler(cause) => SchedulerError::new_err(cause),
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

/// Adds to a scheduler's exception the jobs that it was sent.
pub fn blamed(py: Python, error: PyErr, machines: usize, jobs: &Jobs) -> PyErr {
    let arguments = (error.value(py), machines, crate::results::pairs(jobs.runs()));
    // Failing to add a note must not hide the exception itself.
    py.import("ratiohunt._text").and_then(|text| text.call_method1("blame", arguments)).ok();
    error
}

/// A scheduler's answer as a machine. Any integer type will do.
pub fn machine_of(answer: &Bound<PyAny>, machines: usize) -> PyResult<usize> {
    match answer.extract::<usize>() {
        Ok(machine) if machine < machines => Ok(machine),
        _ => Err(SchedulerError::new_err(format!(
            "the scheduler answered {}, but a machine is an integer from 0 to {}",
            answer.repr()?,
            machines - 1
        ))),
    }
}
