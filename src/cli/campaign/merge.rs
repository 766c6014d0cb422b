//! Checks shards' files again, and keeps the records.

use super::shard::{Manifest, Shard};
use crate::cli::output::{Status, note};
use crate::cli::progress::replaying;
use crate::cli::{present, replayed};
use crate::files::json_files;
use crate::{
    Algorithm, Corpus, Document, Error, Estimate, Finding, Fraction, Offer, ProvedBound, Replay,
    Replayed, Result, SavedEstimate,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) struct Merge<'a> {
    corpus: Corpus,
    /// The programs that the user allows to run.
    programs: &'a [Algorithm],
    replay: Replay,
    manifests: Vec<(PathBuf, Manifest)>,
    /// Of the files that check.
    pub(in crate::cli) status: Status,
    pub checked: usize,
    pub certificates: usize,
    pub adversaries: usize,
    pub estimates: usize,
    /// For each algorithm and m whose record rose: its ratio before this merge, and now.
    pub improved: BTreeMap<(String, usize), (Option<Fraction>, Fraction)>,
    /// For each randomized scheduler and m: its confidence bound before, and now.
    pub estimated: BTreeMap<(String, usize), (Option<Fraction>, Fraction)>,
    /// For each m whose adversary rose: its ratio before, and now.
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
            manifests: Vec::new(),
            status: Status::Done,
            checked: 0,
            certificates: 0,
            adversaries: 0,
            estimates: 0,
            improved: BTreeMap::new(),
            estimated: BTreeMap::new(),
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
            match manifest {
                Ok(manifest) => self.manifests.push((path, manifest)),
                Err(error) => self.problems.push((path, error)),
            }
        }
        for file in files {
            if let Err(error) = self.take(&file) {
                self.problems.push((file, error));
            }
        }
        Ok(())
    }

    /// Makes a problem of each unfinished shard, unless another run has made its missing searches
    /// with another budget. Returns the shards of the same plans that were not given, as `I/N`.
    pub fn audit(&mut self) -> Vec<String> {
        let all = self.manifests.iter().flat_map(|(path, manifest)| manifest.searches(path));
        let done: BTreeSet<&str> =
            all.filter_map(|(aim, is_done)| is_done.then_some(aim)).collect();
        let is_made = |aim: &&str| done.range(*aim..).next().is_some_and(|it| it.starts_with(aim));
        let mut runs = BTreeMap::<_, (bool, BTreeSet<usize>)>::new();
        for (path, manifest @ Manifest { plan, shard: Shard { index, count }, .. }) in
            &self.manifests
        {
            let missing =
                manifest.searches(path).filter_map(|(aim, is_done)| (!is_done).then_some(aim));
            let (missing, planned) = (Vec::from_iter(missing), manifest.searches(path).count());
            let lacks =
                format!("shard {index}/{count} lacks {} of its {planned} results", missing.len());
            let (is_given_up, seen) = runs.entry((plan, *count)).or_default();
            seen.insert(*index);
            if !missing.iter().all(is_made) {
                let cause = format!("{lacks}; run it again to resume, or delete this file");
                self.problems.push((path.clone(), Error::input(path, None, cause)));
            } else if !missing.is_empty() {
                *is_given_up = true;
                let path = path.display();
                note(format_args!(
                    "note: {path}: {lacks}, but a run with another budget made them"
                ));
            }
        }
        let absent = |((_, count), (_, seen)): (_, (bool, BTreeSet<usize>))| {
            (0..count).filter(move |i| !seen.contains(i)).map(move |i| format!("{i}/{count}"))
        };
        runs.into_iter().filter(|(_, (is_given_up, _))| !is_given_up).flat_map(absent).collect()
    }

    fn take(&mut self, file: &Path) -> Result<()> {
        let replayed = replaying(&self.replay, Document::read(file)?, file)?;
        self.status = self.status.max(Status::from(&replayed));
        let offer = match &replayed {
            Replayed::Estimate(again) => self.take_estimate(&SavedEstimate::read(file)?, again)?,
            Replayed::Witness(finding) => self.take_witness(finding)?,
            Replayed::Certificate(certificate, _) => {
                self.certificates += 1;
                if Status::from(&replayed) != Status::Done {
                    self.against_claim.push(replayed::in_file(&replayed, file).0);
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
                    self.against_claim.push(replayed::in_file(&replayed, file).0);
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

    /// The file is kept as it was stated, so that merging it twice changes nothing.
    fn take_estimate(&mut self, stated: &SavedEstimate, again: &Estimate) -> Result<Offer> {
        self.estimates += 1;
        if again.is_violation() {
            let has_claim = stated.claim() == again.claim();
            let path = self.corpus.keep_estimated_violation(if has_claim {
                stated
            } else {
                again.saved()
            })?;
            self.violations.extend(again.replay_command(&path));
        }
        let (offer, low) = (self.corpus.offer_estimate(stated)?, stated.ratio_low());
        if Some(low) > offer.previous {
            let key = (stated.model().label(stated.algorithm()), stated.machines());
            self.estimated.entry(key).or_insert((offer.previous, low)).1 = low;
        }
        Ok(offer)
    }

    fn take_witness(&mut self, finding: &Finding) -> Result<Offer> {
        self.checked += 1;
        let witness = finding.checked();
        let algorithm = Algorithm::named_in(witness, self.programs)?;
        if finding.is_violation() {
            let path = self.corpus.keep_violation(&algorithm, witness)?;
            self.violations.insert(present::replay_command(finding, &path));
        }
        let (offer, ratio) = (self.corpus.offer(&algorithm, witness)?, witness.ratio());
        if Some(ratio) > offer.previous {
            let key = (witness.label(), witness.machines());
            self.improved.entry(key).or_insert((offer.previous, ratio)).1 = ratio;
        }
        Ok(offer)
    }
}
