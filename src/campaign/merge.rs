//! Checks shards' witnesses again, and keeps the records.

use super::shard::Manifest;
use crate::corpus::{Corpus, json_files};
use crate::finding::replay_command;
use crate::{Algorithm, Bound, Error, Fraction, Result, Witness};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) struct Merge<'a> {
    corpus: Corpus,
    /// The programs that the user allows to run.
    programs: &'a [Algorithm],
    claim: Option<Fraction>,
    shards_seen: BTreeMap<(String, usize), BTreeSet<usize>>,
    pub checked: usize,
    /// For each algorithm and m whose record rose: its ratio before this merge, and now.
    pub improved: BTreeMap<(String, usize), (Option<Fraction>, Fraction)>,
    /// The commands that confirm each violation.
    pub violations: BTreeSet<String>,
    pub problems: Vec<(PathBuf, Error)>,
}

impl<'a> Merge<'a> {
    pub fn into(folder: &Path, programs: &'a [Algorithm], claim: Option<Fraction>) -> Result<Self> {
        let corpus = Corpus::new(folder);
        corpus.check_writable()?;
        let (shards_seen, checked, improved, violations, problems) = Default::default();
        Ok(Self { corpus, programs, claim, shards_seen, checked, improved, violations, problems })
    }

    /// Notes whatever is wrong in `folder`, and merges the rest.
    pub fn add(&mut self, folder: &Path) {
        if let Err(error) = self.try_add(folder) {
            self.problems.push((folder.to_owned(), error));
        }
    }

    fn try_add(&mut self, folder: &Path) -> Result<()> {
        let files = json_files(folder)?;
        let manifests = if folder.is_dir() { Manifest::all_in(folder)? } else { Vec::new() };
        if files.is_empty() && manifests.is_empty() {
            return Err(Error::input(folder, None, "it holds no shard and no witness"));
        }
        for (path, manifest) in manifests {
            if let Err(error) = manifest.and_then(|manifest| self.audit(&path, manifest)) {
                self.problems.push((path, error));
            }
        }
        for file in files {
            if let Err(error) = self.take(&file) {
                self.problems.push((file, error));
            }
        }
        Ok(())
    }

    fn audit(
        &mut self,
        path: &Path,
        Manifest { plan, shard, results, .. }: Manifest,
    ) -> Result<()> {
        self.shards_seen.entry((plan, shard.count)).or_default().insert(shard.index);
        match results.iter().filter(|name| !path.with_file_name(name).exists()).count() {
            0 => Ok(()),
            missing => Err(Error::input(
                path,
                None,
                format!(
                    "shard {}/{} lacks {missing} of its {} results; run it again to resume",
                    shard.index,
                    shard.count,
                    results.len()
                ),
            )),
        }
    }

    fn take(&mut self, file: &Path) -> Result<()> {
        let witness = Witness::read(file)?;
        let allowed = self.programs.iter().find(|program| program.name() == witness.algorithm());
        let algorithm = allowed.cloned().map_or_else(|| witness.built_in_algorithm(), Ok)?;
        witness.check(&algorithm)?;
        self.checked += 1;
        let (machines, ratio) = (witness.machines(), witness.ratio());
        let its_claim = witness.note("claim").and_then(|claim| claim.as_str()?.parse().ok());
        let claims = self.claim.into_iter().chain(its_claim).map(Bound::claimed);
        let mut bounds = crate::proved_bound(&algorithm, machines).into_iter().chain(claims);
        if let Some(bound) = bounds.find(|bound| ratio > bound.ratio()) {
            let path = self.corpus.keep_violation(&algorithm, &witness)?;
            self.violations.insert(replay_command(&witness, Some(bound), &path));
        }
        let offer = self.corpus.offer(&algorithm, &witness)?;
        if Some(ratio) > offer.previous {
            self.improved
                .entry((algorithm.to_string(), machines))
                .or_insert((offer.previous, ratio))
                .1 = ratio;
        }
        self.problems.extend(offer.damaged.into_iter().map(|error| (offer.path.clone(), error)));
        Ok(())
    }

    /// Shards of the same plans that were not among the folders, as `I/N`.
    pub fn absent_shards(&self) -> Vec<String> {
        let absent = |((_, count), seen): (&(String, usize), &BTreeSet<usize>)| {
            Vec::from_iter(
                (0..*count).filter(|i| !seen.contains(i)).map(|i| format!("{i}/{count}")),
            )
        };
        self.shards_seen.iter().flat_map(absent).collect()
    }
}
