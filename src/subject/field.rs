//! The fields that a search gives its jobs, and the values that each may take.

use super::algorithm::Algorithm;
use crate::check::{Error, FieldValue, JobList, Jobs, Record, Result, SIZE, TOLD, listed};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A field of a [`Record`], with the values that a search may give it. Earlier ones are simpler.
///
/// Its text is `owner=0..2`, which has both ends in it, or `zone=east/west`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    name: Arc<str>,
    values: Values,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Values {
    Range { first: i64, step: u64, last_index: u64 },
    Listed(Vec<FieldValue>),
}

impl Field {
    /// Any whole number in this range. Fails if there is none.
    pub fn range(name: &str, range: RangeInclusive<i64>) -> Result<Self> {
        Self::stepped(name, range, 1)
    }

    /// Every `step`th number of the range, for Python's `range`.
    #[doc(hidden)]
    pub fn stepped(name: &str, range: RangeInclusive<i64>, step: u64) -> Result<Self> {
        let (first, step) = (*range.start(), step.max(1));
        let last_index = range.end().abs_diff(first) / step;
        Self::new(name, (!range.is_empty()).then_some(Values::Range { first, step, last_index }))
    }

    /// Any of these values. Fails if there is none.
    pub fn among(
        name: &str,
        values: impl IntoIterator<Item = impl Into<FieldValue>>,
    ) -> Result<Self> {
        let mut seen = std::collections::HashSet::new();
        let values = values.into_iter().map(Into::into).filter(|it| seen.insert(it.clone()));
        Self::new(
            name,
            Some(Vec::from_iter(values)).filter(|it| !it.is_empty()).map(Values::Listed),
        )
    }

    fn new(name: &str, values: Option<Values>) -> Result<Self> {
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_')
            && name.starts_with(char::is_alphabetic);
        let fault = match values {
            Some(values) if is_word => return Ok(Self { name: name.into(), values }),
            Some(_) => "needs a name of letters, digits and _ that begins with a letter",
            None => "has an empty range, so no job could have it",
        };
        Err(Error::Invalid(format!("the field {name:?} {fault}")))
    }

    /// The fields that these jobs have, each with just the values that are among them.
    pub(crate) fn seen_in(jobs: &[Record]) -> Vec<Self> {
        let field = |name: &Arc<str>| {
            let values = jobs.iter().filter_map(|job| job.get(name).cloned());
            let sorted = std::collections::BTreeSet::from_iter(values);
            Self { name: name.clone(), values: Values::Listed(sorted.into_iter().collect()) }
        };
        jobs.iter().take(1).flat_map(Record::values).map(|(name, _)| field(name)).collect()
    }

    /// Fails if two have one name.
    pub(crate) fn check_distinct(fields: &[Self]) -> Result<()> {
        let is_repeat = |&at: &usize| fields[..at].iter().any(|it| it.name == fields[at].name);
        match (0..fields.len()).find(is_repeat) {
            Some(at) => {
                Err(Error::Invalid(format!("the field {:?} is given twice", fields[at].name)))
            }
            None => Ok(()),
        }
    }

    /// The record with its fields in this order. The error says what it has that they do not allow.
    pub(crate) fn admit(fields: &[Self], record: &Record) -> Result<Record, String> {
        let record = record.arranged(&Vec::from_iter(fields.iter().map(|it| &*it.name)))?;
        let mut pairs = fields.iter().zip(record.values());
        match pairs.find(|(field, (_, value))| field.index_of(value).is_none()) {
            Some((field, _)) => Err(format!("is {record}, which is outside {field}")),
            None => Ok(record),
        }
    }

    /// Its values are numbered from 0 to this.
    pub(crate) fn last_index(&self) -> u64 {
        match &self.values {
            Values::Range { last_index, .. } => *last_index,
            Values::Listed(values) => values.len() as u64 - 1,
        }
    }

    /// Its name and the value with this number, or its last value.
    pub(crate) fn at(&self, index: u64) -> (Arc<str>, FieldValue) {
        let index = index.min(self.last_index());
        let value = match self.values {
            Values::Range { first, step, .. } => {
                FieldValue::Whole(i128::from(first) + i128::from(index * step))
            }
            Values::Listed(ref values) => values[index as usize].clone(),
        };
        (self.name.clone(), value)
    }

    /// The number of its value in this record.
    pub(crate) fn index_in(&self, record: &Record) -> Option<u64> {
        self.index_of(record.get(&self.name)?)
    }

    /// Gives the record, which has this field, the value with this number.
    pub(crate) fn set_in(&self, record: &mut Record, index: u64) {
        let new = self.at(index);
        // A record that already has the value stays shared with its clones.
        if let Some(at) = record.values().iter().position(|old| old.0 == new.0 && old.1 != new.1) {
            record.values_mut()[at] = new;
        }
    }

    fn index_of(&self, value: &FieldValue) -> Option<u64> {
        match (&self.values, value) {
            (&Values::Range { first, step, last_index }, FieldValue::Whole(number)) => {
                let offset = u64::try_from(number.checked_sub(first.into())?).ok()?;
                Some(offset / step).filter(|&index| index <= last_index && offset % step == 0)
            }
            (Values::Listed(values), _) => {
                values.iter().position(|it| it == value).map(|at| at as u64)
            }
            _ => None,
        }
    }
}

impl std::str::FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse =
            || Error::Invalid(format!("{text:?} is not a field like owner=0..2 or zone=east/west"));
        let (name, values) = text.split_once('=').ok_or_else(refuse)?;
        let Some((first, last)) = values.split_once("..") else {
            let value = |word: &str| word.parse::<i64>().map_or(word.into(), FieldValue::from);
            let words = values.split('/').map(str::trim).filter(|word| !word.is_empty());
            return Self::among(name.trim(), words.map(value));
        };
        let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
        ends.ok_or_else(refuse).and_then(|(first, last)| Self::range(name.trim(), first..=last))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |index| match self.at(index).1 {
            FieldValue::Whole(number) => number.to_string(),
            FieldValue::Text(text) => text.escape_debug().to_string(),
        };
        let values = match self.values {
            Values::Range { step: 1, last_index, .. } => {
                format!("{}..{}", word(0), word(last_index))
            }
            Values::Range { step, last_index, .. } => {
                format!("{}..{} in steps of {step}", word(0), word(last_index))
            }
            Values::Listed(_) => Vec::from_iter((0..=self.last_index()).map(word)).join("/"),
        };
        write!(out, "{}={values}", self.name)
    }
}

impl Algorithm {
    /// Gives the algorithm's jobs these fields beside their size. It gets each job as a
    /// [`Record`], and so do a [`Cost`](crate::Cost) and a [`Constraint`](crate::Constraint).
    pub fn with_fields(mut self, fields: impl IntoIterator<Item = Field>) -> Result<Self> {
        self.fields = fields.into_iter().collect();
        if self.fields.iter().any(|field| *field.name == *SIZE) {
            return Err(Error::Invalid(
                "every job has the field `size`; --min-size and --max-size, or min_size and \
                 max_size, give its range"
                    .into(),
            ));
        } else if self.fields.iter().any(|field| *field.name == *TOLD) {
            return Err(Error::Invalid(format!(
                "witness files give `{TOLD}` a meaning of its own; name the field otherwise"
            )));
        }
        Field::check_distinct(&self.fields).map(|()| self)
    }

    /// With the fields of these jobs and just the values that they have, unless it has fields already.
    pub(crate) fn with_fields_of(mut self, jobs: &Jobs) -> Self {
        if self.fields.is_empty() && jobs.has_fields() {
            self.fields = Field::seen_in(&listed(jobs).unwrap_or_default().fields).into();
        }
        self
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Fails unless the jobs have the fields that it was told of, if it was told of any.
    pub(crate) fn admit_fields(&self, jobs: &JobList) -> Result<()> {
        let bare = Record::default();
        for job in (0..jobs.len()).filter(|_| !self.fields.is_empty()) {
            Field::admit(&self.fields, jobs.fields.get(job).unwrap_or(&bare))
                .map_err(|cause| Error::Invalid(format!("job {} {cause}", job + 1)))?;
        }
        Ok(())
    }
}
