//! Finds the built-in rule that a black box most resembles.
//!
//! A rule can be searched thousands of times faster than a program, and polished by LP. What is
//! found against it is only a proposal: the black box itself has to play every witness.

use crate::budget::Budget;
use crate::check::RuleKind;
use crate::check::{Fraction, Result, Rule};
use crate::online::Algorithm;
use crate::online::Policy;
use crate::online::{Profile, Simulation};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The black box is watched on at most this many machines.
const MOST_MACHINES: usize = 128;
const OBSERVATIONS: usize = 1500;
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
    let seen = observe(subject, machines.min(MOST_MACHINES), stop)?;
    let agreement = |rule: Rule| match Policy::new(rule, machines.min(MOST_MACHINES)) {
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
    while seen.len() < OBSERVATIONS && !stop.interrupted() {
        let mut simulation = Simulation::start(subject, machines)?;
        for job in 0..6 * machines {
            let mean = (simulation.profile().total() / machines as u64).max(1 << 16);
            let size = (mean as f64 * rng.random_range(0.03f64..1.0).powi(2)) as u64;
            let before = simulation.profile().clone();
            let chosen_height = before.height(simulation.place(size)?.0);
            if job >= machines {
                seen.push(Observation { before, size, chosen_height });
            }
        }
        simulation.confirm()?;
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
