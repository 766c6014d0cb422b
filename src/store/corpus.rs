use super::estimate_file::SavedEstimate;
use super::files::write_atomically;
use crate::check::{Adversary, BuiltIn, CheckedAdversary, Model, Witness, fingerprint};
use crate::check::{Certificate, CheckedCertificate, CheckedWitness, Error, Fraction, Result};
use crate::subject::{Algorithm, Rigour};
use std::borrow::Borrow;
use std::cmp::Reverse;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

const VIOLATIONS: &str = "violations";
const CERTIFICATES: &str = "certificates";
const ADVERSARIES: &str = "adversaries";
const ESTIMATES: &str = "estimates";

/// A folder with the best witness and certificate for each algorithm and machine count, the best
/// adversary for each machine count, and every violation. The estimates of randomized schedulers,
/// which prove nothing, have a folder of their own. Several processes may write to one at once.
#[derive(Clone, Debug)]
pub struct Corpus {
    folder: PathBuf,
}

/// What became of something that was offered as a record.
#[derive(Debug)]
#[non_exhaustive]
pub struct Offer {
    /// The record's file.
    pub path: PathBuf,
    /// Whether it took the record's place.
    pub saved: bool,
    /// The ratio of the record that was there.
    pub previous: Option<Fraction>,
    /// Damaged files that stood in its way. They were left alone.
    pub damaged: Vec<Error>,
}

/// The sound record for one algorithm and machine count, and the file that it has or would get.
pub(crate) struct Slot<T> {
    pub path: PathBuf,
    pub record: Option<T>,
    pub damaged: Vec<Error>,
}

/// A kind of result that a corpus keeps the best of.
trait Kept {
    fn text(&self) -> String;
    fn ratio(&self) -> Fraction;
    /// The higher one is kept. Ties go by the text, so the order of offers does not change the result.
    fn merit(&self) -> impl Ord;
}

impl Kept for Witness {
    fn text(&self) -> String {
        self.to_string()
    }

    fn ratio(&self) -> Fraction {
        self.ratio()
    }

    fn merit(&self) -> impl Ord {
        (self.ratio(), Reverse((self.jobs().count(), self.packing_makespan())))
    }
}

impl Kept for CheckedCertificate {
    fn text(&self) -> String {
        self.to_string()
    }

    fn ratio(&self) -> Fraction {
        self.bound().ratio()
    }

    fn merit(&self) -> impl Ord {
        Reverse(self.bound().ratio())
    }
}

impl Kept for CheckedAdversary {
    fn text(&self) -> String {
        self.to_string()
    }

    fn ratio(&self) -> Fraction {
        (**self).ratio()
    }

    fn merit(&self) -> impl Ord {
        ((**self).ratio(), Reverse(self.jobs().count()))
    }
}

impl Kept for SavedEstimate {
    fn text(&self) -> String {
        self.to_string()
    }

    fn ratio(&self) -> Fraction {
        self.ratio_low
    }

    fn merit(&self) -> impl Ord {
        (self.ratio_low, Reverse(self.jobs.count()))
    }
}

pub(crate) enum StoredWitness {
    Checked(CheckedWitness),
    /// A scheduler that has just crashed, or been stopped, says nothing against its earlier record.
    Unconfirmed(Witness),
}

impl Borrow<Witness> for StoredWitness {
    fn borrow(&self) -> &Witness {
        match self {
            Self::Checked(witness) => witness,
            Self::Unconfirmed(witness) => witness,
        }
    }
}

impl StoredWitness {
    pub fn checked(self) -> Option<CheckedWitness> {
        if let Self::Checked(witness) = self { Some(witness) } else { None }
    }
}

impl Corpus {
    /// The corpus in this folder, which need not exist yet.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// Fails now, before slow work, if nothing could be saved later.
    pub fn check_writable(&self) -> Result<()> {
        self.lock().map(drop)
    }

    /// The system frees this lock when its holder dies, so a kill blocks nobody.
    fn lock(&self) -> Result<File> {
        fs::create_dir_all(&self.folder).map_err(Error::io(&self.folder))?;
        let path = self.folder.join(".lock");
        // Windows cannot lock a file that is open only for appending.
        let file = File::options().create(true).read(true).write(true).truncate(false).open(&path);
        file.and_then(|file| file.lock().map(|()| file)).map_err(Error::io(&path))
    }

    /// Writes `new` to its slot if it beats the record there. `slot` is read under the lock.
    fn keep_best<T: Kept, Stored: Borrow<T>>(
        &self,
        new: &T,
        slot: impl FnOnce() -> Slot<Stored>,
    ) -> Result<Offer> {
        let _lock = self.lock()?;
        let Slot { path, record, damaged } = slot();
        let (record, text) = (record.as_ref().map(Borrow::borrow), new.text());
        let saved = record.is_none_or(|old: &T| {
            (new.merit(), Reverse(&text)) > (old.merit(), Reverse(&old.text()))
        });
        if saved {
            write_atomically(&path, text.as_bytes())?;
        }
        Ok(Offer { path, saved, previous: record.map(T::ratio), damaged })
    }

    pub(crate) fn slot(&self, algorithm: &Algorithm, machines: usize) -> Slot<StoredWitness> {
        let stem = stem(
            &subject(algorithm.name(), algorithm.rival_name(), !algorithm.fields().is_empty()),
            algorithm.model(),
            machines,
        );
        find_slot(&self.folder, &stem, |path| read_record(path, algorithm, machines))
    }

    /// Keeps a witness of `algorithm` if it beats the record. Ties are broken by content, so the
    /// order of offers does not change the result.
    pub fn offer(&self, algorithm: &Algorithm, witness: &CheckedWitness) -> Result<Offer> {
        witness.check_name(algorithm)?;
        let algorithm = algorithm.for_model_of(witness)?;
        self.keep_best::<Witness, _>(witness, || self.slot(&algorithm, witness.machines()))
    }

    /// Keeps a certificate if it proves a lower ratio than the one on file.
    pub fn offer_certificate(&self, certificate: &CheckedCertificate) -> Result<Offer> {
        let bound = certificate.bound();
        let on = bound.scope().machines().map_or("all-m".into(), |m| format!("m{m}"));
        let stem = format!("{}-{on}", file_stem(&certificate.rule().to_string()));
        let read = |path: &Path| {
            let damaged = |error| Error::input(path, None, error);
            let stored = Certificate::read(path)?.verify().map_err(damaged)?;
            match (stored.rule(), stored.bound().scope()) {
                about if about == (certificate.rule(), bound.scope()) => Ok(stored),
                (rule, scope) => {
                    Err(Error::input(path, None, format!("it is about {rule}, {scope}")))
                }
            }
        };
        self.keep_best(certificate, || find_slot(&self.folder.join(CERTIFICATES), &stem, read))
    }

    pub(crate) fn adversary_slot(&self, machines: usize) -> Slot<CheckedAdversary> {
        let read = |path: &Path| {
            let damaged = |error| Error::input(path, None, error);
            match Adversary::read(path)?.verify().map_err(damaged)? {
                stored if stored.machines() == machines => Ok(stored),
                stored => {
                    Err(Error::input(path, None, format!("it is for m = {}", stored.machines())))
                }
            }
        };
        find_slot(&self.folder.join(ADVERSARIES), &format!("m{machines}"), read)
    }

    /// The numbers of machines that its adversaries are named for.
    pub(crate) fn adversary_machines(&self) -> Vec<usize> {
        let machines = |entry: fs::DirEntry| {
            entry.file_name().to_str()?.strip_prefix('m')?.split('.').next()?.parse().ok()
        };
        let entries = fs::read_dir(self.folder.join(ADVERSARIES)).into_iter().flatten();
        entries.flatten().filter_map(machines).collect()
    }

    /// Keeps an adversary if it beats the record. Ties go to fewer jobs, and then to the text.
    pub fn offer_adversary(&self, adversary: &CheckedAdversary) -> Result<Offer> {
        self.keep_best(adversary, || self.adversary_slot(adversary.machines()))
    }

    /// Saves a violation under a name made from its content, so that nothing replaces it.
    pub fn keep_violation(
        &self,
        algorithm: &Algorithm,
        witness: &CheckedWitness,
    ) -> Result<PathBuf> {
        witness.check_name(algorithm)?;
        self.write_violation(
            stem(
                &subject(algorithm.name(), witness.against(), witness.jobs().has_fields()),
                &witness.model(),
                witness.machines(),
            ),
            &witness.to_string(),
        )
    }

    pub(crate) fn estimate_slot(
        &self,
        about: (&str, &Model),
        machines: usize,
    ) -> Slot<SavedEstimate> {
        let stem = stem(&file_stem(about.0), about.1, machines);
        let read = |path: &Path| SavedEstimate::read_for(path, about, machines);
        find_slot(&self.folder.join(ESTIMATES), &stem, read)
    }

    /// Keeps an estimate if its confidence bound is the highest. Its figures are only said: a
    /// [`Replay`](crate::Replay) measures them again.
    pub fn offer_estimate(&self, estimate: &SavedEstimate) -> Result<Offer> {
        let about = (estimate.algorithm.as_str(), &estimate.model);
        self.keep_best(estimate, || self.estimate_slot(about, estimate.machines))
    }

    /// Saves an estimate that refutes its claim, under a name made from its content.
    pub fn keep_estimated_violation(&self, estimate: &SavedEstimate) -> Result<PathBuf> {
        self.write_violation(
            stem(&file_stem(&estimate.algorithm), &estimate.model, estimate.machines),
            &estimate.to_string(),
        )
    }

    fn write_violation(&self, stem: String, text: &str) -> Result<PathBuf> {
        let name = format!("{stem}-{:016x}.json", fingerprint(text));
        let path = self.folder.join(VIOLATIONS).join(name);
        write_atomically(&path, text.as_bytes()).map(|()| path)
    }
}

/// Past a damaged `NAME.json`, the record lives in `NAME.2.json`.
fn find_slot<T>(folder: &Path, stem: &str, read: impl Fn(&Path) -> Result<T>) -> Slot<T> {
    let mut damaged = Vec::new();
    loop {
        let path = folder.join(match damaged.len() {
            0 => format!("{stem}.json"),
            skipped => format!("{stem}.{}.json", skipped + 1),
        });
        match path.exists().then(|| read(&path)).transpose() {
            Ok(record) => return Slot { path, record, damaged },
            Err(error) => damaged.push(error),
        }
    }
}

fn read_record(path: &Path, algorithm: &Algorithm, machines: usize) -> Result<StoredWitness> {
    let record = Witness::read(path)?;
    let named = record.rule().map_or(record.algorithm().into(), |rule| rule.to_string());
    let named = record.model().label_against(&named, record.against());
    if (&named, record.machines()) != (&algorithm.label(), machines) {
        let cause = format!("it is a witness for {named} on {} machines", record.machines());
        return Err(Error::input(path, None, cause));
    }
    match record.clone().verify_by(algorithm, Rigour::Fast) {
        Ok(checked) => Ok(StoredWitness::Checked(checked)),
        Err(
            Error::Scheduler(_)
            | Error::Failed { .. }
            | Error::FailedOnList { .. }
            | Error::Failure(_)
            | Error::Rival { .. }
            | Error::Skipped
            | Error::Model(_)
            | Error::Interrupted,
        ) => Ok(StoredWitness::Unconfirmed(record)),
        Err(error) => Err(Error::input(path, None, error)),
    }
}

/// Each rival has records of its own, and so have jobs with fields.
fn subject(algorithm: &str, rival: Option<&str>, has_fields: bool) -> String {
    let rival = rival.map(|rival| format!("-against-{}", file_stem(rival))).unwrap_or_default();
    format!("{}{rival}{}", file_stem(algorithm), if has_fields { "-with-fields" } else { "" })
}

/// Each model has records of its own.
fn stem(subject: &str, model: &Model, machines: usize) -> String {
    let words = model
        .flags()
        .iter()
        .map(|word| format!("-{}", word.trim_matches('-').replace(',', "-")))
        .collect::<String>();
    let model = match words.len() > 60 || model.has_own_code() {
        true => format!("-{}", file_stem(&model.to_string())),
        false => words,
    };
    format!("{subject}{model}-m{machines}")
}

/// A name that is safe on any file system, and differs between algorithms.
fn file_stem(name: &str) -> String {
    if name.parse::<BuiltIn>().is_ok() {
        return name.replace(':', "-").replace(",phi=", "-phi").replace('/', "over");
    }
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let words = words.collect::<Vec<_>>().join("-");
    format!("{words:.40}-{:08x}", fingerprint(name) >> 32)
}
