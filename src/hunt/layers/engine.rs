//! Parallel tempering: *walkers* anneal drafts at fixed temperatures, and after each round the best
//! drafts go to the coldest. The search takes the rungs of its ladder one after another.

use super::draft::Draft;
use super::kick::fresh;
use super::tuned::*;
use super::walk::Walker;
use crate::budget::Budget;
use crate::check::{CheckedAdversary, Fraction, Result};
use crate::hunt::anneal::Scored;
use crate::hunt::driver::{Engine, Report, Settings, Task, machine_counts};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

pub(crate) struct LayerEngine {
    machines: usize,
    seed: u64,
    walkers: usize,
    /// The rungs still to do, the present one first. Each has its machines, and a budget that is
    /// counted from the start of the search.
    rungs: VecDeque<(usize, Budget)>,
    /// The drafts that the present rung starts from.
    starts: Vec<Draft>,
    population: Population,
    /// The tasks of this round that are yet to be handed out, and the outcomes so far.
    waiting: VecDeque<Task<Turn>>,
    outcomes: BTreeMap<usize, Turn>,
    round_length: usize,
    evaluations: u64,
    /// A result must be above this ratio.
    least: f64,
}

/// The walkers since they last started.
struct Population {
    rng: ChaCha8Rng,
    /// One for each walker, best first.
    drafts: Vec<Draft>,
    best: Draft,
    /// The evaluations and the ratio at the last gain that puts off a restart.
    last_gain: (u64, f64),
}

/// What one walker did in one round.
pub(crate) struct Turn {
    walker: usize,
    current: Draft,
    best: Draft,
    evaluations: u64,
}

impl LayerEngine {
    /// Starts from the `stored` adversaries, or at random if there are none.
    pub fn new(settings: &Settings, budget: &Budget, stored: &[CheckedAdversary]) -> Self {
        let Settings { machines, seed, threads, .. } = *settings;
        let starts = Vec::from_iter(stored.iter().filter_map(Draft::of));
        let needs_lower = |m| m > FEW_MACHINES && starts.iter().all(|it| 2 * it.machines < m);
        let (mut rungs, mut share) = (VecDeque::new(), budget.clone());
        for m in
            machine_counts(machines, |m| needs_lower(m).then(|| m.div_ceil(2))).into_iter().rev()
        {
            rungs.push_front((m, share.clone()));
            share = share.share(LOWER_SHARE);
        }
        // A counted search has the same walkers on every computer.
        let walkers = TEMPERATURES.len().max(budget.step_limit().map_or(threads, |_| 0));
        let own = stored.iter().find(|stored| stored.machines() == machines);
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let mut engine = Self {
            machines,
            seed,
            walkers,
            rungs,
            starts,
            population: Population {
                rng,
                drafts: Vec::new(),
                best: Draft::default(),
                last_gain: (0, 0.0),
            },
            waiting: VecDeque::new(),
            outcomes: BTreeMap::new(),
            round_length: 0,
            evaluations: 0,
            least: own.map_or(0.0, |own| own.ratio().to_f64() + LEAST_GAIN),
        };
        engine.restart(seed);
        engine
    }

    /// The best draft of the walkers, lifted to the machines that were asked for.
    pub fn best(&self) -> Result<CheckedAdversary> {
        self.population.best.lifted(self.machines, 0.5).checked()
    }

    /// The first round climbs from more drafts than there are walkers.
    fn restart(&mut self, seed: u64) {
        let (machines, mut rng) = (self.rungs[0].0, ChaCha8Rng::seed_from_u64(seed));
        rng.set_stream(machines as u64);
        let first = |index: usize| match index.checked_rem(self.starts.len()) {
            Some(at) => self.starts[at].lifted(machines, rng.random()),
            None => fresh(machines, &mut rng),
        };
        let first = Vec::from_iter((0..self.walkers * FIRST_DRAFTS_PER_WALKER).map(first));
        let best = first.iter().max_by(|a, b| a.score().total_cmp(&b.score()));
        let (best, last_gain) = (best.expect("there is a walker").clone(), (self.evaluations, 0.0));
        self.population = Population { rng, drafts: Vec::new(), best, last_gain };
        self.start_round(first, |walker, drafts, index| {
            let draft = walker.climb(drafts[index].clone(), 0, 1.0);
            (draft.clone(), draft)
        });
    }

    /// Makes a task of `turn` for each draft. It returns where the walker ends, and its best draft.
    fn start_round(
        &mut self,
        drafts: Vec<Draft>,
        turn: fn(&mut Walker, &[Draft], usize) -> (Draft, Draft),
    ) {
        let drafts = Arc::new(drafts);
        self.round_length = drafts.len();
        for index in 0..drafts.len() {
            let (drafts, seed) = (drafts.clone(), self.population.rng.random());
            let rung_ends = self.rungs[0].1.clone();
            self.waiting.push_back(Task::new(EVALUATIONS_PER_TURN, move |stop| {
                let stop = rung_ends.and(stop);
                let mut walker = Walker::new(seed, &stop);
                let (current, best) = turn(&mut walker, &drafts, index);
                Ok(Turn { walker: index, current, best, evaluations: walker.evaluations })
            }));
        }
    }

    fn end_round(&mut self) {
        let Population { drafts, best, last_gain, .. } = &mut self.population;
        drafts.extend(std::mem::take(&mut self.outcomes).into_values().map(|turn| turn.current));
        drafts.sort_by(|a, b| b.score().total_cmp(&a.score()));
        drafts.truncate(self.walkers);
        if best.ratio() > last_gain.1 + RESTART_GAIN {
            *last_gain = (self.evaluations, best.ratio());
        }
    }

    fn next_round(&mut self) {
        let drafts = std::mem::take(&mut self.population.drafts);
        let is_top = self.rungs.len() == 1;
        if !is_top && self.rungs[0].1.is_spent(self.evaluations) {
            self.starts = [self.population.best.clone()].into_iter().chain(drafts).collect();
            self.rungs.pop_front();
            while self.rungs.len() > 1 && self.rungs[0].1.interrupted() {
                self.rungs.pop_front();
            }
            self.restart(self.seed);
        } else if is_top && self.evaluations > self.population.last_gain.0 + PATIENCE {
            self.restart(self.seed.wrapping_add(self.evaluations));
        } else {
            self.start_round(drafts, |walker, drafts, index| {
                let temperature = TEMPERATURES[index * TEMPERATURES.len() / drafts.len()];
                let start = &drafts[index];
                let annealer = walker.turn(start, drafts, temperature / start.machines as f64);
                (annealer.current, annealer.best)
            });
        }
    }
}

impl Engine for LayerEngine {
    type Best = CheckedAdversary;
    type Outcome = Turn;

    fn propose(&mut self, _allowed: u64, _record: Fraction) -> Option<Task<Turn>> {
        if self.outcomes.len() == self.round_length {
            self.end_round();
            self.next_round();
        }
        self.waiting.pop_front()
    }

    fn learn(&mut self, turn: Turn) -> Result<Report<CheckedAdversary>> {
        let (evaluations, mut found) = (turn.evaluations, None);
        self.evaluations += evaluations;
        if turn.best.beats(&self.population.best) {
            self.population.best = turn.best.clone();
            found = Some(self.best()?).filter(|best| best.ratio().to_f64() > self.least);
        }
        self.outcomes.insert(turn.walker, turn);
        Ok(Report::new(evaluations, found))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs the tasks one by one, and returns the machines of each round and the best ratio.
    fn rounds(machines: usize, evaluations: u64) -> (Vec<usize>, f64) {
        let settings = Settings::new(machines, evaluations);
        let mut engine = LayerEngine::new(&settings, &settings.budget(), &[]);
        let (mut rungs, mut best) = (Vec::new(), 0.0f64);
        while engine.evaluations < evaluations {
            let task = engine.propose(u64::MAX, Fraction::ONE).unwrap();
            let turn = (task.work)(&Budget::unlimited()).unwrap();
            rungs.push(turn.current.machines);
            if let Some(found) = engine.learn(turn).unwrap().found {
                assert_eq!(found.machines(), machines);
                best = best.max(found.ratio().to_f64());
            }
        }
        rungs.dedup();
        (rungs, best)
    }

    #[test]
    fn it_climbs_the_ladder_and_lifts_each_result_to_the_top() {
        let (rungs, best) = rounds(40, 1200);
        assert!(rungs == [10, 20, 40] && best > 1.8, "{rungs:?}, {best}");
    }

    #[test]
    fn a_round_waits_for_all_its_walkers() {
        let settings = Settings::new(4, 1000);
        let mut engine = LayerEngine::new(&settings, &settings.budget(), &[]);
        let tasks = std::iter::from_fn(|| engine.propose(u64::MAX, Fraction::ONE)).count();
        assert_eq!(tasks, TEMPERATURES.len() * FIRST_DRAFTS_PER_WALKER);
    }
}
