//! One piece of a search. Its result depends on its own fields alone, whichever thread runs it.

use super::evolution::ScoredStrategy;
use super::improve::{explore, refine, scored};
use super::polishing::polish_strategy;
use super::raw;
use super::tuned::{GRAINS_WITH_SHORTCUT, GRAINS_WITHOUT, STEER_A_PROGRAM, STEER_A_TYPE};
use crate::budget::Budget;
use crate::check::{CheckedAdversary, CheckedWitness, Result};
use crate::hunt::construct::Construction;
use crate::hunt::moves::{Mutator, Player, SandCache, Sequence, Shortcut, Strategy, pile};
use crate::hunt::polish::polish;
use crate::hunt::stand_in;
use crate::subject::{Algorithm, Profile, Tried};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::time::{Duration, Instant};

pub(crate) enum Work {
    Construct(Construction),
    PlayAdversary(CheckedAdversary),
    /// Pile large jobs on one of a black box's machines, in as long a sequence as is allowed.
    Pile,
    /// Look for a built-in rule that a black box resembles.
    FindStandIn,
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
    /// Solve it for these jobs.
    PolishJobs(Sequence),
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

pub(super) struct Piece {
    pub work: Work,
    pub subject: Algorithm,
    /// The subject itself, or a built-in rule that stands in for it.
    pub scheduler: Algorithm,
    pub machines: usize,
    /// It only saves time, so it may fill in any order.
    pub sand_cache: SandCache<Profile>,
    /// The most coarse grains of sand for each machine.
    pub most_grains: u32,
    pub seed: u64,
    pub allowance: Allowance,
    /// A result above this ratio is worth a witness.
    pub record: f64,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub evaluations: u64,
    pub answers: u64,
    pub time: Duration,
    /// The sequences that were played to their end, by the subject or by its stand-in.
    pub plays: u64,
    /// What the subject has answered. A stand-in has no gate, so it adds nothing.
    pub tried: Tried,
    /// Whether a full play bore out the shortcut, if it was tried.
    pub shortcut_worked: Option<bool>,
    pub stand_in: Option<Algorithm>,
    pub strategy: Option<ScoredStrategy>,
    pub polished: Option<Sequence>,
    pub raw: Option<Sequence>,
    /// A witness for the subject.
    pub witness: Option<CheckedWitness>,
}

impl Allowance {
    /// For work that is not limited by answers.
    pub fn ample(machines: usize) -> Self {
        Self { evaluations: 1, answers: u64::MAX, longest: 32 * machines as u64, shortcut: false }
    }
}

impl Piece {
    pub fn run(mut self, stop: &Budget) -> Result<Outcome> {
        self.subject = self.subject.for_task(stop);
        self.scheduler = self.scheduler.for_task(stop);
        let (start, budget) = (Instant::now(), stop.clone().with_steps(self.allowance.evaluations));
        let player = &mut Player::new(&self.scheduler, self.machines, budget)?;
        (player.most_answers, player.sand_cache) =
            (self.allowance.answers, self.sand_cache.clone());
        let tries_shortcut = self.allowance.shortcut && self.scheduler.is_program();
        if tries_shortcut {
            player.shortcut = Shortcut::On;
        }
        let mut outcome = self.work(player, stop)?;
        outcome.plays = player.plays;
        // Every task counts, so that a budget of evaluations always ends.
        outcome.evaluations = player.evaluations.max(u64::from(!stop.interrupted()));
        // A task that the clock cut short still delivers what it found, if the grace allows.
        let shortcut = player.play_to_the_end();
        if tries_shortcut {
            let was_misled = confirm(player, &mut outcome)?;
            outcome.shortcut_worked = was_misled.map(|misled| !misled && shortcut == Shortcut::On);
        }
        if outcome.witness.is_none() {
            outcome.witness = self.certify(player, &outcome, stop)?;
        }
        self.scheduler.note_tried(|| player.tried);
        outcome.tried = self.subject.tried().and(self.scheduler.tried());
        (outcome.answers, outcome.time) = (player.answers(), start.elapsed());
        Ok(outcome)
    }

    fn work(&self, player: &mut Player, stop: &Budget) -> Result<Outcome> {
        let subject = &self.subject;
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let (mutator, longest) = (self.mutator(rng), self.allowance.longest as usize);
        let mut outcome = Outcome::default();
        match &self.work {
            Work::Construct(construction) => {
                outcome.witness = construction.attempt(subject, self.machines, stop)?;
            }
            Work::PlayAdversary(adversary) => {
                outcome.witness =
                    Some(adversary.play_until(subject, Some(adversary.ratio()), stop)?);
            }
            Work::FindStandIn => outcome.stand_in = stand_in::find(subject, self.machines, stop)?,
            Work::Pile => {
                outcome.raw = pile(player, longest, rng)?.and_then(|it| player.packed(&it))
            }
            Work::Raw(start) => outcome.raw = raw::climb(player, start.as_ref(), longest, rng)?,
            Work::Explore => outcome.strategy = Some(explore(player, mutator, rng)?),
            Work::Refine(strategy, changes) => {
                outcome.strategy = Some(refine(player, (strategy, mutator), *changes, rng)?);
            }
            Work::Lift(strategy) => {
                outcome.strategy = Some(scored(player, mutator.suit(strategy))?);
            }
            Work::Polish(strategy) => {
                outcome.polished = polish_strategy(player, (strategy, mutator), self.record, rng)?;
            }
            Work::PolishJobs(start) => {
                outcome.polished = Some(polish(player, start.clone(), self.record)?);
            }
        }
        Ok(outcome)
    }

    /// Keeps the sand within the scheduler's limits, and a black box's within its allowance.
    fn mutator(&self, rng: &mut impl Rng) -> Mutator {
        let (scheduler, m) = (&self.scheduler, self.machines as u64);
        let mut mutator = Mutator::suited_to(scheduler, self.machines);
        if scheduler.is_program() {
            let grains =
                if self.allowance.shortcut { GRAINS_WITH_SHORTCUT } else { GRAINS_WITHOUT };
            mutator = Mutator::FINEST.within(*grains.choose(rng).expect("there is a choice"));
        }
        if scheduler.rule().is_none() {
            mutator = mutator.within(self.allowance.longest / m / 4);
            mutator.steers = rng.random_bool(if scheduler.is_program() {
                STEER_A_PROGRAM
            } else {
                STEER_A_TYPE
            });
        }
        mutator.most_grains = mutator.most_grains.min(self.most_grains);
        if scheduler.accepts().limits_jobs() {
            mutator = mutator.within((scheduler.accepts().max_jobs / m).saturating_sub(2).min(140));
        }
        mutator
    }

    fn certify(
        &self,
        player: &mut Player,
        found: &Outcome,
        stop: &Budget,
    ) -> Result<Option<CheckedWitness>> {
        let subject = &self.subject;
        let sequence = match (found.polished.as_ref().or(found.raw.as_ref()), &found.strategy) {
            (Some(sequence), _) if sequence.score.estimate() > self.record => {
                Some(sequence.clone())
            }
            (_, Some(scored)) if scored.ratio > self.record => player.record(&scored.strategy)?,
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
fn confirm(player: &mut Player, outcome: &mut Outcome) -> Result<Option<bool>> {
    if let Some(scored) = outcome.strategy.as_mut().filter(|scored| scored.strategy.sand.is_some())
    {
        let real = player.estimate(&scored.strategy, 0.0)?;
        return Ok(Some(std::mem::replace(&mut scored.ratio, real) != real));
    }
    let found = outcome.polished.as_mut().or(outcome.raw.as_mut());
    let Some(sequence) = found.filter(|sequence| sequence.sand.is_some()) else { return Ok(None) };
    let real =
        player.observe(sequence.sand, sequence.sizes())?.map_or(0, |seen| seen.peak().makespan);
    Ok(Some(std::mem::replace(&mut sequence.score.makespan, real) != real))
}
