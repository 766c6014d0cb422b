//! The scheduler under test, whether a spec or Python code.

use crate::batch::Batch;
use crate::errors::raised;
use crate::model::{Facts, Model};
use crate::online::{Code, Sequence};
use crate::probe::can_fork;
use crate::threads::{Progress, aside_with, here};
use pyo3::prelude::*;
use pyo3::types::PyType;
use ratiohunt::{Accepts, Algorithm, Budget, Error};
use std::ffi::c_ulong;
use std::sync::Arc;
use std::sync::atomic::Ordering;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Limits {
    min_size: Option<u64>,
    max_size: Option<u64>,
    min_jobs: Option<u64>,
    max_jobs: Option<u64>,
    jobs_multiple_of: Option<u64>,
    no_empty_machine: bool,
    /// The only number of machines.
    machines: Option<usize>,
}

impl From<Limits> for Accepts {
    fn from(limits: Limits) -> Self {
        let mut accepts = Self::default();
        accepts.min_size = limits.min_size.unwrap_or(accepts.min_size);
        accepts.max_size = limits.max_size.unwrap_or(accepts.max_size);
        accepts.min_jobs = limits.min_jobs.unwrap_or(accepts.min_jobs);
        accepts.max_jobs = limits.max_jobs.unwrap_or(accepts.max_jobs);
        accepts.jobs_multiple_of = limits.jobs_multiple_of.unwrap_or(accepts.jobs_multiple_of);
        (accepts.no_empty_machine, accepts.machines) = (limits.no_empty_machine, limits.machines);
        accepts
    }
}

#[pyclass(frozen, module = "ratiohunt._native")]
pub struct Subject {
    pub algorithm: Algorithm,
    pub code: Option<Arc<Code>>,
    pub is_random: bool,
    /// Whether the scheduler or its model is Python code.
    pub calls_python: bool,
    accepts: Accepts,
}

#[pymethods]
impl Subject {
    #[staticmethod]
    fn spec(spec: &str, is_random: bool, limits: Limits) -> PyResult<Self> {
        Self::new(spec.parse().map_err(raised)?, None, is_random, limits)
    }

    #[staticmethod]
    fn code(
        name: String,
        start: Py<PyAny>,
        copy: Option<Py<PyAny>>,
        is_batch: bool,
        is_random: bool,

        limits: Limits,
    ) -> PyResult<Self> {
        let (usage, crossings) = Default::default();
        let code = Arc::new(Code { name, start, copy, usage, crossings });
        let algorithm = match is_batch {
            true => Algorithm::batch(Batch(code.clone(), Facts::default())),
            false => Algorithm::fallible(Sequence::new(code.clone(), false)),
        };
        Self::new(algorithm, Some(code), is_random, limits)
    }

    fn under(&self, model: &Model) -> PyResult<Self> {
        let algorithm = self.algorithm.clone().under(model.rules.clone()).map_err(raised)?;
        let calls_python = self.calls_python || model.calls_python;
        Ok(Self { algorithm, calls_python, code: self.code.clone(), ..*self })
    }

    /// A number for the call of the user's code that is under way, if one is.
    #[getter]
    fn call_under_way(&self) -> Option<u64> {
        let crossings = self.code.as_ref()?.crossings.load(Ordering::Relaxed);
        (crossings % 2 == 1).then_some(crossings)
    }

    /// Raises an exception of this type in `thread`, if that call is still under way.
    fn interrupt(&self, call: u64, thread: c_ulong, exception: &Bound<PyType>) {
        if self.call_under_way() == Some(call) {
            // SAFETY: the GIL is held, and `exception` is a live object.
            unsafe { pyo3::ffi::PyThreadState_SetAsyncExc(thread as _, exception.as_ptr()) };
        }
    }
}

impl Subject {
    fn new(
        algorithm: Algorithm,
        code: Option<Arc<Code>>,
        is_random: bool,
        limits: Limits,
    ) -> PyResult<Self> {
        let accepts = limits.into();
        let algorithm = algorithm.accepting(accepts).map_err(raised)?;
        let algorithm = if is_random { algorithm.random() } else { algorithm };
        Ok(Self { algorithm, calls_python: code.is_some(), code, is_random, accepts })
    }

    /// The algorithm for work that clones sequences, in the quickest form that suits the code.
    /// `probed` gets the jobs that it took to find that out.
    pub fn for_search(
        &self,
        py: Python,
        machines: usize,
        probed: &mut Vec<u64>,
    ) -> PyResult<Algorithm> {
        self.algorithm.check_machines(machines).map_err(raised)?;
        let is_forked =
            !self.is_random && !self.algorithm.is_offline() && self.algorithm.model().is_plain();
        let Some(code) = self.code.as_ref().filter(|_| is_forked) else {
            return Ok(self.algorithm.clone());
        };
        let forks = here(py, &Progress::default(), |_, _| {
            Ok(can_fork(code, machines, self.accepts, probed))
        })??;
        let algorithm = Algorithm::fallible(Sequence::new(code.clone(), forks));
        algorithm.accepting(self.accepts).map_err(raised)
    }

    /// Runs work that may call this scheduler.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(Budget, &mut dyn FnMut()) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.run_with(py, &Progress::default(), work)
    }

    pub fn run_with<T: Send + 'static>(
        &self,
        py: Python,
        progress: &Progress,
        work: impl FnOnce(Budget, &mut dyn FnMut()) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        match self.calls_python {
            true => here(py, progress, work),
            false => aside_with(py, progress, |stop| work(stop, &mut || {})),
        }
    }
}
