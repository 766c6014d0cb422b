//! A Python callable as an online scheduler.

use crate::errors::{Own, as_crash, blamed, changed_answer, machine_of, own, unless_skipped};
use crate::loads::LoadList;
use crate::model::Facts;
use crate::number::Traced;
use crate::recorder::{Shape, recording, with_recorder};
use crate::threads::attached;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};
use ratiohunt::{FallibleScheduler, Form, Jobs, Model, Tape};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A longer recording would take hundreds of megabytes.
const LONGEST_TAPE: usize = 2_000_000;
/// Recording is given up once failures outnumber successes by this.
const PATIENCE: u64 = 3;

/// The user's code, and what all its sequences share.
pub struct Code {
    pub name: String,
    /// Gives the callable for a new sequence.
    pub start: Py<PyAny>,
    /// Copies a callable with its state. Without it, a callable is taken to have none.
    pub copy: Option<Py<PyAny>>,
    pub records: bool,
    pub usage: Mutex<Usage>,
    /// Counts each entry into the code and each return, so it is odd while the code runs.
    pub crossings: AtomicU64,
}

#[derive(Default)]
pub struct Usage {
    pub calls: u64,
    pub recordings: u64,
    pub borne_out: Arc<AtomicU64>,
    failed_recordings: u64,
    /// Why the first recording that failed did so.
    pub fault: Option<String>,
    loads: LoadList,
}

impl Code {
    /// Enters the user's code, where the watchdog can see it. The GIL orders the counting.
    pub fn watched<T>(&self, call: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        let cross = || self.crossings.store(self.crossings.load(Relaxed) + 1, Relaxed);
        cross();
        let answer = call();
        cross();
        answer
    }

    pub fn usage(&self) -> MutexGuard<'_, Usage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The code, part-way through a sequence. The search clones it to try several next jobs.
#[derive(Clone)]
pub struct Sequence {
    code: Arc<Code>,
    /// Whether a clone may go on from a copy of the callable. Otherwise it starts again, and is sent
    /// its jobs again, which suits any state at all.
    forks: bool,
    callable: Option<Arc<Py<PyAny>>>,
    facts: Facts,
    sent: Vec<(u64, u64)>,
    /// The count of calls when it last made one.
    latest_call: u64,
}

impl Sequence {
    pub fn new(code: Arc<Code>, forks: bool) -> Self {
        Self {
            code,
            forks,
            callable: None,
            facts: Facts::default(),
            sent: Vec::new(),
            latest_call: 0,
        }
    }

    /// The callable, in the state that this sequence left it in.
    fn resume<'py>(&mut self, py: Python<'py>, loads: &[u64]) -> PyResult<Bound<'py, PyAny>> {
        let callable = match (&self.callable, &self.code.copy) {
            (Some(shared), Some(copy)) if self.forks && Arc::strong_count(shared) > 1 => {
                copy.bind(py).call1((shared.bind(py),))?
            }
            (Some(own), _) if self.forks || self.latest_call == self.code.usage().calls => {
                return Ok(own.bind(py).clone());
            }
            _ => self.replayed(py, loads)?,
        };
        self.callable = Some(Arc::new(callable.clone().unbind()));
        Ok(callable)
    }

    fn replayed<'py>(&mut self, py: Python<'py>, loads: &[u64]) -> PyResult<Bound<'py, PyAny>> {
        let (callable, mut again) = (
            self.code.watched(|| self.facts.start(self.code.start.bind(py)))?,
            vec![0; loads.len()],
        );
        for size in self.jobs().sizes() {
            let machine = self.ask(&callable, &again, size)?;
            again[machine] += size;
        }
        let answers = || [loads, &again].map(|loads| format!("loads of {loads:?}"));
        let changed =
            || changed_answer(&Vec::from_iter(self.jobs().sizes()), loads.len(), answers());
        if again == loads { Ok(callable) } else { Err(changed()) }
    }

    fn ask(&mut self, callable: &Bound<PyAny>, loads: &[u64], size: u64) -> PyResult<usize> {
        // Code that is all in C would never look.
        callable.py().check_signals()?;
        let mut usage = self.code.usage();
        usage.calls += 1;
        self.latest_call = usage.calls;
        let list = usage.loads.of(callable.py(), loads)?;
        drop(usage);
        machine_of(
            &unless_skipped(self.code.watched(|| callable.call1((list, size)))?)?,
            self.facts.open(loads.len()),
        )
    }

    fn place_attached(&mut self, py: Python, loads: &[u64], size: u64) -> PyResult<usize> {
        let callable = self.resume(py, loads);
        match self.sent.last_mut().filter(|run| run.0 == size) {
            Some(run) => run.1 += 1,
            None => self.sent.push((size, 1)),
        }
        let machine = callable.and_then(|callable| self.ask(&callable, loads, size));
        machine.map_err(|error| blamed(py, error, loads.len(), &self.jobs()))
    }

    fn jobs(&self) -> Jobs {
        Jobs::with_zeros(self.sent.iter().copied()).unwrap_or_default()
    }

    pub fn send(&mut self, loads: &[u64], size: u64) -> PyResult<usize> {
        attached(|py| self.place_attached(py, loads, size))
    }

    /// Sends the jobs of the tape that is recording. Returns whether all of them fitted on it.
    fn send_traced(&self, callable: &Bound<PyAny>, machines: usize) -> PyResult<bool> {
        let (py, id) = (callable.py(), with_recorder(|recorder| recorder.id));
        let traced = |(value, form): (u64, Form)| {
            Traced::wrap(PyInt::new(py, value).into_any(), Shape::linear(form), id)
        };
        let load = |machine| traced(with_recorder(|recorder| recorder.tape.load(machine)));
        let mut loads = (0..machines).map(load).collect::<PyResult<Vec<_>>>()?;
        while let Some(job) = with_recorder(|recorder| recorder.tape.job()) {
            self.code.usage().calls += 1;
            let answer =
                self.code.watched(|| callable.call1((PyList::new(py, &loads)?, traced(job)?)))?;
            let machine = machine_of(&answer, machines)?;
            with_recorder(|recorder| recorder.tape.place(machine));
            if with_recorder(|it| it.fault.is_some() || it.tape.length() > LONGEST_TAPE) {
                return Ok(false);
            }
            loads[machine] = load(machine)?;
        }
        Ok(true)
    }

    fn record_attached(mut self, py: Python, mut tape: Tape) -> PyResult<Option<Tape>> {
        tape.borne_out = self.code.usage().borne_out.clone();
        let loads = tape.loads();
        let callable = self.resume(py, &loads)?;
        let (sent, recorder) = recording(tape, || self.send_traced(&callable, loads.len()));
        let fault = match sent.map_err(|error| as_crash(py, error)) {
            Err(error) if !error.is_instance_of::<PyException>(py) => return Err(error),
            _ if recorder.fault.is_some() => recorder.fault,
            Err(error) => Some(format!("on numbers that record, it raises {error}")),
            Ok(false) => Some("it makes too many comparisons to record".into()),
            Ok(true) => None,
        };
        let mut usage = self.code.usage();
        let Some(fault) = fault else {
            usage.recordings += 1;
            return Ok(Some(recorder.tape));
        };
        usage.failed_recordings += 1;
        usage.fault.get_or_insert(fault);
        Ok(None)
    }
}

impl FallibleScheduler for Sequence {
    type Error = Own;

    fn name(&self) -> String {
        self.code.name.clone()
    }

    fn learn_model(&mut self, model: &Model) {
        self.facts = Facts::of(model);
    }

    fn place(&mut self, loads: &[u64], size: u64) -> Result<usize, Own> {
        self.send(loads, size).map_err(own)
    }

    fn record(self, tape: Tape) -> Result<Option<Tape>, Own> {
        let usage = self.code.usage();
        let is_worth_trying = usage.failed_recordings < usage.recordings + PATIENCE;
        drop(usage);
        match self.code.records && is_worth_trying {
            true => attached(|py| self.record_attached(py, tape)).map_err(own),
            false => Ok(None),
        }
    }
}
