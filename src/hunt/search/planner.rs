//! Plans the tasks of a search against an online scheduler.

use super::lanes::{Activity, Lanes, Turn};
use super::ration::Ration;
use super::rung::{DEAR_MACHINES, Rung};
use super::task::{Allowance, Harvest, Task, Work};
use super::workers::{Plan, Planned};
use crate::check::{CheckedWitness, Result};
use crate::hunt::construct::{Construction, four_phase, plateau};
use crate::hunt::moves::{Action, Count, Move, Mutator, Strategy};
use crate::hunt::polish;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;

/// Each rung of the ladder of machine counts is this many times the one below.
const LIFT: usize = 4;
const LOWEST_RUNG: usize = 8;
/// Above this many machines, only strategies from lower rungs are tried.
const EXPLORED_MACHINES: usize = 128;
/// Up to this many machines, a rung starts from outlines of known sequences.
const OUTLINED_MACHINES: usize = 512;
/// Up to this many machines, raw sizes are tried on a built-in rule too.
const RAW_MACHINES: usize = 32;
/// Past this many machines, dust does as well as sand alone.
const SANDED_MACHINES: usize = 200_000;
const EQUAL_GRAINS: u32 = 16;
/// Strategies wait until a black box may be sent this many jobs a machine.
const STRATEGY_JOBS: u64 = 64;
/// A lead of less than this share does not count as a gain for its lane.
const GAIN: f64 = 2e-5;
/// In the units of [`play_cost`]: an answer of a compiled program, and a second.
const ANSWER_COST: f64 = 10.0;
const SECOND_COST: f64 = 5e6;

/// What the user asked for.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    pub seed: u64,
    pub cold: bool,
    pub stand_in: bool,
    /// Only a search without a budget of evaluations may depend on how long things take.
    pub timed: bool,
}

/// Where a task came from.
pub(super) struct Ticket {
    rung: usize,
    turn: Option<Turn>,
}

pub(super) struct Planner {
    brief: Brief,
    rng: ChaCha8Rng,
    rungs: Vec<Rung>,
    /// The top rung of the subject itself.
    home: usize,
    lanes: Lanes,
    ration: Ration,
    /// Work that comes before the lanes, with its rung.
    first: VecDeque<(usize, Work)>,
}

/// The rough cost of one play, in jobs placed by the quickest rule.
pub(super) fn play_cost(opponent: &Algorithm, machines: usize) -> f64 {
    let slowness = match opponent.rule() {
        _ if opponent.is_offline() => {
            if opponent.is_program() {
                5.0
            } else {
                0.3
            }
        }
        _ if opponent.is_program() => 2000.0,
        Some(rule) if rule.alpha_and_phi().is_some() => 1.0,
        Some(_) => 3.0,
        None => 10.0,
    };
    (machines + 10) as f64 * slowness
}

impl Planner {
    /// `stored` is a record to start from.
    pub fn new(subject: &Algorithm, machines: usize, brief: Brief, stored: Option<Work>) -> Self {
        let (rng, (rungs, lanes, ration, first)) =
            (ChaCha8Rng::seed_from_u64(brief.seed), Default::default());
        let mut planner = Self { brief, rng, rungs, home: 0, lanes, ration, first };
        planner.add_opponent(subject, machines);
        planner.home = planner.rungs.len() - 1;
        if !brief.cold {
            planner.start_from(Construction::cheap_for(subject, machines), stored);
        }
        if subject.rule().is_none() {
            planner.first.push_front((planner.home, Work::Open));
            planner.first.extend(brief.stand_in.then_some((planner.home, Work::Probe)));
        } else if brief.cold {
            // So that even one evaluation tries something on all the machines.
            let layer = vec![Move::new(Action::Repeat, Count::Share(1.0), 0.5)];
            planner.first.push_front((planner.home, Work::Lift(Strategy::new(None, layer, false))));
        }
        planner
    }

    /// Adds a ladder of machine counts that ends at `top`.
    fn add_opponent(&mut self, opponent: &Algorithm, top: usize) {
        // A black box is dear to tune, so what comes from below must be nearly right.
        let lift =
            |m| if opponent.rule().is_none() && m <= EXPLORED_MACHINES { LIFT / 2 } else { LIFT };
        let is_usable = |&m: &usize| m >= LOWEST_RUNG && opponent.check_machines(m).is_ok();
        let ladder: Vec<usize> =
            std::iter::successors(Some(top), |&m| Some(m / lift(m)).filter(is_usable)).collect();
        let mut below = None;
        for machines in ladder.into_iter().rev() {
            let (index, is_top) = (self.rungs.len(), machines == top);
            self.rungs.push(Rung::new(opponent.clone(), machines, below.replace(index), is_top));
            self.open_lanes(index);
            if !self.brief.cold && is_top && machines <= SANDED_MACHINES {
                let sand = Mutator::suited_to(opponent, machines).sand(EQUAL_GRAINS);
                let equal_jobs = Strategy::new(Some((sand, 1.0)), Vec::new(), false);
                self.first.push_front((index, Work::Refine(equal_jobs, 0)));
            }
            if !self.brief.cold && machines <= OUTLINED_MACHINES {
                let start = plateau::outlines(opponent, machines)
                    .into_iter()
                    .chain(four_phase::outlines(opponent, machines));
                let aim = if opponent.is_program() { Action::Raise } else { Action::Steer };
                let start = start.map(|strategy| strategy.replacing(Action::Steer, aim));
                self.first.extend(start.map(|strategy| (index, Work::Refine(strategy, 0))));
            }
        }
    }

    fn open_lanes(&mut self, index: usize) {
        let rung = &self.rungs[index];
        let (machines, m, is_top) = (rung.machines, rung.machines as f64, rung.is_top);
        let mut open = |activity, weight| {
            let usual_cost = match activity {
                _ if rung.is_black_box() => 12.0 * m * ANSWER_COST,
                Activity::Polish => 1e5 + m.min(100.0) * rung.lp_round_cost().min(1e5),
                _ => (3000.0 * m).min(600.0 * m + 4e6),
            };
            self.lanes.open(activity, index, weight, usual_cost);
        };
        if machines <= EXPLORED_MACHINES || rung.below.is_none() {
            // A type that is steered by bisection can finish an exploration on few machines only.
            let weight = if machines <= 2 * LOWEST_RUNG { 2.5 } else { 0.6 };
            let is_type = rung.is_black_box() && !rung.opponent.is_program();
            open(Activity::Explore, if is_type { weight } else { 1.5 });
        }
        open(Activity::Refine, if is_top { 2.0 + (machines / 500).min(6) as f64 } else { 1.0 });
        let polished =
            if rung.is_black_box() { polish::MOST_MACHINES } else { polish::MOST_CURVED_MACHINES };
        if is_top && machines <= polished {
            open(Activity::Polish, if machines <= 32 || rung.is_black_box() { 3.0 } else { 1.0 });
        }
        if is_top && (rung.is_black_box() || rung.opponent.accepts().limits_jobs()) {
            open(Activity::Raw, 2.0);
        } else if is_top && machines <= RAW_MACHINES {
            open(Activity::Raw, 0.3);
        }
    }

    fn start_from(&mut self, constructions: Vec<Construction>, stored: Option<Work>) {
        let work = constructions.into_iter().map(Work::Construct).chain(stored);
        // Sand alone stays in front: it is the cheapest way to a high ratio.
        let at = self.first.len().min(1);
        work.rev().for_each(|work| self.first.insert(at, (self.home, work)));
        // On many machines, even the sand may take more time than there is.
        let machines = self.rungs[self.home].machines;
        if machines > DEAR_MACHINES {
            self.first.push_front((self.home, Work::Lift(plateau::dusted(machines))));
        }
    }

    fn add_stand_in(&mut self, rule: Algorithm) -> Result<()> {
        let Rung { opponent, machines, .. } = &self.rungs[self.home];
        let mut accepts = opponent.accepts();
        if !self.brief.cold && !accepts.limits_jobs() {
            // It rehearses on the rule that the subject resembles.
            self.first.push_back((self.home, Work::Construct(Construction::FourPhase)));
        }
        accepts.machines = None;
        self.add_opponent(&rule.accepting(accepts)?, *machines);
        Ok(())
    }

    fn next_work(&mut self) -> (usize, Work, Option<Turn>) {
        let Self { rungs, ration, brief, rng, .. } = self;
        let is_affordable = |rung: &Rung, work: &Work| {
            let m = rung.machines as u64;
            let jobs = match work {
                Work::Open | Work::Raw(_) | Work::Construct(Construction::Fkt) => 0,
                Work::Construct(Construction::Graham) => m * m,
                Work::Probe => crate::hunt::stand_in::OBSERVATIONS as u64 / 8,
                Work::Kick(sequence) => {
                    sequence.job_count() + sequence.sand.map_or(0, |sand| sand.jobs(rung.machines))
                }
                _ => STRATEGY_JOBS * m,
            };
            !brief.timed || !rung.is_black_box() || jobs <= ration.longest(rung.machines)
        };
        let ready = self.first.iter().position(|(rung, work)| is_affordable(&rungs[*rung], work));
        if let Some((rung, work)) = ready.and_then(|at| self.first.remove(at)) {
            return (rung, work, None);
        }
        let (turn, work) = self
            .lanes
            .next(|activity, rung| {
                let rung = &rungs[rung];
                rung.work(activity, rungs, rng).filter(|work| is_affordable(rung, work))
            })
            .expect("a rule can always be explored, and a black box sent raw sizes");
        (turn.rung, work, Some(turn))
    }

    fn cost(&self, turn: &Turn, harvest: &Harvest) -> f64 {
        let (rung, plays) = (&self.rungs[turn.rung], harvest.evaluations as f64);
        let each = play_cost(&rung.opponent, rung.machines);
        match turn.activity {
            _ if self.brief.timed && self.rungs[self.home].is_black_box() => {
                harvest.time.as_secs_f64() * SECOND_COST
            }
            _ if rung.is_black_box() => {
                harvest.answers as f64 * ANSWER_COST + plays * (rung.machines + 10) as f64
            }
            Activity::Polish => plays * rung.lp_round_cost(),
            // A task may have to pour a sand, which costs about 30 plays.
            _ => (plays + 30.0) * each,
        }
    }
}

impl Plan for Planner {
    type Ticket = Ticket;

    fn plan(&mut self, most: u64, best: &CheckedWitness) -> Planned<Ticket> {
        let (rung, work, turn) = self.next_work();
        let on = &self.rungs[rung];
        let for_a_rule = |evaluations| Allowance { evaluations, ..Allowance::ample(on.machines) };
        let mut allowance = match work {
            Work::Construct(_) | Work::Lift(_) | Work::Probe => for_a_rule(1),
            _ if on.is_black_box() => self.ration.allowance(on.machines, &mut self.rng),
            Work::Polish(_) | Work::Kick(_) => for_a_rule((2e5 / on.lp_round_cost()).ceil() as u64),
            Work::Explore | Work::Open | Work::Raw(_) => for_a_rule(3000),
            Work::Refine(..) => for_a_rule((4_000_000 / on.machines as u64).clamp(600, 4000)),
        };
        allowance.evaluations = allowance.evaluations.min(most);
        let record = match on.is_top {
            false => f64::INFINITY,
            true if rung == self.home => best.ratio().to_f64(),
            true => on.best().max(best.ratio().to_f64()),
        };
        let (opponent, seed) = (on.opponent.clone(), self.rng.random());
        let (machines, poured) = (on.machines, on.poured.clone());
        let task = Task { work, opponent, machines, poured, seed, allowance, record };
        let run = Box::new(|subject: &_, stop: &_| task.run(subject, stop));
        Planned { ticket: Ticket { rung, turn }, evaluations: allowance.evaluations, run }
    }

    fn learn(&mut self, Ticket { rung: index, turn }: Ticket, harvest: Harvest) -> Result<()> {
        // Only the top rung yields witnesses, so a search cut short needs a lead brought there.
        let top = (index..self.rungs.len()).find(|&at| self.rungs[at].is_top).unwrap_or(index);
        let before = self.rungs[index].best();
        // A lead may play badly on more machines, so until one has done well there, any is tried.
        let reached = self.rungs[top].best();
        let to_beat =
            if self.rungs[index].is_near(reached) { before.max(reached) } else { reached };
        if let Some(lead) = harvest.strategy.as_ref().filter(|it| top > index && it.ratio > to_beat)
        {
            let (on, strategy) = (&self.rungs[top], lead.strategy.clone());
            let polishes = on.is_black_box() && on.machines <= polish::MOST_MACHINES;
            if on.machines > SANDED_MACHINES {
                // One play takes seconds here, so only the latest lead waits for its turn.
                self.first.retain(|(rung, work)| *rung != top || !matches!(work, Work::Lift(_)));
            }
            self.first.push_back((
                top,
                if polishes { Work::Polish(strategy) } else { Work::Lift(strategy) },
            ));
        }
        let lead = harvest.strategy.as_ref().filter(|it| {
            top > index
                && self.rungs[index + 1].machines <= DEAR_MACHINES
                && self.rungs[index].is_led_by(it)
        });
        self.first.extend(lead.map(|lead| (index + 1, Work::Refine(lead.strategy.clone(), 0))));
        self.ration.count(&harvest);
        harvest.stand_in.clone().map(|rule| self.add_stand_in(rule)).transpose()?;
        let cost = turn.as_ref().map_or(0.0, |turn| {
            let lags = turn.activity == Activity::Raw && self.rungs[index].raw_lags();
            self.cost(turn, &harvest) * if lags { 2.5 } else { 1.0 }
        });
        self.rungs[index].keep(harvest);
        let gained = self.rungs[index].best() > before * (1.0 + GAIN);
        turn.into_iter().for_each(|turn| self.lanes.settle(turn, cost, gained));
        Ok(())
    }
}
