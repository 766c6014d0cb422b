//! A model, whose measure or rule may be Python code.

use crate::errors::raised;
use crate::threads::attached;
use pyo3::prelude::*;
use ratiohunt::{Constraint, Cost, Fraction, MAX_MACHINES, Measure};

type Failure = Box<dyn std::error::Error + Send + Sync>;

#[pyclass(frozen, module = "ratiohunt._native")]
pub struct Model {
    pub rules: ratiohunt::Model,
    pub calls_python: bool,
}

/// A name, and a function of the sizes on each machine.
#[derive(FromPyObject)]
struct Own(String, Py<PyAny>);

#[pymethods]
impl Model {
    /// `cost` gives a numerator and a denominator.
    #[new]
    fn new(flags: &str, cost: Option<Own>, allowed: Option<Own>) -> PyResult<Self> {
        let calls_python = cost.is_some() || allowed.is_some();
        let rules =
            cost.into_iter().fold(flags.parse().map_err(raised)?, ratiohunt::Model::with_cost);
        Ok(Self {
            rules: allowed.into_iter().fold(rules, ratiohunt::Model::with_constraint),
            calls_python,
        })
    }
}

impl Cost for Own {
    fn name(&self) -> String {
        self.0.clone()
    }

    fn of(&self, groups: &[Vec<u64>]) -> Result<Fraction, Failure> {
        let (top, bottom) = attached(|py| self.1.call1(py, (groups,))?.extract(py))?;
        Ok(Fraction::new(top, bottom))
    }
}

impl Constraint for Own {
    fn name(&self) -> String {
        self.0.clone()
    }

    fn allows(&self, groups: &[Vec<u64>]) -> Result<bool, Failure> {
        Ok(attached(|py| self.1.call1(py, (groups,))?.is_truthy(py))?)
    }
}

/// What a scheduler may ask for by naming a parameter so.
#[derive(Clone, Default)]
pub struct Facts {
    speeds: Option<Vec<u64>>,
    capacity: Option<u64>,
}

impl Facts {
    pub fn of(model: &ratiohunt::Model) -> Self {
        let capacity =
            if let Measure::Bins { capacity } = model.measure { Some(capacity) } else { None };
        Self { speeds: model.speeds.clone(), capacity }
    }

    /// The callable for a new sequence.
    pub fn start<'py>(&self, start: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        start.call1((&self.speeds, self.capacity))
    }

    /// How many machines a scheduler may name.
    pub fn open(&self, machines: usize) -> usize {
        self.capacity.map_or(machines, |_| MAX_MACHINES)
    }
}
