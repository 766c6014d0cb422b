//! A model, whose measure or rule may be Python code.

use crate::errors::raised;
use crate::threads::attached;
use pyo3::prelude::*;
use pyo3::types::PyList;
use ratiohunt::{Constraint, Cost, Fraction, MAX_MACHINES, Measure, Record};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

type OwnError = Box<dyn std::error::Error + Send + Sync>;

#[pyclass(frozen, module = "ratiohunt._native")]
pub struct Model {
    pub rules: ratiohunt::Model,
    pub calls_python: bool,
}

/// A name, and a function of the sizes on each machine.
#[derive(FromPyObject)]
struct Own(String, Py<PyAny>);

/// A measure, and the coarsest precision of the floats that it has returned, or `u64::MAX`.
struct OwnMeasure(Own, AtomicU64);

/// A numerator, a denominator, and for a float the precision to allow it.
pub type Value = (u128, u128, Option<u64>);

/// A float counts as the first simple fraction that is this many times as near as its precision.
const FINER: u64 = 10_000;

#[pymethods]
impl Model {
    /// `cost` gives a [`Value`]. `unit` is the size that is sent as 1.
    #[new]
    fn new(flags: &str, cost: Option<Own>, allowed: Option<Own>, unit: &str) -> PyResult<Self> {
        let calls_python = cost.is_some() || allowed.is_some();
        let rules = unit
            .parse()
            .into_iter()
            .fold(flags.parse().map_err(raised)?, ratiohunt::Model::shown_in);
        let cost = cost.map(|own| OwnMeasure(own, u64::MAX.into()));
        let rules = cost.into_iter().fold(rules, ratiohunt::Model::with_cost);
        Ok(Self {
            rules: allowed.into_iter().fold(rules, ratiohunt::Model::with_constraint),
            calls_python,
        })
    }
}

pub fn fraction((top, bottom, precision): Value) -> Result<Fraction, OwnError> {
    match precision {
        None => Ok(Fraction::new(top.try_into()?, bottom.try_into()?)),
        Some(parts) => {
            Ok(Fraction::near(top, bottom, parts * FINER).ok_or("the value is out of range")?)
        }
    }
}

fn lists<'py>(py: Python<'py>, groups: &[Vec<Record>]) -> PyResult<Vec<Bound<'py, PyList>>> {
    groups.iter().map(|jobs| crate::records::list(py, jobs)).collect()
}

impl OwnMeasure {
    fn counted(&self, value: Value) -> Result<Fraction, OwnError> {
        self.1.fetch_min(value.2.unwrap_or(u64::MAX), Relaxed);
        fraction(value)
    }
}

impl Cost for OwnMeasure {
    fn name(&self) -> String {
        self.0.0.clone()
    }

    fn of(&self, groups: &[Vec<u64>]) -> Result<Fraction, OwnError> {
        self.counted(attached(|py| self.0.1.call1(py, (groups,))?.extract(py))?)
    }

    fn of_records(&self, groups: &[Vec<Record>]) -> Result<Fraction, OwnError> {
        self.counted(attached(|py| self.0.1.call1(py, (lists(py, groups)?,))?.extract(py))?)
    }

    fn precision(&self) -> Option<u64> {
        Some(self.1.load(Relaxed)).filter(|&parts| parts < u64::MAX)
    }
}

impl Constraint for Own {
    fn name(&self) -> String {
        self.0.clone()
    }

    fn allows(&self, groups: &[Vec<u64>]) -> Result<bool, OwnError> {
        Ok(attached(|py| self.1.call1(py, (groups,))?.is_truthy(py))?)
    }

    fn allows_records(&self, groups: &[Vec<Record>]) -> Result<bool, OwnError> {
        Ok(attached(|py| self.1.call1(py, (lists(py, groups)?,))?.is_truthy(py))?)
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
