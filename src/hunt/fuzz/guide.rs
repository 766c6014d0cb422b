//! Chooses the next climb: where the ratio is nearest to its target, or a step up from a new lead.

use super::climb::Climb;
use super::genome::Genome;
use crate::hunt::moves::{Pool, Rated, Strategy};
use rand::Rng;
use rand::seq::IndexedRandom;
use std::collections::BTreeMap;

/// On fewer machines, shapes that lead nowhere do too well, and on more, plays are dear.
const EXPLORED: (usize, usize) = (16, 48);
/// The share of the effort that goes to fresh starts.
const EXPLORING: f64 = 0.5;
/// Gaps well below this are all as near as one another.
const NEAR: f64 = 0.015;
/// A plain strategy must lead by this much to be tried on more machines again.
const PLAIN_LEAD: f64 = 0.002;
/// A lead of this much, over m, is carried to more machines at once.
const CLEAR_LEAD: f64 = 0.01;

/// What is known for one number of machines.
#[derive(Default)]
struct Step {
    /// Strategies that end with a large job.
    strategies: Pool<Strategy>,
    /// The claim or the bound.
    target: Option<f64>,
    spent: f64,
}

pub(super) struct Guide {
    ladder: BTreeMap<usize, Step>,
    explored: f64,
    climb: Option<(Climb, bool)>,
    /// A lead, and the machines to which it is yet to be carried.
    carried: Option<(usize, Strategy)>,
    /// The best strategy without a last large job. It needs no tuning, only more machines.
    plain: Option<(Rated, usize)>,
    /// The latest proposal, and the ratio that it must reach.
    trial: (Vec<u8>, f64),
}

impl Guide {
    /// It climbs on these numbers of machines, of which there must be one.
    pub fn new(ladder: impl Iterator<Item = usize>) -> Self {
        let ladder = ladder.map(|machines| (machines, Step::default())).collect();
        Self {
            ladder,
            explored: 0.0,
            climb: None,
            carried: None,
            plain: None,
            trial: Default::default(),
        }
    }

    pub fn propose(&mut self, rng: &mut impl Rng) -> Vec<u8> {
        let fewest = *self.ladder.keys().next().expect("there is a step");
        let machines = self.plain.as_ref().and_then(|(_, tried)| self.above(*tried, 1));
        if let Some((machines, (lead, tried))) = machines.zip(self.plain.as_mut()) {
            *tried = machines;
            return Genome::on(machines, lead.strategy.clone(), fewest).encode();
        }
        loop {
            let (mut climb, is_fresh) = self.climb.take().unwrap_or_else(|| self.next_climb(rng));
            let step = self.ladder.get_mut(&climb.machines).expect("climbs stay on the ladder");
            *(if is_fresh { &mut self.explored } else { &mut step.spent }) +=
                (climb.machines + 20) as f64;
            match climb.propose(step.strategies.best(), rng) {
                Some((strategy, floor)) => {
                    self.trial = (Genome::on(climb.machines, strategy, fewest).encode(), floor);
                    self.climb = Some((climb, is_fresh));
                    return self.trial.0.clone();
                }
                None => {
                    climb.tuned().into_iter().for_each(|tuned| self.keep(climb.machines, tuned))
                }
            }
        }
    }

    /// The ratio that these bytes must reach, if they are the latest proposal.
    pub fn floor_for(&self, bytes: &[u8]) -> Option<f64> {
        (self.trial.0 == bytes).then_some(self.trial.1)
    }

    /// Takes in what an input did.
    pub fn learn(&mut self, bytes: &[u8], machines: usize, target: Option<f64>, played: Rated) {
        self.ladder.entry(machines).and_modify(|step| step.target = target);
        if let Some(floor) = self.floor_for(bytes) {
            self.trial.0.clear();
            let climb = self.climb.as_mut().filter(|_| played.ratio >= floor);
            climb.into_iter().for_each(|(climb, _)| climb.accept(played.clone()));
        } else if played.strategy.finish {
            let is_lead = |step: &Step| played.ratio > step.strategies.best();
            if self.ladder.get(&machines).is_some_and(is_lead) {
                self.keep(machines, &played);
            }
        } else if self.plain.as_ref().is_none_or(|(lead, _)| played.ratio > lead.ratio + PLAIN_LEAD)
        {
            self.plain = Some((played, machines));
        }
    }

    fn keep(&mut self, machines: usize, found: &Rated) {
        let strategies =
            &mut self.ladder.get_mut(&machines).expect("it is on the ladder").strategies;
        let is_lead = found.ratio > strategies.best() + CLEAR_LEAD / machines as f64;
        strategies.offer(found.ratio, found.strategy.clone(), Strategy::same_shape);
        // More machines nearly always allow a higher ratio, so less than fewer gave is no lead.
        let fewer = self.ladder.range(..machines).map(|(_, step)| step.strategies.best());
        if is_lead && machines >= EXPLORED.0 && found.ratio > fewer.fold(0.0, f64::max) {
            self.carried = self.above(machines, 2).map(|above| (above, found.strategy.clone()));
        }
    }

    /// The first step with `factor` times as many machines, or else the last, if that is higher.
    fn above(&self, machines: usize, factor: usize) -> Option<usize> {
        let mut higher = self.ladder.range(machines + 1..).map(|(&machines, _)| machines);
        higher.clone().find(|&above| above >= factor * machines).or(higher.next_back())
    }

    /// Also returns whether it is a fresh start.
    fn next_climb(&mut self, rng: &mut impl Rng) -> (Climb, bool) {
        let tuned: f64 = self.ladder.values().map(|step| step.spent).sum();
        let is_due = self.explored <= EXPLORING * (self.explored + tuned);
        if let Some((machines, lead)) = self.carried.take_if(|_| !is_due) {
            return (Climb::from(machines, lead, 0, rng), false);
        }
        let Some(machines) = self.most_promising().filter(|_| !is_due) else {
            let distance = |&&m: &&usize| m.abs_diff(m.clamp(EXPLORED.0, EXPLORED.1));
            let nearest = self.ladder.keys().map(|m| distance(&m)).min();
            let steps = Vec::from_iter(self.ladder.keys().filter(|m| Some(distance(m)) == nearest));
            return (Climb::fresh(**steps.choose(rng).expect("there is a step"), rng), true);
        };
        let own = self.ladder[&machines].strategies.pick(rng);
        let fewer = self.ladder.range(machines / 4..machines).map(|(_, step)| &step.strategies);
        let leader = fewer.max_by(|a, b| a.best().total_cmp(&b.best()));
        let is_behind =
            leader.is_some_and(|it| it.best() > self.ladder[&machines].strategies.best());
        let lifted =
            leader.filter(|_| is_behind || rng.random_bool(0.3)).and_then(|it| it.pick(rng));
        let changes = if lifted.is_some() { 0 } else { rng.random_range(0..=2) };
        let strategy = lifted.or(own).expect("a promising step has a strategy").clone();
        (Climb::from(machines, strategy, changes, rng), false)
    }

    /// The step that has had the least effort for how near it is to its target.
    fn most_promising(&self) -> Option<usize> {
        let known = || self.ladder.iter().filter(|(_, step)| step.strategies.first().is_some());
        let highest = known().map(|(_, step)| step.strategies.best()).fold(0.0, f64::max);
        let due = |(&machines, step): (&usize, &Step)| {
            let gap = (step.target.unwrap_or(highest) - step.strategies.best()).max(0.0);
            (machines, (step.spent + 500.0 * machines as f64) * (gap + NEAR))
        };
        known().map(due).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(machines, _)| machines)
    }
}
