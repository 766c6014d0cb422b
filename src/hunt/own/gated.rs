//! A user's problem behind the gate, which ties a crash to its case and keeps a case above the claim.

use super::Huntable;
use crate::check::{Error, Fraction, OwnError, Result};
use crate::hunt::problem::{Problem, Random, Score, Trial};
use crate::judge::Sent;
use crate::subject::{Gate, Located, panic_text};
use serde::Serialize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// The gate tells excesses apart by their machines, of which a case has none.
const ONE_SCALE: usize = 1;

#[derive(Clone)]
pub(super) struct Gated<P> {
    problem: P,
    /// It keeps a case as JSON.
    gate: Arc<Gate<String>>,
    pub sent: Sent,
}

pub(super) fn to_json(case: &impl Serialize) -> Result<String> {
    serde_json::to_string(case)
        .map_err(|error| Error::Invalid(format!("a case cannot be saved: {error}")))
}

/// The error for a trial whose case had the ratio `before`.
pub(super) fn changed_its_score(trial: &Trial<impl Serialize>, before: Fraction) -> Error {
    let (case, now) = (to_json(&trial.case).unwrap_or_default(), trial.score.ratio());
    Error::Scheduler(format!(
        "the problem is not deterministic: it gave two ratios for the same case\n  the case: {case}\n  \
         one ratio: {before}\n  the other: {now}"
    ))
}

impl<P: Huntable> Gated<P> {
    pub fn new(problem: P, claim: Option<Fraction>) -> Self {
        Self { problem, gate: Gate::new(claim).into(), sent: Sent::default() }
    }

    pub fn for_task(&self) -> Self {
        Self {
            problem: self.problem.clone(),
            gate: self.gate.for_task().into(),
            sent: Sent::default(),
        }
    }

    /// With no claim, for a case that is not this hunt's.
    pub fn ungated(&self) -> Self {
        Self::new(self.problem.clone(), None)
    }

    /// The worst case above the claim that any task has met.
    pub fn excess(&self) -> Result<Option<Trial<P::Case>>> {
        let Some(excess) = self.gate.worst() else { return Ok(None) };
        let unreadable = |error| Error::Invalid(format!("a case cannot be read back: {error}"));
        let trial = Trial::of(
            &mut self.for_task(),
            serde_json::from_str(&excess.case).map_err(unreadable)?,
        )?;
        if trial.score.ratio() == excess.ratio {
            Ok(Some(trial))
        } else {
            Err(changed_its_score(&trial, excess.ratio))
        }
    }

    /// Fails unless the case scores the same again.
    pub fn confirm(&mut self, trial: &Trial<P::Case>) -> Result<()> {
        let mut again = trial.clone();
        again.score = self.ask(&mut again.case)?;
        let before = trial.score.ratio();
        if again.score.ratio() == before { Ok(()) } else { Err(changed_its_score(&again, before)) }
    }

    /// Nothing over nothing has no ratio, and anything else over nothing is a fault.
    fn ask(&mut self, case: &mut P::Case) -> Result<Score> {
        let source: OwnError = match catch_unwind(AssertUnwindSafe(|| self.problem.score(case))) {
            Ok(Ok(score)) if score.baseline() > Fraction::ZERO => return Ok(score),
            Ok(Ok(score)) if score.cost() == Fraction::ZERO => return Ok(Score::SKIP),
            Ok(Ok(score)) => {
                let cause = format!(
                    "the baseline is 0 where the cost is {}, so there is no ratio; add 1 to both, or skip such a case",
                    score.cost()
                );
                Located { error: Error::Invalid(cause).into(), place: "the baseline".into() }.into()
            }
            Ok(Err(error)) => match error.downcast_ref() {
                Some(Error::Skipped) => return Ok(Score::SKIP),
                Some(Error::Interrupted) => return Err(Error::Interrupted),
                _ => error,
            },
            Err(panic) => format!("the problem panicked: {}", panic_text(&*panic)).into(),
        };
        Err(Error::FailedOnCase { case: to_json(case)?, source })
    }
}

impl<P: Huntable> Problem for Gated<P> {
    type Case = P::Case;

    fn name(&self) -> String {
        self.problem.name()
    }

    fn fresh(&mut self, random: &mut Random) -> P::Case {
        self.problem.fresh(random)
    }

    fn mutate(&mut self, case: &P::Case, random: &mut Random) -> P::Case {
        self.problem.mutate(case, random)
    }

    fn simpler(&self, case: &P::Case) -> impl Iterator<Item = P::Case> {
        self.problem.simpler(case)
    }

    fn score(&mut self, case: &mut P::Case) -> Result<Score, OwnError> {
        let score = self.ask(case)?;
        self.sent += Sent::list(score.is_skipped());
        if self.gate.keeps(ONE_SCALE, (score.ratio(), score.precision), || {
            to_json(case).unwrap_or_default()
        }) {
            self.confirm(&Trial { case: case.clone(), score, complexity: (0, 0) })?;
        }
        Ok(score)
    }

    fn complexity(&self, case: &P::Case) -> (u64, u64) {
        self.problem.complexity(case)
    }

    fn admit(&self, case: &P::Case) -> Result<(), String> {
        self.problem.admit(case)
    }
}
