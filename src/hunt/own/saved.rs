//! The result of a hunt as the driver keeps it, and its check.

use super::Huntable;
use super::gated::{Gated, to_json};
use crate::check::{Error, Fraction, Result};
use crate::hunt::driver::{Best, Earlier, Goal};
use crate::hunt::problem::{Problem, Score, Trial};
use crate::store::SavedCase;
use crate::store::files::write_atomically;
use std::path::Path;

#[derive(Clone)]
pub(super) struct Found {
    pub score: Score,
    pub saved: SavedCase,
}

impl Found {
    pub fn of<P: Huntable>(problem: &Gated<P>, trial: &Trial<P::Case>) -> Result<Self> {
        let Trial { case, score, .. } = trial;
        Ok(Self {
            score: *score,
            saved: SavedCase::new(problem.name(), score.ratio(), to_json(case)?),
        })
    }

    /// What a hunt has before it has scored any case. It is never saved.
    pub fn nothing() -> Self {
        Self {
            score: Score::SKIP,
            saved: SavedCase::new(String::new(), Fraction::ZERO, "null".into()),
        }
    }
}

impl Best for Found {
    fn ratio(&self) -> Fraction {
        self.score.ratio()
    }

    fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, self.saved.to_string().as_bytes())
    }
}

pub(super) struct CaseGoal<P> {
    pub problem: Gated<P>,
    pub seed: u64,
    pub claim: Option<Fraction>,
}

impl<P: Huntable> Goal for CaseGoal<P> {
    type Best = Found;

    fn with_provenance(&self, best: Found) -> Found {
        Found {
            saved: SavedCase { seed: Some(self.seed), claim: self.claim, ..best.saved },
            ..best
        }
    }

    fn earlier_in(&self, path: &Path) -> Option<Earlier> {
        let old = SavedCase::read(path).ok().filter(|old| old.problem == self.problem.name())?;
        let ratio = scored_again(self.problem.ungated(), &old, path).ok()?.score.ratio();
        Some(Earlier {
            ratio,
            fits: true,
            has_same_claim: old.claim.is_some() && old.claim == self.claim,
        })
    }
}

/// Fails unless the case in the file `path` is one of the problem's, and has the ratio that it states.
pub(super) fn scored_again<P: Huntable>(
    mut problem: Gated<P>,
    saved: &SavedCase,
    path: &Path,
) -> Result<Trial<P::Case>> {
    let refuse = |cause: String| Error::input(path, saved.case_line, format!("`case`: {cause}"));
    let case = serde_json::from_str(&saved.case).map_err(|error| refuse(error.to_string()))?;
    problem.admit(&case).map_err(refuse)?;
    let trial = Trial::of(&mut problem, case)?;
    let detail = match trial.score.ratio() {
        _ if trial.score.is_skipped() => "the case has no ratio".into(),
        ratio if ratio == saved.ratio => return Ok(trial),
        ratio => format!("the case gives {ratio}, not {}", saved.ratio),
    };
    Err(Error::Mismatch { claim: "ratio", detail })
}
