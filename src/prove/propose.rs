//! Looks for the lowest ratio that has a proof, and has the checker confirm it.

use super::attempt::{Attempt, Method, Prover};
use super::climb::least_guided;
use crate::check::certificate::theorem::accepted_ratio;
use crate::check::{
    Certificate, CheckedCertificate, Fraction, Result, Rule, Scope, check_machines,
};
use num_traits::ToPrimitive;

/// Ratios are searched to seven decimals, and α to six.
const RATIO_PARTS: u64 = 10_000_000;
pub(super) const ALPHA_PARTS: u64 = 1_000_000;
/// Where the floats were too hopeful, the next few ratios are tried.
pub(super) const RETRIES: u64 = 20;

pub(super) fn check_scope(scope: Scope) -> Result<()> {
    scope.machines().map_or(Ok(()), check_machines)
}

/// No proof gets below this, for equal jobs approach it. It is exact if it fits 64 bits.
pub(super) fn floor(scope: Scope, alpha: Fraction, phi: Fraction) -> Fraction {
    let Scope::One(machines) = scope else { return alpha };
    let exact = accepted_ratio(alpha, phi, machines.max(2));
    let fitting = exact.numer().to_u64().zip(exact.denom().to_u64());
    let rounded =
        || Some(((&exact * Fraction::new(RATIO_PARTS, 1).to_big()).ceil().to_u64()?, RATIO_PARTS));
    fitting.or_else(rounded).map_or(alpha, |(top, bottom)| Fraction::new(top, bottom))
}

pub(super) fn certify(
    method: Method,
    rule: Rule,
    scope: Scope,
    ratio: Fraction,
) -> Option<CheckedCertificate> {
    let choices = Prover::new(method, scope, rule.alpha_and_phi()?).attempt(ratio).choices?;
    Certificate::new(rule, scope, ratio, choices).verify().ok()
}

pub(super) fn lowest(rule: Rule, scope: Scope) -> Option<CheckedCertificate> {
    let (alpha, phi) = rule.alpha_and_phi()?;
    let floor = if scope == Scope::One(1) { Fraction::ONE } else { floor(scope, alpha, phi) };
    let ratio = |parts| Fraction::new(parts, RATIO_PARTS).min(scope.ceiling()).max(floor);
    let (method, mut best) = (Method::ChainAndClaims, None);
    let mut prover = Prover::new(method, scope, (alpha, phi));
    let below_floor = (floor.to_f64() * RATIO_PARTS as f64) as u64 - 1;
    let lowest = least_guided(below_floor, below_floor.max(2 * RATIO_PARTS), |parts| {
        let ratio = ratio(parts);
        let Attempt { choices, slack } = prover.attempt(ratio);
        let works = choices.is_some();
        best = choices.map(|choices| (ratio, choices)).or(best.take());
        (works, slack.map(|slack| ((ratio.to_f64() - slack) * RATIO_PARTS as f64).ceil() as u64))
    });
    let confirm = |(ratio, choices)| Certificate::new(rule, scope, ratio, choices).verify().ok();
    best.and_then(confirm).or_else(|| {
        let ratios = (lowest..lowest.saturating_add(RETRIES)).map(ratio);
        ratios.chain([scope.ceiling()]).find_map(|ratio| certify(method, rule, scope, ratio))
    })
}
