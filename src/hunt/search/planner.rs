//! Decides what to try next, from what has been found so far. It never looks at a clock.

use super::pool::Pool;
use super::task::{Harvest, Task, Work};
use crate::check::{CheckedWitness, Rule};
use crate::hunt::construct::{Construction, four_phase, plateau};
use crate::hunt::moves::{Mutator, Sequence, Strategy};
use crate::hunt::polish::{self};
use crate::online::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;

/// Each rung of the ladder of machine counts is this many times the one below.
const LIFT: usize = 4;
const LOWEST_RUNG: usize = 8;
/// Above this many machines, only strategies from lower rungs are tried.
const EXPLORED_MACHINES: usize = 128;
/// Up to this many machines, a rung starts from outlines of the paper's sequences.
const OUTLINED_MACHINES: usize = 512;
const EQUAL_GRAINS: u32 = 16;
const DEAR_MACHINES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Explore,
    Refine,
    Polish,
}

/// One activity on one rung. Lanes share the effort by their weights.
struct Lane {
    activity: Activity,
    rung: usize,
    weight: f64,
    spent: f64,
    usual_cost: f64,
}

/// One opponent on one number of machines.
struct Rung {
    opponent: Algorithm,
    machines: usize,
    below: Option<usize>,
    is_top: bool,
    /// Apart for strategies without and with a last large job.
    strategies: [Pool<Strategy>; 2],
    polished: Pool<Sequence>,
}

/// Where a task came from.
pub(super) struct Ticket {
    rung: usize,
    /// Its lane, and the cost charged to that lane in advance.
    charge: Option<(usize, f64)>,
}

pub(super) struct Planner {
    rng: ChaCha8Rng,
    rungs: Vec<Rung>,
    lanes: Vec<Lane>,
    first: VecDeque<(usize, Work)>,
}

/// The rough cost of one play, in jobs placed by the quickest rule.
pub(super) fn play_cost(opponent: &Algorithm, machines: usize) -> f64 {
    let slowness = match opponent.rule() {
        _ if opponent.is_program() => 2000.0,
        Some(rule) if rule.alpha_and_phi().is_some() => 1.0,
        Some(_) => 3.0,
        None => 10.0,
    };
    (machines + 10) as f64 * slowness
}

impl Rung {
    fn best(&self) -> f64 {
        self.strategies.iter().map(Pool::best).fold(self.polished.best(), f64::max)
    }

    fn lp_round_cost(&self) -> f64 {
        4.0 * ((self.machines + 6) as f64).powi(2)
    }

    fn pick(&self, rng: &mut impl Rng) -> Option<Strategy> {
        let [plain, finishing] = &self.strategies;
        // A lead for plain strategies is usually sand alone, which tuning cannot improve.
        let share = if plain.best() > finishing.best() { 0.3 } else { 0.1 };
        let pools = if rng.random_bool(share) { [plain, finishing] } else { [finishing, plain] };
        pools.into_iter().find_map(|pool| pool.pick(rng)).cloned()
    }
}

impl Planner {
    pub fn new(seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { rng, rungs: Vec::new(), lanes: Vec::new(), first: VecDeque::new() }
    }

    /// Adds a ladder of machine counts that ends at `top`.
    pub fn add_opponent(&mut self, opponent: &Algorithm, top: usize, cold: bool) {
        let lower = |&m: &usize| Some(m / LIFT).filter(|&m| m >= LOWEST_RUNG);
        let ladder: Vec<usize> = std::iter::successors(Some(top), lower).collect();
        let mut below = None;
        for machines in ladder.into_iter().rev() {
            let (rung, is_top) = (self.rungs.len(), machines == top);
            let mut open = |activity, weight| {
                let m = machines as f64;
                let usual_cost = if activity == Activity::Polish {
                    1e5 + 4.0 * m.powi(3)
                } else {
                    (3000.0 * m).min(600.0 * m + 4e6)
                };
                self.lanes.push(Lane { activity, rung, weight, spent: 0.0, usual_cost });
            };
            if machines <= EXPLORED_MACHINES {
                open(Activity::Explore, if below.is_none() { 1.5 } else { 0.5 });
            }
            open(Activity::Refine, if is_top { 2.0 + (machines / 500).min(6) as f64 } else { 1.0 });
            if is_top && machines <= polish::MOST_MACHINES && opponent.rule().is_some() {
                open(Activity::Polish, if machines <= 32 { 3.0 } else { 1.0 });
            }
            if !cold && is_top {
                let sand = Mutator::suited_to(opponent, machines).sand(EQUAL_GRAINS);
                let equal_jobs = Strategy::new(Some((sand, 1.0)), Vec::new(), false);
                self.first.push_front((rung, Work::Refine(equal_jobs, 0)));
            }
            if !cold && machines <= OUTLINED_MACHINES {
                let start = plateau::outline(opponent, machines)
                    .into_iter()
                    .chain(four_phase::outlines(opponent, machines));
                self.first.extend(start.map(|strategy| (rung, Work::Refine(strategy, 0))));
            }
            let (strategies, polished) = Default::default();
            let opponent = opponent.clone();
            self.rungs.push(Rung { opponent, machines, below, is_top, strategies, polished });
            below = Some(rung);
        }
    }

    /// Puts these early, on the top rung of the opponent that was added last.
    pub fn start_from(&mut self, constructions: Vec<Construction>, stored: Option<Strategy>) {
        let rung = self.rungs.len() - 1;
        let work = constructions.into_iter().map(Work::Construct).chain(stored.map(Work::Polish));
        // Sand alone stays in front: it is the cheapest way to a high ratio.
        let at = self.first.len().min(1);
        work.rev().for_each(|work| self.first.insert(at, (rung, work)));
        // But a rule that looks at every machine for each job may not finish the sand in time.
        let Rung { opponent, machines, .. } = &self.rungs[rung];
        if *machines > DEAR_MACHINES && opponent.rule().and_then(Rule::alpha_and_phi).is_none() {
            let fkt =
                |(_, work): &(usize, Work)| matches!(work, Work::Construct(Construction::Fkt));
            if let Some(at) = self.first.iter().position(fkt) {
                self.first.make_contiguous()[..=at].rotate_right(1);
            }
        }
    }

    /// The next task, of at most `most` evaluations.
    pub fn plan(&mut self, most: u64, best: &CheckedWitness) -> (Task, Ticket) {
        let (rung, work, charge) = match self.first.pop_front() {
            Some((rung, work)) => (rung, work, None),
            None => self.next_in_turn(),
        };
        let on = &self.rungs[rung];
        let evaluations = match work {
            Work::Construct(_) | Work::Lift(_) => 1,
            Work::Polish(_) | Work::Kick(_) => (2e5 / on.lp_round_cost()).ceil() as u64,
            _ if on.opponent.is_program() => (4000 / on.machines as u64).clamp(20, 200),
            Work::Explore => 3000,
            Work::Refine(..) => (4_000_000 / on.machines as u64).clamp(600, 4000),
        };
        let record = match on.is_top {
            false => f64::INFINITY,
            true if on.opponent.name() == best.algorithm() => best.ratio().to_f64(),
            true => on.best().max(best.ratio().to_f64()),
        };
        let (opponent, seed) = (on.opponent.clone(), self.rng.random());
        let evaluations = evaluations.min(most);
        let task = Task { work, opponent, machines: on.machines, seed, evaluations, record };
        (task, Ticket { rung, charge })
    }

    fn next_in_turn(&mut self) -> (usize, Work, Option<(usize, f64)>) {
        let due = |lane: &Lane| (lane.spent + lane.usual_cost / 2.0) / lane.weight;
        let mut turns: Vec<usize> = (0..self.lanes.len()).collect();
        turns.sort_by(|&a, &b| due(&self.lanes[a]).total_cmp(&due(&self.lanes[b])));
        let (index, work) = turns
            .into_iter()
            .find_map(|index| Some((index, self.work_for(index)?)))
            .expect("the lowest rung can always explore");
        let lane = &mut self.lanes[index];
        lane.spent += lane.usual_cost;
        (lane.rung, work, Some((index, lane.usual_cost)))
    }

    fn work_for(&mut self, lane: usize) -> Option<Work> {
        let (rng, lane) = (&mut self.rng, &self.lanes[lane]);
        let rung = &self.rungs[lane.rung];
        match lane.activity {
            Activity::Explore => Some(Work::Explore),
            // Plays here are too dear to try new shapes: tune the best of this rung or below.
            Activity::Refine if rung.machines > DEAR_MACHINES => {
                let kind = usize::from(rng.random_bool(0.85));
                let ladder =
                    std::iter::successors(Some(rung), |rung| Some(&self.rungs[rung.below?]));
                let pools = ladder.map(|rung| &rung.strategies[kind]);
                let leader = pools.max_by(|a, b| a.best().total_cmp(&b.best()))?;
                let below = &self.rungs[rung.below?].strategies[kind];
                let strategy = if rng.random_bool(0.25) { below.first() } else { None };
                strategy.or(leader.first()).map(|strategy| Work::Refine(strategy.clone(), 0))
            }
            Activity::Refine => {
                let lifted = rung.below.and_then(|below| self.rungs[below].pick(rng));
                match (lifted, rung.pick(rng)) {
                    (Some(lifted), own) if own.is_none() || rng.random_bool(0.35) => {
                        Some(Work::Refine(lifted, 0))
                    }
                    (_, own) => own.map(|own| Work::Refine(own, rng.random_range(0..=2))),
                }
            }
            Activity::Polish => match rung.polished.pick(rng).filter(|_| rng.random_bool(0.5)) {
                Some(sequence) => Some(Work::Kick(sequence.clone())),
                None => rung.pick(rng).map(Work::Polish),
            },
        }
    }

    pub fn learn(&mut self, Ticket { rung, charge }: Ticket, harvest: Harvest) {
        // Only the top rung yields witnesses, so a search cut short needs a lead brought there.
        let top = (rung..self.rungs.len()).find(|&at| self.rungs[at].is_top).unwrap_or(rung);
        let to_beat = self.rungs[rung].best().max(self.rungs[top].best());
        if let Some(lead) = harvest.strategy.as_ref().filter(|it| top > rung && it.ratio > to_beat)
        {
            self.first.push_back((top, Work::Lift(lead.strategy.clone())));
        }
        let rung = &mut self.rungs[rung];
        if let Some((lane, charged)) = charge {
            let lane = &mut self.lanes[lane];
            // Every task pours its own sand, which costs about this many plays.
            let sand_cost = if lane.activity == Activity::Polish { 0.0 } else { 30.0 };
            let each = match lane.activity {
                Activity::Polish => rung.lp_round_cost(),
                _ => play_cost(&rung.opponent, rung.machines),
            };
            lane.usual_cost = (harvest.evaluations as f64 + sand_cost) * each;
            lane.spent += lane.usual_cost - charged;
        }
        if let Some(found) = harvest.strategy {
            let pool = &mut rung.strategies[usize::from(found.strategy.finish)];
            pool.offer(found.ratio, found.strategy, Strategy::same_shape);
        }
        if let Some(sequence) = harvest.polished {
            rung.polished.offer(sequence.score.estimate(), sequence, |_, _| false);
        }
    }
}
