//! Looks in floating point for the breakpoints of a proof, and has the checker confirm them.

use super::climb::{Climber, least};
use crate::check::certificate::kickstart::{self, Theorem, accepted_ratio};
use crate::check::certificate::large_m::{self, FIRST_LARGE};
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

/// Breakpoints with which the proof works in floating point.
pub(super) fn propose(scope: Scope, theorem: Theorem) -> Option<(Vec<Vec<usize>>, Vec<usize>)> {
    let for_one = |m| {
        let mut climber = Climber::below(m);
        let proved =
            m == 1 || kickstart::prove(theorem, m, |s, options| climber.choose(s, options)).is_ok();
        proved.then_some(climber.chosen)
    };
    if let Scope::One(machines) = scope {
        return Some((vec![for_one(machines)?], Vec::new()));
    }
    let mut climber = Climber::below(large_m::BLOCKS);
    large_m::prove(theorem, |s, options| climber.choose(s, options)).ok()?;
    Some(((1..FIRST_LARGE).map(for_one).collect::<Option<_>>()?, climber.chosen))
}

pub(super) fn certify(rule: Rule, scope: Scope, ratio: Fraction) -> Option<CheckedCertificate> {
    let (alpha, phi) = rule.alpha_and_phi()?;
    let (breakpoints, large_m) = propose(scope, Theorem { alpha, phi, ratio })?;
    Certificate::new((rule, scope, ratio), breakpoints, large_m).verify().ok()
}

pub(super) fn lowest(rule: Rule, scope: Scope) -> Option<CheckedCertificate> {
    let (alpha, phi) = rule.alpha_and_phi()?;
    let floor = if scope == Scope::One(1) { Fraction::ONE } else { floor(scope, alpha, phi) };
    certify(rule, scope, floor).or_else(|| {
        let ratio = |parts| Fraction::new(parts, RATIO_PARTS).min(scope.ceiling());
        let works = |parts| propose(scope, Theorem { alpha, phi, ratio: ratio(parts) }).is_some();
        let lowest = least((floor.to_f64() * RATIO_PARTS as f64) as u64, 2 * RATIO_PARTS, works);
        let mut ratios = (lowest..lowest + RETRIES).map(ratio).chain([scope.ceiling()]);
        ratios.find_map(|ratio| certify(rule, scope, ratio))
    })
}
