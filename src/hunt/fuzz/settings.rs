//! How a fuzzer is set up.

use super::genome::{MACHINES, USUAL_MACHINES};
use super::{RatioFuzzer, offline};
use crate::check::{CheckedWitness, Error, Fraction, Result};
use crate::store::Corpus;
use crate::subject::Algorithm;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// Unless it is asked for more, a black box is played on this many, and climbed on fewer.
const BLACK_BOX_MACHINES: usize = 400;
const CLIMBED_BLACK_BOX: usize = 128;

fn parsed<T>(name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    let text = std::env::var_os(name).filter(|text| !text.is_empty());
    let value = text.map(|text| parse(&text.to_string_lossy())).transpose();
    value.map_err(|error| Error::Invalid(format!("{name}: {error}")))
}

/// `400`, or a range with both ends in it: `100-400`, `100..400` or `100..=400`.
fn parse_range(text: &str) -> Result<RangeInclusive<usize>> {
    let ends = ["..=", "..", "-"].into_iter().find_map(|mark| text.split_once(mark));
    match ends.map_or([text; 2], <[_; 2]>::from).map(|end| end.trim().parse()) {
        [Ok(fewest), Ok(most)] => Ok(fewest..=most),
        _ => Err(Error::Invalid(format!("`{text}` is not a number or a range like 100-400"))),
    }
}

impl RatioFuzzer {
    /// A fuzzer that tests the proved bound, if there is one, and saves and prints nothing.
    pub fn new(algorithm: Algorithm) -> Self {
        let (claim, corpus, best, guide) = (None, None, None, None);
        let (arenas, offline, offline_records) = Default::default();
        let machines = algorithm.accepts().machines.map(|only| only..=only);
        Self {
            algorithm,
            claim,
            corpus,
            machines,
            prints_records: false,
            arenas,
            best,
            guide,
            offline,
            offline_records,
        }
    }

    /// A fuzzer set up by `RATIOHUNT_ALG`, `RATIOHUNT_CLAIM`, `RATIOHUNT_MACHINES` and
    /// `RATIOHUNT_CORPUS`, which prints its records.
    pub fn from_env() -> Result<Self> {
        let mut fuzzer = Self::new(parsed("RATIOHUNT_ALG", str::parse)?.unwrap_or_default());
        fuzzer.claim = parsed("RATIOHUNT_CLAIM", str::parse)?;
        fuzzer.machines = parsed("RATIOHUNT_MACHINES", |text| fuzzer.checked(parse_range(text)?))?;
        let folder = std::env::var_os("RATIOHUNT_CORPUS").filter(|folder| !folder.is_empty());
        let corpus = Corpus::new(folder.unwrap_or("corpus".into()));
        corpus.check_writable()?;
        Ok(Self { corpus: Some(corpus), ..fuzzer.print_records() })
    }

    /// Tests this ratio in place of the proved bound.
    #[must_use]
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Saves records and violations in this folder.
    #[must_use]
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(Corpus::new(folder)), ..self }
    }

    /// Plays only on these numbers of machines. Fails if the algorithm or the fuzzer cannot.
    pub fn machines(self, machines: RangeInclusive<usize>) -> Result<Self> {
        Ok(Self { machines: Some(self.checked(machines)?), guide: None, ..self })
    }

    /// Prints each new record as a line on standard error.
    #[must_use]
    pub fn print_records(self) -> Self {
        Self { prints_records: true, ..self }
    }

    fn checked(&self, machines: RangeInclusive<usize>) -> Result<RangeInclusive<usize>> {
        let limit = if self.algorithm.is_offline() {
            offline::MOST_MACHINES
        } else {
            MACHINES[MACHINES.len() - 1]
        };
        if machines.is_empty() || *machines.start() < 2 || *machines.end() > limit {
            return Err(Error::Invalid(format!(
                "the machines must be from 2 to {limit}, fewest first"
            )));
        }
        self.algorithm.check_machines(*machines.end()).map(|()| machines)
    }

    /// The fewest and the most machines to play on.
    pub(super) fn span(&self) -> (usize, usize) {
        let most = match self.algorithm.rule() {
            _ if self.algorithm.is_offline() => offline::USUAL_MACHINES,
            Some(_) => USUAL_MACHINES,
            None => BLACK_BOX_MACHINES,
        };
        self.machines.clone().map_or((2, most), RangeInclusive::into_inner)
    }

    /// The numbers of machines to climb on.
    pub(super) fn ladder(&self) -> impl Iterator<Item = usize> {
        let (fewest, most) = self.span();
        let is_dear = self.algorithm.rule().is_none() && self.machines.is_none();
        let most = if is_dear { CLIMBED_BLACK_BOX } else { most };
        let all = MACHINES.into_iter().map(move |machines| machines.clamp(fewest, most));
        all.filter(move |&machines| {
            machines == most || self.algorithm.check_machines(machines).is_ok()
        })
    }

    /// Notes the command that runs the same fuzzer, unless only the library can run its scheduler.
    pub(super) fn signed(&self, witness: CheckedWitness) -> CheckedWitness {
        let is_default = self.algorithm.name() == Algorithm::default().name();
        let settings = [
            (!is_default).then(|| format!("RATIOHUNT_ALG={}", self.algorithm)),
            self.claim.map(|claim| format!("RATIOHUNT_CLAIM={claim}")),
            self.machines
                .as_ref()
                .map(|it| format!("RATIOHUNT_MACHINES={}-{}", it.start(), it.end())),
        ];
        let mut words: Vec<String> = settings.into_iter().flatten().collect();
        words.splice(0..0, (!words.is_empty()).then(|| "env".into()));
        words.extend(["cargo", "fuzz", "run", "ratio"].map(String::from));
        witness.made_by(self.algorithm.has_spec().then_some(&words))
    }
}

#[cfg(test)]
mod tests {
    use super::parse_range;

    #[test]
    fn a_range_is_read_in_each_spelling() {
        assert_eq!(parse_range("400").unwrap(), 400..=400);
        for text in ["8-40", "8..40", "8..=40", " 8 - 40"] {
            assert_eq!(parse_range(text).unwrap(), 8..=40);
        }
        assert!(["", "8-", "-8", "8,40", "1e3"].iter().all(|text| parse_range(text).is_err()));
    }
}
