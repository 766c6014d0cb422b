//! Finds the built-in rule that a black box most resembles.
//!
//! A rule can be searched thousands of times faster than a program, and polished by LP. What is
//! found against it is only a proposal: the black box itself has to play every witness.

use crate::budget::Budget;
use crate::check::RuleKind;
use crate::check::{Fraction, Result, Rule};
use crate::subject::Algorithm;
use crate::subject::Policy;
use crate::subject::{Profile, Simulation};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The black box is watched on at most this many machines, unless it accepts only one m.
const MOST_MACHINES: usize = 128;
/// Each observation holds every height.
const MOST_FIXED_MACHINES: usize = 4000;
pub(super) const OBSERVATIONS: usize = 1500;
/// α is fitted to this many parts of 1.
const ALPHA_PARTS: u64 = 100_000;

struct Observation {
    before: Profile,
    size: u64,
    chosen_height: u64,
}

/// The rule that explains most of the black box's choices, if it explains four in five.
pub(crate) fn resembling(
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
    let rules = fixed.into_iter().chain(fitted).map(|rule| (agreement(rule), rule));
    // Of equals, `max_by_key` keeps the last; the simplest rule is listed first.
    let best = rules.rev().max_by_key(|&(agreed, _)| agreed);
    let usable = |rule| Policy::new(rule, machines).is_ok();
    Ok(best
        .filter(|&(agreed, rule)| 5 * agreed > 4 * seen.len() && usable(rule))
        .map(|best| best.1))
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
    let jobs = (6 * m).min(m + OBSERVATIONS as u64).min(accepts.max_jobs);
    let least_mean = accepts.nearest(accepts.min_size.saturating_mul(1 << 16)) / 4;
    let can_watch = jobs > m && machines <= MOST_FIXED_MACHINES;
    while can_watch && seen.len() < OBSERVATIONS && !stop.interrupted() {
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
