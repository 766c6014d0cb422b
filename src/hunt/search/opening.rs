//! Sends a deterministic scheduler the obvious sequences, and then the extremes.

use super::Search;
use crate::budget::Budget;
use crate::check::{Bound, CheckedWitness, Error, Fraction, Jobs, Result};
use crate::hunt::construct::obvious;
use crate::hunt::driver::{Planner, Report, Settings, Task};
use crate::hunt::extremes::{self, Shown};
use crate::hunt::lists::{PackedList, References};
use crate::judge::Sent;
use crate::subject::Algorithm;

/// The obvious sequences are all sent if the budget has any evaluations. This one still counts
/// them, so that their results are taken in order.
pub(super) fn for_opening(budget: &Budget) -> Budget {
    budget.clone().with_steps(if budget.step_limit() == Some(0) { 0 } else { u64::MAX })
}

/// An obvious sequence with a packing, if the model allows one.
pub(super) fn as_list(
    subject: &Algorithm,
    machines: usize,
    jobs: &Jobs,
    stop: &Budget,
) -> Result<Option<PackedList>> {
    let list = PackedList::new(jobs, &obvious::packing(jobs, machines)?, machines)?;
    References::new(subject, stop).filling_all_bins().with_reference(list)
}

pub(super) struct Opening {
    subject: Algorithm,
    machines: usize,
    unsent: std::vec::IntoIter<Jobs>,
    unanswered: usize,
}

impl Opening {
    pub fn new(subject: &Algorithm, machines: usize, further: Option<Jobs>) -> Self {
        let mut unsent = obvious::sequences(subject, machines);
        unsent.extend(further);
        let unsent = unsent.into_iter();
        Self { subject: subject.clone(), machines, unanswered: unsent.len(), unsent }
    }

    pub fn is_complete(&self) -> bool {
        self.unanswered == 0
    }
}

impl Planner for Opening {
    type Best = CheckedWitness;
    /// The witness is `None` if the model allows no schedule of the sequence, or it was skipped.
    type Outcome = (Option<CheckedWitness>, Sent);

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<Self::Outcome>> {
        let (subject, machines, jobs) = (self.subject.clone(), self.machines, self.unsent.next()?);
        Some(Task::new(1, move |stop| {
            let subject = subject.for_task(stop);
            let witness = if subject.has_format_1() && subject.accepts().fewest_jobs() == 1 {
                let packing = obvious::packing(&jobs, machines)?;
                Some(CheckedWitness::certify(&subject, machines, jobs, packing))
            } else {
                as_list(&subject, machines, &jobs, stop)?.map(|list| list.certify(&subject))
            };
            match witness.transpose() {
                Ok(Some(witness)) => Ok((Some(witness), Sent::list(false).with(subject.tried()))),
                Ok(None) => Ok((None, Sent::default())),
                Err(Error::Skipped) => Ok((None, Sent::list(true))),
                Err(error) => Err(error),
            }
        }))
    }

    fn learn(&mut self, (witness, sent): Self::Outcome) -> Result<Report<CheckedWitness>> {
        self.unanswered -= 1;
        Ok(Report { sent, ..Report::new(sent.runs, witness) })
    }
}

/// One task, which sends all the extremes.
pub(super) struct ExtremeOpening {
    task: Option<Task<(Shown, Option<CheckedWitness>)>>,
    claim: Option<Fraction>,
    /// No planner can start from such jobs, so unless they end the search, they wait here for its end.
    pub worst: Option<CheckedWitness>,
    /// Whether those are worse than any ordinary list that they stem from.
    pub is_extreme: bool,
    pub notes: Vec<String>,
}

impl ExtremeOpening {
    /// A built-in algorithm is exact at any size, so it is sent none.
    pub fn new(search: &Search, budget: &Budget) -> Self {
        let (subject, claim, budget) = (search.algorithm.clone(), search.claim, budget.clone());
        let Settings { machines, seed, .. } = search.settings;
        let is_wanted = subject.built_in().is_none();
        let task = Task::new(1, move |stop| {
            let subject = subject.for_task(stop);
            let mut shown = extremes::send(&subject, (machines, claim), &budget.and(stop), seed)?;
            let witness = shown.suspects.first().map(|worst| worst.list.certify(&subject));
            shown.sent = shown.sent.with(subject.tried());
            Ok((shown, witness.transpose()?))
        });
        Self {
            task: is_wanted.then_some(task),
            claim,
            worst: None,
            is_extreme: false,
            notes: Vec::new(),
        }
    }
}

impl Planner for ExtremeOpening {
    type Best = CheckedWitness;
    type Outcome = (Shown, Option<CheckedWitness>);

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<Self::Outcome>> {
        self.task.take()
    }

    fn learn(&mut self, (shown, worst): Self::Outcome) -> Result<Report<CheckedWitness>> {
        let is_extreme = shown.suspects.first().is_some_and(|worst| worst.is_extreme);
        (self.worst, self.is_extreme, self.notes) = (worst, is_extreme, shown.notes);
        let violates =
            |worst: &_| self.claim.is_some_and(|it| Bound::Claimed(it).is_violated_by(worst));
        let violation = self.worst.clone().filter(violates);
        Ok(Report { sent: shown.sent, ..Report::new(shown.evaluations, violation) })
    }
}
