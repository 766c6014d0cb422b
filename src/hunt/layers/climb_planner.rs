//! Parallel tempering: *walkers* anneal drafts at fixed temperatures, and after each round the best
//! drafts go to the coldest.

use super::draft::Draft;
use super::kick::fresh;
use super::tuned::*;
use super::walk::Walker;
use crate::check::{CheckedAdversary, Fraction, Result};
use crate::hunt::anneal::Scored;
use crate::hunt::driver::{Planner, Report, Settings, Task};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

pub(crate) struct ClimbPlanner {
    machines: usize,
    seed: u64,
    walkers: usize,
    /// The drafts that it starts from.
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

/// Copies an adversary onto a multiple of its machines, where its ratio is no lower but for rounding.
pub(crate) fn multiplied(
    adversary: &CheckedAdversary,
    machines: usize,
) -> Option<CheckedAdversary> {
    let draft = Draft::of(adversary).filter(|_| machines.is_multiple_of(adversary.machines()))?;
    draft.lifted(machines, 0.5).checked().ok()
}

impl ClimbPlanner {
    /// Starts from the `known` adversaries, on any numbers of machines, and at random.
    pub fn new(settings: &Settings, known: &[CheckedAdversary], record: Fraction) -> Self {
        let Settings { machines, seed, threads, .. } = *settings;
        let starts = Vec::from_iter(known.iter().filter_map(Draft::of));
        // A counted search has the same walkers on every computer.
        let walkers = TEMPERATURES.len().max(settings.evaluation_limit().map_or(threads, |_| 0));
        let rng = ChaCha8Rng::seed_from_u64(seed);
        let mut planner = Self {
            machines,
            seed,
            walkers,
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
            least: record.to_f64() + LEAST_GAIN,
        };
        planner.restart(seed);
        planner
    }

    /// The first round climbs from more drafts than there are walkers.
    fn restart(&mut self, seed: u64) {
        let (machines, mut rng) = (self.machines, ChaCha8Rng::seed_from_u64(seed));
        rng.set_stream(machines as u64);
        let first = |index: usize| match self.starts.get(index % (self.starts.len() + 1)) {
            Some(start) => start.lifted(machines, rng.random()),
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
            self.waiting.push_back(Task::new(EVALUATIONS_PER_TURN, move |stop| {
                let mut walker = Walker::new(seed, stop);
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
        if self.evaluations > self.population.last_gain.0 + PATIENCE {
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

impl Planner for ClimbPlanner {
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
            found = Some(turn.best.checked()?).filter(|best| best.ratio().to_f64() > self.least);
        }
        self.outcomes.insert(turn.walker, turn);
        Ok(Report::new(evaluations, found))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_waits_for_all_its_walkers() {
        let settings = Settings::new(4, 1000);
        let mut planner = ClimbPlanner::new(&settings, &[], Fraction::ONE);
        let tasks = std::iter::from_fn(|| planner.propose(u64::MAX, Fraction::ONE)).count();
        assert_eq!(tasks, TEMPERATURES.len() * FIRST_DRAFTS_PER_WALKER);
    }
}
