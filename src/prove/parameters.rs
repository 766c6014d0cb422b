//! The α and φ whose proved bound is lowest.

use super::attempt::{Attempt, Method, Prover};
use super::climb::least_guided;
use super::propose::{ALPHA_PARTS, check_scope, floor};
use crate::check::{Error, Fraction, Result, Rule, RuleKind, Scope};

const PHI_PARTS: u64 = 1000;
/// About how fast the floor gains on the rest of the proof as α rises.
const CLOSING_RATE: f64 = 1.18;

/// Gives the rule the α whose proved bound is lowest. Fails unless the rule is a case of
/// ALG_{α,φ}.
pub fn best_alpha(rule: Rule, scope: Scope) -> Result<Rule> {
    check_scope(scope)?;
    let none = || Error::Invalid(format!("no best alpha can be proved for `{rule}`"));
    let (_, phi) = rule.alpha_and_phi().ok_or_else(none)?;
    rule.with_alpha(alpha_for(scope, phi))
}

/// ALG_{α,φ} with the α and the φ whose proved bound is lowest.
pub fn best_alpha_and_phi(scope: Scope) -> Result<Rule> {
    check_scope(scope)?;
    let phi = |parts| Fraction::new(parts, PHI_PARTS);
    let bound = |&parts: &u64| floor(scope, alpha_for(scope, phi(parts)), phi(parts));
    let best = |range: std::ops::RangeInclusive<u64>, step| {
        range.step_by(step).min_by_key(bound).unwrap_or(0)
    };
    let coarse = best(0..=PHI_PARTS / 2, 25);
    let middle = best(coarse.saturating_sub(20)..=coarse + 20, 5);
    let phi = phi(best(middle.saturating_sub(4)..=middle + 4, 1));
    Ok(Rule(RuleKind::Kpt { alpha: alpha_for(scope, phi), phi }))
}

/// A larger α has a higher floor, but the rest of the proof gets easier.
/// The best α is the first at which the proof reaches the floor.
fn alpha_for(scope: Scope, phi: Fraction) -> Fraction {
    let reaches_floor = |parts| {
        let alpha = Fraction::new(parts, ALPHA_PARTS);
        let mut prover = Prover::new(Method::ChainAndClaims, scope, (alpha, phi));
        let Attempt { choices, slack } = prover.attempt(floor(scope, alpha, phi));
        let estimate = |slack| (alpha.to_f64() - slack / CLOSING_RATE) * ALPHA_PARTS as f64;
        (choices.is_some(), slack.map(|slack: f64| estimate(slack).ceil() as u64))
    };
    Fraction::new(least_guided(ALPHA_PARTS * 3 / 2, 3 * ALPHA_PARTS, reaches_floor), ALPHA_PARTS)
}
