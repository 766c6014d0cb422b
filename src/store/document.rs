use super::adversary_file::is_adversary;
use super::certificate_file::format_of;
use super::estimate_file::{SavedEstimate, is_estimate};
use super::files::read_text;
use crate::check::{Adversary, Certificate, Result, Witness};
use serde::de::IgnoredAny;
use std::path::Path;

/// Any file that claims a result. It is only read, and not checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Document {
    /// A lower bound.
    Witness(Witness),
    /// An upper bound.
    Certificate(Certificate),
    /// A lower bound for every algorithm.
    Adversary(Adversary),
    /// A mean ratio of a randomized scheduler.
    Estimate(SavedEstimate),
}

impl Document {
    /// Reads a file of any kind.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (path, text) = (path.as_ref(), read_text(path.as_ref())?);
        match format_of::<IgnoredAny>(&text) {
            Some(_) => Certificate::parse(path, &text).map(Self::Certificate),
            None if is_adversary(&text) => Adversary::parse(path, &text).map(Self::Adversary),
            None if is_estimate(&text) => SavedEstimate::parse(path, &text).map(Self::Estimate),
            None => Witness::parse(path, &text).map(Self::Witness),
        }
    }
}
