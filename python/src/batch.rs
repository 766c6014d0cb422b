//! A Python callable as an offline scheduler.

use crate::errors::{SchedulerError, blamed, machine_of};
use crate::model::Facts;
use crate::online::Code;
use crate::threads::attached;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use ratiohunt::{BatchScheduler, Jobs, Model};
use std::sync::Arc;

#[derive(Clone)]
pub struct Batch(pub Arc<Code>, pub Facts);

impl Batch {
    fn ask(&self, py: Python, sizes: &[u64], machines: usize) -> PyResult<Vec<usize>> {
        py.check_signals()?;
        self.0.usage().calls += 1;
        let answer =
            self.0.watched(|| self.1.start(self.0.start.bind(py))?.call1((sizes, machines)))?;
        let wrong = || {
            let jobs = sizes.len();
            SchedulerError::new_err(format!(
                "the scheduler must answer a list with a machine for each of the {jobs} jobs"
            ))
        };
        // Iterating over a dict would read its keys as the machines.
        if answer.is_instance_of::<PyDict>() {
            return Err(wrong());
        }
        let chosen = answer.try_iter().map_err(|_| wrong())?.take(sizes.len() + 1);
        let chosen = chosen
            .map(|one| machine_of(&one?, self.1.open(machines)))
            .collect::<PyResult<Vec<_>>>()?;
        if chosen.len() == sizes.len() { Ok(chosen) } else { Err(wrong()) }
    }
}

impl BatchScheduler for Batch {
    type Error = PyErr;

    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn learn_model(&mut self, model: &Model) {
        self.1 = Facts::of(model);
    }

    fn assign(&mut self, sizes: &[u64], machines: usize) -> PyResult<Vec<usize>> {
        attached(|py| {
            self.ask(py, sizes, machines).map_err(|error| {
                let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap_or_default();
                blamed(py, error, machines, &jobs)
            })
        })
    }
}
