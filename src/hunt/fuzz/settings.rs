//! How a fuzzer is set up.

use super::input::{MACHINES, USUAL_MACHINES};
use crate::check::{CheckedWitness, Error, Fraction, Result};
use crate::hunt::lists::PackedList;
use crate::store::Corpus;
use crate::subject::Algorithm;
use std::ops::RangeInclusive;

/// Unless it is asked for more, a black box is played on this many, and searched on fewer.
const BLACK_BOX_MACHINES: usize = 400;
const SEARCHED_BLACK_BOX: usize = 128;
/// For an offline scheduler: the most machines by default, and the most that can be asked for.
const OFFLINE_MACHINES: (usize, usize) = (13, 24);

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

pub(super) struct Settings {
    pub algorithm: Algorithm,
    pub claim: Option<Fraction>,
    pub corpus: Option<Corpus>,
    pub machines: Option<RangeInclusive<usize>>,
    pub prints_records: bool,
}

impl Settings {
    pub fn new(algorithm: Algorithm) -> Self {
        let only = algorithm.accepts().machines.or(algorithm.model().speeds.as_ref().map(Vec::len));
        let machines = only.map(|only| only..=only);
        Self { algorithm, claim: None, corpus: None, machines, prints_records: false }
    }

    pub fn from_env() -> Result<Self> {
        let algorithm: Algorithm = parsed("RATIOHUNT_ALG", str::parse)?.unwrap_or_default();
        let plain =
            Self::new(algorithm.under(parsed("RATIOHUNT_MODEL", str::parse)?.unwrap_or_default())?);
        let claim = parsed("RATIOHUNT_CLAIM", str::parse)?;
        let machines = parsed("RATIOHUNT_MACHINES", |text| plain.checked(parse_range(text)?))?;
        let machines = machines
            .map(Ok)
            .or_else(|| plain.machines.clone().map(|only| plain.checked(only)))
            .transpose()?;
        let folder = std::env::var_os("RATIOHUNT_CORPUS").filter(|folder| !folder.is_empty());
        let corpus = Corpus::new(folder.unwrap_or("corpus".into()));
        corpus.check_writable()?;
        Ok(Self { claim, machines, corpus: Some(corpus), prints_records: true, ..plain })
    }

    pub fn checked(&self, machines: RangeInclusive<usize>) -> Result<RangeInclusive<usize>> {
        let limit = if self.algorithm.takes_lists() {
            OFFLINE_MACHINES.1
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
    fn span(&self) -> (usize, usize) {
        let most = match self.algorithm.rule() {
            _ if self.algorithm.takes_lists() => OFFLINE_MACHINES.0,
            Some(_) => USUAL_MACHINES,
            None => BLACK_BOX_MACHINES,
        };
        self.machines.clone().map_or((2, most), RangeInclusive::into_inner)
    }

    /// The nearest number of machines that is played on, unless the scheduler refuses that.
    pub fn nearest(&self, machines: usize) -> Option<usize> {
        let (fewest, most) = self.span();
        Some(machines.clamp(fewest, most)).filter(|&it| self.algorithm.check_machines(it).is_ok())
    }

    /// The list as the scheduler gets it, if it gets anything.
    pub fn as_sent(&self, list: PackedList) -> Option<PackedList> {
        let machines = self.nearest(list.machines)?;
        Some(list.on(machines).conformed(&self.algorithm)).filter(|it| !it.jobs.is_empty())
    }

    /// The numbers of machines that the search works on, fewest first.
    pub fn searched(&self) -> Vec<usize> {
        let (fewest, most) = self.span();
        let is_dear = self.algorithm.rule().is_none() && self.machines.is_none();
        let most = if is_dear { most.min(SEARCHED_BLACK_BOX) } else { most };
        let mut counts = match self.algorithm.takes_lists() {
            true => Vec::from_iter(fewest..=most),
            false => MACHINES.map(|machines| machines.clamp(fewest, most)).into(),
        };
        counts.dedup();
        counts.retain(|&machines| machines == most || self.nearest(machines).is_some());
        counts
    }

    /// Notes the command that runs the same fuzzer, unless only the library can run its scheduler.
    pub fn with_provenance(&self, witness: CheckedWitness) -> CheckedWitness {
        let flags = self.algorithm.model().flags();
        let is_default = self.algorithm.name() == Algorithm::default().name();
        let settings = [
            (!is_default).then(|| format!("RATIOHUNT_ALG={}", self.algorithm)),
            (!flags.is_empty()).then(|| format!("RATIOHUNT_MODEL={}", flags.join(" "))),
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
