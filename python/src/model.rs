//! A model, whose measure or rule may be Python code.

use crate::errors::raised;
use crate::threads::attached;
use pyo3::prelude::*;
use ratiohunt::{Constraint, Cost, Fraction, MAX_MACHINES, Measure};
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
type Value = (u128, u128, Option<u64>);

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

impl Cost for OwnMeasure {
    fn name(&self) -> String {
        self.0.0.clone()
    }

    fn of(&self, groups: &[Vec<u64>]) -> Result<Fraction, OwnError> {
        let (top, bottom, precision): Value =
            attached(|py| self.0.1.call1(py, (groups,))?.extract(py))?;
        let Some(precision) = precision else {
            return Ok(Fraction::new(top.try_into()?, bottom.try_into()?));
        };
        self.1.fetch_min(precision, Relaxed);
        Ok(Fraction::near(top, bottom, precision * FINER).ok_or("the measure is out of range")?)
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
