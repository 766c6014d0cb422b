//! One piece of a search. Its result depends on its own fields alone, whichever thread runs it.

use super::tune::{explore, rated, refine};
use super::{kick, raw};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Result};
use crate::hunt::construct::Construction;
use crate::hunt::moves::{Mutator, Player, Poured, Rated, Sequence, Shortcut, Strategy};
use crate::hunt::packed::PackedList;
use crate::hunt::stand_in;
use crate::subject::{Algorithm, Profile};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::time::{Duration, Instant};

pub(super) enum Work {
    Construct(Construction),
    /// Try the cheapest likely counterexamples on a black box.
    Open,
    /// Look for a built-in rule that a black box resembles.
    Probe,
    /// Anneal raw sizes, from this sequence or from a fresh one.
    Raw(Option<Sequence>),
    /// Anneal a random strategy, then tune it.
    Explore,
    /// Tune a strategy, after this many changes of shape. It may come from a smaller m.
    Refine(Strategy, u32),
    /// Play a strategy from a smaller m once, as it is.
    Lift(Strategy),
    /// Solve the LP for what a strategy plays.
    Polish(Strategy),
    /// Disturb the jobs of a sequence one by one, and polish again.
    Kick(Sequence),
}

/// What a task may spend.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub evaluations: u64,
    /// A black box's answers.
    pub answers: u64,
    /// The most jobs of a raw sequence, or of a black box's sand.
    pub longest: u64,
    /// Whether a program may take the [`Shortcut`].
    pub shortcut: bool,
}

pub(super) struct Task {
    pub work: Work,
    /// The subject itself, or a built-in rule that stands in for it.
    pub opponent: Algorithm,
    pub machines: usize,
    /// It only saves time, so it may fill in any order.
    pub poured: Poured<Profile>,
    pub seed: u64,
    pub allowance: Allowance,
    /// A result above this ratio is worth a witness.
    pub record: f64,
}

#[derive(Default)]
pub(super) struct Harvest {
    pub evaluations: u64,
    pub answers: u64,
    pub time: Duration,
    /// Whether the subject was sent a sequence on the machines that were asked for.
    pub has_tested: bool,
    /// Whether a full play bore out the shortcut, if it was tried.
    pub shortcut_worked: Option<bool>,
    pub stand_in: Option<Algorithm>,
    pub strategy: Option<Rated>,
    pub polished: Option<Sequence>,
    pub raw: Option<Sequence>,
    /// For an offline scheduler, with its ratio.
    pub packed: Option<(f64, PackedList)>,
    /// A witness for the subject.
    pub witness: Option<CheckedWitness>,
}

impl Allowance {
    /// For work that is not limited by answers.
    pub fn ample(machines: usize) -> Self {
        Self { evaluations: 1, answers: u64::MAX, longest: 32 * machines as u64, shortcut: false }
    }
}

impl Task {
    pub fn run(mut self, subject: &Algorithm, stop: &Budget) -> Result<Harvest> {
        self.opponent = self.opponent.until_shortly_after(stop);
        let (start, budget) = (Instant::now(), stop.clone().with_steps(self.allowance.evaluations));
        let player = &mut Player::new(&self.opponent, self.machines, budget)?;
        (player.most_answers, player.poured) = (self.allowance.answers, self.poured.clone());
        let tries_shortcut = self.allowance.shortcut && self.opponent.is_program();
        if tries_shortcut {
            player.shortcut = Shortcut::On;
        }
        let mut harvest = self.work(player, subject, stop)?;
        let is_home = self.record.is_finite() && self.opponent.name() == subject.name();
        harvest.has_tested = is_home && player.has_played;
        // Every task counts, so that a budget of evaluations always ends.
        harvest.evaluations = player.evaluations.max(u64::from(!stop.interrupted()));
        // A task that the clock cut short still delivers what it found, if the grace allows.
        let shortcut = player.play_in_earnest();
        if tries_shortcut {
            let was_misled = confirm(player, &mut harvest)?;
            harvest.shortcut_worked = was_misled.map(|misled| !misled && shortcut == Shortcut::On);
        }
        if harvest.witness.is_none() {
            harvest.witness = self.certify(player, &harvest, subject, stop)?;
        }
        (harvest.answers, harvest.time) = (player.answers(), start.elapsed());
        Ok(harvest)
    }

    fn work(&self, player: &mut Player, subject: &Algorithm, stop: &Budget) -> Result<Harvest> {
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let (mutator, longest) = (self.mutator(rng), self.allowance.longest as usize);
        let mut harvest = Harvest::default();
        match &self.work {
            Work::Construct(construction) => {
                harvest.witness = construction.attempt(subject, self.machines, stop)?;
            }
            Work::Probe => {
                harvest.stand_in =
                    stand_in::resembling(subject, self.machines, stop)?.map(Algorithm::new)
            }
            Work::Open => harvest.raw = raw::open(player, longest, rng)?,
            Work::Raw(start) => harvest.raw = raw::climb(player, start.as_ref(), longest, rng)?,
            Work::Explore => harvest.strategy = Some(explore(player, mutator, rng)?),
            Work::Refine(strategy, changes) => {
                harvest.strategy = Some(refine(player, (strategy, mutator), *changes, rng)?);
            }
            Work::Lift(strategy) => {
                harvest.strategy = Some(rated(player, mutator.suit(strategy))?);
            }
            Work::Polish(strategy) => {
                harvest.polished =
                    kick::from_strategy(player, (strategy, mutator), self.record, rng)?;
            }
            Work::Kick(start) => {
                harvest.polished = kick::from_sequence(player, (start, mutator), self.record, rng)?;
            }
        }
        Ok(harvest)
    }

    /// Keeps the sand within the scheduler's limits, and a black box's within its allowance.
    fn mutator(&self, rng: &mut impl Rng) -> Mutator {
        let (opponent, m) = (&self.opponent, self.machines as u64);
        let mut mutator = Mutator::suited_to(opponent, self.machines);
        if opponent.is_program() {
            // Without the shortcut, every play pays for every grain.
            let grains = if self.allowance.shortcut {
                &[28, 28, 76, 268][..]
            } else {
                &[12, 12, 12, 20, 44, 140]
            };
            mutator = Mutator::FINEST.within(*grains.choose(rng).expect("there is a choice"));
        }
        if opponent.rule().is_none() {
            mutator = mutator.within(self.allowance.longest / m / 4);
            mutator.steers = rng.random_bool(if opponent.is_program() { 0.05 } else { 0.5 });
        }
        if opponent.accepts().limits_jobs() {
            mutator = mutator.within((opponent.accepts().max_jobs / m).saturating_sub(2).min(140));
        }
        mutator
    }

    fn certify(
        &self,
        player: &mut Player,
        found: &Harvest,
        subject: &Algorithm,
        stop: &Budget,
    ) -> Result<Option<CheckedWitness>> {
        let sequence = match (found.polished.as_ref().or(found.raw.as_ref()), &found.strategy) {
            (Some(sequence), _) if sequence.score.estimate() > self.record => {
                Some(sequence.clone())
            }
            (_, Some(rated)) if rated.ratio > self.record => player.record(&rated.strategy)?,
            _ => None,
        };
        let Some(sequence) = sequence else { return Ok(None) };
        let witness = sequence.certify(subject)?;
        if witness.ratio() >= sequence.score.ratio() || stop.interrupted() {
            return Ok(Some(witness));
        }
        // The subject strayed from its stand-in: aim at the same heights, and steer it back.
        let traced = player.retrace(sequence.sand, &sequence.runs, sequence.score)?;
        let steered = Player::new(subject, self.machines, stop.clone())?.record(&traced)?;
        match steered.filter(|steered| steered.score.ratio() > witness.ratio()) {
            Some(steered) => steered.certify(subject).map(Some),
            None => Ok(Some(witness)),
        }
    }
}

/// Rates what was found again, on the real sand. Returns whether that differs, if there is sand.
fn confirm(player: &mut Player, harvest: &mut Harvest) -> Result<Option<bool>> {
    if let Some(rated) = harvest.strategy.as_mut().filter(|rated| rated.strategy.sand.is_some()) {
        let real = player.estimate(&rated.strategy, 0.0)?;
        return Ok(Some(std::mem::replace(&mut rated.ratio, real) != real));
    }
    let found = harvest.polished.as_mut().or(harvest.raw.as_mut());
    let Some(sequence) = found.filter(|sequence| sequence.sand.is_some()) else { return Ok(None) };
    let real =
        player.observe(sequence.sand, sequence.sizes())?.map_or(0, |seen| seen.peak().makespan);
    Ok(Some(std::mem::replace(&mut sequence.score.makespan, real) != real))
}
