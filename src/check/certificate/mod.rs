//! A saved proof of an upper bound, and its check, which runs the proof in interval arithmetic.

pub(crate) mod blocks;
pub(crate) mod kickstart;
pub(crate) mod large_m;
pub(crate) mod number;

use super::bound::ProvedBound;
use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::check_machines;
use super::print::fingerprint;
use super::rule::Rule;
use super::scope::Scope;
use kickstart::{Gap, Theorem};
use large_m::FIRST_LARGE;
use number::Interval;
use serde::{Deserialize, Serialize};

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
    /// Shows up edits that happen to leave a valid proof. Soundness does not rest on it.
    digest: String,
}

/// A [`Certificate`] whose proof has been run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedCertificate {
    certificate: Certificate,
    bound: ProvedBound,
}

impl CheckedCertificate {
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
    pub(crate) const FORMAT: u64 = 1;

    pub(crate) fn new(
        (rule, scope, ratio): (Rule, Scope, Fraction),
        breakpoints: Vec<Vec<usize>>,
        large_m: Vec<usize>,
    ) -> Self {
        let (certificate, algorithm, machines) = (Self::FORMAT, rule.to_string(), scope.machines());
        let digest = String::new();
        let stored =
            Stored { certificate, algorithm, machines, ratio, breakpoints, large_m, digest };
        Self(Stored { digest: stored.fresh_digest(), ..stored })
    }

    /// Runs the proof. A refusal names the step of `docs/proof.md` that fails.
    pub fn verify(self) -> Result<CheckedCertificate> {
        Ok(CheckedCertificate { bound: self.theorem()?, certificate: self })
    }

    fn theorem(&self) -> Result<ProvedBound> {
        let Stored { algorithm, machines, ratio, breakpoints, large_m, digest, .. } = &self.0;
        let refuse = |claim, detail: &str| Err(Error::Mismatch { claim, detail: detail.into() });
        let (rule, ratio): (Rule, _) = (algorithm.parse()?, *ratio);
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
        for (m, breakpoints) in counts.zip(breakpoints).filter(|&(m, _)| m > 1) {
            let mut next = breakpoints.iter().copied();
            kickstart::prove::<Interval>(theorem, m, |_, _| next.next())
                .map_err(|gap| fails(format!("m = {m}"), gap))?;
        }
        if machines.is_none() {
            let mut next = large_m.iter().copied();
            large_m::prove::<Interval>(theorem, |_, _| next.next())
                .map_err(|gap| fails(format!("m from {FIRST_LARGE} on"), gap))?;
        }
        if *digest != self.0.fresh_digest() {
            return refuse("digest", "the certificate was edited after it was made");
        }
        let scope = machines.map_or(Scope::All, Scope::One);
        let source = match scope {
            Scope::All => "proved here for all m, by the kickstart LPs",
            _ if ratio >= scope.ceiling() => "proved here, by averaging",
            _ => "proved here for this m, by the kickstart LPs",
        };
        Ok(ProvedBound { rule, scope, ratio, source })
    }
}

impl Stored {
    fn fresh_digest(&self) -> String {
        let content =
            (&self.algorithm, self.machines, self.ratio, &self.breakpoints, &self.large_m);
        let text = serde_json::to_string(&content).expect("plain data is valid JSON");
        format!("{:016x}", fingerprint(&text))
    }
}
