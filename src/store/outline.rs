//! A first pass over a witness or an adversary, in constant memory, that refuses what would be too large to load.

use super::fault::{Fault, line_of, syntax_fault};
use super::limits::{MAX_NOTE_BYTES, MAX_WITNESS_RUNS};
use crate::check::{Error, MAX_MACHINES, Result};
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;
use std::path::Path;

const OWN_FIELDS: [&str; 19] = [
    "own_problem",
    "problem",
    "case",
    "failing_jobs",
    "model",
    "schedule",
    "reference",
    "ratio",
    "statistical",
    "trials",
    "format",
    "certificate",
    "adversary",
    "stops",
    "machines",
    "jobs",
    "packing",
    "alg_makespan",
    "packing_makespan",
];

/// What a file should be.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    name: &'static str,
    /// The field that may be long, beside `jobs`.
    packings: &'static str,
}

pub(super) const WITNESS: Kind = Kind { name: "a witness", packings: "packing" };
pub(super) const ESTIMATE: Kind = Kind { name: "an estimate", packings: "packing" };
pub(super) const FAILING_JOBS: Kind = Kind { name: "a file of failing jobs", packings: "" };
pub(super) const CASE: Kind = Kind { name: "the result of a hunt", packings: "case" };
pub(super) const ADVERSARY: Kind = Kind { name: "an adversary", packings: "stops" };

/// Where a file's fields stand.
pub(super) struct Outline<'a> {
    kind: Kind,
    path: &'a Path,
    text: &'a str,
    fields: Vec<(String, &'a str)>,
    fault: Option<Fault>,
}

impl<'a> Outline<'a> {
    pub fn of(kind: Kind, path: &'a Path, text: &'a str) -> Result<Self> {
        let mut outline = Self { kind, path, text, fields: Vec::new(), fault: None };
        let mut parser = serde_json::Deserializer::from_str(text);
        match parser.deserialize_map(&mut outline).and_then(|()| parser.end()) {
            Ok(()) => Ok(outline),
            Err(error) => Err(outline
                .fault
                .take()
                .map_or_else(|| outline.malformed(error), |f| f.in_file(path))),
        }
    }

    pub fn field(&self, name: &str) -> Option<&'a str> {
        self.fields.iter().find(|(known, _)| known == name).map(|&(_, value)| value)
    }

    /// The format number in the field `name`, which must be from 1 to `latest`.
    pub fn format(&self, name: &str, latest: u64) -> Result<u64> {
        let format = self.field(name).unwrap_or_default();
        let known = match latest {
            1 => "1".into(),
            2 => "1 and 2".into(),
            _ => format!("1 to {latest}"),
        };
        let unknown =
            || self.refuse(name, format!("it is {format:.20}; this release reads {known}"));
        format.parse().ok().filter(|it| (1..=latest).contains(it)).ok_or_else(unknown)
    }

    pub fn line(&self, name: &str) -> Option<u64> {
        self.field(name).map(|value| line_of(self.text, value))
    }

    /// An error on the line of the field `name`.
    pub fn refuse(&self, name: &str, cause: impl fmt::Display) -> Error {
        Error::input(self.path, self.line(name), format!("`{name}`: {cause}"))
    }

    pub fn malformed(&self, error: serde_json::Error) -> Error {
        let Fault { line, cause } = syntax_fault(self.text, &error);
        Error::input(self.path, line, format!("not {}: {cause}", self.kind.name))
    }
}

fn excess(name: &str, value: &str, packings: &str, other_bytes: &mut usize) -> Option<String> {
    if ["schedule", "reference", "model", "failing_jobs"].contains(&name) {
        let is_long = memchr::memchr_iter(b',', value.as_bytes()).count() > MAX_WITNESS_RUNS;
        return is_long
            .then(|| format!("`{name}` is past the limit of {MAX_WITNESS_RUNS} entries"));
    } else if name != "jobs" && name != packings {
        *other_bytes += name.len() + value.len() + 1;
        let cause = format!("its further fields are past the limit of {MAX_NOTE_BYTES} bytes");
        return (*other_bytes > MAX_NOTE_BYTES).then_some(cause);
    }
    let lists = memchr::memchr_iter(b'[', value.as_bytes()).count();
    let machines = || serde_json::from_str::<Vec<IgnoredAny>>(value).map_or(0, |list| list.len());
    if name == "jobs" && memchr::memchr_iter(b'{', value.as_bytes()).count() > MAX_WITNESS_RUNS {
        Some(format!("`jobs` is past the limit of {MAX_WITNESS_RUNS} records"))
    } else if lists > MAX_WITNESS_RUNS {
        Some(format!("`{name}` is past the limit of {MAX_WITNESS_RUNS} runs"))
    } else if name == "packing" && lists > MAX_MACHINES && machines() > MAX_MACHINES {
        Some(format!("`packing` is past the limit of {MAX_MACHINES} machines"))
    } else {
        None
    }
}

impl<'a> Visitor<'a> for &mut Outline<'a> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<(), A::Error> {
        let mut other_bytes = 0;
        while let Some((name, value)) = fields.next_entry::<String, &RawValue>()? {
            let repeated = self.field(&name).map(|_| format!("`{name}` is given twice"));
            if let Some(cause) = repeated
                .or_else(|| excess(&name, value.get(), self.kind.packings, &mut other_bytes))
            {
                self.fault = Some(Fault::at(line_of(self.text, value.get()), cause));
                return Err(serde::de::Error::custom("the cause is in `fault`"));
            }
            if OWN_FIELDS.contains(&name.as_str()) {
                self.fields.push((name, value.get()));
            }
        }
        Ok(())
    }
}
