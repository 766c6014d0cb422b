//! The scheduler under test, whether a spec or Python code.

use crate::batch::Batch;
use crate::errors::raised;
use crate::model::{Facts, Model};
use crate::online::{Code, Sequence};
use crate::probe::can_fork;
use crate::records::{self, StatedField};
use crate::threads::{Progress, aside_with, here};
use pyo3::prelude::*;
use pyo3::types::PyType;
use ratiohunt::{Accepts, Algorithm, Budget, Error, Limits};
use std::ffi::c_ulong;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// The JSON of the [`Limits`], and the number of machines that they are for.
type StatedLimits = (String, usize);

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
    fn spec(spec: &str, is_random: bool, limits: StatedLimits) -> PyResult<Self> {
        Self::new(spec.parse().map_err(raised)?, None, is_random, limits)
    }

    #[staticmethod]
    fn code(
        name: String,
        start: Py<PyAny>,
        copy: Option<Py<PyAny>>,
        is_batch: bool,
        is_random: bool,

        limits: StatedLimits,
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

    fn with_fields(&self, fields: Vec<StatedField>) -> PyResult<Self> {
        let algorithm =
            self.algorithm.clone().with_fields(records::fields(fields)?).map_err(raised)?;
        Ok(Self { algorithm, code: self.code.clone(), ..*self })
    }

    fn against(&self, rival: &Self) -> PyResult<Self> {
        let algorithm = self.algorithm.clone().against(rival.algorithm.clone()).map_err(raised)?;
        let calls_python = self.calls_python || rival.calls_python;
        Ok(Self { algorithm, calls_python, code: self.code.clone(), ..*self })
    }

    /// How often its code has been called.
    #[getter]
    pub fn calls(&self) -> u64 {
        self.code.as_ref().map_or(0, |code| code.usage().calls)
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
        limits: StatedLimits,
    ) -> PyResult<Self> {
        let accepts = Limits::from_json(&limits.0).map_err(raised)?.on(limits.1);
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
            !self.is_random && !self.algorithm.is_offline() && self.algorithm.has_format_1();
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
