//! Making, reading and printing records. The witness check uses none of this.

use super::error::{Error, Result};
use super::jobs::Jobs;
use super::record::{FieldValue, JobList, Record, SIZE, TOLD, listed};
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

macro_rules! whole_from {
    ($($integer:ty)*) => {$(
        impl From<$integer> for FieldValue {
            fn from(number: $integer) -> Self {
                Self::Whole(number.into())
            }
        }
    )*};
}
whole_from!(i32 u32 i64 u64);

impl From<&str> for FieldValue {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Record {
    /// Sets a field.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<FieldValue>) -> Self {
        let values = self.values_mut();
        match values.iter_mut().find(|field| *field.0 == *name) {
            Some(field) => field.1 = value.into(),
            None => values.push((name.into(), value.into())),
        }
        self
    }

    /// The name and the value of each field.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &FieldValue)> {
        self.values().iter().map(|(name, value)| (&**name, value))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values().is_empty()
    }

    fn whole<T: TryFrom<i128>>(&self, name: &str) -> Option<T> {
        if let FieldValue::Whole(number) = *self.get(name)? { number.try_into().ok() } else { None }
    }

    /// The field `size`. It panics unless that is a whole number from 0.
    #[track_caller]
    pub fn size(&self) -> u64 {
        self.whole(SIZE).unwrap_or_else(|| panic!("{self} has no size"))
    }

    /// This field. It panics unless that is a whole number.
    #[track_caller]
    pub fn number(&self, name: &str) -> i64 {
        self.whole(name).unwrap_or_else(|| panic!("{self} has no number {name:?}"))
    }

    /// This field. It panics unless that is a text.
    #[track_caller]
    pub fn text(&self, name: &str) -> &str {
        let Some(FieldValue::Text(text)) = self.get(name) else {
            panic!("{self} has no text {name:?}")
        };
        text
    }

    /// Its values for `names`, in that order. The error says which field is missing, or unknown.
    pub(crate) fn arranged(&self, names: &[&str]) -> Result<Self, String> {
        if let Some((unknown, _)) = self.fields().find(|field| !names.contains(&field.0)) {
            return Err(format!("has the unknown field {unknown:?}; the fields are {names:?}"));
        }
        let field = |name: &&str| {
            let found = self.values().iter().find(|field| *field.0 == **name);
            found.cloned().ok_or_else(|| format!("lacks the field {name:?}"))
        };
        names.iter().map(field).collect::<Result<_, _>>().map(Self::of)
    }
}

impl Jobs {
    /// One job for each record. All must have the same fields, of which one is `size`.
    pub fn from_records(records: &[Record]) -> Result<Self> {
        let further = records.iter().take(1).flat_map(Record::fields).map(|field| field.0);
        let names = Vec::from_iter([SIZE].into_iter().chain(further.filter(|&it| it != SIZE)));
        if names.contains(&TOLD) {
            return Err(Error::Invalid(format!(
                "this release cannot send a job as its `{TOLD}` size"
            )));
        }
        let mut list = JobList::default();
        for (number, record) in (1..).zip(records) {
            let refuse = |cause: String| Error::Invalid(format!("job {number} {cause}"));
            let record = record.arranged(&names).map_err(refuse)?;
            let no_size = || refuse("has a size that is no whole number from 0".into());
            list.sizes.push(record.whole(SIZE).ok_or_else(no_size)?);
            list.fields.extend((names.len() > 1).then(|| Record::of(record.values()[1..].into())));
        }
        Self::of(&list)
    }

    /// From a JSON list of records.
    #[doc(hidden)]
    pub fn from_json(text: &str) -> Result<Self> {
        let records: Vec<Record> =
            serde_json::from_str(text).map_err(|it| Error::Invalid(it.to_string()))?;
        Self::from_records(&records)
    }

    /// Each job as a record, if the jobs have fields beside their size.
    pub fn records(&self) -> Option<Vec<Record>> {
        self.has_fields().then(|| listed(self).ok()).flatten().map(|list| list.records())
    }

    pub(crate) fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    /// Whether each job has a positive size and nothing else, as format 1 and the simulators need.
    pub(crate) fn are_bare(&self) -> bool {
        !self.has_fields() && !self.has_zero()
    }

    pub(crate) fn of(list: &JobList) -> Result<Self> {
        let jobs = Self::with_zeros(list.iter().map(|&size| (size, 1)))?;
        Ok(Self { fields: list.fields.clone(), ..jobs })
    }

    /// Puts these sizes in place of its own, and keeps the fields.
    pub(crate) fn resized(&self, sizes: Self) -> Self {
        assert_eq!(self.count, sizes.count, "each job needs a size");
        Self { fields: self.fields.clone(), ..sizes }
    }
}

impl Serialize for FieldValue {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Whole(number) => out.serialize_i128(*number),
            Self::Text(text) => out.serialize_str(text),
        }
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.fields())
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Record {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(r#"a job such as {"size": 5}"#)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = fields.next_entry::<String, serde_json::Value>()? {
            let whole = value.as_number().and_then(|it| it.as_i128()).map(FieldValue::Whole);
            let fault = match whole.or(value.as_str().map(FieldValue::from)) {
                _ if self.get(&name).is_some() => "is given twice",
                None => "is neither a whole number nor a text",
                Some(value) => {
                    self = self.with(&name, value);
                    continue;
                }
            };
            return Err(A::Error::custom(format!("a job's field {name:?} {fault}")));
        }
        Ok(self)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}
