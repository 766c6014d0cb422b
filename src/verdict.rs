//! What is proved about each algorithm, and how a ratio stands against it.

use crate::algorithm::RuleKind;
use crate::bound::{Certificate, Scope};
use crate::{Algorithm, Error, Fraction, Result, Rule};
use std::cmp::Ordering;
use std::fmt;

/// An upper bound on a competitive ratio: a proved one, or a user's claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    ratio: Fraction,
    source: &'static str,
}

const CLAIM: &str = "claimed";

impl Bound {
    pub(crate) fn claimed(ratio: Fraction) -> Self {
        Self { ratio, source: CLAIM }
    }

    /// The user's claim if there is one, and otherwise the proved bound.
    pub(crate) fn to_test(
        claim: Option<Fraction>,
        algorithm: &Algorithm,
        machines: usize,
    ) -> Option<Self> {
        claim.map(Self::claimed).or_else(|| proved_bound(algorithm, machines))
    }

    pub(crate) fn is_claim(&self) -> bool {
        self.source == CLAIM
    }

    /// The bound, its source, and how far a witnessed ratio is from it.
    pub(crate) fn describe(&self, witnessed: Fraction) -> String {
        let gap = (self.ratio.to_f64() - witnessed.to_f64()).abs();
        let gap = if gap < 1e-6 { format!("{gap:.1e}") } else { format!("{gap:.6}") };
        let distance = match witnessed.cmp(&self.ratio) {
            Ordering::Less => format!("{gap} below"),
            Ordering::Equal => "exactly at".into(),
            Ordering::Greater => format!("{gap} above"),
        };
        match self.is_claim() {
            true => format!("{distance} the claim of {}", self.ratio),
            false => {
                format!("{distance} the bound of {} ({})", self.ratio.rounded_up(), self.source)
            }
        }
    }

    /// The ratio that is not exceeded.
    pub fn ratio(&self) -> Fraction {
        self.ratio
    }

    /// Where the bound comes from, in words.
    pub fn source(&self) -> &str {
        self.source
    }
}

/// The tightest bound that is proved for this algorithm on this many machines, if any.
///
/// ```
/// let bound = ratiohunt::proved_bound(&"list".parse()?, 4).unwrap();
/// assert_eq!(bound.ratio(), ratiohunt::Fraction::new(7, 4));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub fn proved_bound(algorithm: &Algorithm, machines: usize) -> Option<Bound> {
    algorithm.check_machines(machines).ok()?;
    let (rule, scope) = (algorithm.rule()?, Scope::One(machines));
    published_bound(rule, scope).or_else(|| scope.prove(rule).as_ref().map(Bound::certified))
}

/// The bounds that rest on the literature, and not on a certificate.
pub(crate) fn published_bound(rule: Rule, scope: Scope) -> Option<Bound> {
    let bound = |ratio, source| Some(Bound { ratio, source });
    match (rule.0, scope) {
        (_, Scope::One(1)) => bound(Fraction::ONE, "one machine leaves no choice"),
        (RuleKind::List, _) => bound(scope.ceiling(), "Graham: 2 - 1/m"),
        (RuleKind::Bfkv, Scope::One(70..)) => {
            bound(Fraction::new(139, 70), "Bartal, Fiat, Karloff and Vohra: 2 - 1/70")
        }
        (RuleKind::Albers, _) => bound(Fraction::new(1923, 1000), "Albers"),
        _ => None,
    }
}

impl Bound {
    pub(crate) fn certified(proof: &Certificate) -> Self {
        let source = match proof.machines {
            None => "proved here for all m, by the kickstart LPs",
            Some(m) if proof.ratio >= Scope::One(m).ceiling() => "proved here, by averaging",
            Some(_) => "proved here for this m, by the kickstart LPs",
        };
        Self { ratio: proof.ratio, source }
    }
}

/// The same rule, with the α whose proved bound is lowest.
pub(crate) fn with_best_alpha(rule: Rule, scope: Scope) -> Result<Rule> {
    let none = || Error::Invalid(format!("no best alpha can be proved for `{rule}`"));
    let (_, phi) = rule.alpha_and_phi().ok_or_else(none)?;
    rule.with_alpha(scope.best_alpha(phi))
}

/// How one sequence stands against a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Violated,
    Undecided,
    NoBound,
}

impl Verdict {
    pub fn of(alg_makespan: u64, opt_lower: u64, opt_upper: u64, bound: Option<Bound>) -> Self {
        match bound {
            None => Self::NoBound,
            Some(bound) if Fraction::new(alg_makespan, opt_upper) > bound.ratio => Self::Violated,
            Some(bound) if Fraction::new(alg_makespan, opt_lower) <= bound.ratio => Self::Holds,
            Some(_) => Self::Undecided,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Holds => "holds",
            Self::Violated => "violated",
            Self::Undecided => "undecided",
            Self::NoBound => "no-bound",
        })
    }
}
