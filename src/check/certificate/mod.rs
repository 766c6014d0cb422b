//! A saved proof of an upper bound, and its check, which runs the proof in interval arithmetic.

pub(crate) mod blocks;
pub(crate) mod claims;
pub(crate) mod kickstart;
pub(crate) mod large_m;
pub(crate) mod large_m_claims;
pub(crate) mod multipliers;
pub(crate) mod number;
pub(crate) mod theorem;

use super::bound::ProvedBound;
use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::check_machines;
use super::print::fingerprint;
use super::rule::Rule;
use super::scope::Scope;
use claims::Claims;
use kickstart::Stall;
use large_m::FIRST_LARGE;
use number::Interval;
use serde::{Deserialize, Serialize};
use theorem::{Gap, Theorem};

/// The proof of an upper bound, as a file holds it. It proves nothing until it is
/// [verified](Self::verify).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate(pub(crate) Stored);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stored {
    certificate: u64,
    algorithm: String,
    /// `None` for all m.
    machines: Option<usize>,
    ratio: Fraction,
    /// One list for the m that is stated, or one for each m below the large ones, from 1.
    breakpoints: Vec<Vec<usize>>,
    large_m: Vec<usize>,
    /// One entry for each list of `breakpoints`. Only format 2 has this field and the next.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    claims: Vec<Option<Claims>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    large_m_claims: Vec<usize>,
    /// Shows up edits that happen to leave a valid proof. Soundness does not rest on it.
    digest: String,
}

/// The choices that a proof makes, as in the fields of a certificate.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub breakpoints: Vec<Vec<usize>>,
    pub large_m: Vec<usize>,
    pub claims: Vec<Option<Claims>>,
    pub large_m_claims: Vec<usize>,
}

/// A [`Certificate`] whose proof has been run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedCertificate {
    certificate: Certificate,
    rule: Rule,
    bound: ProvedBound,
}

impl CheckedCertificate {
    /// The rule that it is about.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// What it proves.
    pub fn bound(&self) -> ProvedBound {
        self.bound
    }
}

impl std::ops::Deref for CheckedCertificate {
    type Target = Certificate;

    fn deref(&self) -> &Certificate {
        &self.certificate
    }
}

impl Certificate {
    /// The first has only chains, and the second has claims too.
    pub(crate) const FORMATS: [u64; 2] = [1, 2];

    pub(crate) fn new(rule: Rule, scope: Scope, ratio: Fraction, choices: Choices) -> Self {
        let Choices { breakpoints, large_m, mut claims, large_m_claims } = choices;
        if claims.iter().all(Option::is_none) {
            claims.clear();
        }
        let mut stored = Stored {
            certificate: 0,
            algorithm: rule.to_string(),
            machines: scope.machines(),
            ratio,
            breakpoints,
            large_m,
            claims,
            large_m_claims,
            digest: String::new(),
        };
        (stored.certificate, stored.digest) = (stored.format(), stored.fresh_digest());
        Self(stored)
    }

    /// Runs the proof. A refusal names the step of `docs/proof.md` that fails.
    pub fn verify(self) -> Result<CheckedCertificate> {
        let rule = self.0.algorithm.parse()?;
        Ok(CheckedCertificate { rule, bound: self.theorem(rule)?, certificate: self })
    }

    fn theorem(&self, rule: Rule) -> Result<ProvedBound> {
        let Stored { machines, ratio, breakpoints, large_m, .. } = &self.0;
        let Stored { certificate, claims, large_m_claims, digest, .. } = &self.0;
        let refuse = |claim, detail: &str| Err(Error::Mismatch { claim, detail: detail.into() });
        let ratio = *ratio;
        let Some((alpha, phi)) = rule.alpha_and_phi() else {
            return refuse("algorithm", "the proof is about Definition 7.1 only");
        };
        if ratio < Fraction::ONE {
            return refuse("ratio", "no ratio is below 1");
        }
        let theorem = Theorem { alpha, phi, ratio };
        let fails = |on: String, gap: Gap| Error::Mismatch {
            claim: "ratio",
            detail: format!("the proof of {ratio} fails for {on}, {gap}"),
        };
        let counts = machines.map_or(1..=FIRST_LARGE - 1, |m| m..=m);
        check_machines(*counts.end())?;
        if breakpoints.len() != counts.clone().count() {
            return refuse("machines", "there is not one list of breakpoints for each m");
        }
        for (at, m) in counts.enumerate().filter(|&(_, m)| m > 1) {
            let mut next = breakpoints[at].iter().copied();
            let finish = |stall: Stall<_>| match claims.get(at) {
                Some(Some(claims)) => claims.prove(stall, m),
                _ => Err(stall.gap),
            };
            kickstart::chain::<Interval>(theorem, m, |_, _| next.next())
                .and_then(|chain| chain.or_else(finish))
                .map_err(|gap| fails(format!("m = {m}"), gap))?;
        }
        if machines.is_none() {
            let mut next = large_m.iter().copied();
            large_m::chain::<Interval>(theorem, |_, _| next.next())
                .and_then(|chain| {
                    chain.or_else(|stall| large_m_claims::prove(stall, large_m_claims))
                })
                .map_err(|gap| fails(format!("m from {FIRST_LARGE} on"), gap))?;
        }
        if *certificate != self.0.format() {
            return refuse("certificate", "format 2 has claims, and format 1 has none");
        }
        if *digest != self.0.fresh_digest() {
            return refuse("digest", "the certificate was edited after it was made");
        }
        let scope = machines.map_or(Scope::All, Scope::One);
        let source = match scope {
            Scope::All if self.0.has_claims() => "proved here for all m, by claiming machines",
            _ if self.0.has_claims() => "proved here for this m, by claiming machines",
            _ if ratio >= scope.ceiling() => "proved here, by averaging",
            Scope::All => "proved here for all m, by the kickstart LPs",
            _ => "proved here for this m, by the kickstart LPs",
        };
        Ok(ProvedBound { of: super::BuiltIn::Online(rule), scope, ratio, source })
    }
}

impl Stored {
    fn has_claims(&self) -> bool {
        !self.claims.is_empty() || !self.large_m_claims.is_empty()
    }

    fn format(&self) -> u64 {
        Certificate::FORMATS[usize::from(self.has_claims())]
    }

    fn fresh_digest(&self) -> String {
        let chains = (&self.algorithm, self.machines, self.ratio, &self.breakpoints, &self.large_m);
        let text = match self.has_claims() {
            true => serde_json::to_string(&(chains, &self.claims, &self.large_m_claims)),
            false => serde_json::to_string(&chains),
        };
        format!("{:016x}", fingerprint(&text.expect("plain data is valid JSON")))
    }
}
