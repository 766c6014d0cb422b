//! The hunt for the worst case of a problem of the user's own.

mod gated;
mod planner;
mod saved;

use super::climb::Climb;
use super::driver::{Driver, Ending, Goal, Saver, Settings, Stopped, settings_methods};
use super::problem::{Problem, Trial};
use super::shrink::{Repair, Symptom, above, keeps_ratio, minimise_case, nearly};
use crate::budget::Budget;
use crate::check::{Error, Fraction, Result};
use crate::judge::Coverage;
use crate::store::SavedCase;
use gated::Gated;
use planner::ClimbPlanner;
use saved::{CaseGoal, Found};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

const DEFAULT_EVALUATIONS: u64 = 200_000;
const SHRINK_EVALUATIONS: u64 = 10_000;

/// What a [`Hunt`] needs of a [`Problem`]: it works on several threads, and saves cases as JSON.
pub trait Huntable:
    Problem<Case: Serialize + DeserializeOwned + Send + 'static> + Send + 'static
{
}

impl<P: Problem<Case: Serialize + DeserializeOwned + Send + 'static> + Send + 'static> Huntable
    for P
{
}

/// A search for the case on which a [`Problem`] of your own has the highest ratio.
///
/// It stops at the end of its budget, or at a violation. Unless it has a time, its settings alone fix
/// the result, on any number of threads.
///
/// ```
/// use ratiohunt::{Hunt, Problem, Random, Score};
///
/// /// How many more coins than needed does the greedy rule pay with coins of 1, 7 and 10?
/// #[derive(Clone)]
/// struct Change;
///
/// impl Problem for Change {
///     type Case = u64;
///     fn name(&self) -> String { "change".into() }
///     fn fresh(&mut self, random: &mut Random) -> u64 { 1 + random.below(100) }
///     fn mutate(&mut self, amount: &u64, random: &mut Random) -> u64 {
///         (amount + random.below(7)).saturating_sub(3).clamp(1, 100)
///     }
///     fn simpler(&self, amount: &u64) -> impl Iterator<Item = u64> { 1..*amount }
///     fn score(&mut self, amount: &mut u64) -> Result<Score, Box<dyn std::error::Error + Send + Sync>> {
///         let coins = |tens: u64| tens + (*amount - 10 * tens) / 7 + (*amount - 10 * tens) % 7;
///         Ok(Score::new(coins(*amount / 10), (0..=*amount / 10).map(coins).min().unwrap()))
///     }
/// }
///
/// let found = Hunt::new(Change).claim("2".parse()?).run()?;
/// assert!(found.is_violation());
/// assert_eq!((found.worst.case, found.worst.score.ratio()), (14, "5/2".parse()?));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Hunt<P> {
    problem: P,
    settings: Settings,
    claim: Option<Fraction>,
}

/// The worst case of a [`Hunt`], and how that went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HuntOutcome<C> {
    /// The case with the highest ratio found, or a shrunk violation. It has scored alike twice.
    pub worst: Trial<C>,
    /// A simpler case with nearly that ratio, if one was found.
    pub short: Option<Trial<C>>,
    /// The ratio that was tested.
    pub claim: Option<Fraction>,
    /// How many cases it scored, leaving out those for checking and shrinking.
    pub evaluations: u64,
    /// Why it ended.
    pub stopped: Stopped,
    /// What was saved where.
    pub notes: Vec<String>,
    /// What a reader should know before relying on it, such as that little was tried.
    pub caveats: Vec<String>,
    /// The text of its file, which [`Hunt::check`] checks.
    pub text: String,
    #[doc(hidden)]
    pub save_error: Option<Arc<Error>>,
}

impl<C> HuntOutcome<C> {
    /// Whether the worst case proves the claim false. If not, that proves nothing of other cases.
    pub fn is_violation(&self) -> bool {
        self.claim.is_some_and(|claim| self.worst.score.refutes(claim))
    }
}

impl<P: Huntable> Hunt<P> {
    /// A hunt with seed 0 and 200,000 evaluations, on all cores.
    pub fn new(problem: P) -> Self {
        Self { problem, settings: Settings::new(1, DEFAULT_EVALUATIONS), claim: None }
    }

    settings_methods!();

    /// Tests this ratio. A case above it ends the hunt, and is shrunk.
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Runs the hunt. If the problem fails or panics on a case, that is shrunk, and comes back in an
    /// [`Error::FailedOnCase`]. A hunt that tried too little to test the claim is an [`Error::Undecided`].
    pub fn run(&self) -> Result<HuntOutcome<P::Case>> {
        self.run_watched(|_, _| {})
    }

    /// Runs the hunt. `watch` sees the highest ratio so far and the evaluations made, at least five
    /// times a second while the threads are at work.
    pub fn run_watched(&self, watch: impl FnMut(Fraction, u64)) -> Result<HuntOutcome<P::Case>> {
        match self.find_worst(watch) {
            Err(error @ Error::FailedOnCase { .. }) => Err(self.shrunk_failure(error)?),
            outcome => outcome,
        }
    }

    /// Scores the case in this file again. It is an [`Error::Mismatch`] if the file states another
    /// ratio. The claim is the hunt's, or else the file's.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<HuntOutcome<P::Case>> {
        let saved = SavedCase::read(path.as_ref())?;
        let worst =
            saved::scored_again(Gated::new(self.problem.clone(), None), &saved, path.as_ref())?;
        let (claim, text) = (self.claim.or(saved.claim), saved.to_string());
        let (short, evaluations, notes, caveats, save_error) = Default::default();
        Ok(HuntOutcome {
            worst,
            short,
            claim,
            evaluations,
            stopped: Stopped::Budget,
            notes,
            caveats,
            text,
            save_error,
        })
    }

    fn find_worst(&self, mut watch: impl FnMut(Fraction, u64)) -> Result<HuntOutcome<P::Case>> {
        let (problem, budget) =
            (Gated::new(self.problem.clone(), self.claim), self.settings.budget());
        let goal =
            CaseGoal { problem: problem.clone(), seed: self.settings.seed, claim: self.claim };
        let mut driver =
            Driver::new(&self.settings, Saver::new(&self.settings, goal)?, Found::nothing());
        let mut planner = ClimbPlanner::new(problem.clone(), self.settings.seed);
        let outcome = driver.run(&mut planner, &budget, |progress| {
            watch(progress.best.score.ratio(), progress.evaluations);
            let ends = self.claim.is_some_and(|claim| progress.best.score.refutes(claim));
            if ends { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let coverage = Coverage::of_problem(driver.progress.sent);
        let Some(mut worst) = planner.into_best() else {
            return Err(outcome.err().unwrap_or_else(|| coverage.nothing_scored()));
        };
        let mut short = None;
        let outcome = outcome.and_then(|()| {
            if !self.is_refuted_by(&worst) {
                short = self.shortened(&problem, &worst)?;
            }
            // The gate has seen every case, and may hold one that no climb ended on.
            let higher = [short.clone(), problem.excess()?].into_iter().flatten();
            worst = higher.fold(worst.clone(), |worst, it| {
                if it.score.ratio() >= worst.score.ratio() { it } else { worst }
            });
            if let Some(claim) = self.claim.filter(|_| self.is_refuted_by(&worst)) {
                let budget = self.settings.shrinking_with_rest_of(&budget, SHRINK_EVALUATIONS);
                worst = self.simplest(
                    &problem,
                    &worst,
                    above(worst.score.tolerated(claim), worst.score.ratio()),
                    &budget,
                )?;
            }
            problem.clone().confirm(&worst)
        });
        let (found, is_violation) = (
            driver.saver.goal.with_provenance(Found::of(&problem, &worst)?),
            self.is_refuted_by(&worst),
        );
        let early = is_violation.then_some(Stopped::Violation);
        let Ending { evaluations, stopped, notes, save_error, .. } =
            driver.end(&found, early, outcome)?;
        let caveats =
            if is_violation { Vec::new() } else { Vec::from_iter(coverage.caveat(self.claim)?) };
        let short =
            short.filter(|short| !is_violation && short.score.ratio() < worst.score.ratio());
        let (claim, text) = (self.claim, found.saved.to_string());
        Ok(HuntOutcome {
            worst,
            short,
            claim,
            evaluations,
            stopped,
            notes,
            caveats,
            text,
            save_error,
        })
    }

    fn is_refuted_by(&self, trial: &Trial<P::Case>) -> bool {
        self.claim.is_some_and(|claim| trial.score.refutes(claim))
    }

    fn simplest(
        &self,
        problem: &Gated<P>,
        trial: &Trial<P::Case>,
        keep: Fraction,
        budget: &Budget,
    ) -> Result<Trial<P::Case>> {
        let test = keeps_ratio(keep, |_, repaired| Ok(repaired));
        let case = minimise_case(problem.for_task(), trial.case.clone(), budget, test)?;
        let simplest = Trial::of(&mut problem.for_task(), case)?;
        if simplest.score.ratio() < keep {
            Err(gated::changed_its_score(&simplest, keep))
        } else {
            Ok(simplest)
        }
    }

    fn shortened(
        &self,
        problem: &Gated<P>,
        worst: &Trial<P::Case>,
    ) -> Result<Option<Trial<P::Case>>> {
        let budget = self.settings.shortening(SHRINK_EVALUATIONS);
        let short = self.simplest(problem, worst, nearly(worst.score.ratio()), &budget)?;
        Ok(Some(short).filter(|short| short.complexity < worst.complexity))
    }

    /// The error on the simplest case found that has the same fault.
    fn shrunk_failure(&self, mut latest: Error) -> Result<Error> {
        let Error::FailedOnCase { case, .. } = &latest else { return Ok(latest) };
        let Ok(case) = serde_json::from_str(case) else { return Ok(latest) };
        let (symptom, budget) = (Symptom::of(&latest), self.settings.shrinking(SHRINK_EVALUATIONS));
        minimise_case(
            Gated::new(self.problem.clone(), None),
            case,
            &budget,
            |climb: &mut Climb<Gated<P>>, case: P::Case, repair| match (repair == Repair::None)
                .then(|| climb.score(case.clone()))
            {
                Some(Err(error @ Error::FailedOnCase { .. })) => {
                    climb.evaluations += 1;
                    Ok((Symptom::of(&error) == symptom).then(|| latest = error).map(|()| case))
                }
                Some(Err(error)) => Err(error),
                _ => Ok(None),
            },
        )?;
        Ok(latest)
    }
}
