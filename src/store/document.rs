use super::estimate_file::SavedEstimate;
use super::files::read_text;
use super::kind::Marks;
use crate::check::{Adversary, Certificate, Result, Witness};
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
        match Marks::of(&text) {
            Marks { certificate: true, .. } => {
                Certificate::parse(path, &text).map(Self::Certificate)
            }
            Marks { adversary: true, .. } => Adversary::parse(path, &text).map(Self::Adversary),
            Marks { statistical: true, .. } => {
                SavedEstimate::parse(path, &text).map(Self::Estimate)
            }
            _ => Witness::parse(path, &text).map(Self::Witness),
        }
    }
}
