//! A Python callable as an online scheduler.

use crate::errors::{Own, blamed, changed_answer, machine_of, own, unless_skipped};
use crate::loads::LoadList;
use crate::model::Facts;
use crate::threads::attached;
use pyo3::prelude::*;
use ratiohunt::{FallibleScheduler, Jobs, Model, Record};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The user's code, and what all its sequences share.
pub struct Code {
    pub name: String,
    /// Gives the callable for a new sequence.
    pub start: Py<PyAny>,
    /// Copies a callable with its state. Without it, a callable is taken to have none.
    pub copy: Option<Py<PyAny>>,

    pub usage: Mutex<Usage>,
    /// Counts each entry into the code and each return, so it is odd while the code runs.
    pub crossings: AtomicU64,
}

#[derive(Default)]
pub struct Usage {
    pub calls: u64,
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
    /// For jobs with fields: those sent so far, and the `_records.Placed` that holds their machines.
    records: Vec<Record>,
    placed: Option<Arc<Py<PyAny>>>,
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
            records: Vec::new(),
            placed: None,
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
        let changed = || changed_answer(&self.jobs(), loads.len(), answers());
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

    /// Such a sequence is always sent whole, so its callable is never copied or started again.
    fn ask_about_record(&mut self, py: Python, machines: usize, job: &Record) -> PyResult<usize> {
        py.check_signals()?;
        let (callable, placed) = match (&self.callable, &self.placed) {
            (Some(callable), Some(placed)) => (callable.bind(py).clone(), placed.bind(py).clone()),
            _ => {
                let placed = py.import("ratiohunt._records")?.call_method0("Placed")?;
                self.placed = Some(placed.clone().unbind().into());
                (self.resume(py, &[])?, placed)
            }
        };
        self.code.usage().calls += 1;
        let (job, shown) =
            (crate::records::object(py, job)?, placed.call_method1("shown", (machines,))?);
        let answer = self.code.watched(|| callable.call1((shown, &job)))?;
        let machine = machine_of(&unless_skipped(answer)?, self.facts.open(machines))?;
        placed.call_method1("add", (machine, job)).map(|_| machine)
    }

    fn jobs(&self) -> Jobs {
        Jobs::with_zeros(self.sent.iter().copied()).unwrap_or_default()
    }

    pub fn send(&mut self, loads: &[u64], size: u64) -> PyResult<usize> {
        attached(|py| self.place_attached(py, loads, size))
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

    fn place_record(&mut self, loads: &[u64], job: &Record) -> Result<usize, Own> {
        self.records.push(job.clone());
        let blame = |py: Python, error, sent: &[Record]| {
            blamed(py, error, loads.len(), &Jobs::from_records(sent).unwrap_or_default())
        };
        attached(|py| {
            self.ask_about_record(py, loads.len(), job).map_err(|it| blame(py, it, &self.records))
        })
        .map_err(own)
    }
}
