//! Tells the kinds of file apart, in one pass over the text.

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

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
