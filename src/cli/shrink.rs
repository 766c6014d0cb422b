use super::finding::{self, FindingJson};
use super::flags::{self, Claim, parse_seconds};
use super::{Output, Status};
use crate::input::Unit;
use crate::shell::quote;
use crate::{Algorithm, Bound, Error, Finding, Fraction, Result, Witness};
use std::path::PathBuf;
use std::time::Duration;

/// Make a witness simpler: fewer jobs and rounder numbers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt shrink corpus/kpt-1.945-m10.json --keep 1.86 --out small.json
  ratiohunt shrink found.json --alg 'exec:python3 mine.py' --out small.json")]
pub(super) struct Args {
    /// The witness
    file: PathBuf,
    /// Write the simpler witness to this file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The least ratio to keep; the witness's own by default
    #[arg(long, value_name = "RATIO")]
    keep: Option<Fraction>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECS", value_parser = parse_seconds, default_value = "10")]
    time: Duration,
    /// Stop after this many evaluations instead, which fixes the result
    #[arg(long, value_name = "N", conflicts_with = "time")]
    evals: Option<u64>,
    /// The witness's algorithm; needed for `exec:` witnesses
    #[arg(long, value_name = "SPEC")]
    alg: Option<Algorithm>,
    #[command(flatten)]
    claim: Claim,
}

impl Args {
    pub fn run(self, output: Output) -> Result<Status> {
        let witness = Witness::read(&self.file)?;
        let own = || witness.built_in_algorithm().map_err(|e| Error::input(&self.file, None, e));
        let algorithm = self.alg.map_or_else(own, Ok)?;
        crate::files::check_writable(&self.out)?;
        let (budget, limit) = match self.evals {
            Some(evals) => (flags::until_ctrl_c().with_steps(evals), format!("--evals {evals}")),
            None => (
                flags::until_ctrl_c().with_time(self.time),
                format!("--time {}", self.time.as_secs_f64()),
            ),
        };
        let keep = self.keep.unwrap_or(witness.ratio());
        let source = quote(&self.file.file_name().unwrap_or_default().to_string_lossy());
        let small = crate::shrink(&algorithm, &witness, keep, &budget)?
            .made_by(format!("ratiohunt shrink {source} --keep {keep} {limit} --out small.json"));
        let found =
            Finding::new(small, Bound::to_test(self.claim.claim, &algorithm, witness.machines()));
        let (jobs, ratio) = (witness.jobs().count(), witness.ratio().rounded_down());
        let mut lines = vec![("before", format!("{jobs} jobs, ratio {ratio}"))];
        lines.extend(finding::save(&found, Some(&self.out))?);
        let json = FindingJson::new(&found, Unit::default()).with("jobs_before", jobs);
        output.result(finding::text(&found, Unit::default(), &lines), &json)?;
        Ok(finding::status(&found))
    }
}
