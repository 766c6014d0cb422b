//! Saves a search's best result as it goes, so that a kill costs only the last moments.

use super::out_file::{Earlier, OutFile};
use super::planner::Best;
use super::settings::Settings;
use crate::check::{Error, Result};
use crate::store::{Corpus, Offer};
use std::path::{Path, PathBuf};

use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_secs(1);
/// The pause after a save is at least this many times as long as the save.
const PAUSE_FACTOR: u32 = 10;

/// What the saver must know about one kind of search.
pub(crate) trait Goal {
    type Best: Best;

    /// The result, with notes that say what made it.
    fn with_provenance(&self, best: Self::Best) -> Self::Best;

    /// What this file holds, if that is a sound result for the same subject and machines.
    fn earlier_in(&self, path: &Path) -> Option<Earlier>;

    /// Offers it as a record, if a corpus keeps results of this kind.
    fn offer(&self, _corpus: &Corpus, _best: &Self::Best) -> Result<Option<Offer>> {
        Ok(None)
    }

    /// Saves a violation where nothing replaces it, if results of this kind can be one.
    fn keep_violation(&self, _corpus: &Corpus, _best: &Self::Best) -> Result<Option<PathBuf>> {
        Ok(None)
    }
}

pub(crate) struct Saver<G> {
    pub goal: G,
    out: Option<OutFile>,
    corpus: Option<Corpus>,
    is_behind: bool,
    next_save: Instant,
    notes: Vec<String>,
    record_note: Option<String>,
    /// A save that fails ends the search, but must not cost its result.
    pub(super) failure: Option<Error>,
}

pub(crate) fn damage_warning(error: Error) -> String {
    format!("warning: a damaged record was left alone: {error}")
}

impl<G: Goal> Saver<G> {
    /// Fails at once if a path cannot be written.
    pub fn new(settings: &Settings, goal: G) -> Result<Self> {
        let out =
            settings.out.as_deref().map(|path| OutFile::new(path, |path| goal.earlier_in(path)));
        let (out, corpus) = (out.transpose()?, settings.corpus.as_ref().map(Corpus::new));
        corpus.as_ref().map(Corpus::check_writable).transpose()?;
        let next_save = Instant::now() + LEAST_PAUSE;
        Ok(Self {
            goal,
            out,
            corpus,
            is_behind: false,
            next_save,
            notes: Vec::new(),
            record_note: None,
            failure: None,
        })
    }

    pub fn corpus(&self) -> Option<&Corpus> {
        self.corpus.as_ref()
    }

    /// Adds to what the user is told at the end, each thing once.
    pub fn tell(&mut self, notes: impl IntoIterator<Item = String>) {
        for note in notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    pub(super) fn note_change(&mut self) {
        self.is_behind = true;
    }

    pub(super) fn save_now_and_then(&mut self, best: &G::Best) {
        let (start, has_files) = (Instant::now(), self.out.is_some() || self.corpus.is_some());
        if has_files && self.is_behind && start >= self.next_save {
            self.save_for_now(&self.goal.with_provenance(best.clone()));
            self.next_save = Instant::now() + LEAST_PAUSE.max(start.elapsed() * PAUSE_FACTOR);
        }
    }

    /// For a result, with its provenance, that another may yet replace.
    pub fn save_for_now(&mut self, best: &G::Best) {
        self.is_behind = false;
        let saved =
            self.out.as_mut().map(|out| out.save_for_now(best, |path| self.goal.earlier_in(path)));
        self.note_outcome(saved.unwrap_or(Ok(None)));
        if G::Best::IS_PROVED {
            let offered = self.offer_record(best);
            self.note_outcome(offered.map(|()| None));
        }
    }

    /// For the result that the search ends with.
    pub(super) fn finish(&mut self, result: &G::Best, is_violation: bool) {
        let earlier_in = |path: &Path| self.goal.earlier_in(path);
        let saved = self.out.as_mut().map(|out| out.finish(result, is_violation, earlier_in));
        self.note_outcome(saved.unwrap_or(Ok(Vec::new())));
        let offered = self.finish_corpus(result, is_violation);
        self.note_outcome(offered.map(|()| None));
    }

    fn note_outcome(&mut self, outcome: Result<impl IntoIterator<Item = String>>) {
        match outcome {
            Ok(notes) => self.tell(notes),
            Err(error) => self.failure = self.failure.take().or(Some(error)),
        }
    }

    fn finish_corpus(&mut self, result: &G::Best, is_violation: bool) -> Result<()> {
        if let Some(corpus) = self.corpus.as_ref().filter(|_| is_violation) {
            let path = self.goal.keep_violation(corpus, result)?;
            self.tell(path.map(|path| format!("saved the violation as {}", path.display())));
        }
        self.offer_record(result)
    }

    fn offer_record(&mut self, best: &G::Best) -> Result<()> {
        let Some(corpus) = &self.corpus else { return Ok(()) };
        let Some(Offer { path, saved, .. }) = self.goal.offer(corpus, best)? else { return Ok(()) };
        if saved {
            self.record_note = Some(format!("saved a new record as {}", path.display()));
        } else if self.record_note.is_none() {
            self.record_note = Some(format!("the record in {} stands", path.display()));
        }
        Ok(())
    }

    /// Whether the output file holds the final result.
    pub(super) fn is_in_out(&self) -> bool {
        self.out.as_ref().is_some_and(|out| out.is_current)
    }

    pub(super) fn into_notes(self) -> Vec<String> {
        self.notes.into_iter().chain(self.record_note).collect()
    }
}
