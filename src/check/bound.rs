//! Upper bounds, and how a witness stands against one.

use super::checked::CheckedWitness;
use super::fraction::Fraction;
use super::heuristic::{BuiltIn, Heuristic};
use super::rule::{Rule, RuleKind};
use super::scope::Scope;

/// An upper bound on a competitive ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// A user's conjecture.
    Claimed(Fraction),
    /// A theorem.
    Proved(ProvedBound),
}

/// A theorem about a built-in algorithm. Only a certificate's check or the literature yields one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProvedBound {
    pub(super) of: BuiltIn,
    pub(super) scope: Scope,
    pub(super) ratio: Fraction,
    pub(super) source: &'static str,
}

impl ProvedBound {
    /// The bounds that rest on the literature, and not on a certificate.
    pub(crate) fn published(of: BuiltIn, scope: Scope) -> Option<Self> {
        use BuiltIn::{Offline, Online};
        let m = scope.machines().map(|m| m as u64);
        let four_thirds = m.map_or(Fraction::new(4, 3), |m| Fraction::new(4 * m - 1, 3 * m));
        let (ratio, source) = match (of, scope) {
            (BuiltIn::Bins(_), _) => return None,
            (_, Scope::One(1)) => (Fraction::ONE, "one machine leaves no choice"),
            // SLACK is List in some order.
            (Online(Rule(RuleKind::List)) | Offline(Heuristic::Slack), _) => {
                (scope.ceiling(), "Graham: 2 - 1/m")
            }
            (Offline(Heuristic::Lpt), _) => (four_thirds, "Graham: 4/3 - 1/(3m)"),
            (Offline(Heuristic::Ldm), _) => (four_thirds, "published: 4/3 - 1/(3m)"),
            (Offline(Heuristic::Multifit), _) => match m {
                Some(2) => (Fraction::new(8, 7), "published: 8/7"),
                Some(3) => (Fraction::new(15, 13), "published: 15/13"),
                Some(4..=7) => (Fraction::new(20, 17), "published: 20/17"),
                _ => (Fraction::new(13, 11), "published: 13/11"),
            },
            (Online(Rule(RuleKind::Bfkv)), Scope::One(70..)) => {
                (Fraction::new(139, 70), "Bartal, Fiat, Karloff and Vohra: 2 - 1/70")
            }
            (Online(Rule(RuleKind::Albers)), _) => (Fraction::new(1923, 1000), "Albers"),
            _ => return None,
        };
        Some(Self { of, scope, ratio, source })
    }

    /// The spec of the algorithm that it is about.
    pub fn algorithm(&self) -> String {
        self.of.to_string()
    }

    /// The machine counts that it is about.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The ratio that is not exceeded.
    pub fn ratio(&self) -> Fraction {
        self.ratio
    }

    /// Where the proof comes from, in words.
    pub fn source(&self) -> &'static str {
        self.source
    }
}

impl Bound {
    /// The ratio that is not exceeded.
    pub fn ratio(&self) -> Fraction {
        match self {
            Self::Claimed(ratio) | Self::Proved(ProvedBound { ratio, .. }) => *ratio,
        }
    }

    /// Where the bound comes from, in words.
    pub fn source(&self) -> &str {
        match self {
            Self::Claimed(_) => "claimed",
            Self::Proved(proved) => proved.source,
        }
    }

    /// The one test for a violation.
    pub(crate) fn is_violated_by(&self, witness: &CheckedWitness) -> bool {
        witness.ratio() > self.tolerated_for(witness)
    }

    /// The highest ratio that does not violate it. Only a measure in floats may go past the bound.
    pub(crate) fn tolerated_for(&self, witness: &CheckedWitness) -> Fraction {
        witness.modelled.as_ref().map_or(self.ratio(), |it| it.model.tolerated(self.ratio()))
    }
}

/// How one sequence of jobs stands against a bound. It says nothing of other sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// ALG ≤ bound × a proved lower bound on OPT.
    Holds,
    /// ALG > bound × the packing in hand.
    Violated,
    /// Neither, until more is known of OPT.
    Undecided,
    /// Nothing is proved or claimed.
    NoBound,
}

impl Verdict {
    /// `at_most` is the scheduler's ratio to a proved bound on OPT.
    pub(crate) fn of(witness: &CheckedWitness, at_most: Fraction, bound: Option<Bound>) -> Self {
        match bound {
            None => Self::NoBound,
            Some(bound) if bound.is_violated_by(witness) => Self::Violated,
            Some(bound) if at_most <= bound.tolerated_for(witness) => Self::Holds,
            Some(_) => Self::Undecided,
        }
    }
}

/// No packing is lower than the mean load, or than the largest job.
pub(crate) fn plain_opt_lower(witness: &CheckedWitness) -> u64 {
    let mean = witness.jobs.total.div_ceil(witness.machines as u64);
    witness.jobs.runs.iter().map(|run| run.size).fold(mean, u64::max)
}
