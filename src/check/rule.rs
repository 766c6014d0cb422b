use super::error::{Error, Result};
use super::fraction::Fraction;

/// A built-in algorithm, parsed from its spec: `kpt:ALPHA`, `kpt:ALPHA,phi=PHI`,
/// `kpt-after:ALPHA`, `kpt-mean:ALPHA`, `list`, `bfkv`, `albers` or `mr`.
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

impl std::str::FromStr for Rule {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let refuse = |cause| Err(Error::Invalid(cause));
        let alpha = |text: &str| match text.parse()? {
            alpha if alpha >= Fraction::ONE => Ok(alpha),
            _ => Err(Error::Invalid(format!("alpha must be at least 1, not {text}"))),
        };
        let (name, text) = spec.split_once(':').unwrap_or((spec, ""));
        let (first, phi) = text.split_once(",phi=").unwrap_or((text, "0"));
        Ok(Self(match (name, text) {
            ("list", "") => RuleKind::List,
            ("bfkv", "") => RuleKind::Bfkv,
            ("albers", "") => RuleKind::Albers,
            ("mr", "") => RuleKind::Mr,
            ("kpt" | "kpt-after" | "kpt-mean", "") => {
                return refuse(format!("`{name}` needs its alpha: {name}:1.945"));
            }
            ("kpt", _) => match phi.parse()? {
                phi if phi <= Fraction::ONE => RuleKind::Kpt { alpha: alpha(first)?, phi },
                _ => return refuse(format!("phi must be from 0 to 1, not {phi}")),
            },
            ("kpt-after", _) => RuleKind::KptAfter { alpha: alpha(text)? },
            ("kpt-mean", _) => RuleKind::KptMean { alpha: alpha(text)? },
            _ => return refuse(format!("unknown algorithm {spec:?}; the choices are {SPECS}")),
        }))
    }
}

const SPECS: &str = "kpt:ALPHA, kpt:ALPHA,phi=PHI, kpt-after:ALPHA, kpt-mean:ALPHA, list, bfkv, \
    albers, mr and exec:COMMAND; or, offline, lpt, multifit, ldm, slack and batch:COMMAND; or, for \
    bins, next-fit, first-fit, best-fit, ffd and bfd";
