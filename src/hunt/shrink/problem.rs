//! Shrinks a case of any problem, by the problem's own simpler cases.

use super::shrinker::{Repair, SHORT, StillBad, adopt_first, minimise};
use crate::budget::Budget;
use crate::check::{Fraction, Result};
use crate::hunt::anneal::Temperature;
use crate::hunt::climb::{Climb, Walk};
use crate::hunt::problem::{Problem, Random, Trial};

/// The climb that mends a case which has lost a part.
const REPAIR_EVALUATIONS: u64 = 1500;
const REPAIR_TEMPERATURE: Temperature =
    Temperature { start: 0.005, cooling: 0.05, is_relative: true };

/// Gives the case, or a repair of it, if that is still bad.
pub(crate) trait Test<P: Problem>:
    FnMut(&mut Climb<P>, P::Case, Repair) -> Result<Option<P::Case>>
{
}

impl<P: Problem, F: FnMut(&mut Climb<P>, P::Case, Repair) -> Result<Option<P::Case>>> Test<P>
    for F
{
}

pub(super) struct Shrinking<P: Problem, F> {
    pub climb: Climb<P>,
    pub best: P::Case,
    still_bad: F,
}

impl<P: Problem, F: Test<P>> Shrinking<P, F> {
    pub fn new(problem: P, best: P::Case, still_bad: F) -> Self {
        Self { climb: Climb::new(problem, Budget::unlimited()), best, still_bad }
    }

    /// One pass over the simpler cases. After a gain it goes on from the same place in the new case's
    /// list, for those before that place have most likely failed already.
    pub fn sweep(&mut self) -> Result<bool> {
        let (problem, mut failed, mut has_gained) = (self.climb.problem.clone(), 0, false);
        loop {
            let case = self.best.clone();
            let attempts = problem.simpler(&case).skip(failed).inspect(|_| failed += 1);
            if !adopt_first(self, attempts, Repair::None)? {
                return Ok(has_gained);
            }
            (failed, has_gained) = (failed - 1, true);
        }
    }

    /// Tries the cases with one part fewer, each with a repair.
    fn drop_and_repair(&mut self) -> Result<bool> {
        let (problem, case) = (self.climb.problem.clone(), self.best.clone());
        let parts = |case: &P::Case| problem.complexity(case).0;
        let attempts = problem.simpler(&case).filter(|it| parts(it) + 1 == parts(&case));
        Ok(parts(&case) <= SHORT as u64 && adopt_first(self, attempts, Repair::Thorough)?)
    }
}

impl<P: Problem, F: Test<P>> StillBad for Shrinking<P, F> {
    type Case = P::Case;

    fn spend(&mut self, budget: Budget) -> Result<()> {
        self.climb.restart(budget);
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.climb.is_spent()
    }

    fn simplest(&mut self) -> Result<P::Case> {
        Ok(self.best.clone())
    }

    fn adopt(&mut self, attempt: &P::Case, repair: Repair) -> Result<bool> {
        let bad = (self.still_bad)(&mut self.climb, attempt.clone(), repair)?;
        Ok(bad.map(|bad| self.best = bad).is_some())
    }
}

/// The simplest case found that passes the test.
pub(crate) fn minimise_case<P: Problem>(
    problem: P,
    case: P::Case,
    budget: &Budget,
    still_bad: impl Test<P>,
) -> Result<P::Case> {
    let mut test = Shrinking::new(problem, case, still_bad);
    minimise(&mut test, budget, [|it| Ok(it.sweep()? || it.drop_and_repair()?), Shrinking::sweep])?;
    Ok(test.best)
}

/// The test that a ratio is at least `keep`. `polish` ends each repair.
pub(crate) fn keeps_ratio<P: Problem>(
    keep: Fraction,
    polish: impl Fn(&mut Climb<P>, Trial<P::Case>) -> Result<Trial<P::Case>>,
) -> impl Test<P> {
    let mut random = Random::new(0);
    move |climb: &mut Climb<P>, case, repair| {
        let mut trial = climb.score(case)?;
        if repair == Repair::Thorough {
            let walk = Walk {
                temperature: REPAIR_TEMPERATURE,
                evaluations: REPAIR_EVALUATIONS,
                most_parts: trial.complexity.0,
            };
            trial = climb.anneal(trial, walk, &mut random)?;
            trial = polish(climb, trial)?;
        }
        Ok((!trial.score.is_skipped() && trial.score.ratio() >= keep).then_some(trial.case))
    }
}
