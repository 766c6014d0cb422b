//! The estimates of randomized schedulers. They prove nothing, so they have a table of their own.

use crate::cli::table::Table;
use crate::{Estimate, SavedEstimate};
use std::path::Path;

pub(super) const COLUMNS: [&str; 8] = [
    "algorithm",
    "m",
    "jobs",
    "runs",
    "estimated mean ratio",
    "at least, with 99.9% confidence",
    "status",
    "replay",
];

/// One estimate of the corpus. Only figures that were measured for this report are shown.
pub(crate) struct EstimateRow {
    pub is_violation: bool,
    pub is_measured: bool,
    pub(super) cells: [String; 8],
}

impl EstimateRow {
    pub fn new(saved: &SavedEstimate, again: Option<&Estimate>, path: &Path) -> Self {
        let refuted = again.filter(|it| it.is_violation()).and_then(Estimate::claim);
        let status = match (again, refuted) {
            (None, _) => "not run".into(),
            (_, Some(claim)) => format!("an estimate that VIOLATED the claim of {claim}"),
            _ => "an estimate".into(),
        };
        let figures = |it: &Estimate| {
            [it.trials().to_string(), it.ratio().rounded_down(), it.ratio_low().rounded_down()]
        };
        let [runs, mean, low] = again.map(figures).unwrap_or_default();
        let (m, jobs) = (saved.machines().to_string(), saved.jobs().count().to_string());
        let replay = saved.replay_command(path).unwrap_or_default();
        let cells =
            [saved.model().label(saved.algorithm()), m, jobs, runs, mean, low, status, replay];
        Self { is_violation: refuted.is_some(), is_measured: again.is_some(), cells }
    }

    pub fn algorithm(&self) -> &str {
        &self.cells[0]
    }

    pub fn replay(&self) -> &str {
        &self.cells[COLUMNS.len() - 1]
    }
}

pub(super) fn table(rows: &[EstimateRow]) -> Table {
    let mut table = Table::new(&COLUMNS);
    rows.iter().for_each(|row| table.push(row.cells.clone()));
    table
}
