//! Finds upper bounds. Floats look for a proof; it counts once its certificate checks.
//!
//! ```
//! use ratiohunt::{Certificate, Fraction, Scope, prove};
//!
//! let rule = prove::best_alpha("kpt:2".parse()?, Scope::One(4))?;
//! let text = prove::lowest(rule, Scope::One(4))?.expect("ALG_α has a proof").to_string();
//! let theorem = text.parse::<Certificate>()?.verify()?.bound();
//! assert!(theorem.ratio() < Fraction::new(7, 4));
//! # Ok::<(), ratiohunt::Error>(())
//! ```

mod attempt;
mod climb;
mod dual;
mod paper;
mod parameters;
mod path;
mod propose;
mod shape;
#[cfg(test)]
mod tests;

pub use crate::check::certificate::blocks::BlockLp;
pub use paper::{alpha_competitive, block_alpha, smallest_alpha};
pub use parameters::{best_alpha, best_alpha_and_phi};

use crate::check::{Bound, BuiltIn, CheckedCertificate, Fraction, Heuristic};
use crate::check::{ProvedBound, Result, Rule, Scope};
use crate::subject::Algorithm;
use attempt::Method;
use propose::check_scope;

/// A certificate for the lowest ratio that can be proved. `None` unless the rule is a case of
/// ALG_{α,φ}. Fails if the scope is not a valid number of machines.
pub fn lowest(rule: Rule, scope: Scope) -> Result<Option<CheckedCertificate>> {
    check_scope(scope)?;
    Ok(propose::lowest(rule, scope))
}

/// A certificate for exactly this ratio, if one is found. Finding none refutes nothing.
pub fn at_most(rule: Rule, scope: Scope, ratio: Fraction) -> Result<Option<CheckedCertificate>> {
    check_scope(scope)?;
    Ok(propose::certify(Method::ChainAndClaims, rule, scope, ratio))
}

/// The tightest bound that is published or can be proved, if any.
pub fn bound(rule: Rule, scope: Scope) -> Result<Option<ProvedBound>> {
    check_scope(scope)?;
    scope.machines().map(|machines| Algorithm::new(rule).check_machines(machines)).transpose()?;
    let proved = || propose::lowest(rule, scope).map(|proof| proof.bound());
    Ok(ProvedBound::published(BuiltIn::Online(rule), scope).or_else(proved))
}

/// The tightest bound that is proved for this algorithm on this many machines, if any.
///
/// ```
/// let bound = ratiohunt::proved_bound(&"list".parse()?, 4).unwrap();
/// assert_eq!(bound.ratio(), ratiohunt::Fraction::new(7, 4));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn proved_bound(algorithm: &Algorithm, machines: usize) -> Option<Bound> {
    bound_by_name(algorithm.name(), machines).map(Bound::Proved)
}

/// The published bound of an offline heuristic.
pub fn heuristic_bound(heuristic: Heuristic, scope: Scope) -> Result<Option<ProvedBound>> {
    check_scope(scope).map(|()| ProvedBound::published(BuiltIn::Offline(heuristic), scope))
}

pub(crate) fn bound_by_name(name: &str, machines: usize) -> Option<ProvedBound> {
    match name.parse().ok()? {
        BuiltIn::Online(rule) => bound(rule, Scope::One(machines)).ok()?,
        BuiltIn::Offline(heuristic) => heuristic_bound(heuristic, Scope::One(machines)).ok()?,
        BuiltIn::Bins(_) => None,
    }
}
