//! The file that receives a search's best result. A higher ratio that it holds is never lost, nor a
//! result for something else, even if another run writes it meanwhile.

use super::planner::Best;
use crate::check::{Error, Fraction, Result};
use crate::store::files::{check_writable, is_stream, lock_folder_of, write_atomically};
use crate::store::{Document, SavedCase, holds_failing_jobs};
use std::path::{Path, PathBuf};

/// A sound result for the same subject and machines, which this search did not write.
#[derive(Clone, Copy)]
pub(crate) struct Earlier {
    pub ratio: Fraction,
    /// Whether its jobs are within the scheduler's limits.
    pub fits: bool,
    /// Whether it carries the claim that the search tests.
    pub has_same_claim: bool,
}

pub(crate) struct OutFile {
    path: PathBuf,
    /// What the file held when this search last read or wrote it.
    seen: Vec<u8>,
    /// The latest such result that it has held, and its text.
    earlier: Option<(Earlier, Vec<u8>)>,
    /// Whether it now holds a result for something else, or a false one.
    holds_other_result: bool,
    /// Whether it holds the final result.
    pub is_current: bool,
}

impl OutFile {
    /// Fails at once if it cannot be written. `earlier_in` says what a file holds.
    pub fn new(path: &Path, earlier_in: impl Fn(&Path) -> Option<Earlier>) -> Result<Self> {
        check_writable(path)?;
        let (seen, earlier, holds_other_result, is_current) = Default::default();
        let mut file = Self { path: path.into(), seen, earlier, holds_other_result, is_current };
        let _lock = lock_folder_of(path);
        file.look(earlier_in);
        Ok(file)
    }

    fn content(&self) -> Vec<u8> {
        let is_readable = !is_stream(&self.path);
        is_readable.then(|| std::fs::read(&self.path).ok()).flatten().unwrap_or_default()
    }

    /// Takes in what another run has written meanwhile. That is no stale result, whatever its limits.
    fn look_again(&mut self, earlier_in: impl Fn(&Path) -> Option<Earlier>) {
        self.look(|path| earlier_in(path).map(|earlier| Earlier { fits: true, ..earlier }));
    }

    fn look(&mut self, earlier_in: impl Fn(&Path) -> Option<Earlier>) {
        let content = self.content();
        if content != self.seen {
            self.earlier = earlier_in(&self.path).map(|earlier| (earlier, content.clone()));
            self.holds_other_result = self.earlier.is_none()
                && (Document::read(&self.path).is_ok() || SavedCase::read(&self.path).is_ok());
            self.seen = content;
        }
    }

    /// Returns what to tell the user.
    fn write(&mut self, result: &impl Best) -> Result<Option<String>> {
        let aside = self.holds_other_result.then(|| self.put_aside(&self.seen)).transpose()?;
        result.save(&self.path)?;
        (self.seen, self.holds_other_result) = (self.content(), false);
        let path = self.path.display();
        Ok(aside.map(|aside| {
            format!(
                "note: {path} held a result for another scheduler or model, which is now in {aside}"
            )
        }))
    }

    /// A stream cannot take a result back, so it gets only the last. Returns what to tell the user.
    pub(super) fn save_for_now(
        &mut self,
        best: &impl Best,
        earlier_in: impl Fn(&Path) -> Option<Earlier>,
    ) -> Result<Option<String>> {
        let _lock = lock_folder_of(&self.path);
        self.look_again(earlier_in);
        let is_lower = self.earlier.as_ref().is_some_and(|(old, _)| old.ratio > best.ratio());
        if is_lower || is_stream(&self.path) { Ok(None) } else { self.write(best) }
    }

    /// A lower ratio takes the file only if the earlier one cannot do its job: the new one is a
    /// violation, or the earlier one is outside the scheduler's limits. That one then moves aside.
    /// Returns what to tell the user.
    pub(super) fn finish(
        &mut self,
        result: &impl Best,
        is_violation: bool,
        earlier_in: impl Fn(&Path) -> Option<Earlier>,
    ) -> Result<Vec<String>> {
        let _lock = lock_folder_of(&self.path);
        self.look_again(earlier_in);
        let mut notes = Vec::new();
        if let Some((old, text)) = self.earlier.take().filter(|(old, _)| old.ratio > result.ratio())
        {
            let (path, ratio) = (self.path.display(), old.ratio.rounded_down());
            if old.fits && !is_violation {
                // An estimate can fall, so one that beat it for a while may have replaced it.
                (text != self.seen).then(|| write_atomically(&self.path, &text)).transpose()?;
                return Ok(vec![format!(
                    "note: {path} holds a higher ratio, {ratio}, and was kept; to save this lower \
                     one, remove it or name another file"
                )]);
            } else if !(old.fits && old.has_same_claim) {
                let aside = self.put_aside(&text)?;
                notes.push(format!(
                    "note: {path} held a higher ratio, {ratio}, which is now in {aside}"
                ));
            }
        }
        notes.extend(self.write(result)?);
        self.is_current = true;
        Ok(notes)
    }

    /// Writes the jobs of a failure. Whatever else the file holds moves aside. Returns what to tell
    /// the user.
    pub fn save_failing_jobs(&self, text: &str) -> Result<Option<String>> {
        let _lock = lock_folder_of(&self.path);
        let is_kept =
            self.path.is_file() && !is_stream(&self.path) && !holds_failing_jobs(&self.path);
        let held = is_kept.then(|| std::fs::read(&self.path).map_err(Error::io(&self.path)));
        let held = held.transpose()?.filter(|held| !held.is_empty());
        let aside = held.map(|held| self.put_aside(&held)).transpose()?;
        write_atomically(&self.path, text.as_bytes())?;
        Ok(aside.map(|aside| format!("what {} held is now in {aside}", self.path.display())))
    }

    /// Writes `text` under a name that is free or has it already, and returns that name.
    fn put_aside(&self, text: &[u8]) -> Result<String> {
        let mut names = (2..).map(|number| self.path.with_extension(format!("{number}.json")));
        let has_it =
            |name: &PathBuf| name.is_file() && std::fs::read(name).is_ok_and(|it| it == text);
        let name = names.find(|name| !name.exists() || has_it(name)).expect("one is free");
        write_atomically(&name, text).map(|()| name.display().to_string())
    }
}
