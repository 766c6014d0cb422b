//! Checks shards' files again, and keeps the records.

use super::shard::Manifest;
use crate::cli::output::Status;
use crate::cli::present;
use crate::cli::progress::replaying;
use crate::cli::statistical::read_record;
use crate::files::json_files;
use crate::{
    Algorithm, Corpus, Error, Finding, Fraction, Offer, ProvedBound, Replay, Replayed, Result,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) struct Merge<'a> {
    corpus: Corpus,
    /// The programs that the user allows to run.
    programs: &'a [Algorithm],
    replay: Replay,
    shards_seen: BTreeMap<(String, usize), BTreeSet<usize>>,
    /// Of the files that check.
    pub(in crate::cli) status: Status,
    pub checked: usize,
    pub certificates: usize,
    pub adversaries: usize,
    /// For each algorithm and m whose record rose: its ratio before this merge, and now.
    pub improved: BTreeMap<(String, usize), (Option<Fraction>, Fraction)>,
    /// The same for the adversary of each m.
    pub raised: BTreeMap<usize, (Option<Fraction>, Fraction)>,
    /// The bounds that fell, by their files in the corpus.
    pub proofs: BTreeMap<PathBuf, ProvedBound>,
    /// The commands that confirm each violation.
    pub violations: BTreeSet<String>,
    /// The certificates that fall short of the claim, and the adversaries that refute it.
    pub against_claim: Vec<String>,
    pub problems: Vec<(PathBuf, Error)>,
}

impl<'a> Merge<'a> {
    pub fn into(folder: &Path, programs: &'a [Algorithm], replay: Replay) -> Result<Self> {
        let corpus = Corpus::new(folder);
        corpus.check_writable()?;
        Ok(Self {
            corpus,
            programs,
            replay,
            shards_seen: BTreeMap::new(),
            status: Status::Done,
            checked: 0,
            certificates: 0,
            adversaries: 0,
            improved: BTreeMap::new(),
            raised: BTreeMap::new(),
            proofs: BTreeMap::new(),
            violations: BTreeSet::new(),
            against_claim: Vec::new(),
            problems: Vec::new(),
        })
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
        let replayed = replaying(&self.replay, read_record(file)?, file)?;
        self.status = self.status.max(Status::from(&replayed));
        let offer = match &replayed {
            Replayed::Estimate(_) => return Ok(()),
            Replayed::Witness(finding) => self.take_witness(finding)?,
            Replayed::Certificate(certificate, _) => {
                self.certificates += 1;
                if Status::from(&replayed) != Status::Done {
                    self.against_claim.push(present::replayed(&replayed, file).0);
                }
                let (offer, bound) =
                    (self.corpus.offer_certificate(certificate)?, certificate.bound());
                if offer.previous.is_none_or(|previous| bound.ratio() < previous) {
                    self.proofs.insert(offer.path.clone(), bound);
                }
                offer
            }
            Replayed::Adversary(adversary, _) => {
                self.adversaries += 1;
                if Status::from(&replayed) != Status::Done {
                    self.against_claim.push(present::replayed(&replayed, file).0);
                }
                let (offer, ratio) = (self.corpus.offer_adversary(adversary)?, adversary.ratio());
                if Some(ratio) > offer.previous {
                    self.raised.entry(adversary.machines()).or_insert((offer.previous, ratio)).1 =
                        ratio;
                }
                offer
            }
        };
        self.problems.extend(offer.damaged.into_iter().map(|error| (offer.path.clone(), error)));
        Ok(())
    }

    fn take_witness(&mut self, finding: &Finding) -> Result<Offer> {
        self.checked += 1;
        let witness = finding.checked();
        let algorithm = Algorithm::named(witness.algorithm(), self.programs)?;
        if finding.is_violation() {
            let path = self.corpus.keep_violation(&algorithm, witness)?;
            self.violations.insert(present::replay_command(finding, &path));
        }
        let (offer, ratio) = (self.corpus.offer(&algorithm, witness)?, witness.ratio());
        if Some(ratio) > offer.previous {
            let key = (algorithm.to_string(), witness.machines());
            self.improved.entry(key).or_insert((offer.previous, ratio)).1 = ratio;
        }
        Ok(offer)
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
