//! Ends a search no lower than the shipped adversary, which no deterministic scheduler escapes.

use super::Search;
use super::task::Harvest;
use super::workers::{Plan, Planned};
use crate::budget::{Budget, GRACE};
use crate::check::{CheckedAdversary, CheckedWitness, Error, Result};
use crate::subject::Algorithm;
use std::time::Duration;

/// After a search's time, the adversary may play this long, and be checked within the grace.
const OVERTIME: Duration = Duration::from_millis(800);

impl Search {
    /// The shipped adversary, if it would raise `best`.
    fn floor_above(&self, best: &CheckedWitness) -> Option<CheckedAdversary> {
        let wanted = !self.cold && !self.algorithm.is_offline() && !self.stop.interrupted();
        let shipped = wanted.then(|| CheckedAdversary::shipped(self.machines)).flatten();
        shipped.filter(|adversary| adversary.ratio() > best.ratio())
    }

    /// Plays the adversary if `best` is below it. Returns a warning if there was no time to.
    pub(super) fn raise_to_floor(
        &self,
        best: &mut CheckedWitness,
        spent: &Budget,
    ) -> Result<Option<String>> {
        let Some(adversary) = self.floor_above(best) else { return Ok(None) };
        let budget = spent.clone().with_grace(OVERTIME).and(&self.stop);
        let algorithm = self.algorithm.clone().until(budget.clone().with_grace(GRACE));
        let floor = adversary.ratio();
        match adversary.play_until(&algorithm, Some(floor), &budget) {
            Ok(witness) if witness.ratio() > best.ratio() => *best = witness,
            Ok(_) | Err(Error::Interrupted) => {}
            Err(error) => return Err(error),
        }
        Ok((best.ratio() < floor && budget.interrupted()).then(|| {
            let floor = floor.rounded_down();
            format!("warning: there was no time to play out the adversary that forces {floor}")
        }))
    }

    /// A user's scheduler may be too slow for the overtime, so it meets the adversary in the last
    /// quarter of a timed search.
    pub(super) fn with_floor<P>(&self, planner: P) -> WithFloor<'_, P> {
        let time = self.time.filter(|_| self.evals.is_none() && self.algorithm.rule().is_none());
        WithFloor { search: self, planner, wait: time.map(|time| Budget::time(time / 4 * 3)) }
    }
}

pub(super) struct WithFloor<'a, P> {
    search: &'a Search,
    planner: P,
    wait: Option<Budget>,
}

impl<P: Plan> Plan for WithFloor<'_, P> {
    type Ticket = Option<P::Ticket>;

    fn plan(&mut self, most: u64, best: &CheckedWitness) -> Planned<Self::Ticket> {
        let due = self.wait.take_if(|wait| wait.interrupted());
        let Some(adversary) = due.and_then(|_| self.search.floor_above(best)) else {
            let Planned { ticket, evaluations, run } = self.planner.plan(most, best);
            return Planned { ticket: Some(ticket), evaluations, run };
        };
        let play = move |subject: &Algorithm, stop: &Budget| {
            let witness = Some(adversary.play_until(subject, Some(adversary.ratio()), stop)?);
            Ok(Harvest { evaluations: 1, witness, ..Harvest::default() })
        };
        Planned { ticket: None, evaluations: 1, run: Box::new(play) }
    }

    fn learn(&mut self, ticket: Self::Ticket, harvest: Harvest) -> Result<()> {
        ticket.map_or(Ok(()), |ticket| self.planner.learn(ticket, harvest))
    }
}
