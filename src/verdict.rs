//! What is proved about each algorithm, and how a ratio stands against it.

use crate::algorithm::RuleKind;
use crate::{Algorithm, Fraction};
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
    let (rule, m) = (algorithm.rule()?, machines as u64);
    let bound = |top, bottom, source| Some(Bound { ratio: Fraction::new(top, bottom), source });
    match rule.0 {
        _ if m == 1 => bound(1, 1, "one machine leaves no choice"),
        RuleKind::List => bound(2 * m - 1, m, "Graham: 2 - 1/m"),
        RuleKind::Bfkv if m >= 70 => bound(139, 70, "Bartal, Fiat, Karloff and Vohra: 2 - 1/70"),
        RuleKind::Albers => bound(1923, 1000, "Albers"),
        RuleKind::Kpt { .. } | RuleKind::KptMean { .. } => {
            let (alpha, _phi) = rule.alpha_and_phi()?;
            let graham = Fraction::new(2 * m - 1, m);
            Some(Bound { ratio: graham.max(alpha), source: "the larger of alpha and 2 - 1/m" })
        }
        RuleKind::Bfkv | RuleKind::Mr | RuleKind::KptAfter { .. } => None,
    }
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
