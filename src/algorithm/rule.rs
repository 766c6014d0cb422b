use super::{Policy, Scheduler};
use crate::simulate::Profile;
use crate::{Error, Fraction, Result};
use std::fmt;
use std::str::FromStr;

/// A built-in algorithm, parsed from its spec: `kpt:ALPHA`, `kpt:ALPHA,phi=PHI`,
/// `kpt-after:ALPHA`, `kpt-mean:ALPHA`, `list`, `bfkv`, `albers` or `mr`.
///
/// It is a [`Scheduler`], so your own can delegate to it.
///
/// ```
/// use ratiohunt::{Rule, Scheduler};
///
/// let mut rule: Rule = "kpt:1.945".parse()?;
/// assert_eq!(rule.place(&[10, 12, 30], 5), 1);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule(pub(crate) RuleKind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RuleKind {
    Kpt { alpha: Fraction, phi: Fraction },
    KptAfter { alpha: Fraction },
    KptMean { alpha: Fraction },
    List,
    Bfkv,
    Albers,
    Mr,
}

impl Rule {
    pub(crate) fn kpt(alpha: Fraction) -> Self {
        Self(RuleKind::Kpt { alpha, phi: Fraction::ZERO })
    }

    pub(crate) fn alpha(self) -> Option<Fraction> {
        use RuleKind::*;
        match self.0 {
            Kpt { alpha, .. } | KptAfter { alpha } | KptMean { alpha } => Some(alpha),
            List | Bfkv | Albers | Mr => None,
        }
    }

    /// α and φ, if this is a case of Definition 7.1.
    pub(crate) fn alpha_and_phi(self) -> Option<(Fraction, Fraction)> {
        match self.0 {
            RuleKind::Kpt { alpha, phi } => Some((alpha, phi)),
            RuleKind::KptMean { alpha } => Some((alpha, Fraction::ONE)),
            _ => None,
        }
    }

    /// The same rule with another α.
    pub(crate) fn with_alpha(self, alpha: Fraction) -> Result<Self> {
        if alpha < Fraction::ONE {
            return Err(Error::Invalid(format!("alpha must be at least 1, not {alpha}")));
        }
        match self.0 {
            RuleKind::Kpt { phi, .. } => Ok(Self(RuleKind::Kpt { alpha, phi })),
            RuleKind::KptAfter { .. } => Ok(Self(RuleKind::KptAfter { alpha })),
            RuleKind::KptMean { .. } => Ok(Self(RuleKind::KptMean { alpha })),
            _ => Err(Error::Invalid(format!("`{self}` has no parameter alpha"))),
        }
    }
}

impl Scheduler for Rule {
    fn name(&self) -> String {
        self.to_string()
    }

    /// # Panics
    /// If the rule is undefined for this many machines, or the loads overflow.
    /// [`Algorithm`](crate::Algorithm) returns errors for both.
    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        let policy = Policy::new(*self, loads.len()).unwrap_or_else(|error| panic!("{error}"));
        let total = loads.iter().try_fold(size, |sum, &load| sum.checked_add(load));
        assert!(total.is_some_and(|total| total <= policy.capacity()), "the loads overflow");
        let mut order: Vec<usize> = (0..loads.len()).collect();
        order.sort_by_key(|&machine| loads[machine]);
        let profile = Profile::from_sorted(order.iter().map(|&machine| loads[machine]));
        order[profile.rank_for(&policy, size)]
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let alpha = Fraction::ONE;
        let (family, text) = match spec.split_once(':').unwrap_or((spec, "")) {
            ("list", "") => return Ok(Self(RuleKind::List)),
            ("bfkv", "") => return Ok(Self(RuleKind::Bfkv)),
            ("albers", "") => return Ok(Self(RuleKind::Albers)),
            ("mr", "") => return Ok(Self(RuleKind::Mr)),
            (name @ ("kpt" | "kpt-after" | "kpt-mean"), "") => {
                return Err(Error::Invalid(format!("`{name}` needs its alpha: {name}:1.945")));
            }
            ("kpt", text) => {
                let (text, phi) = text.split_once(",phi=").unwrap_or((text, "0"));
                let phi: Fraction = phi.parse()?;
                if phi > Fraction::ONE {
                    return Err(Error::Invalid(format!("phi must be from 0 to 1, not {phi}")));
                }
                (RuleKind::Kpt { alpha, phi }, text)
            }
            ("kpt-after", text) => (RuleKind::KptAfter { alpha }, text),
            ("kpt-mean", text) => (RuleKind::KptMean { alpha }, text),
            _ => {
                return Err(Error::Invalid(format!(
                    "unknown algorithm {spec:?}; the choices are kpt:ALPHA, kpt:ALPHA,phi=PHI, \
                     kpt-after:ALPHA, kpt-mean:ALPHA, list, bfkv, albers, mr and exec:COMMAND"
                )));
            }
        };
        Self(family).with_alpha(text.parse()?)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            RuleKind::Kpt { alpha, phi } if phi == Fraction::ZERO => write!(out, "kpt:{alpha}"),
            RuleKind::Kpt { alpha, phi } => write!(out, "kpt:{alpha},phi={phi}"),
            RuleKind::KptAfter { alpha } => write!(out, "kpt-after:{alpha}"),
            RuleKind::KptMean { alpha } => write!(out, "kpt-mean:{alpha}"),
            RuleKind::List => out.write_str("list"),
            RuleKind::Bfkv => out.write_str("bfkv"),
            RuleKind::Albers => out.write_str("albers"),
            RuleKind::Mr => out.write_str("mr"),
        }
    }
}
