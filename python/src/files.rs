//! Reading, checking and writing files.

use crate::calls::ratio_of;
use crate::errors::raised;
use crate::results::{Outcome, Pairs, Proved, pairs, stacks};
use crate::subject::Subject;
use crate::threads::aside;
use clap::ValueEnum;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ratiohunt::{
    Algorithm, Document, Error, JobFile, Jobs, Packing, ReadOptions, Replay, Replayed, Witness,
};
use std::path::PathBuf;

/// Whole sizes, with the packing that came with them, if any.
#[pyclass(frozen, module = "ratiohunt._native")]
pub struct Sizes(pub JobFile);

/// What makes one again: the runs, their scale, the machines, the packing and the model.
type Parts = (Stated, Option<f64>, Option<usize>, Option<Vec<Pairs>>, Option<String>);

/// Runs of sizes, or the JSON of a list of records.
#[derive(FromPyObject, IntoPyObject, PartialEq)]
enum Stated {
    Records(String),
    Runs(Pairs),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    format: Option<String>,
    column: Option<String>,
    count_column: Option<String>,
    start_column: Option<String>,
    end_column: Option<String>,
    array: Option<String>,
    clock: Option<String>,
    comma: Option<String>,
    encoding: Option<String>,
    skip_lines: Vec<(u64, u64)>,
    skip_missing: bool,
    keep_zeros: bool,
    unit: Option<String>,
}

fn choice<T: ValueEnum>(name: Option<String>) -> PyResult<Option<T>> {
    let unknown = |name: &str| {
        let known = T::value_variants().iter().filter_map(T::to_possible_value);
        let known = Vec::from_iter(known.map(|value| value.get_name().to_owned())).join(", ");
        PyValueError::new_err(format!("{name:?} is not one of {known}"))
    };
    name.map(|name| T::from_str(&name, true).map_err(|_| unknown(&name))).transpose()
}

#[pymethods]
impl Sizes {
    #[new]
    fn new(
        jobs: Stated,
        scale: Option<f64>,
        machines: Option<usize>,
        packing: Option<Vec<Pairs>>,
        model: Option<&str>,
    ) -> PyResult<Self> {
        let mut file = JobFile::from(
            match jobs {
                Stated::Records(text) => Jobs::from_json(&text),
                Stated::Runs(runs) => Jobs::with_zeros(runs),
            }
            .map_err(raised)?,
        );
        file.packing = packing.map(stacks).map(Packing::new);
        file.model = model.map(str::parse).transpose().map_err(raised)?;
        (file.scale, file.machines) = (scale, machines);
        Ok(Self(file))
    }

    fn __getnewargs__(&self) -> Parts {
        let stacks = |packing: &Packing| packing.machines().iter().map(|it| pairs(it)).collect();
        // The flags of a model name the speeds only if they were not chosen.
        let model = self.0.model.clone().map(|mut model| {
            model.any_speeds = false;
            model.flags().join(" ")
        });
        let jobs = match self.0.jobs.records() {
            Some(records) => Stated::Records(format!("{records:?}")),
            None => Stated::Runs(pairs(self.0.jobs.runs())),
        };
        (jobs, self.0.scale, self.0.machines, self.0.packing.as_ref().map(stacks), model)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.__getnewargs__() == other.__getnewargs__()
    }

    fn __hash__(&self) -> u64 {
        self.0.jobs.total()
    }

    #[staticmethod]
    fn of_witness(text: &str) -> PyResult<Self> {
        text.parse::<Witness>().map(|witness| Self(witness.into())).map_err(raised)
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, given: Options) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        (options.format, options.comma) = (choice(given.format)?, choice(given.comma)?);
        (options.column, options.count_column) = (given.column, given.count_column);
        (options.encoding, options.skip_missing) = (given.encoding, given.skip_missing);
        (options.start_column, options.end_column) = (given.start_column, given.end_column);
        (options.array, options.clock) = (given.array, choice(given.clock)?);
        options.keep_zeros = given.keep_zeros;
        options.skip_lines =
            given.skip_lines.into_iter().map(|(first, last)| first..=last).collect();
        options.unit = given.unit.map(|unit| unit.parse()).transpose().map_err(raised)?;
        aside(py, move |_| ratiohunt::read_jobs(path, &options)).map(Self)
    }

    #[getter]
    fn runs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyList>> {
        crate::records::runs(py, &self.0.jobs)
    }

    #[getter]
    fn machines(&self) -> Option<usize> {
        self.0.machines
    }

    #[getter]
    fn unit(&self) -> String {
        self.0.unit.text(1)
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.0.notes.clone()
    }
}

/// The algorithm that a file is about, if any. Fails unless that is built in.
fn built_in_of(document: &Document) -> PyResult<Option<String>> {
    let name = match document {
        Document::Witness(witness) => witness.algorithm(),
        Document::Estimate(saved) => saved.algorithm(),
        _ => return Ok(None),
    };
    let cause = |_| format!("the file is about {name:?}, which is not built in; pass `scheduler`");
    Algorithm::named(name, &[])
        .map(|_| Some(name.into()))
        .map_err(|it| PyValueError::new_err(cause(it)))
}

#[pyfunction]
pub fn algorithm_in(py: Python, path: PathBuf) -> PyResult<String> {
    let no_model = || PyValueError::new_err("only a witness or an estimate has a model");
    built_in_of(&aside(py, move |_| Document::read(path))?)?.ok_or_else(no_model)
}

#[pyfunction]
pub fn check(
    py: Python,
    path: PathBuf,
    subject: Option<&Subject>,
    claim: Option<&str>,
    strict: bool,
    must_decide: bool,
) -> PyResult<Outcome> {
    let document = aside(py, move |_| Document::read(path))?;
    if subject.is_none() {
        built_in_of(&document)?;
    }
    let replay = ratio_of(claim)?
        .into_iter()
        .fold(Replay::new().strict(strict).must_decide(must_decide), Replay::claim);
    let replay = subject.iter().fold(replay, |replay, it| replay.using(it.algorithm.clone()));
    let work = move |stop| match replay.until(stop).document(document)? {
        Replayed::Witness(finding) => Ok(Outcome::Measured((&finding).into())),
        Replayed::Estimate(estimate) => Ok(Outcome::Measured((&estimate).into())),
        Replayed::Certificate(proof, verdict) => {
            Ok(Outcome::Proved(Proved::bound(proof.bound(), Some(&proof), verdict)))
        }
        Replayed::Adversary(checked, verdict) => {
            Ok(Outcome::Proved(Proved::adversary(&checked, verdict)))
        }
        _ => Err(Error::Invalid("only the command line checks this kind of file".into())),
    };
    match subject {
        Some(subject) => subject.run(py, |stop, _| work(stop)),
        None => aside(py, work),
    }
}

#[pyfunction]
pub fn write(py: Python, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| ratiohunt::files::write_atomically(&path, text.as_bytes())).map_err(raised)
}

#[pyfunction]
pub fn read(py: Python, path: PathBuf) -> PyResult<String> {
    py.detach(|| ratiohunt::files::read_text(&path)).map_err(raised)
}
