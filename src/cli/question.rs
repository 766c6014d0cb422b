//! The flags that change what a scheduler is compared with, and what its jobs are.

use crate::{Algorithm, Field, Result};

/// A plan has the same keys.
#[derive(clap::Args, Clone, Default)]
pub(super) struct QuestionFlags {
    /// Compare with this rival's schedule, and not with the best one. The ratio may then be below 1
    #[arg(long, value_name = "SPEC")]
    pub against: Option<Algorithm>,
    /// Each job has these fields beside its size, such as owner=0..2,zone=east/west. A program then
    /// gets one JSON object a line
    #[arg(long, value_name = "NAME=VALUES", value_delimiter = ',')]
    pub fields: Vec<Field>,
}

impl QuestionFlags {
    pub fn put_to(&self, algorithm: Algorithm) -> Result<Algorithm> {
        let algorithm = algorithm.with_fields(self.fields.iter().cloned())?;
        self.against.iter().cloned().try_fold(algorithm, Algorithm::against)
    }

    /// The words that give them again.
    pub fn words(&self) -> Vec<String> {
        let rival = self.against.iter().map(|rival| ["--against".into(), rival.to_string()]);
        let fields = self.fields.iter().map(|field| ["--fields".into(), field.to_string()]);
        rival.chain(fields).flatten().collect()
    }
}
