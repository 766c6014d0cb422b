//! Plans of many searches, split into shards. Other tools spread the shards over computers.

pub(crate) mod merge;
pub(crate) mod plan;
pub(crate) mod shard;

use crate::cli::output::{Status, note, warn};
use crate::cli::present::{self, FindingJson};
use crate::cli::{replayed, statistical};
use crate::files::reverse_of;
use crate::{
    Adversary, Budget, Document, Error, Finding, Replay, Result, SavedEstimate, Unit, Witness,
};
use plan::{Goal, Item, Subject};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// A search that has left its result.
pub(crate) struct Done {
    pub line: String,
    pub json: Value,
    pub status: Status,
    /// Whether an earlier run had finished it.
    pub resumed: bool,
}

const RESUMED: &str = "from an earlier run";

/// One search, and where its result goes.
struct Task<'a> {
    item: &'a Item,
    path: PathBuf,
    threads: usize,
    stop: &'a Budget,
}

/// Runs one search into `folder`, unless its result is there. `None` if `stop` cut it short.
pub(crate) fn run(
    item: &Item,
    folder: &Path,
    threads: usize,
    stop: &Budget,
) -> Result<Option<Done>> {
    let task = Task { item, path: folder.join(shard::result_name(item)), threads, stop };
    let done = match &item.goal {
        Goal::WorstCase(subject) if subject.random => task.estimate(subject)?,
        Goal::WorstCase(subject) => task.witness(subject)?,
        Goal::Adversary { warm } => task.adversary(*warm)?,
    };
    Ok(done.map(|mut done| {
        (done.json["seed"], done.json["resumed"]) = (item.seed.into(), done.resumed.into());
        done.json["file"] = task.path.display().to_string().into();
        done
    }))
}

impl Task<'_> {
    /// Has `search` write to a partial file, which gets the result's name once it is finished.
    fn finish<T>(&self, search: impl FnOnce(&Path) -> Result<T>) -> Result<Option<T>> {
        // Each attempt has its own partial file, so a second one cannot undo the first one's record.
        let partial = |attempt| self.path.with_extension(format!("partial{attempt}.json"));
        let partial = (1..).map(partial).find(|path| !path.exists()).expect("some name is free");
        let searched = search(&partial);
        if self.stop.interrupted() {
            return Ok(None);
        }
        let (searched, path) = (searched?, self.path.clone());
        // The result's name marks the search as done, so that file comes last.
        if let Some((from, to)) =
            reverse_of(&partial).filter(|it| it.exists()).zip(reverse_of(&path))
        {
            std::fs::rename(from, &to).map_err(|source| Error::Io { path: to, source })?;
        }
        std::fs::rename(&partial, &path).map_err(|source| Error::Io { path, source })?;
        Ok(Some(searched))
    }

    fn damaged(&self, cause: impl ToString) -> Error {
        Error::input(&self.path, None, cause)
    }

    fn witness(&self, subject: &Subject) -> Result<Option<Done>> {
        let (item, algorithm) = (self.item, subject.algorithm(self.item.machines)?);
        let done = |finding: &Finding, how: &str, json: FindingJson| {
            warn(finding.caveats());
            if finding.is_violation() {
                let command = present::replay_command(finding, &self.path);
                note(format_args!("VIOLATED; check it with: {command}"));
            }
            let json = serde_json::to_value(json).expect("plain data is valid JSON");
            let reverse = finding
                .reverse()
                .map(|it| format!("; the reverse has {}", it.witness().ratio().rounded_down()));
            let (line, status) = (
                format!("{finding}{} ({how})", reverse.unwrap_or_default()),
                Status::from(finding),
            );
            Done { line, json, status, resumed: how == RESUMED }
        };
        if self.path.exists() {
            let witness = Witness::read(&self.path)?;
            let (name, machines) = (witness.algorithm(), witness.machines());
            if (name, machines) != (algorithm.name(), item.machines) {
                return Err(
                    self.damaged(format!("it is a witness for {name} on {machines} machines"))
                );
            }
            let witness = match witness.verify(&algorithm.until(self.stop.clone())) {
                Err(Error::Interrupted) => return Ok(None),
                checked => checked.map_err(|error| self.damaged(error))?,
            };
            let finding = Finding::new(witness, item.claim);
            return Ok(Some(done(&finding, RESUMED, FindingJson::new(&finding, Unit::default()))));
        }
        let search =
            subject.search(item, algorithm)?.threads(self.threads).until(self.stop.clone());
        let searched = self.finish(|partial| search.out(partial).run_watched(|_| {}))?;
        Ok(searched.map(|s| done(&s.finding, &present::effort(&s), FindingJson::of_search(&s))))
    }

    /// An earlier run's estimate is measured again, for nothing else can check it.
    fn estimate(&self, subject: &Subject) -> Result<Option<Done>> {
        let (item, algorithm) = (self.item, subject.algorithm(self.item.machines)?);
        let resumed = self.path.exists();
        let mut scheduler_runs = None;
        let (estimate, how) = if resumed {
            let saved = SavedEstimate::read(&self.path)?;
            let (name, machines) = (saved.algorithm(), saved.machines());
            if (name, machines) != (algorithm.name(), item.machines) {
                return Err(self.damaged(format!("it is about {name} on {machines} machines")));
            }
            match Replay::new().using(algorithm).until(self.stop.clone()).estimate(saved) {
                Err(Error::Interrupted) => return Ok(None),
                again => (
                    again.map_err(|error| self.damaged(error))?,
                    format!("{RESUMED}, measured again"),
                ),
            }
        } else {
            let search =
                subject.search(item, algorithm)?.threads(self.threads).until(self.stop.clone());
            let found = self.finish(|partial| search.out(partial).estimate_watched(|_, _| {}))?;
            let Some(found) = found else { return Ok(None) };
            scheduler_runs = Some(found.scheduler_runs);
            (found.estimate, format!("after {}", present::several(found.evaluations, "evaluation")))
        };
        warn(estimate.caveats());
        if let Some(command) =
            estimate.replay_command(&self.path).filter(|_| estimate.is_violation())
        {
            note(format_args!("VIOLATED; check it with: {command}"));
        }
        let (line, mut json) = (
            format!("{estimate} (an estimate; {how})"),
            statistical::json(&estimate, Unit::default()),
        );
        json["scheduler_runs"] = scheduler_runs.into();
        Ok(Some(Done { line, json, status: Status::from(&estimate), resumed }))
    }

    /// New or not, the result is what its file is checked to show.
    fn adversary(&self, warm: bool) -> Result<Option<Done>> {
        let (item, resumed) = (self.item, self.path.exists());
        let search = item.adversary_search(warm).threads(self.threads).until(self.stop.clone());
        if !resumed && self.finish(|partial| search.out(partial).run())?.is_none() {
            return Ok(None);
        }
        let adversary = Adversary::read(&self.path)?;
        if adversary.machines() != item.machines {
            return Err(self.damaged(format!("it is for m = {}", adversary.machines())));
        }
        let replay = item.claim.into_iter().fold(Replay::new(), Replay::claim);
        let replayed = replay.document(Document::Adversary(adversary));
        let replayed = replayed.map_err(|error| self.damaged(error))?;
        let (_, line, json) = replayed::in_parts(&replayed);
        let line = if resumed { format!("{line} ({RESUMED})") } else { line };
        Ok(Some(Done { line, json, status: Status::from(&replayed), resumed }))
    }
}
