//! Tells the kinds of file apart, in one pass over the text.

use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;

/// The fields that mark a kind other than a witness.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Marks {
    format: Option<IgnoredAny>,
    #[serde(deserialize_with = "is_present")]
    pub certificate: bool,
    #[serde(deserialize_with = "is_present")]
    pub adversary: bool,
    #[serde(deserialize_with = "is_present")]
    pub statistical: bool,
    #[serde(deserialize_with = "is_present")]
    pub failing_jobs: bool,
}

fn is_present<'de, D: Deserializer<'de>>(value: D) -> Result<bool, D::Error> {
    IgnoredAny::deserialize(value).map(|_| true)
}

impl Marks {
    /// A witness may have any field, so a file with a `format` has no marks. A broken adversary is
    /// told by its first field.
    pub fn of(text: &str) -> Self {
        let first_field = text.trim_start().strip_prefix('{').unwrap_or_default().trim_start();
        match serde_json::from_str::<Self>(text) {
            Ok(marks) if marks.format.is_none() => marks,
            Ok(_) => Self::default(),
            Err(_) => {
                Self { adversary: first_field.starts_with("\"adversary\""), ..Self::default() }
            }
        }
    }
}

/// The keys of the first object in a text, as far as it can be read.
#[derive(Default)]
struct Keys(Vec<String>);

impl<'de> Visitor<'de> for &mut Keys {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(key) = fields.next_key::<String>()? {
            self.0.push(key);
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// Whether this is one of our own files, sound or broken. Any one key could be anybody's.
pub(super) fn is_own(text: &str) -> bool {
    const MARKS: [&str; 8] = [
        "own_problem",
        "format",
        "failing_jobs",
        "adversary",
        "certificate",
        "statistical",
        "alg_makespan",
        "packing_makespan",
    ];
    const OTHERS: [&str; 6] = ["case", "reference", "algorithm", "machines", "packing", "stops"];
    let mut keys = Keys::default();
    let is_whole = serde_json::Deserializer::from_str(text).deserialize_map(&mut keys).is_ok();
    let among = |names: &[&str]| keys.0.iter().filter(|key| names.contains(&key.as_str())).count();
    let starts_as_ours = keys.0.first().is_some_and(|first| MARKS.contains(&first.as_str()));
    among(&MARKS) > 0 && among(&MARKS) + among(&OTHERS) > 1
        || starts_as_ours && (!is_whole || keys.0.len() == 1)
}
