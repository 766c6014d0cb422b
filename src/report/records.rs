//! The checked witnesses of a corpus, and the tables made from them.

use crate::algorithm::DEFAULT_ALGORITHM;
use crate::corpus::json_files;
use crate::finding::replay_command;
use crate::table::Table;
use crate::{Algorithm, Bound, Error, Fraction, Result, Rule, Witness};
use std::path::{Path, PathBuf};

pub(crate) type Problem = (PathBuf, Error);

pub(crate) struct Record {
    pub witness: Witness,
    /// `None` for a user's scheduler, which a report cannot run: only its packing is checked.
    pub algorithm: Option<Algorithm>,
    pub bound: Option<Bound>,
    pub replay: String,
}

impl Record {
    fn read(path: &Path) -> Result<Self> {
        let witness = Witness::read(path)?;
        let algorithm = witness.built_in_algorithm().ok();
        algorithm.as_ref().map_or_else(|| witness.check_packing(), |known| witness.check(known))?;
        let bound =
            algorithm.as_ref().and_then(|known| crate::proved_bound(known, witness.machines()));
        let replay = replay_command(&witness, bound, path);
        Ok(Self { witness, algorithm, bound, replay })
    }

    pub fn rule(&self) -> Option<Rule> {
        self.algorithm.as_ref()?.rule()
    }

    /// α, if this is a witness for plain ALG_α.
    pub fn plain_alpha(&self) -> Option<Fraction> {
        self.rule()?.alpha().filter(|&alpha| self.rule() == Some(Rule::kpt(alpha)))
    }

    pub fn is_violation(&self) -> bool {
        self.bound.is_some_and(|bound| self.witness.ratio() > bound.ratio())
    }

    pub const COLUMNS: [&str; 8] =
        ["algorithm", "m", "jobs", "ratio", "bound", "gap", "status", "replay"];

    pub fn cells(&self) -> [String; 8] {
        let (witness, bound) = (&self.witness, self.bound.map(|bound| bound.ratio()));
        let status = match self.plain_alpha() {
            _ if self.algorithm.is_none() => "not simulated",
            _ if self.is_violation() => "VIOLATED",
            Some(alpha) if witness.ratio() > alpha => "above α",
            _ => "checked",
        };
        [
            witness.algorithm().to_owned(),
            witness.machines().to_string(),
            witness.jobs().count().to_string(),
            witness.ratio().rounded_down(),
            bound.map(Fraction::rounded_up).unwrap_or_default(),
            bound
                .map(|b| format!("{:.6}", b.to_f64() - witness.ratio().to_f64()))
                .unwrap_or_default(),
            status.into(),
            self.replay.clone(),
        ]
    }
}

/// The witnesses that check, by algorithm (the default first) and m, and the files that do not.
pub(crate) fn read_all(corpus: &Path) -> Result<(Vec<Record>, Vec<Problem>)> {
    std::fs::metadata(corpus).map_err(Error::io(corpus))?;
    let (mut records, mut problems) = (Vec::new(), Vec::new());
    for path in json_files(corpus)? {
        match Record::read(&path) {
            Ok(record) => records.push(record),
            Err(error) => problems.push((path, error)),
        }
    }
    records.sort_by_cached_key(|Record { witness, .. }| {
        let name = witness.algorithm();
        (name != DEFAULT_ALGORITHM, name.to_owned(), witness.machines(), witness.ratio())
    });
    Ok((records, problems))
}

pub(super) fn table<'a>(records: impl IntoIterator<Item = &'a Record>) -> Table {
    let mut table = Table::new(&Record::COLUMNS);
    records.into_iter().for_each(|record| table.push(record.cells()));
    table
}
