//! The *gate*, which every answer of a scheduler passes during a search, whoever asked for it.
//!
//! It ties a crash to its jobs, notes what was tried, and holds on to an answer above the claim.
//! So no planner, probe or shrinker can lose one.

use super::algorithm::Algorithm;
use super::tried::{Tally, Tried};
use crate::budget::Budget;
use crate::check::{Fraction, Heuristic, JobList, Jobs, Model, Result, makespan, tolerated};
use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// The gate as one task of a search sees it. `C` is what it keeps of a case above the claim.
pub(crate) struct Gate<C> {
    claim: Option<Fraction>,
    /// What this task has tried. The driver adds the tasks up in order, so the sum is the same on
    /// any number of threads.
    tally: Tally,
    /// The most machines on which this task has met an excess, or 0. It looks for no other on as
    /// few, for each costs a run.
    exceeded_on: AtomicUsize,
    /// Those of all the tasks.
    excesses: Arc<Mutex<Vec<Excess<C>>>>,
}

/// Jobs that a scheduler is sent. The model is its own, with any speeds chosen.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub model: &'a Model,
    pub jobs: &'a JobList,
    pub machines: usize,
}

/// A case whose ratio was above the claim.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Excess<C> {
    pub machines: usize,
    pub ratio: Fraction,
    pub case: C,
}

/// A scheduler's jobs, and the machine of each in a packing that shows how badly it did.
pub(crate) type Evidence = (JobList, Vec<usize>);

impl<C: Clone + Ord> Gate<C> {
    pub fn new(claim: Option<Fraction>) -> Self {
        Self { claim, tally: Tally::default(), exceeded_on: 0.into(), excesses: Arc::default() }
    }

    /// A gate for another task of the same search.
    pub fn for_task(&self) -> Self {
        Self { excesses: self.excesses.clone(), ..Self::new(self.claim) }
    }

    /// The claim, unless this task has already seen it exceeded on as many machines.
    #[inline]
    pub fn claim_on(&self, machines: usize) -> Option<Fraction> {
        self.claim.filter(|_| self.exceeded_on.load(Relaxed) < machines)
    }

    /// Keeps the case if its ratio is above the claim by more than one part in `precision`, and returns
    /// whether it did. The caller must then ask again.
    pub fn keeps(
        &self,
        machines: usize,
        (ratio, precision): (Fraction, Option<u64>),
        case: impl FnOnce() -> C,
    ) -> bool {
        let is_excess =
            self.claim_on(machines).is_some_and(|claim| ratio > tolerated(claim, precision));
        if is_excess {
            self.exceeded_on.fetch_max(machines, Relaxed);
            let excess = Excess { machines, ratio, case: case() };
            self.excesses.lock().unwrap_or_else(PoisonError::into_inner).push(excess);
        }
        is_excess
    }

    /// Of the cases above the claim, the worst on the most machines.
    pub fn worst(&self) -> Option<Excess<C>> {
        self.excesses.lock().unwrap_or_else(PoisonError::into_inner).iter().max().cloned()
    }
}

/// Whether `makespan` is above `claim` times `opt`.
#[inline]
pub(super) fn is_above(makespan: u64, claim: Fraction, opt: u64) -> bool {
    u128::from(makespan) * u128::from(claim.denominator())
        > u128::from(claim.numerator()) * u128::from(opt)
}

impl Algorithm {
    /// Puts it behind a new gate. A crash or a wrong answer then comes back as an
    /// [`Error::Failure`](crate::Error). No claim applies to one run of a randomized scheduler, and
    /// a built-in algorithm always repeats itself, so their answers are only counted.
    pub(crate) fn gated(mut self, claim: Option<Fraction>) -> Self {
        let claim = claim.filter(|_| self.runs_user_code() && !self.is_random());
        self.gate = Some(Arc::new(Gate::new(claim)));
        self
    }

    /// For one task of a search, which polls `stop` itself, and reports what it has [`tried`](Self::tried).
    pub(crate) fn for_task(&self, stop: &Budget) -> Self {
        self.until_shortly_after(stop).with_own_tally()
    }

    pub(crate) fn with_own_tally(mut self) -> Self {
        self.gate = self.gate.map(|gate| Arc::new(gate.for_task()));
        self
    }

    /// What has passed its gate, leaving out the tasks that were split off.
    pub(crate) fn tried(&self) -> Tried {
        self.gate.as_ref().map(|gate| gate.tally.read()).unwrap_or_default()
    }

    /// For answers that a built-in rule gave by a shortcut.
    pub(crate) fn note_tried(&self, tried: impl FnOnce() -> Tried) {
        if let Some(gate) = &self.gate {
            gate.tally.add(tried());
        }
    }

    pub(crate) fn has_claim(&self) -> bool {
        self.gate.as_ref().is_some_and(|gate| gate.claim.is_some())
    }

    /// Of the answers above the claim, the worst on the most machines.
    pub(crate) fn excess(&self) -> Option<Excess<Evidence>> {
        self.gate.as_ref()?.worst()
    }

    /// Has it answer a whole list: `ask` gives the machine of each job, and anything else.
    pub(super) fn answering<T>(
        &self,
        question: Question,
        ask: impl FnOnce() -> Result<(Vec<usize>, T)>,
    ) -> Result<(Vec<usize>, T)> {
        let Question { model, jobs, machines } = question;
        let speeds = || model.speeds.clone().filter(|_| model.any_speeds);
        let answer =
            self.blaming(|| (Jobs::of(jobs).unwrap_or_default(), machines, speeds()), ask)?;
        let Some(gate) = &self.gate else { return Ok(answer) };
        let tried = Tried::sequence(machines, jobs.len() as u64, jobs.iter().copied());
        gate.tally.add(if self.is_offline() { tried } else { tried.with_prefixes() });
        if self.has_format_1() {
            self.weigh_against_lpt(question, &answer.0)?;
        }
        Ok(answer)
    }

    /// Tells the gate of an answer's `ratio` to a reference. If that is above the claim, the gate
    /// keeps it, and fails unless the scheduler gives the same answer again.
    pub(crate) fn weigh(
        &self,
        (question, answer): (Question, &[usize]),
        ratio: Fraction,
        reference: impl FnOnce() -> Vec<usize>,
    ) -> Result<()> {
        let Question { model, jobs, machines } = question;
        let keeps = |gate: &Gate<_>| {
            gate.keeps(machines, (ratio, model.precision()), || (jobs.clone(), reference()))
        };
        if self.gate.as_deref().is_some_and(keeps) {
            self.confirm(question, answer)
        } else {
            Ok(())
        }
    }

    /// For an answer on identical machines that comes with no reference. Returns whether it may be
    /// above the claim, though no packing in hand shows that.
    pub(super) fn weigh_against_lpt(&self, question: Question, answer: &[usize]) -> Result<bool> {
        let Question { jobs: sizes, machines, .. } = question;
        let Some(claim) = self.gate.as_ref().and_then(|gate| gate.claim_on(machines)) else {
            return Ok(false);
        };
        let heaviest = |schedule: &[usize]| makespan(sizes.iter().copied(), schedule, machines);
        let reached = heaviest(answer);
        if !is_above(reached, claim, counting_bound(sizes, machines)) {
            return Ok(false);
        }
        let packing = Heuristic::Lpt.assign_sizes(sizes, machines, &mut |_| Ok(()))?;
        let packed = heaviest(&packing);
        self.weigh((question, answer), Fraction::new(reached, packed), || packing)?;
        Ok(!is_above(reached, claim, packed))
    }
}

/// OPT is at least the mean load, the largest job, and the two smallest of the m + 1 largest.
fn counting_bound(sizes: &[u64], machines: usize) -> u64 {
    let (mean, largest) = (sizes.iter().sum::<u64>().div_ceil(machines as u64), sizes.iter().max());
    let shared = (sizes.len() > machines).then(|| {
        let mut sizes = sizes.to_vec();
        let (larger, &mut next, _) = sizes.select_nth_unstable_by_key(machines, |&it| Reverse(it));
        larger.iter().min().map_or(0, |least| least + next)
    });
    largest.copied().into_iter().chain(shared).fold(mean, u64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counting_bound_takes_each_of_its_three_parts() {
        let bounds = [&[1, 1, 1, 1, 1][..], &[9, 1, 1], &[5, 4, 4]].map(|it| counting_bound(it, 2));
        assert_eq!(bounds, [3, 9, 8]);
    }
}
