//! The file that holds a case of a user's own problem. Only that problem's code can check it.

use super::fields::field;
use super::files::read_text;
use super::outline::{CASE, Outline};
use crate::check::{Fraction, Result};
use std::fmt;
use std::path::Path;

const FORMAT: u64 = 1;

#[derive(Clone, serde::Deserialize)]
pub(crate) struct SavedCase {
    pub problem: String,
    pub ratio: Fraction,
    pub claim: Option<Fraction>,
    pub seed: Option<u64>,
    /// The case as JSON, and the line that it was read from.
    #[serde(skip)]
    pub case: String,
    #[serde(skip)]
    pub case_line: Option<u64>,
}

impl SavedCase {
    pub fn new(problem: String, ratio: Fraction, case: String) -> Self {
        Self { problem, ratio, claim: None, seed: None, case, case_line: None }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let outline = Outline::of(CASE, path, &text)?;
        let required = |name| {
            outline.field(name).ok_or_else(|| {
                outline.refuse(name, "it is missing, so this is no result of a hunt")
            })
        };
        required("own_problem").and_then(|_| outline.format("own_problem", FORMAT))?;
        let saved: Self = serde_json::from_str(&text).map_err(|error| outline.malformed(error))?;
        Ok(Self { case: required("case")?.into(), case_line: outline.line("case"), ..saved })
    }
}

impl fmt::Display for SavedCase {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = vec![
            field("own_problem", &FORMAT),
            field("problem", &self.problem),
            field("ratio", &self.ratio),
        ];
        fields.extend(self.claim.map(|claim| field("claim", &claim)));
        fields.extend(self.seed.map(|seed| field("seed", &seed)));
        writeln!(out, "{{\n{},\n  \"case\": {}\n}}", fields.join(",\n"), self.case)
    }
}
