//! The paper's own two proofs, in which the ratio is α itself.

use super::attempt::{Method, Prover};
use super::climb::{Climber, least};
use super::propose::{ALPHA_PARTS, RETRIES, certify, check_scope};
use crate::check::certificate::blocks::{self, BlockLp};
use crate::check::certificate::number::Interval;
use crate::check::certificate::theorem::Theorem;
use crate::check::{CheckedCertificate, Error, Fraction, MAX_MACHINES, Result, Rule, Scope};

fn at_alpha(parts: u64) -> Theorem {
    let alpha = Fraction::new(parts, ALPHA_PARTS);
    Theorem { alpha, phi: Fraction::ZERO, ratio: alpha }
}

/// Corollary 3.3: a certificate that the ratio is at most α, by the kickstart chain alone.
pub fn alpha_competitive(rule: Rule, scope: Scope) -> Result<Option<CheckedCertificate>> {
    check_scope(scope)?;
    Ok(rule.alpha().and_then(|alpha| certify(Method::ChainAlone, rule, scope, alpha)))
}

/// Lemma 3.9: a certificate for the smallest α that Corollary 3.3 shows to be α-competitive.
/// `near` is a guess that saves time.
pub fn smallest_alpha(machines: usize, near: Option<Fraction>) -> Result<CheckedCertificate> {
    crate::check::check_machines(machines)?;
    let scope = Scope::One(machines);
    let works = |parts| {
        let Theorem { alpha, phi, ratio } = at_alpha(parts);
        Prover::new(Method::ChainAlone, scope, (alpha, phi)).attempt(ratio).choices.is_some()
    };
    let (lowest, highest) = (ALPHA_PARTS * 3 / 2, 2 * ALPHA_PARTS);
    let guess = near.map(|alpha| (alpha.to_f64() * ALPHA_PARTS as f64).round() as u64);
    let (low, high) = match guess.map(|guess| guess.clamp(lowest, highest)) {
        Some(guess) if !works(guess - 1) && works(guess + 2) => (guess, guess + 2),
        _ => (lowest, highest),
    };
    let first = least(low, high, works);
    let mut alphas = (first..first + RETRIES).map(|parts| at_alpha(parts).alpha);
    let proof =
        alphas.find_map(|alpha| certify(Method::ChainAlone, Rule::kpt(alpha).ok()?, scope, alpha));
    let none = || Error::Invalid(format!("no alpha is proved for m = {machines}"));
    proof.ok_or_else(none)
}

/// Section 4: the smallest α below 2 that x blocks prove α-competitive, for every m above
/// x(x − 2). Fails unless x is from 3 to [`MAX_MACHINES`].
pub fn block_alpha(x: usize, reading: BlockLp) -> Result<Option<Fraction>> {
    if !(3..=MAX_MACHINES).contains(&x) {
        return Err(Error::Invalid(format!("there must be 3 to {MAX_MACHINES} blocks, not {x}")));
    }
    let propose = |parts| {
        let mut climber = Climber::below(x - 1);
        blocks::proves(at_alpha(parts), x, reading, |s, options| climber.choose(s, options))
            .then_some(climber.chosen)
    };
    let parts = least(ALPHA_PARTS * 3 / 2, 2 * ALPHA_PARTS, |parts| propose(parts).is_some());
    let confirmed = propose(parts).is_some_and(|chosen| {
        let mut next = chosen.into_iter();
        blocks::proves::<Interval>(at_alpha(parts), x, reading, |_, _| next.next())
    });
    Ok(confirmed.then(|| at_alpha(parts).alpha))
}
