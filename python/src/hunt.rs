//! The hunt for the worst case of two Python functions.

use crate::calls::{Effort, Outputs, ratio_of};
use crate::errors::{Own, as_crash, own, raised};
use crate::model::{Value, fraction};
use crate::records::{self, StatedField};
use crate::subject::Subject;
use crate::threads::{Progress, attached};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use ratiohunt::{Hunt, HuntOutcome, Huntable, Record, Records, Score, Trial};
use std::path::PathBuf;
use std::sync::Arc;

/// The fields, and the fewest and the most jobs.
type Shape = (Vec<StatedField>, usize, usize);
/// The jobs as JSON, and their ratio, cost and baseline.
type Case = (String, [String; 3]);

#[derive(IntoPyObject)]
pub struct Hunted {
    text: String,
    worst: Case,
    short: Option<Case>,
    claim: Option<String>,
    is_violation: bool,
    evaluations: u64,
    notes: Vec<String>,
    caveats: Vec<String>,
    save_error: Option<PyErr>,
}

impl From<HuntOutcome<Vec<Record>>> for Hunted {
    fn from(found: HuntOutcome<Vec<Record>>) -> Self {
        let case = |Trial { case, score, .. }: &Trial<Vec<Record>>| {
            (
                format!("{case:?}"),
                [score.ratio(), score.cost(), score.baseline()].map(|it| it.to_string()),
            )
        };
        Self {
            worst: case(&found.worst),
            short: found.short.as_ref().map(case),
            claim: found.claim.map(|claim| claim.to_string()),
            is_violation: found.is_violation(),
            evaluations: found.evaluations,
            text: found.text,
            notes: found.notes,
            caveats: found.caveats,
            save_error: found.save_error.and_then(Arc::into_inner).map(raised),
        }
    }
}

/// The code of `scorer` takes a list of records, and gives the cost and the baseline.
fn hunt_of(
    scorer: &Subject,
    (fields, fewest, most): Shape,
    claim: Option<&str>,
) -> PyResult<Hunt<impl Huntable<Case = Vec<Record>> + use<>>> {
    let code = scorer.code.clone().ok_or_else(|| PyTypeError::new_err("a hunt needs code"))?;
    let name = code.name.clone();
    let score = move |jobs: &[Record]| -> Result<Score, Own> {
        let ask = |py: Python| -> PyResult<(Value, Value)> {
            py.check_signals()?;
            code.usage().calls += 1;
            let jobs = records::list(py, jobs)?;
            code.watched(|| code.start.call1(py, (jobs,)))?.extract(py)
        };
        let (cost, baseline) =
            attached(|py| ask(py).map_err(|error| as_crash(py, error))).map_err(own)?;
        let precision = cost.2.into_iter().chain(baseline.2).min();
        Ok(Score::rounded(fraction(cost)?, fraction(baseline)?, precision)?)
    };
    let problem =
        Records::new(&name, records::fields(fields)?, fewest..=most, score).map_err(raised)?;
    Ok(ratio_of(claim)?.into_iter().fold(Hunt::new(problem), Hunt::claim))
}

#[pyfunction]
pub fn hunt(
    py: Python,
    scorer: &Subject,
    shape: Shape,
    effort: Effort,
    claim: Option<&str>,
    outputs: Outputs,
) -> PyResult<Hunted> {
    let mut hunt =
        hunt_of(scorer, shape, claim)?.seed(effort.seed).on_this_thread().outlive_failed_save();
    hunt = effort.time.into_iter().fold(hunt, Hunt::time);
    hunt = effort.evals.into_iter().fold(hunt, Hunt::evals);
    hunt = outputs.out.into_iter().fold(hunt, Hunt::out);
    let progress = Progress::shown_to(outputs.progress);
    let found = scorer.run_with(py, &progress.clone(), move |stop, beat| {
        hunt.until(stop).run_watched(|ratio, evaluations| {
            progress.note((ratio.to_f64(), evaluations));
            beat();
        })
    });
    found.map(Hunted::from)
}

#[pyfunction]
pub fn check_case(
    py: Python,
    scorer: &Subject,
    shape: Shape,
    path: PathBuf,
    claim: Option<&str>,
) -> PyResult<Hunted> {
    let hunt = hunt_of(scorer, shape, claim)?;
    scorer.run(py, move |_, _| hunt.check(path)).map(Hunted::from)
}
