//! Chooses the next task, and learns from each.

use super::answer_budget::AnswerBudget;
use super::effort::{Activity, Effort, Turn};
use super::evolution::ScoredStrategy;
use super::found::{Found, play_cost};
use super::next_work::next_work;
use super::opening;
use super::task::{Allowance, Outcome, Piece, Work};
use super::tuned::*;
use crate::budget::Budget;
use crate::check::{CheckedAdversary, CheckedWitness, Fraction, Result};
use crate::hunt::construct::Construction;
use crate::hunt::driver::{Known, Ladder, Planner, Report, Rung, Task, is_near, machine_counts};
use crate::hunt::{polish, stand_in};
use crate::judge::Sent;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;

#[derive(Default)]
pub(crate) struct Options {
    pub seed: u64,
    pub cold: bool,
    pub stand_in: bool,
    /// Only a search without a budget of evaluations may depend on how long things take.
    pub timed: bool,
    /// The work that starts from a stored record.
    pub stored: Option<Work>,
    /// When this runs out, the shipped adversary is played if it would be a record.
    pub adversary_wait: Option<Budget>,
}

pub(crate) struct StrategyPlanner {
    options: Options,
    /// A fuzzer's input can hold a strategy on coarse sand, and nothing else that is found here.
    is_for_fuzzer: bool,
    rng: ChaCha8Rng,
    ladder: Ladder<Found>,
    /// The subject's top rung.
    top: usize,
    effort: Effort,
    answer_budget: AnswerBudget,
    /// Work that comes before the activities' turns, with its rung.
    queue: VecDeque<(usize, Work)>,
}

/// An outcome, and where its task came from.
pub(crate) struct Done {
    rung: usize,
    turn: Option<Turn>,
    pub machines: usize,
    pub outcome: Outcome,
}

impl StrategyPlanner {
    fn empty(options: Options) -> Self {
        let (ladder, effort, answer_budget, queue) = Default::default();
        let rng = ChaCha8Rng::seed_from_u64(options.seed);
        Self { options, is_for_fuzzer: false, rng, ladder, top: 0, effort, answer_budget, queue }
    }

    pub fn new(subject: &Algorithm, machines: usize, options: Options) -> Self {
        let mut planner = Self::empty(options);
        planner.top = planner.add_ladder(subject, machines);
        let Self { options, queue, top, .. } = &mut planner;
        if !options.cold {
            let constructions = Construction::cheap_for(subject, machines).into_iter();
            // Sand alone stays in front.
            let at = queue.len().min(1);
            for work in constructions.map(Work::Construct).chain(options.stored.take()).rev() {
                queue.insert(at, (*top, work));
            }
        }
        if subject.rule().is_none() {
            queue.push_front((*top, Work::Pile));
            queue.extend(options.stand_in.then_some((*top, Work::FindStandIn)));
        }
        planner
    }

    /// For the fuzzer: a cold search for strategies on each of these rising numbers of machines.
    pub fn on_each(subject: &Algorithm, counts: &[usize], seed: u64) -> Self {
        let options = Options { seed, cold: true, ..Options::default() };
        let mut planner = Self { is_for_fuzzer: true, ..Self::empty(options) };
        let rungs = planner.ladder.add(counts, 2, || Found::new(subject.clone()));
        planner.top = rungs.end - 1;
        let weight = |rung: usize| (counts[rung] as f64 / FUZZ_FULL_WEIGHT).min(1.0);
        let distance = |rung: usize| {
            counts[rung].abs_diff(counts[rung].clamp(FUZZ_EXPLORED.0, FUZZ_EXPLORED.1))
        };
        let nearest = rungs.clone().map(distance).min();
        let explored =
            Vec::from_iter(rungs.clone().filter(|&rung| Some(distance(rung)) == nearest));
        let exploring =
            FUZZ_EXPLORE * rungs.clone().map(weight).sum::<f64>() / explored.len() as f64;
        explored.into_iter().for_each(|rung| planner.open(Activity::Explore, rung, exploring));
        rungs.for_each(|rung| planner.open(Activity::Refine, rung, weight(rung)));
        planner
    }

    /// Takes in a strategy that was found elsewhere.
    pub fn offer(&mut self, machines: usize, found: ScoredStrategy) {
        if let Some(rung) = (0..=self.top).find(|&rung| self.ladder[rung].machines == machines) {
            self.lift_plain(&found, rung);
            self.ladder[rung].known.keep_strategy(found);
        }
    }

    /// Adds the rungs of the subject or its stand-in, and returns the top one.
    fn add_ladder(&mut self, scheduler: &Algorithm, top: usize) -> usize {
        let counts = machine_counts(top, |m| {
            let is_dear = scheduler.rule().is_none() && m <= EXPLORED_MACHINES;
            let lower = m / if is_dear { BLACK_BOX_RUNG_FACTOR } else { RUNG_FACTOR };
            (lower >= LOWEST_RUNG && scheduler.check_machines(lower).is_ok()).then_some(lower)
        });
        let rungs = self.ladder.add(&counts, 1, || Found::new(scheduler.clone()));
        for (rung, machines) in rungs.clone().zip(counts) {
            for (activity, weight) in activities(&self.ladder[rung]) {
                self.open(activity, rung, weight);
            }
            if !self.options.cold {
                let sand = opening::sand_alone(scheduler, machines).filter(|_| machines == top);
                sand.into_iter().for_each(|work| self.queue.push_front((rung, work)));
                self.queue.extend(
                    opening::outlines(scheduler, machines).into_iter().map(|work| (rung, work)),
                );
            }
        }
        rungs.end - 1
    }

    fn open(&mut self, activity: Activity, rung: usize, weight: f64) {
        let (on, m) = (&self.ladder[rung], self.ladder[rung].machines as f64);
        let guessed_cost = match activity {
            _ if on.known.is_black_box() => 12.0 * m * ANSWER_COST,
            Activity::Polish => 1e5 + m.min(100.0) * on.lp_round_cost().min(1e5),
            _ => (3000.0 * m).min(600.0 * m + 4e6),
        };
        self.effort.open(activity, rung, weight, guessed_cost);
    }

    fn add_stand_in(&mut self, rule: &Algorithm) {
        if !self.options.cold && !rule.accepts().limits_jobs() {
            // It rehearses on the rule that the subject resembles.
            self.queue.push_back((self.top, Work::Construct(Construction::FourPhase)));
        }
        self.add_ladder(rule, self.ladder[self.top].machines);
    }

    fn next_work(&mut self, record: Fraction) -> (usize, Work, Option<Turn>) {
        let Self { ladder, answer_budget, options, rng, top, .. } = self;
        let is_due = options.adversary_wait.take_if(|wait| wait.interrupted());
        let adversary = is_due.and_then(|_| CheckedAdversary::shipped(ladder[*top].machines));
        if let Some(adversary) = adversary.filter(|adversary| adversary.ratio() > record) {
            return (*top, Work::PlayAdversary(adversary), None);
        }
        let is_affordable = |rung: usize, work: &Work| {
            let Rung { machines, known, .. } = &ladder[rung];
            let is_spared = options.timed && known.is_black_box();
            !is_spared || longest_sequence(work, *machines) <= answer_budget.longest(*machines)
        };
        let ready = self.queue.iter().position(|(rung, work)| is_affordable(*rung, work));
        if let Some((rung, work)) = ready.and_then(|at| self.queue.remove(at)) {
            return (rung, work, None);
        }
        let work_of = |activity, rung| {
            next_work(activity, ladder, rung, rng).filter(|work| is_affordable(rung, work))
        };
        let (turn, work) = (self.effort.next(work_of))
            .expect("a rule can always be explored, and a black box sent raw sizes");
        (turn.rung, work, Some(turn))
    }

    fn allowance(&mut self, rung: usize, work: &Work) -> Allowance {
        let (on, (fewest, most)) = (&self.ladder[rung], REFINE_EVALUATIONS);
        let evaluations = match work {
            Work::Construct(_) | Work::PlayAdversary(_) | Work::Lift(_) | Work::FindStandIn => 1,
            _ if on.known.is_black_box() => {
                return self.answer_budget.allowance(on.machines, &mut self.rng);
            }
            Work::Polish(_) | Work::PolishJobs(_) => {
                (POLISH_COST / on.lp_round_cost()).ceil() as u64
            }
            Work::Explore if self.is_for_fuzzer => FUZZ_EXPLORE_EVALUATIONS,
            Work::Refine(..) if self.is_for_fuzzer => FUZZ_REFINE_EVALUATIONS,
            Work::Explore | Work::Pile | Work::Raw(_) => EXPLORE_EVALUATIONS,
            Work::Refine(..) => (REFINE_EFFORT / on.machines as u64).clamp(fewest, most),
        };
        Allowance { evaluations, ..Allowance::ample(on.machines) }
    }

    /// What a task cost, in the units of [`play_cost`].
    pub fn cost(&self, Done { rung, turn, machines, outcome }: &Done) -> f64 {
        let (on, plays) = (&self.ladder[*rung], outcome.evaluations as f64);
        match turn.as_ref().map(|turn| turn.activity) {
            _ if self.options.timed && self.ladder[self.top].known.is_black_box() => {
                outcome.time.as_secs_f64() * SECOND_COST
            }
            _ if on.known.is_black_box() => {
                outcome.answers as f64 * ANSWER_COST + plays * (machines + 10) as f64
            }
            Some(Activity::Polish) => plays * on.lp_round_cost(),
            _ => (plays + POURING_PLAYS) * play_cost(&on.known.scheduler, *machines),
        }
    }

    /// A strategy without a last large job needs no tuning to set a record, only more machines. The
    /// fuzzer keeps a record on every rung, and a search on the top one.
    fn lift_plain(&mut self, found: &ScoredStrategy, from: usize) {
        let Rung { machines, ref known, top, .. } = self.ladder[from];
        let is_best = !found.strategy.finish && found.ratio > known.plain.best() + PLAIN_GAIN;
        let is_cheap = !known.is_black_box() && self.ladder[top].machines <= RESHAPED_MACHINES;
        let rungs = match self.is_for_fuzzer {
            true if machines <= FUZZ_EXPLORED.1 => from + 1..=top,
            false if is_cheap => (from + 1).max(top)..=top,
            _ => return,
        };
        if is_best && from < top {
            self.queue.retain(|(_, work)| !matches!(work, Work::Lift(plain) if !plain.finish));
            self.queue.extend(rungs.map(|rung| (rung, Work::Lift(found.strategy.clone()))));
        }
    }

    /// Only the top rung yields witnesses, so a search that is cut short needs its best there.
    fn lift(&mut self, found: &ScoredStrategy, from: usize) {
        let Rung { top, above, .. } = self.ladder[from];
        self.lift_plain(found, from);
        if self.ladder.is_worth_lifting(found.ratio, from, top) {
            let (on, strategy) = (&self.ladder[top], found.strategy.clone());
            if on.machines > SANDED_MACHINES {
                // One play takes seconds here, so only the latest waits for its turn.
                self.queue.retain(|(rung, work)| *rung != top || !matches!(work, Work::Lift(_)));
            }
            let polishes = on.known.is_black_box() && on.machines <= polish::MOST_MACHINES;
            let work = if polishes && !self.is_for_fuzzer { Work::Polish } else { Work::Lift };
            self.queue.push_back((top, work(strategy)));
        }
        if let Some(above) = above.filter(|&above| self.ladder[above].machines <= RESHAPED_MACHINES)
            && self.ladder[from].is_clear_best(found)
        {
            self.queue.push_back((above, Work::Refine(found.strategy.clone(), 0)));
        }
    }
}

/// The activities of a rung, and their weights.
fn activities(rung: &Rung<Found>) -> Vec<(Activity, f64)> {
    let Rung { machines, known, .. } = rung;
    let (m, is_top, is_black_box) = (*machines, rung.above.is_none(), known.is_black_box());
    let explore = match is_black_box && !known.scheduler.is_program() {
        true if m <= 2 * LOWEST_RUNG => EXPLORE_TYPE_ON_LOW_RUNG,
        true => EXPLORE_TYPE,
        false => EXPLORE,
    };
    let refine_on_top = (REFINE_ON_TOP.0 + (m / REFINE_STEP) as f64).min(REFINE_ON_TOP.1);
    let polish = if m <= FEW_MACHINES || is_black_box { POLISH_WHERE_IT_GAINS } else { POLISH };
    let needs_raw = is_black_box || known.scheduler.accepts().limits_jobs();
    let all = [
        (m <= EXPLORED_MACHINES || rung.below.is_none(), Activity::Explore, explore),
        (true, Activity::Refine, if is_top { refine_on_top } else { REFINE }),
        (is_top && m <= polish::MOST_MACHINES, Activity::Polish, polish),
        (is_top && needs_raw, Activity::Raw, RAW),
        (is_top && !needs_raw && m <= FEW_MACHINES, Activity::Raw, RAW_ON_A_RULE),
    ];
    all.into_iter()
        .filter_map(|(is_open, activity, weight)| is_open.then_some((activity, weight)))
        .collect()
}

/// About how many jobs the work sends in one sequence, or 0 if it keeps to its allowance.
fn longest_sequence(work: &Work, machines: usize) -> u64 {
    let m = machines as u64;
    match work {
        Work::Pile | Work::Raw(_) | Work::Construct(Construction::Fkt) => 0,
        Work::Construct(Construction::Graham) => m * m,
        Work::FindStandIn => stand_in::CHOICES as u64 / 8,
        Work::PolishJobs(start) => {
            start.job_count() + start.sand.map_or(0, |sand| sand.jobs(machines))
        }
        _ => STRATEGY_JOBS * m,
    }
}

impl Planner for StrategyPlanner {
    type Best = CheckedWitness;
    type Outcome = Done;

    fn propose(&mut self, allowed: u64, record: Fraction) -> Option<Task<Done>> {
        let (rung, work, turn) = self.next_work(record);
        let mut allowance = self.allowance(rung, &work);
        allowance.evaluations = allowance.evaluations.min(allowed);
        let Rung { machines, ref known, top, .. } = self.ladder[rung];
        let piece = Piece {
            work,
            subject: self.ladder[self.top].known.scheduler.clone(),
            scheduler: known.scheduler.clone(),
            machines,
            sand_cache: known.sand_cache.clone(),
            most_grains: if self.is_for_fuzzer { FUZZ_GRAINS } else { u32::MAX },
            seed: self.rng.random(),
            allowance,
            record: match rung {
                _ if rung == self.top => record.to_f64(),
                _ if rung == top => record.to_f64().max(known.best()),
                _ => f64::INFINITY,
            },
        };
        let run = move |stop: &_| Ok(Done { rung, turn, machines, outcome: piece.run(stop)? });
        Some(Task::new(allowance.evaluations, run))
    }

    fn learn(&mut self, done: Done) -> Result<Report<CheckedWitness>> {
        let (cost, Done { rung, turn, outcome, .. }) = (self.cost(&done), done);
        self.answer_budget.count(&outcome);
        let Outcome {
            evaluations, plays, tried, stand_in, strategy, polished, raw, witness, ..
        } = outcome;
        strategy.iter().for_each(|found| self.lift(found, rung));
        stand_in.iter().for_each(|rule| self.add_stand_in(rule));
        let known = &mut self.ladder[rung].known;
        strategy.into_iter().for_each(|found| known.keep_strategy(found));
        polished.into_iter().for_each(|found| known.keep_polished(found));
        if let Some(found) = raw {
            let ratio = found.score.estimate();
            if ratio > known.raw.best() && is_near(ratio, known.best()) && rung == self.top {
                self.queue.push_back((rung, Work::PolishJobs(found.clone())));
            }
            known.keep_raw(found);
        }
        turn.into_iter().for_each(|turn| self.effort.settle(turn, cost));
        let plays = if rung <= self.top { plays } else { 0 };
        let sent = Sent::runs(plays.max(witness.is_some().into())).with(tried);
        Ok(Report { evaluations, sent, stand_in, found: witness })
    }
}
