//! What a corpus holds, sorted by whether it could be checked, and the table made from it.

use super::estimates::EstimateRow;
use super::floors::Floor;
use crate::cli::present::replay_command;
use crate::cli::progress::replaying;
use crate::cli::table::Table;
use crate::files::json_files;
use crate::{Algorithm, Bound, Document, Error, Finding, Fraction, ProvedBound, Replay, Replayed};
use crate::{Result, Rule, Witness};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(super) const COLUMNS: [&str; 8] =
    ["algorithm", "m", "jobs", "ratio", "bound", "gap", "status", "replay"];

#[derive(Default)]
pub(crate) struct Contents {
    pub records: Vec<Record>,
    pub unchecked: Vec<Unchecked>,
    pub estimates: Vec<EstimateRow>,
    pub proofs: Vec<ProvedBound>,
    /// The best adversary for each m.
    pub floors: BTreeMap<usize, Floor>,
    pub problems: Vec<(PathBuf, Error)>,
    /// The programs that the user allows to run.
    pub programs: Vec<Algorithm>,
}

/// Plots and headlines take only these.
pub(crate) struct Record {
    pub finding: Finding,
    pub replay: String,
}

/// A witness with a sound packing, whose algorithm could not be run. Its ratio is never shown.
pub(crate) struct Unchecked {
    pub path: PathBuf,
    pub witness: Witness,
}

impl Record {
    pub fn witness(&self) -> &Witness {
        self.finding.witness()
    }

    pub fn proved(&self) -> Option<Fraction> {
        self.finding.proved_bound().map(|bound| bound.ratio())
    }

    /// The built-in rule, if this is a witness for one on identical machines.
    pub fn rule(&self) -> Option<Rule> {
        self.witness().rule().filter(|_| self.witness().label() == self.witness().algorithm())
    }

    /// α, if this is a witness for plain ALG_α.
    pub fn plain_alpha(&self) -> Option<Fraction> {
        let rule = self.rule()?;
        rule.alpha().filter(|&alpha| Rule::kpt(alpha).is_ok_and(|plain| plain == rule))
    }

    pub fn is_above_alpha(&self) -> bool {
        self.plain_alpha().is_some_and(|alpha| self.witness().ratio() > alpha)
    }

    fn cells(&self) -> [String; 8] {
        let (ratio, bound) = (self.witness().ratio(), self.proved());
        let status = match self.finding.bound().filter(|_| self.finding.is_violation()) {
            Some(Bound::Claimed(claim)) => format!("VIOLATED the claim of {claim}"),
            Some(_) => "VIOLATED".into(),
            None if self.is_above_alpha() => "above α".into(),
            None => "checked".into(),
        };
        let gap = bound.map(|bound| format!("{:.6}", bound.to_f64() - ratio.to_f64()));
        let figures = [Some(ratio.rounded_down()), bound.map(Fraction::rounded_up), gap];
        cells(self.witness(), figures, status, self.replay.clone())
    }
}

fn cells(
    witness: &Witness,
    figures: [Option<String>; 3],
    status: String,
    replay: String,
) -> [String; 8] {
    let [ratio, bound, gap] = figures.map(Option::unwrap_or_default);
    let (m, jobs) = (witness.machines().to_string(), witness.jobs().count().to_string());
    [witness.label(), m, jobs, ratio, bound, gap, status, replay]
}

impl Contents {
    /// Records come by algorithm, the default first, and then by m.
    pub fn read(corpus: &Path, programs: &[Algorithm]) -> Result<Self> {
        std::fs::metadata(corpus).map_err(|source| Error::Io { path: corpus.into(), source })?;
        let replay = programs.iter().cloned().fold(Replay::new(), Replay::allow);
        let mut contents = Self { programs: programs.to_vec(), ..Self::default() };
        for path in json_files(corpus)? {
            if let Err(error) = contents.add(&path, &replay) {
                contents.problems.push((path, error));
            }
        }
        contents.records.sort_by_cached_key(|record| {
            let (witness, default) = (record.witness(), Some(Rule::default()));
            (record.rule() != default, witness.label(), witness.machines(), witness.ratio())
        });
        Ok(contents)
    }

    fn add(&mut self, path: &Path, replay: &Replay) -> Result<()> {
        let document = Document::read(path)?;
        let names = match &document {
            Document::Witness(witness) => [Some(witness.algorithm()), witness.against()],
            Document::Estimate(saved) => [Some(saved.algorithm()), None],
            _ => [None, None],
        };
        let unknown =
            |name| Algorithm::named(name, &self.programs).err().map(|error| (name, error));
        if let Some((name, unknown)) = names.into_iter().flatten().find_map(unknown) {
            self.add_unchecked(path, &document)?;
            // A program is expected not to run. Any other name may be a slip or a forgery.
            return if name.parse::<Algorithm>().is_ok() { Ok(()) } else { Err(unknown) };
        }
        match replaying(replay, document, path)? {
            Replayed::Witness(finding) => {
                self.records.push(Record { replay: replay_command(&finding, path), finding });
            }
            Replayed::Estimate(again) => {
                self.estimates.push(EstimateRow::new(again.saved(), Some(&again), path))
            }
            Replayed::Certificate(certificate, _) => self.proofs.push(certificate.bound()),
            Replayed::Adversary(adversary, _) => {
                let best = self.floors.get(&adversary.machines());
                if best.is_none_or(|best| adversary.ratio() > best.ratio) {
                    self.floors.insert(adversary.machines(), Floor::new(&adversary, path)?);
                }
            }
        }
        Ok(())
    }

    fn add_unchecked(&mut self, path: &Path, document: &Document) -> Result<()> {
        if let Document::Witness(witness) = document {
            witness.check_packing()?;
            self.unchecked.push(Unchecked { path: path.into(), witness: witness.clone() });
        } else if let Document::Estimate(saved) = document {
            saved.packing().check(saved.jobs(), saved.machines())?;
            self.estimates.push(EstimateRow::new(saved, None, path));
        }
        Ok(())
    }

    /// The adversary with the highest ratio.
    pub fn best_floor(&self) -> Option<&Floor> {
        self.floors.values().max_by_key(|floor| floor.ratio)
    }

    pub fn violations(&self) -> impl Iterator<Item = &Record> {
        self.records.iter().filter(|record| record.finding.is_violation())
    }

    /// The records, and then the unchecked witnesses.
    pub(super) fn rows(&self) -> impl Iterator<Item = [String; 8]> {
        let unchecked = self.unchecked.iter().map(|Unchecked { path, witness }| {
            let replay = witness.replay_command(path, None).unwrap_or_default();
            cells(witness, [None, None, None], "not simulated".into(), replay)
        });
        self.records.iter().map(Record::cells).chain(unchecked)
    }

    pub(super) fn table(&self) -> Table {
        let mut table = Table::new(&COLUMNS);
        self.rows().for_each(|row| table.push(row));
        table
    }
}
