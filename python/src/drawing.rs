//! Schedules as text, as SVG and as a page, drawn as the command line draws them.

use crate::calls::ratio_of;
use crate::errors::{changed_answer, raised};
use crate::results::{Pairs, pairs, stacks};
use crate::subject::Subject;
use pyo3::prelude::*;
use ratiohunt::cli::{self, ResultPage, stacked, stacks_of};
use ratiohunt::{Error, Replay, Unit, Witness, two_answers};
use std::path::Path;

/// The name under which a page quotes its witness.
const QUOTED_FILE: &str = "witness.json";

#[pyclass(frozen, module = "ratiohunt._native")]
pub struct Drawing(cli::Drawing);

#[pymethods]
impl Drawing {
    #[staticmethod]
    fn of_witness(witness: &str, placed: Option<Vec<Pairs>>, unit: &str) -> PyResult<Self> {
        let (witness, unit): (Witness, Unit) =
            (witness.parse().map_err(raised)?, unit.parse().map_err(raised)?);
        Ok(Self(cli::Drawing::new(&witness, placed.map(stacks), unit)))
    }

    #[staticmethod]
    fn of_packing(packing: Vec<Pairs>, unit: &str) -> PyResult<Self> {
        Ok(Self(cli::Drawing::of_packing(stacks(packing), unit.parse().map_err(raised)?)))
    }

    fn text(&self, width: usize) -> String {
        self.0.text(width, |line| line)
    }

    fn svg(&self) -> String {
        self.0.svg(false)
    }
}

/// The jobs that the scheduler puts on each machine, and the calls that this took. Python code is
/// run twice more, and must agree with itself and with the witness.
#[pyfunction]
pub fn schedule(py: Python, subject: &Subject, witness: &str) -> PyResult<(Vec<Pairs>, u64)> {
    let witness: Witness = witness.parse().map_err(raised)?;
    let (algorithm, is_code) = (subject.algorithm.clone(), subject.code.is_some());
    let placed = subject.run(py, move |stop, _| {
        let algorithm = algorithm.until(stop);
        match is_code.then(|| algorithm.confirm_witness(&witness)) {
            // It is too long to hold as a list.
            None | Some(Err(Error::Limit(_))) => stacks_of(&algorithm, &witness),
            Some(answer) => Ok(stacked(&witness, &answer?)),
        }
    })?;

    Ok((placed.iter().map(|stack| pairs(stack)).collect(), subject.calls()))
}

/// The machine of each job of the witness, from one run.
#[pyfunction]
pub fn answer(py: Python, subject: &Subject, witness: &str) -> PyResult<Vec<usize>> {
    let (witness, algorithm) = (witness.parse().map_err(raised)?, subject.algorithm.clone());
    subject.run(py, move |stop, _| algorithm.until(stop).answer_to(&witness))
}

/// Fails unless these two answers to the witness's jobs are the same.
#[pyfunction]
pub fn check_alike(witness: &str, first: Vec<usize>, second: Vec<usize>) -> PyResult<()> {
    let witness: Witness = witness.parse().map_err(raised)?;
    let changed =
        || changed_answer(witness.jobs(), witness.machines(), two_answers(&first, &second));
    if first == second { Ok(()) } else { Err(changed()) }
}

/// Checks the witness again, and gives the text of a page about it.
#[pyfunction]
pub fn page(py: Python, subject: &Subject, witness: &str, claim: Option<&str>) -> PyResult<String> {
    let (witness, algorithm) = (witness.parse().map_err(raised)?, subject.algorithm.clone());
    let replay = ratio_of(claim)?.into_iter().fold(Replay::new(), Replay::claim);
    subject.run(py, move |stop, _| {
        let algorithm = algorithm.until(stop);
        let finding = replay.using(algorithm.clone()).witness(witness)?;
        Ok(ResultPage::of_finding(&finding, &algorithm, Path::new(QUOTED_FILE))?.html())
    })
}
