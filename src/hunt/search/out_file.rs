//! The file that receives a search's best witness. A higher ratio that it holds is never lost.

use super::Search;
use crate::check::{CheckedWitness, Error, Fraction, Result, Witness};
use crate::store::files::{check_writable, is_stream};
use crate::subject::{Algorithm, Rigour};
use std::path::Path;

pub(super) struct OutFile<'a> {
    search: &'a Search,
    path: &'a Path,
    /// The witness for this algorithm and m that the file held at the start, unless it is false.
    earlier: Option<Witness>,
    /// Whether the file holds what was last offered.
    pub is_current: bool,
    pub note: Option<String>,
}

impl<'a> OutFile<'a> {
    /// Fails at once if it cannot be written.
    pub fn new(search: &'a Search, path: &'a Path, checker: &Algorithm) -> Result<Self> {
        check_writable(path)?;
        let is_rival = |old: &Witness| {
            (old.algorithm(), old.machines()) == (checker.name(), search.machines)
                && !matches!(
                    old.clone().verify_by(checker, Rigour::Fast),
                    Err(Error::Mismatch { .. })
                )
        };
        let earlier = (!is_stream(path)).then(|| Witness::read(path).ok()).flatten();
        Ok(Self { search, path, earlier: earlier.filter(is_rival), is_current: false, note: None })
    }

    /// For the best so far. A stream cannot take a witness back, so it gets only the last.
    pub fn offer_early(&mut self, best: &CheckedWitness) -> Result<()> {
        let is_lower = self.earlier.as_ref().is_some_and(|old| old.ratio() > best.ratio());
        if is_lower || is_stream(self.path) { Ok(()) } else { best.write(self.path) }
    }

    /// A lower ratio takes the file only if the earlier one cannot do its job: it is a violation,
    /// or the earlier one is outside the scheduler's limits. That one then moves aside.
    pub fn finish(&mut self, result: &CheckedWitness, is_violation: bool) -> Result<()> {
        if let Some(old) = self.earlier.take().filter(|old| old.ratio() > result.ratio()) {
            let (path, ratio) = (self.path.display(), old.ratio().rounded_down());
            let fits = self.search.algorithm.accepts().admit(0, old.jobs().runs()).is_ok();
            if fits && !is_violation {
                self.note = Some(format!(
                    "note: {path} holds a higher ratio, {ratio}, and was kept; to save this lower \
                     one, remove it or name another file"
                ));
                return Ok(());
            } else if !(fits && self.refutes_the_same_claim(&old)) {
                let names = (2..).map(|number| self.path.with_extension(format!("{number}.json")));
                let aside = names.into_iter().find(|name| !name.exists()).expect("one is free");
                old.write(&aside)?;
                let aside = aside.display();
                self.note = Some(format!(
                    "note: {path} held a higher ratio, {ratio}, which is now in {aside}"
                ));
            }
        }
        self.is_current = true;
        result.write(self.path)
    }

    fn refutes_the_same_claim(&self, old: &Witness) -> bool {
        let is_ours = |claim: Fraction| Some(claim) == self.search.claim;
        old.claim().ok().flatten().is_some_and(is_ours)
    }
}
