//! A Python callable as an offline scheduler.

use crate::errors::{Own, blamed, own, unless_skipped};
use crate::model::Facts;
use crate::online::Code;
use crate::threads::attached;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use ratiohunt::{BatchScheduler, Jobs, Model, Record};
use std::sync::Arc;

/// An answer that is too long is read this far past its right end, for it may be endless.
const MORE_SHOWN: usize = 1000;

#[derive(Clone)]
pub struct Batch(pub Arc<Code>, pub Facts);

impl Batch {
    /// `sent` makes the jobs again, for the notes of an exception.
    fn send(
        &self,
        machines: usize,
        jobs: impl FnOnce(Python) -> PyResult<Bound<PyList>>,
        sent: impl FnOnce() -> ratiohunt::Result<Jobs>,
    ) -> Result<Vec<usize>, Own> {
        let ask = |py: Python| self.ask(py, jobs(py)?, machines);
        attached(|py| {
            ask(py).map_err(|error| blamed(py, error, machines, &sent().unwrap_or_default()))
        })
        .map_err(own)
    }

    fn ask(&self, py: Python, jobs: Bound<PyList>, machines: usize) -> PyResult<Vec<usize>> {
        let count = jobs.len();
        py.check_signals()?;
        self.0.usage().calls += 1;
        let answer =
            self.0.watched(|| self.1.start(self.0.start.bind(py))?.call1((jobs, machines)))?;
        let (answer, open) = (unless_skipped(answer)?, self.1.open(machines));
        // Iterating over a dict would read its keys as the machines.
        let items = answer.try_iter().ok().filter(|_| !answer.is_instance_of::<PyDict>());
        let items = items.map(|items| items.take(count + MORE_SHOWN).collect());
        let items: Option<Vec<_>> = items.transpose()?;
        let machine = |item: &Bound<PyAny>| item.extract().ok().filter(|&machine| machine < open);
        let chosen = items.as_ref().filter(|items| items.len() == count);
        match chosen.and_then(|items| items.iter().map(machine).collect()) {
            Some(chosen) => Ok(chosen),
            None => {
                let answers = py.import("ratiohunt._answers")?;
                Err(PyErr::from_value(answers.call_method1("wrong", (answer, items, count, open))?))
            }
        }
    }
}

impl BatchScheduler for Batch {
    type Error = Own;

    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn learn_model(&mut self, model: &Model) {
        self.1 = Facts::of(model);
    }

    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Own> {
        self.send(
            machines,
            |py| PyList::new(py, sizes),
            || Jobs::with_zeros(sizes.iter().map(|&size| (size, 1))),
        )
    }

    fn assign_records(&mut self, jobs: &[Record], machines: usize) -> Result<Vec<usize>, Own> {
        self.send(machines, |py| crate::records::list(py, jobs), || Jobs::from_records(jobs))
    }
}
