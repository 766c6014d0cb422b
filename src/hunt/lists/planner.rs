//! The planner for an offline subject: climbs from fresh lists, and from good ones on any rung.

use super::lengthen::Reach;
use super::starts::{Start, climb_from};
use super::tuned::*;
use super::{Lists, PackedList, ScoredList, fresh};
use crate::check::{CheckedWitness, Fraction, Result};
use crate::hunt::anneal::Scored;
use crate::hunt::climb::climb_length;
use crate::hunt::draw::weighted;
use crate::hunt::driver::{Known, Ladder, Planner, Pool, Report, Task, machine_counts};
use crate::hunt::problem::Random;
use crate::hunt::stand_in;
use crate::judge::Sent;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::Range;

pub(crate) struct ListPlanner {
    rng: ChaCha8Rng,
    ladder: Ladder<Pool<PackedList>>,
    subject: Contender,
    stand_in: Option<Contender>,
    wants_stand_in: bool,
    /// For bins: a ratio above this counts even if the reference uses fewer than it may.
    claim: Option<Fraction>,
    /// The best list that is yet to be tried on the subject's top rung, and its ratio.
    to_lift: Option<(f64, PackedList)>,
    /// The stand-in has all the tasks until it has been given this many more evaluations.
    burst: u64,
    is_lengthening: bool,
}

/// The subject or its stand-in.
struct Contender {
    scheduler: Algorithm,
    rungs: Range<usize>,
    evaluations: u64,
    /// What it has been given of the search's budget, with the tasks that are under way.
    given: u64,
    reach: Reach,
}

impl Contender {
    fn new(scheduler: Algorithm, rungs: Range<usize>, machines: usize) -> Self {
        let accepts = scheduler.accepts();
        let with = |jobs: usize| accepts.nearest_count(jobs + accepts.fewest_jobs() as usize - 1);
        let (first, last) = match scheduler.model().has_own_code() {
            true => (FIRST_LENGTH * machines, LAST_LENGTH_FOR_OWN_CODE * machines),
            false => {
                (FIRST_LENGTH * machines, (LAST_LENGTH * machines).clamp(LAST_JOBS.0, LAST_JOBS.1))
            }
        };
        let (first, goal) = (with(first), with(last.max(first)));
        let longest = if scheduler.runs_user_code() { first } else { goal };
        let reach = Reach { longest, goal, patience: PATIENCE_WHEN_COUNTED, is_too_slow: false };
        Self { scheduler, rungs, evaluations: 0, given: 0, reach }
    }

    fn fresh_start(&self, machines: usize, rng: &mut impl Rng) -> Fresh {
        let tuning = Tuning::of(self.scheduler.model());
        let table = match () {
            _ if !tuning.has_solver || is_irregular(&self.scheduler) => tuning.starts,
            _ if machines < MANY_MACHINES => FOR_BUILT_INS,
            _ => FOR_BUILT_INS_ON_MANY,
        };
        weighted(table, rng)
    }
}

#[derive(Default)]
pub(crate) struct Outcome {
    rung: usize,
    pub evaluations: u64,
    sent: Sent,
    reach: Option<Reach>,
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

impl ListPlanner {
    /// `stored` is a record to start from.
    pub fn new(
        subject: &Algorithm,
        machines: usize,
        seed: u64,
        stand_in: bool,
        stored: Option<&CheckedWitness>,
    ) -> Self {
        let stored = stored
            .and_then(|witness| PackedList::of(witness).ok())
            .filter(PackedList::has_headroom);
        Self {
            wants_stand_in: stand_in
                && subject.built_in().is_none()
                && subject.has_format_1()
                && subject.is_offline(),
            to_lift: stored.map(|list| (f64::INFINITY, list)),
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
            subject: Contender::new(subject.clone(), rungs, counts[counts.len() - 1]),
            stand_in: None,
            wants_stand_in: false,
            claim: None,
            to_lift: None,
            burst: 0,
            is_lengthening: false,
        }
    }

    pub fn with_claim(self, claim: Option<Fraction>) -> Self {
        Self {
            claim: claim.filter(|_| self.subject.scheduler.model().capacity().is_some()),
            ..self
        }
    }

    /// For a search that need not repeat, and so may heed the clock.
    pub fn timed(mut self, is_timed: bool) -> Self {
        if is_timed {
            self.subject.reach.patience = PATIENCE_WHEN_TIMED;
        }
        self
    }

    /// What to tell the user, if the scheduler was too slow for long lists.
    pub fn note(&self) -> Option<String> {
        let Reach { longest, is_too_slow, .. } = self.subject.reach;
        is_too_slow.then(|| {
            format!(
                "note: the scheduler slows down on long lists, so the search kept to {longest} jobs; \
                 the clock decided that, and --max-jobs or max_jobs fixes it"
            )
        })
    }

    /// Takes in a list that was found elsewhere.
    pub fn offer(&mut self, found: ScoredList) {
        let is_its_rung = |&at: &usize| self.ladder[at].machines == found.case.list.machines;
        if let Some(rung) = self.subject.rungs.clone().find(is_its_rung) {
            self.keep(rung, found);
        }
    }

    fn keep(&mut self, rung: usize, found: ScoredList) {
        let is_best = self.to_lift.as_ref().is_none_or(|waiting| found.ratio() > waiting.0);
        if is_best && self.ladder.is_worth_lifting(found.ratio(), rung, self.top()) {
            self.to_lift = Some((found.ratio(), found.case.list.clone()));
        }
        self.ladder[rung].known.offer(found.ratio(), found.case.list, |_, _| false);
    }

    fn tuning(&self) -> &'static Tuning {
        Tuning::of(self.subject.scheduler.model())
    }

    fn top(&self) -> usize {
        self.subject.rungs.end - 1
    }

    /// How many evaluations on this rung count as one.
    fn discount(&self, rung: usize) -> u64 {
        if rung > self.top() { STAND_IN_DISCOUNT } else { 1 }
    }

    fn owner_of(&mut self, rung: usize) -> &mut Contender {
        self.stand_in.as_mut().filter(|it| it.rungs.contains(&rung)).unwrap_or(&mut self.subject)
    }

    /// The rung of the next climb, and what it starts from.
    fn next_start(&mut self) -> (usize, Start) {
        let (top, from_pool) = (self.top(), self.tuning().from_pool);
        let Self { rng, ladder, subject, stand_in, burst, .. } = self;
        let with_fillers =
            |list: PackedList| Start::Known(list.lifted(ladder[top].machines, || None));
        if let Some((_, list)) = self.to_lift.take_if(|_| *burst == 0) {
            return (top, with_fillers(list));
        } else if subject.evaluations == 0 && ladder[top].machines > MOST_CLIMBED_MACHINES {
            return (top, with_fillers(fresh(&subject.scheduler, ladder[0].machines, rng)));
        } else if subject.evaluations == 0 {
            return (top, Start::Fresh(subject.fresh_start(ladder[top].machines, rng)));
        }
        let is_due = |it: &&Contender| *burst > 0 || it.given < subject.given;
        let owner = stand_in.as_ref().filter(is_due).unwrap_or(subject);
        let rungs = &owner.rungs;
        let is_quick = |&at: &usize| ladder[at].machines <= MOST_CLIMBED_MACHINES;
        let highest = rungs.clone().rfind(is_quick).unwrap_or(rungs.end - 1);
        let at =
            if rng.random_bool(ON_TOP) { highest } else { rng.random_range(rungs.start..=highest) };
        let source = ladder[at].below.filter(|_| rng.random_bool(FROM_BELOW)).unwrap_or(at);
        let known = ladder[source].known.pick(rng).filter(|_| rng.random_bool(from_pool)).cloned();
        let share_of_copies = rng.random();
        let copied = || rng.random_bool(share_of_copies).then(|| rng.random_range(0..usize::MAX));
        let lifted = known.map(|list| list.lifted(ladder[at].machines, copied));
        let start = match (lifted, owner.fresh_start(ladder[at].machines, rng)) {
            (None, fresh) => Start::Fresh(fresh),
            (Some(list), Fresh::Patterns) => Start::KnownPatterns(list),
            (Some(list), _) => Start::Known(list),
        };
        (at, start)
    }

    /// Climbs are shorter on many machines.
    fn climb_length(&mut self, rung: usize) -> u64 {
        let slowness = self.ladder[rung].machines.max(DENSE_RUNGS) as u64;
        let most = self.tuning().most_evaluations * DENSE_RUNGS as u64 / slowness;
        climb_length(self.owner_of(rung).evaluations, most, &mut self.rng)
    }

    fn look_for_stand_in(&self) -> Task<Outcome> {
        let (subject, rung) = (self.subject.scheduler.clone(), self.top());
        let machines = self.ladder[rung].machines;
        Task::new(1, move |stop| {
            let subject = subject.for_task(stop);
            let stand_in = stand_in::find(&subject, machines, stop)?;
            let sent = Sent::default().with(subject.tried());
            Ok(Outcome { rung, evaluations: 1, sent, stand_in, ..Outcome::default() })
        })
    }
}

impl Planner for ListPlanner {
    type Best = CheckedWitness;
    type Outcome = Outcome;

    fn propose(&mut self, allowed: u64, record: Fraction) -> Option<Task<Outcome>> {
        let Contender { evaluations: done, reach, .. } = self.subject;
        if done >= BEFORE_STAND_IN && std::mem::take(&mut self.wants_stand_in) {
            return Some(self.look_for_stand_in());
        }
        self.burst = self.burst.min((allowed / 2).saturating_mul(STAND_IN_DISCOUNT));
        let is_free = !self.is_lengthening && self.burst == 0 && self.to_lift.is_none();
        let lengthens = is_free && reach.can_grow() && done >= BEFORE_LONGER && self.rng.random();
        self.is_lengthening |= lengthens;
        let (rung, start) = (!lengthens).then(|| self.next_start()).unzip();
        let rung = rung.unwrap_or(self.top());
        let (machines, is_top) = (self.ladder[rung].machines, rung == self.top());
        let (mut length, seed) = (self.climb_length(rung), self.rng.random());
        if matches!(start, Some(Start::Fresh(Fresh::Patterns) | Start::KnownPatterns(_))) {
            length = length.min(MOST_EVALUATIONS_FOR_PATTERNS);
        }
        let is_only_lifted =
            matches!(start, Some(Start::Known(_))) && machines > MOST_CLIMBED_MACHINES;
        let discount = self.discount(rung);
        let evaluations =
            if is_only_lifted { 1 } else { length.min(allowed.saturating_mul(discount)) };
        self.burst = self.burst.saturating_sub(evaluations);
        let (claim, top) = (self.claim, self.ladder[self.top()].machines);
        let owner = self.owner_of(rung);
        owner.given += evaluations.div_ceil(discount);
        let (scheduler, mut reach) = (owner.scheduler.clone(), owner.reach);
        Some(Task::new(evaluations.div_ceil(discount), move |stop| {
            let scheduler = scheduler.for_task(stop);
            let climb = &mut Lists::climb(&scheduler, stop.clone().with_steps(evaluations));
            climb.problem.references.fills_all_bins = true;
            let random = &mut Random::new(seed);
            let found = match start {
                Some(start) => climb_from(climb, (machines, reach.longest), start, random)?,
                None => reach.extend(climb, machines, random)?,
            };
            let counts = is_top || claim.is_some_and(|claim| found.score.ratio() > claim);
            let is_record = counts && found.score.ratio() > record;
            let witness = is_record.then(|| found.case.list.clone().on(top).certify(&scheduler));
            Ok(Outcome {
                rung,
                evaluations: climb.evaluations.min(evaluations),
                sent: climb.problem.sent.with(scheduler.tried()),
                reach: lengthens.then_some(reach),
                witness: witness.transpose()?,
                found: Some(found),
                stand_in: None,
            })
        }))
    }

    fn learn(&mut self, outcome: Outcome) -> Result<Report<CheckedWitness>> {
        let Outcome { rung, evaluations, sent, reach, found, witness, stand_in } = outcome;
        self.owner_of(rung).evaluations += evaluations;
        if let Some(reach) = reach {
            (self.subject.reach, self.is_lengthening) = (reach, false);
        }
        if let Some(scheduler) = stand_in.clone() {
            let machines = self.ladder[rung].machines;
            let rungs = self.ladder.add(&counts_up_to(machines, &scheduler), 1, Pool::default);
            self.stand_in = Some(Contender::new(scheduler, rungs, machines));
            self.burst =
                STAND_IN_BURST * BURST_MACHINES as u64 / machines.max(BURST_MACHINES) as u64;
        }
        let sent = if rung <= self.top() { sent } else { Sent::default() };
        if let Some(found) = found.filter(|found| found.ratio() > 0.0) {
            self.keep(rung, found);
        }
        Ok(Report {
            evaluations: evaluations.div_ceil(self.discount(rung)),
            sent,
            stand_in,
            found: witness,
        })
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
        let jobs = [(3, 0), (3, 0), (2, 1), (2, 1), (2, 1)].map(|(size, bin)| Job::new(size, bin));
        let list = PackedList { machines: 2, jobs: jobs.into() };
        let mut planner = ListPlanner::new(&lpt, 5000, 0, false, None);
        planner.offer(Lists::new(&lpt, &Budget::unlimited()).send(list).unwrap());
        let task = planner.propose(u64::MAX, Fraction::ONE).unwrap();
        let report = planner.learn((task.work)(&Budget::unlimited()).unwrap()).unwrap();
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
