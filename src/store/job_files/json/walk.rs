//! Goes through JSON in order, and keeps each value as its text, so that no digit is lost.

use crate::store::fault::{Fault, line_of};
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::fmt;

/// A value, and its key if it is a field of an object.
pub(super) struct Item<'a> {
    pub name: Option<Cow<'a, str>>,
    pub value: &'a str,
}

impl<'a> Item<'a> {
    pub fn unnamed(value: &'a str) -> Self {
        Self { name: None, value }
    }
}

pub(super) type Visit<'v, 'a> = &'v mut dyn FnMut(Item<'a>) -> Result<(), Fault>;

struct Members<'v, 'a> {
    visit: Visit<'v, 'a>,
    fault: Option<Fault>,
}

impl<'a> Members<'_, 'a> {
    /// False once the visit has failed.
    fn show(&mut self, item: Item<'a>) -> bool {
        self.fault = (self.visit)(item).err();
        self.fault.is_none()
    }
}

const STOPPED: &str = "the cause is in `fault`";

impl<'a> Visitor<'a> for &mut Members<'_, 'a> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(value) = items.next_element::<&RawValue>()? {
            if !self.show(Item::unnamed(value.get())) {
                return Err(A::Error::custom(STOPPED));
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some((key, value)) = fields.next_entry::<&RawValue, &RawValue>()? {
            if !self.show(Item { name: Some(unquoted(key.get())), value: value.get() }) {
                return Err(A::Error::custom(STOPPED));
            }
        }
        Ok(())
    }
}

/// Visits the items of the array, or the fields of the object, that is the slice `value` of `text`.
pub(super) fn members<'a>(text: &str, value: &'a str, visit: Visit<'_, 'a>) -> Result<(), Fault> {
    let mut members = Members { visit, fault: None };
    let outcome = serde_json::Deserializer::from_str(value).deserialize_any(&mut members);
    outcome.map_err(|error| members.fault.unwrap_or_else(|| Fault::at(line_of(text, value), error)))
}

/// The keys and values of an object.
pub(super) fn fields<'a>(
    text: &str,
    object: &'a str,
) -> Result<Vec<(Cow<'a, str>, &'a str)>, Fault> {
    let mut fields = Vec::new();
    members(text, object, &mut |Item { name, value }| {
        fields.push((name.unwrap_or_default(), value));
        Ok(())
    })?;
    Ok(fields)
}

/// The content of a string, and any other value as it stands.
pub(super) fn unquoted(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(content) if content.contains('\\') => {
            serde_json::from_str(value).map_or(content.into(), Cow::Owned)
        }
        Some(content) => content.into(),
        None => value.into(),
    }
}
