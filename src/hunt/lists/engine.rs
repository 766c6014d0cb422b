//! The engine for an offline subject: climbs from fresh lists, and from good ones on any rung.

use super::climb::climb;
use super::tuned::*;
use super::{PackedList, ScoredList, Scorer, fresh};
use crate::check::{CheckedWitness, Fraction, Result};
use crate::hunt::anneal::Scored;
use crate::hunt::driver::{Engine, Known, Ladder, Pool, Report, Task, machine_counts};
use crate::hunt::stand_in;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

pub(crate) struct ListEngine {
    rng: ChaCha8Rng,
    ladder: Ladder<Pool<PackedList>>,
    subject: Searched,
    stand_in: Option<Searched>,
    wants_stand_in: bool,
    /// For bins: a ratio above this counts even if the reference uses fewer than it may.
    claim: Option<Fraction>,
    /// Lists that are yet to be tried on the subject's top rung.
    to_lift: Vec<PackedList>,
}

/// The subject or its stand-in.
struct Searched {
    scheduler: Algorithm,
    rungs: Range<usize>,
    evaluations: u64,
}

#[derive(Default)]
pub(crate) struct Outcome {
    rung: usize,
    pub evaluations: u64,
    lists_sent: u64,
    pub found: Option<ScoredList>,
    witness: Option<CheckedWitness>,
    stand_in: Option<Algorithm>,
}

impl Known for Pool<PackedList> {
    fn best(&self) -> f64 {
        Pool::best(self)
    }
}

/// A worst case on fewer machines stays one when each new machine gets a job that fills it.
fn counts_up_to(top: usize, scheduler: &Algorithm) -> Vec<usize> {
    machine_counts(top, |m| {
        let lower = if m > DENSE_RUNGS { (m / 2).min(SECOND_RUNG) } else { m * 3 / 4 };
        // A user's own model may be written for one number of machines.
        (lower > 1 && scheduler.check_machines(lower).is_ok() && !scheduler.model().has_own_code())
            .then_some(lower)
    })
}

impl ListEngine {
    /// `stored` is a record to start from.
    pub fn new(
        subject: &Algorithm,
        machines: usize,
        seed: u64,
        stand_in: bool,
        stored: Option<&CheckedWitness>,
    ) -> Self {
        let stored = stored.map(|witness| PackedList::of(witness)).filter(PackedList::has_headroom);
        Self {
            wants_stand_in: stand_in && subject.built_in().is_none() && subject.model().is_plain(),
            to_lift: Vec::from_iter(stored),
            ..Self::on_each(subject, &counts_up_to(machines, subject), seed)
        }
    }

    /// With a rung for each of these rising numbers of machines, and no stand-in.
    pub fn on_each(subject: &Algorithm, counts: &[usize], seed: u64) -> Self {
        let mut ladder = Ladder::default();
        let rungs = ladder.add(counts, 1, Pool::default);
        Self {
            rng: ChaCha8Rng::seed_from_u64(seed),
            ladder,
            subject: Searched { scheduler: subject.clone(), rungs, evaluations: 0 },
            stand_in: None,
            wants_stand_in: false,
            claim: None,
            to_lift: Vec::new(),
        }
    }

    pub fn with_claim(self, claim: Option<Fraction>) -> Self {
        Self { claim: claim.filter(|_| self.packs_bins()), ..self }
    }

    /// Takes in a list that was found elsewhere.
    pub fn offer(&mut self, found: ScoredList) {
        let is_its_rung = |&at: &usize| self.ladder[at].machines == found.list.machines;
        if let Some(rung) = self.subject.rungs.clone().find(is_its_rung) {
            self.keep(rung, found);
        }
    }

    fn keep(&mut self, rung: usize, found: ScoredList) {
        if self.ladder.is_worth_lifting(found.ratio(), rung, self.top()) {
            self.to_lift.push(found.list.clone());
        }
        self.ladder[rung].known.offer(found.ratio(), found.list, |_, _| false);
    }

    fn packs_bins(&self) -> bool {
        self.subject.scheduler.model().capacity().is_some()
    }

    fn top(&self) -> usize {
        self.subject.rungs.end - 1
    }

    fn owner_of(&mut self, rung: usize) -> &mut Searched {
        self.stand_in.as_mut().filter(|it| it.rungs.contains(&rung)).unwrap_or(&mut self.subject)
    }

    /// The rung of the next climb, and the list that it starts from unless that is a fresh one.
    fn next_start(&mut self) -> (usize, Option<PackedList>) {
        let (top, from_pool) =
            (self.top(), if self.packs_bins() { FROM_POOL_FOR_BINS } else { FROM_POOL });
        let Self { rng, ladder, subject, stand_in, .. } = self;
        let with_fillers = |list: PackedList| list.lifted(ladder[top].machines, || None);
        if let Some(list) = self.to_lift.pop() {
            return (top, Some(with_fillers(list)));
        } else if subject.evaluations == 0 {
            let is_slow = ladder[top].machines > MOST_CLIMBED_MACHINES;
            return (
                top,
                is_slow.then(|| with_fillers(fresh(2, subject.scheduler.accepts(), rng))),
            );
        }
        let rungs =
            &stand_in.as_ref().filter(|_| rng.random_bool(ON_STAND_IN)).unwrap_or(subject).rungs;
        let is_quick = |&at: &usize| ladder[at].machines <= MOST_CLIMBED_MACHINES;
        let highest = rungs.clone().rfind(is_quick).unwrap_or(rungs.end - 1);
        let at =
            if rng.random_bool(ON_TOP) { highest } else { rng.random_range(rungs.start..=highest) };
        let source = ladder[at].below.filter(|_| rng.random_bool(FROM_BELOW)).unwrap_or(at);
        let known = ladder[source].known.pick(rng).filter(|_| rng.random_bool(from_pool)).cloned();
        let share_of_copies = rng.random();
        let copied = || rng.random_bool(share_of_copies).then(|| rng.random_range(0..usize::MAX));
        (at, known.map(|list| list.lifted(ladder[at].machines, copied)))
    }

    /// Climbs grow longer as the search goes on, and are shorter on many machines.
    fn climb_length(&mut self, rung: usize) -> u64 {
        let longest = if self.packs_bins() { MOST_EVALUATIONS_FOR_BINS } else { MOST_EVALUATIONS };
        let slowness = self.ladder[rung].machines.max(DENSE_RUNGS) as u64;
        let most = (longest * DENSE_RUNGS as u64 / slowness).max(FEWEST_EVALUATIONS);
        let usual = (self.owner_of(rung).evaluations / TASK_SHARE).clamp(FEWEST_EVALUATIONS, most);
        let drawn = usual as f64 * SHORTEST_TASK.powf(self.rng.random());
        (drawn.ceil() as u64).max(FEWEST_EVALUATIONS)
    }

    fn look_for_stand_in(&self) -> Task<Outcome> {
        let (subject, rung) = (self.subject.scheduler.clone(), self.top());
        let machines = self.ladder[rung].machines;
        Task::new(1, move |stop| {
            let stand_in = stand_in::find(&subject.until_shortly_after(stop), machines, stop)?;
            Ok(Outcome { rung, evaluations: 1, stand_in, ..Outcome::default() })
        })
    }
}

impl Engine for ListEngine {
    type Best = CheckedWitness;
    type Outcome = Outcome;

    fn propose(&mut self, allowed: u64, record: Fraction) -> Option<Task<Outcome>> {
        if self.subject.evaluations >= CHEAP_TRIES && std::mem::take(&mut self.wants_stand_in) {
            return Some(self.look_for_stand_in());
        }
        let ((rung, start), seed) = (self.next_start(), self.rng.random());
        let (machines, is_top) = (self.ladder[rung].machines, rung == self.top());
        let (scheduler, length) = (self.owner_of(rung).scheduler.clone(), self.climb_length(rung));
        let is_only_lifted = start.is_some() && machines > MOST_CLIMBED_MACHINES;
        let evaluations = if is_only_lifted { 1 } else { length.min(allowed) };
        let (claim, top) = (self.claim, self.ladder[self.top()].machines);
        Some(Task::new(evaluations, move |stop| {
            let scheduler = scheduler.until_shortly_after(stop);
            let scorer = &mut Scorer::new(&scheduler, stop.clone().with_steps(evaluations))
                .on_all_machines();
            let found = climb(scorer, machines, start, &mut ChaCha8Rng::seed_from_u64(seed))?;
            let counts = is_top || claim.is_some_and(|claim| found.exact() > claim);
            let is_record = counts && found.exact() > record;
            Ok(Outcome {
                rung,
                evaluations: scorer.evaluations,
                lists_sent: scorer.lists_sent,
                witness: is_record
                    .then(|| found.list.clone().on(top).certify(&scheduler))
                    .transpose()?,
                found: Some(found),
                stand_in: None,
            })
        }))
    }

    fn learn(&mut self, outcome: Outcome) -> Result<Report<CheckedWitness>> {
        let Outcome { rung, evaluations, lists_sent, found, witness, stand_in } = outcome;
        self.owner_of(rung).evaluations += evaluations;
        if let Some(scheduler) = stand_in.clone() {
            let counts = counts_up_to(self.ladder[rung].machines, &scheduler);
            let rungs = self.ladder.add(&counts, 1, Pool::default);
            self.stand_in = Some(Searched { scheduler, rungs, evaluations: 0 });
        }
        let scheduler_runs = if rung <= self.top() { lists_sent } else { 0 };
        if let Some(found) = found.filter(|found| found.ratio() > 0.0) {
            self.keep(rung, found);
        }
        Ok(Report { evaluations, scheduler_runs, stand_in, found: witness })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::check::Heuristic;
    use crate::hunt::lists::Job;

    #[test]
    fn a_list_on_fewer_machines_is_lifted_and_keeps_its_ratio() {
        let lpt = Algorithm::from(Heuristic::Lpt);
        let jobs = [(3, 0), (3, 0), (2, 1), (2, 1), (2, 1)].map(|(size, bin)| Job { size, bin });
        let list = PackedList { machines: 2, jobs: jobs.into() };
        let mut engine = ListEngine::new(&lpt, 5000, 0, false, None);
        engine.offer(Scorer::new(&lpt, Budget::unlimited()).score(list).unwrap());
        let task = engine.propose(u64::MAX, Fraction::ONE).unwrap();
        let report = engine.learn((task.work)(&Budget::unlimited()).unwrap()).unwrap();
        let witness = report.found.unwrap();
        assert_eq!((witness.machines(), witness.ratio()), (5000, Fraction::new(7, 6)));
    }

    #[test]
    fn a_scheduler_that_takes_one_number_of_machines_has_one_rung() {
        let accepts = crate::Accepts { machines: Some(12), ..Default::default() };
        let lpt = Algorithm::from(Heuristic::Lpt);
        assert_eq!(counts_up_to(12, &lpt), [2, 3, 4, 6, 9, 12]);
        assert_eq!(counts_up_to(12, &lpt.accepting(accepts).unwrap()), [12]);
    }
}
