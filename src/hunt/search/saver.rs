//! Saves a search's best witness as it goes, so that a kill costs only the last moments.

use super::Search;
use super::out_file::OutFile;
use crate::check::{CheckedWitness, Fraction, Result};
use crate::store::Corpus;
use crate::subject::Algorithm;
use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_secs(1);

pub(super) struct Saver<'a> {
    search: &'a Search,
    /// Checks stored records, for as long as the search has time.
    checker: &'a Algorithm,
    out: Option<OutFile<'a>>,
    corpus: Option<Corpus>,
    stored: Option<CheckedWitness>,
    saved_ratio: Fraction,
    next_save: Instant,
    warnings: Vec<String>,
    record_note: Option<String>,
}

impl<'a> Saver<'a> {
    /// Fails at once if a path cannot be written.
    pub fn new(search: &'a Search, checker: &'a Algorithm) -> Result<Self> {
        let out =
            search.out.as_deref().map(|path| OutFile::new(search, path, checker)).transpose()?;
        let corpus = search.corpus.as_ref().map(Corpus::new);
        corpus.as_ref().map(Corpus::check_writable).transpose()?;
        let slot = corpus.as_ref().map(|corpus| corpus.slot(checker, search.machines));
        let (stored, damaged) = slot
            .map(|slot| (slot.record.and_then(|record| record.checked()), slot.damaged))
            .unwrap_or_default();
        let warn = |error| format!("warning: a damaged record was left alone: {error}");
        Ok(Self {
            search,
            checker,
            out,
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
        self.out.as_mut().map(|out| out.offer_early(best)).transpose()?;
        self.offer_record(best)
    }

    /// For a search that ends without a violation.
    pub fn save_result(&mut self, best: &CheckedWitness) -> Result<()> {
        self.out.as_mut().map(|out| out.finish(best, false)).transpose()?;
        self.offer_record(best)
    }

    fn offer_record(&mut self, best: &CheckedWitness) -> Result<()> {
        if let Some(corpus) = &self.corpus {
            corpus.offer(self.checker, best)?.tell(&mut self.record_note);
        }
        Ok(())
    }

    pub fn save_violation(&mut self, violation: &CheckedWitness) -> Result<()> {
        self.out.as_mut().map(|out| out.finish(violation, true)).transpose()?;
        if let Some(corpus) = &self.corpus {
            let path = corpus.keep_violation(&self.search.algorithm, violation)?;
            self.warnings.push(format!("saved the violation as {}", path.display()));
        }
        Ok(())
    }

    pub fn is_in_out(&self) -> bool {
        self.out.as_ref().is_some_and(|out| out.is_current)
    }

    pub fn notes(self) -> Vec<String> {
        let out_note = self.out.and_then(|out| out.note);
        self.warnings.into_iter().chain(self.record_note).chain(out_note).collect()
    }
}
