//! Fields that the kinds of file share.

use crate::check::Run;
use serde_json::Value;
use std::num::NonZeroU64;

/// `[size, count]` pairs.
pub(super) type Runs = Vec<(NonZeroU64, NonZeroU64)>;

pub(super) fn runs(pairs: Runs) -> Vec<Run> {
    pairs.into_iter().map(|(size, count)| Run { size: size.get(), count: count.get() }).collect()
}

/// Sizes with their counts, where a size may be 0.
pub(super) type AnyRuns = Vec<(u64, NonZeroU64)>;

pub(super) fn any_runs(pairs: AnyRuns) -> Vec<Run> {
    pairs.into_iter().map(|(size, count)| Run { size, count: count.get() }).collect()
}

/// One line of a JSON object.
pub(super) fn field(name: &str, value: &impl serde::Serialize) -> String {
    let value = serde_json::to_string(value).expect("plain data is valid JSON");
    format!("  {}: {value}", Value::from(name))
}
