//! A folder with the best witness for each algorithm and machine count, and every violation.

use crate::{Algorithm, Error, Fraction, Result, Witness};
use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const VIOLATIONS: &str = "violations";

pub(crate) struct Corpus {
    folder: PathBuf,
}

/// What became of a witness that was offered as a record.
pub(crate) struct Offer {
    pub path: PathBuf,
    /// Whether it took the record's place.
    pub saved: bool,
    /// The ratio of the record that was there.
    pub previous: Option<Fraction>,
    /// Damaged files that stood in its way. They were left alone.
    pub damaged: Vec<Error>,
}

/// The sound record for one algorithm and machine count, and the file that it has or would get.
pub(crate) struct Slot {
    pub path: PathBuf,
    pub record: Option<Witness>,
    pub damaged: Vec<Error>,
}

impl Corpus {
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
        let file = File::options().create(true).append(true).open(&path);
        file.and_then(|file| file.lock().map(|()| file)).map_err(Error::io(&path))
    }

    /// Reads and checks the record. Past a damaged `NAME.json`, it lives in `NAME.2.json`.
    pub fn slot(&self, algorithm: &Algorithm, machines: usize) -> Slot {
        let stem = file_stem(algorithm, machines);
        let mut damaged = Vec::new();
        loop {
            let path = self.folder.join(match damaged.len() {
                0 => format!("{stem}.json"),
                skipped => format!("{stem}.{}.json", skipped + 1),
            });
            if !path.exists() {
                return Slot { path, record: None, damaged };
            }
            match read_record(&path, algorithm, machines) {
                Ok(record) => return Slot { path, record: Some(record), damaged },
                Err(error) => damaged.push(error),
            }
        }
    }

    /// Keeps a checked witness if it beats the record. Ties are broken by content, so the order
    /// of offers does not change the result.
    pub fn offer(&self, algorithm: &Algorithm, witness: &Witness) -> Result<Offer> {
        let _lock = self.lock()?;
        let Slot { path, record, damaged } = self.slot(algorithm, witness.machines());
        let merit = |w: &Witness| (w.ratio(), Reverse(w.jobs().count()), Reverse(w.to_json()));
        let saved = record.as_ref().is_none_or(|record| merit(witness) > merit(record));
        if saved {
            witness.write(&path)?;
        }
        Ok(Offer { path, saved, previous: record.map(|record| record.ratio()), damaged })
    }

    /// Saves a violation under a name made from its content, so that nothing replaces it.
    pub fn keep_violation(&self, algorithm: &Algorithm, witness: &Witness) -> Result<PathBuf> {
        let stem = file_stem(algorithm, witness.machines());
        let name = format!("{stem}-{:016x}.json", fingerprint(&witness.to_json()));
        let path = self.folder.join(VIOLATIONS).join(name);
        witness.write(&path)?;
        Ok(path)
    }
}

fn read_record(path: &Path, algorithm: &Algorithm, machines: usize) -> Result<Witness> {
    let record = Witness::read(path)?;
    let named = record.built_in_algorithm().map_or(record.algorithm().into(), |a| a.to_string());
    if (named.as_str(), record.machines()) != (algorithm.name(), machines) {
        let cause = format!("it is a witness for {named} on {} machines", record.machines());
        return Err(Error::input(path, None, cause));
    }
    match record.check(algorithm) {
        // A program that has just crashed says nothing against its earlier record.
        Ok(()) | Err(Error::Scheduler(_)) => Ok(record),
        Err(error) => Err(Error::input(path, None, error)),
    }
}

/// The file itself, or every `.json` file under a folder.
pub(crate) fn json_files(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_dir() { crate::files::files_under(path, "json") } else { Ok(vec![path.to_owned()]) }
}

/// A name that is safe on any file system, and differs between algorithms.
pub(crate) fn file_stem(algorithm: &Algorithm, machines: usize) -> String {
    let name = algorithm.name();
    if algorithm.rule().is_some() {
        let name = name.replace(':', "-").replace(",phi=", "-phi").replace('/', "over");
        return format!("{name}-m{machines}");
    }
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let words = words.collect::<Vec<_>>().join("-");
    format!("{words:.40}-{:08x}-m{machines}", fingerprint(name) >> 32)
}

/// FNV-1a. Unlike the standard hasher, it is the same in every release.
pub(crate) fn fingerprint(text: &str) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}
