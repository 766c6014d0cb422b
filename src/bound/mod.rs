//! Upper bounds for ALG_{α,φ}. Floats look for a proof; it counts once its certificate checks.

pub(crate) mod blocks;
mod certificate;
mod climb;
mod kickstart;
mod large_m;
mod number;
#[cfg(test)]
mod tests;

pub(crate) use certificate::Certificate;

use crate::algorithm::RuleKind;
use crate::{Fraction, Rule};
use climb::{Climber, least};
use kickstart::{Theorem, accepted_ratio, graham};
use large_m::FIRST_LARGE;
use num_traits::ToPrimitive;

/// Ratios are searched to seven decimals, α to six and φ to three.
const RATIO_PARTS: u64 = 10_000_000;
const ALPHA_PARTS: u64 = 1_000_000;
const PHI_PARTS: u64 = 1000;
/// Where the floats were too hopeful, the next few ratios are tried.
const RETRIES: u64 = 20;

/// The machine counts that a bound is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    One(usize),
    All,
}

fn at_alpha(parts: u64) -> Theorem {
    let alpha = Fraction::new(parts, ALPHA_PARTS);
    Theorem { alpha, phi: Fraction::ZERO, ratio: alpha }
}

impl Scope {
    /// No proof gets below this, for equal jobs approach it. It is exact if it fits 64 bits.
    fn floor(self, alpha: Fraction, phi: Fraction) -> Fraction {
        let Self::One(machines) = self else { return alpha };
        let exact = accepted_ratio(alpha, phi, machines.max(2));
        let fitting = exact.numer().to_u64().zip(exact.denom().to_u64());
        let rounded = || {
            Some(((&exact * Fraction::new(RATIO_PARTS, 1).to_big()).ceil().to_u64()?, RATIO_PARTS))
        };
        fitting.or_else(rounded).map_or(alpha, |(top, bottom)| Fraction::new(top, bottom))
    }

    /// A job on the shortest machine never costs more than this.
    pub fn ceiling(self) -> Fraction {
        if let Self::One(machines) = self { graham(machines) } else { Fraction::new(2, 1) }
    }

    /// Breakpoints with which the proof works in floating point.
    fn propose(self, theorem: Theorem) -> Option<(Vec<Vec<usize>>, Vec<usize>)> {
        let for_one = |m| {
            let mut climber = Climber::below(m);
            let proved =
                m == 1 || kickstart::proves(theorem, m, |s, options| climber.choose(s, options));
            proved.then_some(climber.chosen)
        };
        if let Self::One(machines) = self {
            return Some((vec![for_one(machines)?], Vec::new()));
        }
        let mut climber = Climber::below(large_m::BLOCKS);
        let is_plain = theorem.ratio >= theorem.alpha.max(self.ceiling());
        (is_plain || large_m::proves(theorem, |s, options| climber.choose(s, options)))
            .then_some(())?;
        Some(((1..FIRST_LARGE).map(for_one).collect::<Option<_>>()?, climber.chosen))
    }

    /// A checked certificate for exactly this ratio.
    pub fn certify(self, rule: Rule, ratio: Fraction) -> Option<Certificate> {
        let (alpha, phi) = rule.alpha_and_phi()?;
        let (breakpoints, large_m) = self.propose(Theorem { alpha, phi, ratio })?;
        let machines = if let Self::One(machines) = self { Some(machines) } else { None };
        Some(Certificate::new(rule, machines, ratio, breakpoints, large_m))
            .filter(|c| c.check().is_ok())
    }

    /// A checked certificate for the lowest ratio that can be proved.
    pub fn prove(self, rule: Rule) -> Option<Certificate> {
        let (alpha, phi) = rule.alpha_and_phi()?;
        let floor = if self == Self::One(1) { Fraction::ONE } else { self.floor(alpha, phi) };
        self.certify(rule, floor).or_else(|| {
            let ratio = |parts| Fraction::new(parts, RATIO_PARTS).min(self.ceiling());
            let works = |parts| self.propose(Theorem { alpha, phi, ratio: ratio(parts) }).is_some();
            let lowest =
                least((floor.to_f64() * RATIO_PARTS as f64) as u64, 2 * RATIO_PARTS, works);
            let ratios = (lowest..lowest + RETRIES).map(ratio).chain([self.ceiling()]);
            { ratios }.find_map(|ratio| self.certify(rule, ratio))
        })
    }

    /// A larger α has a higher floor, but the rest of the proof gets easier.
    /// The best α is the first at which the proof reaches the floor.
    pub fn best_alpha(self, phi: Fraction) -> Fraction {
        let reaches_floor = |parts| {
            let alpha = Fraction::new(parts, ALPHA_PARTS);
            self.propose(Theorem { alpha, phi, ratio: self.floor(alpha, phi) }).is_some()
        };
        Fraction::new(least(ALPHA_PARTS * 3 / 2, 3 * ALPHA_PARTS, reaches_floor), ALPHA_PARTS)
    }

    /// The φ whose best α has the lowest bound: a coarse scan, then a fine one around its best.
    pub fn best_alpha_and_phi(self) -> Rule {
        let rule = |parts| {
            let phi = Fraction::new(parts, PHI_PARTS);
            Rule(RuleKind::Kpt { alpha: self.best_alpha(phi), phi })
        };
        let bound =
            |&parts: &u64| rule(parts).alpha_and_phi().map(|(alpha, phi)| self.floor(alpha, phi));
        let best = |range: std::ops::RangeInclusive<u64>, step| {
            range.step_by(step).min_by_key(bound).unwrap_or(0)
        };
        let coarse = best(0..=PHI_PARTS / 2, 25);
        let middle = best(coarse.saturating_sub(20)..=coarse + 20, 5);
        rule(best(middle.saturating_sub(4)..=middle + 4, 1))
    }
}

/// Lemma 3.9: the smallest α for which Corollary 3.3 shows ALG_α to be α-competitive.
/// `near` is a guess that saves time.
pub(crate) fn smallest_alpha(machines: usize, near: Option<Fraction>) -> Option<Certificate> {
    let scope = Scope::One(machines);
    let works = |parts| scope.propose(at_alpha(parts)).is_some();
    let guess = near.map(|alpha| (alpha.to_f64() * ALPHA_PARTS as f64).round() as u64);
    let (low, high) = match guess {
        Some(guess) if !works(guess - 1) && works(guess + 2) => (guess, guess + 2),
        _ => (ALPHA_PARTS * 3 / 2, 2 * ALPHA_PARTS),
    };
    let lowest = least(low, high, works);
    let mut alphas = (lowest..lowest + RETRIES).map(|parts| at_alpha(parts).alpha);
    alphas.find_map(|alpha| scope.certify(Rule::kpt(alpha), alpha))
}
