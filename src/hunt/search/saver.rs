//! Saves a search's best witness as it goes, so that a kill costs only the last moments.

use super::Search;
use crate::check::{CheckedWitness, Fraction, Result};
use crate::store::Corpus;
use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_secs(1);

pub(super) struct Saver<'a> {
    search: &'a Search,
    corpus: Option<Corpus>,
    stored: Option<CheckedWitness>,
    saved_ratio: Fraction,
    next_save: Instant,
    warnings: Vec<String>,
    record_note: Option<String>,
}

impl<'a> Saver<'a> {
    /// Fails at once if a path cannot be written.
    pub fn new(search: &'a Search) -> Result<Self> {
        search.out.as_deref().map(crate::store::files::check_writable).transpose()?;
        let corpus = search.corpus.as_ref().map(Corpus::new);
        corpus.as_ref().map(Corpus::check_writable).transpose()?;
        let slot = corpus.as_ref().map(|corpus| corpus.slot(&search.algorithm, search.machines));
        let (stored, damaged) = slot
            .map(|slot| (slot.record.and_then(|record| record.checked()), slot.damaged))
            .unwrap_or_default();
        let warn = |error| format!("warning: a damaged record was left alone: {error}");
        Ok(Self {
            search,
            corpus,
            stored,
            saved_ratio: Fraction::ONE,
            next_save: Instant::now() + LEAST_PAUSE,
            warnings: damaged.into_iter().map(warn).collect(),
            record_note: None,
        })
    }

    /// The stored record, if the search may start from it.
    pub fn start(&self) -> Option<&CheckedWitness> {
        let Search { algorithm, cold, .. } = self.search;
        let fits =
            |stored: &&CheckedWitness| algorithm.accepts().admit(0, stored.jobs().runs()).is_ok();
        self.stored.as_ref().filter(|_| !cold).filter(fits)
    }

    /// Says where a witness came from, unless it is the stored one, which says so already.
    pub fn signed(&self, witness: CheckedWitness) -> CheckedWitness {
        let start = self.start();
        if start == Some(&witness) {
            return witness;
        }
        witness
            .made_by(self.search.command().as_deref())
            .with_note("seed", Some(self.search.seed))
            .with_claim(self.search.claim)
            .with_note("started_from", start.map(|start| start.ratio().to_string()))
    }

    /// Saves an improvement, as long as saving takes under a tenth of the time.
    pub fn save_now_and_then(&mut self, best: &CheckedWitness) -> Result<()> {
        let start = Instant::now();
        if best.ratio() > self.saved_ratio && start >= self.next_save {
            self.save(&self.signed(best.clone()))?;
            self.next_save = Instant::now() + LEAST_PAUSE.max(start.elapsed() * 10);
        }
        Ok(())
    }

    pub fn save(&mut self, best: &CheckedWitness) -> Result<()> {
        self.saved_ratio = best.ratio();
        if let Some(path) = &self.search.out {
            best.write(path)?;
        }
        if let Some(corpus) = &self.corpus {
            corpus.offer(&self.search.algorithm, best)?.tell(&mut self.record_note);
        }
        Ok(())
    }

    pub fn save_violation(&mut self, violation: &CheckedWitness) -> Result<()> {
        if let Some(path) = &self.search.out {
            violation.write(path)?;
        }
        if let Some(corpus) = &self.corpus {
            let path = corpus.keep_violation(&self.search.algorithm, violation)?;
            self.warnings.push(format!("saved the violation as {}", path.display()));
        }
        Ok(())
    }

    pub fn notes(self) -> Vec<String> {
        self.warnings.into_iter().chain(self.record_note).collect()
    }
}
