//! Plans of many searches, split into shards. Other tools spread the shards over computers.

pub(crate) mod merge;
pub(crate) mod plan;
pub(crate) mod shard;

use crate::{Budget, Error, Finding, Result, Searched, Witness};
use plan::Item;
use std::path::{Path, PathBuf};

pub(crate) struct Done {
    pub path: PathBuf,
    pub finding: Finding,
    /// `None` if an earlier run had finished it.
    pub searched: Option<Searched>,
}

/// Runs one search into `folder`, unless its result is there. `None` if `stop` cut it short.
pub(crate) fn run(
    item: &Item,
    folder: &Path,
    threads: usize,
    stop: &Budget,
) -> Result<Option<Done>> {
    let (algorithm, path) = (item.algorithm()?, folder.join(shard::result_name(item)));
    if path.exists() {
        let damaged = |error| Error::input(&path, None, error);
        let witness = Witness::read(&path)?;
        let (name, machines) = (witness.algorithm(), witness.machines());
        if (name, machines) != (algorithm.name(), item.machines) {
            let cause = format!("it is a witness for {name} on {machines} machines");
            return Err(Error::input(&path, None, cause));
        }
        let finding = Finding::new(witness.verify(&algorithm).map_err(damaged)?, item.claim);
        return Ok(Some(Done { path, finding, searched: None }));
    }
    // Each attempt has its own partial file, so a second one cannot undo the first one's record.
    let partial = |attempt| path.with_extension(format!("partial{attempt}.json"));
    let partial = (1..).map(partial).find(|path| !path.exists()).expect("some name is free");
    let search = item.search(algorithm)?.threads(threads).out(&partial);
    let searched = search.until(stop.clone()).run_watched(|_| {});
    if stop.interrupted() {
        return Ok(None);
    }
    let searched = searched?;
    std::fs::rename(&partial, &path).map_err(|source| Error::Io { path: path.clone(), source })?;
    Ok(Some(Done { path, finding: searched.finding.clone(), searched: Some(searched) }))
}
