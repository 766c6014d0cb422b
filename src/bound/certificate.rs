//! A saved proof of an upper bound, and its check, which runs the proof in interval arithmetic.

use super::kickstart::{self, Theorem};
use super::large_m::{self, FIRST_LARGE};
use super::number::Interval;
use crate::{Error, Fraction, Result, Rule};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct Certificate {
    certificate: u64,
    pub algorithm: String,
    /// `None` for all m.
    pub machines: Option<usize>,
    pub ratio: Fraction,
    /// One list for the m that is stated, or one for each m below the large ones, from 1.
    breakpoints: Vec<Vec<usize>>,
    large_m: Vec<usize>,
    /// Shows up edits that happen to leave a valid proof. Soundness does not rest on it.
    digest: String,
}

impl Certificate {
    pub(super) fn new(
        rule: Rule,
        machines: Option<usize>,
        ratio: Fraction,
        breakpoints: Vec<Vec<usize>>,
        large_m: Vec<usize>,
    ) -> Self {
        let (algorithm, digest) = (rule.to_string(), String::new());
        let unsigned =
            Self { certificate: FORMAT, algorithm, machines, ratio, breakpoints, large_m, digest };
        Self { digest: unsigned.fresh_digest(), ..unsigned }
    }

    /// `None` if the text is not meant to be a certificate.
    pub fn parse(path: &Path, text: &str) -> Option<Result<Self>> {
        #[derive(Deserialize)]
        struct Kind {
            certificate: u64,
            format: Option<u64>,
        }
        let kind = serde_json::from_str(text).ok().filter(|kind: &Kind| kind.format.is_none())?;
        if kind.certificate != FORMAT {
            let cause =
                format!("`certificate` is {}; this release reads {FORMAT}", kind.certificate);
            return Some(Err(Error::input(path, None, cause)));
        }
        Some(serde_json::from_str(text).map_err(|e| Error::input(path, Some(e.line() as u64), e)))
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let json = serde_json::to_string(self).expect("plain data is valid JSON") + "\n";
        crate::files::write_atomically(path, json.as_bytes())
    }

    pub fn check(&self) -> Result<()> {
        let refuse = |claim, detail| Err(Error::Mismatch { claim, detail });
        let Some((alpha, phi)) = self.algorithm.parse::<Rule>()?.alpha_and_phi() else {
            return refuse("algorithm", "the proof is about Definition 7.1 only".into());
        };
        let theorem = Theorem { alpha, phi, ratio: self.ratio };
        let fails =
            |on: String| refuse("ratio", format!("the proof of {} fails for {on}", self.ratio));
        let counts = self.machines.map_or(1..=FIRST_LARGE - 1, |m| m..=m);
        crate::limits::check_machines(*counts.end())?;
        if self.breakpoints.len() != counts.clone().count() {
            return refuse("machines", "there is not one list of breakpoints for each m".into());
        }
        for (m, breakpoints) in counts.zip(&self.breakpoints) {
            let mut next = breakpoints.iter().copied();
            if m > 1 && !kickstart::proves::<Interval>(theorem, m, |_, _| next.next())
                || self.ratio < Fraction::ONE
            {
                return fails(format!("m = {m}"));
            }
        }
        let mut next = self.large_m.iter().copied();
        let is_plain = self.ratio >= alpha.max(Fraction::new(2, 1));
        if self.machines.is_none()
            && !is_plain
            && !large_m::proves::<Interval>(theorem, |_, _| next.next())
        {
            return fails(format!("m from {FIRST_LARGE} on"));
        }
        if self.digest != self.fresh_digest() {
            return refuse("digest", "the certificate was edited after it was made".into());
        }
        Ok(())
    }

    fn fresh_digest(&self) -> String {
        let content =
            (&self.algorithm, self.machines, self.ratio, &self.breakpoints, &self.large_m);
        let text = serde_json::to_string(&content).expect("plain data is valid JSON");
        format!("{:016x}", crate::corpus::fingerprint(&text))
    }
}
