//! Jobs with fields, as Python's objects.

use crate::errors::raised;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyString, PyType};
use ratiohunt::{Field, FieldValue, Jobs, Record};

/// A field's name and values, as `_records.native_fields` gives them.
#[derive(FromPyObject)]
pub enum StatedField {
    /// The first and the last number, and the step.
    Range(String, i64, i64, u64),
    Listed(String, Vec<StatedValue>),
}

#[derive(FromPyObject)]
pub enum StatedValue {
    Whole(i64),
    Text(String),
}

pub fn fields(stated: Vec<StatedField>) -> PyResult<Vec<Field>> {
    let value = |value| match value {
        StatedValue::Whole(number) => FieldValue::from(number),
        StatedValue::Text(text) => text.as_str().into(),
    };
    let field = |field| match field {
        StatedField::Range(name, first, last, step) => Field::stepped(&name, first..=last, step),
        StatedField::Listed(name, values) => Field::among(&name, values.into_iter().map(value)),
    };
    stated.into_iter().map(field).collect::<Result<_, _>>().map_err(raised)
}

pub fn object<'py>(py: Python<'py>, record: &Record) -> PyResult<Bound<'py, PyAny>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let values = PyDict::new(py);
    for (name, value) in record.fields() {
        let name = PyString::intern(py, name);
        match value {
            FieldValue::Whole(number) => match i64::try_from(*number) {
                Ok(small) => values.set_item(name, small),
                Err(_) => values.set_item(name, number),
            },
            FieldValue::Text(text) => values.set_item(name, &**text),
            _ => unreachable!("the package is built with the library that it belongs to"),
        }?;
    }
    CLASS.import(py, "ratiohunt._records", "Record")?.call((), Some(&values))
}

pub fn list<'py>(py: Python<'py>, records: &[Record]) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, records.iter().map(|it| object(py, it)).collect::<PyResult<Vec<_>>>()?)
}

/// Pairs of a job and a count, where a job is a size or a record.
pub fn runs<'py>(py: Python<'py>, jobs: &Jobs) -> PyResult<Bound<'py, PyList>> {
    let Some(records) = jobs.records() else {
        return PyList::new(py, crate::results::pairs(jobs.runs()));
    };
    PyList::new(py, list(py, &records)?.iter().map(|job| (job, 1)).collect::<Vec<_>>())
}
