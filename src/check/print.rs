//! How the basic types are written out. A ratio is rounded down and a bound up.

use super::bound::Verdict;
use super::checked::Simulator;
use super::fraction::Fraction;
use super::heuristic::BuiltIn;
use super::jobs::Run;
use super::packing::Packing;
use super::rule::{Rule, RuleKind};
use super::scope::Scope;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::hash::Hasher;

const MAX_DECIMALS: u32 = 18;

impl Fraction {
    /// The nearest float, for display.
    pub fn to_f64(self) -> f64 {
        self.numerator() as f64 / self.denominator() as f64
    }

    /// Six decimals, rounded down: how a witnessed ratio is shown.
    pub fn rounded_down(self) -> String {
        self.rounded(0)
    }

    /// Six decimals, rounded up: how a bound is shown.
    pub fn rounded_up(self) -> String {
        self.rounded(self.denominator().saturating_sub(1))
    }

    fn rounded(self, nudge: u64) -> String {
        let scaled = u128::from(self.numerator()) * 1_000_000 + u128::from(nudge);
        scaled.checked_div(self.denominator().into()).map_or("inf".into(), |it| decimal(it, 6))
    }
}

/// `scaled / 10^places`, written out.
pub(crate) fn decimal(scaled: u128, places: u32) -> String {
    let places = places as usize;
    let digits = format!("{scaled:0width$}", width = places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    if part.is_empty() { digits } else { format!("{whole}.{part}") }
}

/// FNV-1a. Unlike the standard hasher, it is the same in every release.
pub(crate) fn fingerprint(text: &str) -> u64 {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

impl fmt::Display for Fraction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (top, bottom) = (self.numerator(), self.denominator());
        if bottom == 0 {
            return out.pad("inf");
        }
        let as_decimal = (0..=MAX_DECIMALS)
            .find(|&places| 10u64.pow(places) % bottom == 0)
            .and_then(|places| Some((top.checked_mul(10u64.pow(places) / bottom)?, places)));
        match as_decimal {
            Some((scaled, places)) => out.pad(&decimal(scaled.into(), places)),
            None => out.pad(&format!("{top}/{bottom}")),
        }
    }
}

/// Files hold a fraction as a string, so that it stays exact.
impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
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

impl fmt::Display for BuiltIn {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Online(rule) => rule.fmt(out),
            Self::Offline(heuristic) => out.write_str(heuristic.name()),
            Self::Bins(fit) => out.write_str(fit.name()),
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

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.machines().map_or("every m".into(), |m| format!("m = {m}")))
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Definition => "definition",
            Self::Fast => "fast simulator",
            Self::Scheduler => "scheduler",
        })
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        (self.size, self.count).serialize(out)
    }
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        <(u64, u64)>::deserialize(input).map(Self::from)
    }
}

impl Serialize for Packing {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(out)
    }
}
