//! Sends a deterministic scheduler the obvious sequences.

use crate::budget::Budget;
use crate::check::{CheckedWitness, Fraction, Jobs, Result};
use crate::hunt::construct::obvious;
use crate::hunt::driver::{Engine, Report, Task};
use crate::subject::Algorithm;

/// The obvious sequences are all sent if the budget has any evaluations. This one still counts
/// them, so that their results are taken in order.
pub(super) fn for_opening(budget: &Budget) -> Budget {
    budget.clone().with_steps(if budget.step_limit() == Some(0) { 0 } else { u64::MAX })
}

pub(super) struct Opening {
    subject: Algorithm,
    machines: usize,
    unsent: std::vec::IntoIter<Jobs>,
    unanswered: usize,
}

impl Opening {
    pub fn new(subject: &Algorithm, machines: usize) -> Self {
        let unsent = obvious::sequences(subject, machines).into_iter();
        Self { subject: subject.clone(), machines, unanswered: unsent.len(), unsent }
    }

    pub fn is_complete(&self) -> bool {
        self.unanswered == 0
    }
}

impl Engine for Opening {
    type Best = CheckedWitness;
    type Outcome = CheckedWitness;

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<CheckedWitness>> {
        let (subject, machines, jobs) = (self.subject.clone(), self.machines, self.unsent.next()?);
        Some(Task::new(1, move |stop| {
            let packing = obvious::packing(&jobs, machines)?;
            CheckedWitness::certify(&subject.until_shortly_after(stop), machines, jobs, packing)
        }))
    }

    fn learn(&mut self, witness: CheckedWitness) -> Result<Report<CheckedWitness>> {
        self.unanswered -= 1;
        Ok(Report::new(1, Some(witness)))
    }
}
