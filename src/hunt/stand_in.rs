//! Finds a *stand-in*: the built-in algorithm that a black box most resembles.
//!
//! A built-in one can be searched thousands of times faster than a program. What is found against
//! it is only a proposal: the black box itself has to play every witness.

use crate::budget::Budget;
use crate::check::{Error, Fraction, Heuristic, Result, Rule, RuleKind};
use crate::hunt::lists::{Lists, ScoredList, fresh};
use crate::subject::{Accepts, Algorithm, Policy, Profile, Simulation};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// An online black box is watched on this many choices, of which a rule must explain more than
/// this percentage. It gets at most this many machines, unless it accepts only one m.
pub(super) const CHOICES: usize = 1500;
const CHOICES_EXPLAINED: usize = 80;
const MOST_MACHINES: usize = 128;
/// An offline one is watched on this many lists, and a heuristic must explain this percentage of their
/// makespans.
const LISTS: usize = 30;
const LISTS_EXPLAINED: usize = 70;
const MOST_LIST_MACHINES: usize = 16;
/// Each observation holds every height.
const MOST_FIXED_MACHINES: usize = 4000;
/// α is fitted to this many parts of 1.
const ALPHA_PARTS: u64 = 100_000;

/// The stand-in, within the subject's limits on jobs.
pub(super) fn find(
    subject: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Option<Algorithm>> {
    let found = match subject.is_offline() {
        true => nearest_heuristic(subject, machines, stop)?.map(Algorithm::from),
        false => match nearest_rule(subject, machines, stop) {
            Err(Error::Skipped) => None,
            rule => rule?.map(Algorithm::new),
        },
    };
    let (machines, no_empty_machine, takes_zero) = Default::default();
    let accepts = Accepts { machines, no_empty_machine, takes_zero, ..subject.accepts() };
    found.map(|found| found.accepting(accepts)).transpose()
}

/// Of candidates with the number of observations that each explains: the first of the best, if it
/// explains more than this percentage.
fn best_match<T>(explained: Vec<(T, usize)>, observations: usize, percent: usize) -> Option<T> {
    let (best, count) = explained.into_iter().rev().max_by_key(|&(_, count)| count)?;
    (100 * count > percent * observations).then_some(best)
}

/// Only the lists on which the subject is not optimal tell heuristics apart.
fn nearest_heuristic(
    subject: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Option<Heuristic>> {
    let watched = subject.accepts().machines.unwrap_or(machines.min(MOST_LIST_MACHINES));
    let (rng, mut problem) = (&mut ChaCha8Rng::seed_from_u64(0), Lists::new(subject, stop));
    let mut seen = Vec::new();
    for _ in (0..LISTS).take_while(|_| !stop.interrupted()) {
        let list = fresh(subject, watched, rng);
        let own = problem.send(list.scaled_to(list.capacity().max(200)))?;
        seen.extend((own.score.ratio() > Fraction::ONE).then_some(own));
    }
    let explained = |heuristic: Heuristic| {
        let algorithm = heuristic.into();
        let mut problem = Lists::new(&algorithm, &Budget::unlimited());
        let agrees = |own: &ScoredList| {
            Ok(usize::from(problem.send(own.case.list.clone())?.score.cost() == own.score.cost()))
        };
        Ok((heuristic, seen.iter().map(agrees).sum::<Result<usize>>()?))
    };
    let explained = Heuristic::ALL.into_iter().map(explained).collect::<Result<_>>()?;
    Ok(best_match(explained, seen.len(), LISTS_EXPLAINED))
}

pub(super) fn nearest_rule(
    subject: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<Option<Rule>> {
    let watched = subject.accepts().machines.unwrap_or(machines.min(MOST_MACHINES));
    let seen = observe(subject, watched, stop)?;
    let agreement = |rule: Rule| match Policy::new(rule, watched) {
        Ok(policy) if !stop.interrupted() => seen.iter().filter(|one| one.agrees(&policy)).count(),
        _ => 0,
    };
    let alpha = Fraction::ONE;
    let fixed = [RuleKind::List, RuleKind::Bfkv, RuleKind::Albers, RuleKind::Mr].map(Rule);
    let families =
        [Rule::default(), Rule(RuleKind::KptMean { alpha }), Rule(RuleKind::KptAfter { alpha })];
    let fitted = families.map(|family| fit_alpha(family, &agreement));
    let explained = fixed.into_iter().chain(fitted).map(|rule| (rule, agreement(rule))).collect();
    let best = best_match(explained, seen.len(), CHOICES_EXPLAINED);
    Ok(best.filter(|&rule| Policy::new(rule, machines).is_ok()))
}

struct Observation {
    before: Profile,
    size: u64,
    chosen_height: u64,
}

impl Observation {
    fn agrees(&self, policy: &Policy) -> bool {
        self.before.height(self.before.rank_for(policy, self.size)) == self.chosen_height
    }
}

/// Jobs from tiny to as large as the mean height, so that the choices spread over the ranks.
fn observe(subject: &Algorithm, machines: usize, stop: &Budget) -> Result<Vec<Observation>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut seen = Vec::new();
    let (accepts, m) = (subject.accepts(), machines as u64);
    let jobs = (6 * m).min(m + CHOICES as u64).min(accepts.max_jobs);
    let least_mean = accepts.nearest(accepts.min_size.saturating_mul(1 << 16)) / 4;
    let can_watch = jobs > m && machines <= MOST_FIXED_MACHINES;
    while can_watch && seen.len() < CHOICES && !stop.interrupted() {
        let mut simulation = Simulation::start(subject, machines)?;
        for job in (0..jobs).take_while(|_| !stop.interrupted()) {
            let mean = (simulation.profile().total() / m).max(least_mean);
            let size =
                accepts.nearest((mean as f64 * rng.random_range(0.03f64..1.0).powi(2)) as u64);
            let before = simulation.profile().clone();
            let chosen_height = before.height(simulation.place(size)?.0);
            if job >= m {
                seen.push(Observation { before, size, chosen_height });
            }
        }
        if !subject.is_random() {
            simulation.confirm()?;
        }
    }
    Ok(seen)
}

/// Looks from 1 to 3.2, one decimal at a time, and keeps the roundest α among the best.
fn fit_alpha(family: Rule, agreement: &impl Fn(Rule) -> usize) -> Rule {
    let rule = |parts| family.with_alpha(Fraction::new(parts, ALPHA_PARTS)).unwrap_or(family);
    let mut best = (0, 21 * ALPHA_PARTS / 10);
    let mut step = ALPHA_PARTS / 10;
    while step > 0 {
        for parts in (best.1 - 11 * step..=best.1 + 11 * step).step_by(step as usize) {
            let agreed = agreement(rule(parts));
            if agreed > best.0 {
                best = (agreed, parts);
            }
        }
        step /= 10;
    }
    rule(best.1)
}
