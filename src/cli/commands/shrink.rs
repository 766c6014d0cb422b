use crate::Unit;
use crate::cli::flags::{Claim, LAST_CALL, Limits, out_of_time, parse_seconds};
use crate::cli::output::{Output, Status};
use crate::cli::present::{self, FindingJson};
use crate::cli::progress::placing;
use crate::cli::signals::until_ctrl_c;
use crate::files::{check_distinct, check_writable};
use crate::{Algorithm, Budget, Error, Finding, Fraction, Result, Witness};
use std::path::PathBuf;
use std::time::Duration;

/// Make a witness simpler: fewer jobs and rounder numbers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt shrink corpus/kpt-1.945-m10.json --keep 1.86 --out small.json
  ratiohunt shrink found.json --alg 'exec:python3 mine.py' --out small.json")]
pub(crate) struct Args {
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
    /// The witness's algorithm; needed for a program's files
    #[arg(long, value_name = "SPEC")]
    alg: Option<Algorithm>,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    limits: Limits,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let budget = self.evals.map_or_else(|| Budget::time(self.time), Budget::steps);
        let witness = Witness::read(&self.file)?;
        let in_file = |error| Error::input(&self.file, None, error);
        let own = || Algorithm::named(witness.algorithm(), &[]).map_err(in_file);
        let algorithm = self.alg.clone().map_or_else(own, Ok)?;
        let accepts = self.limits.on(witness.machines());
        let algorithm = algorithm.accepting(accepts)?;
        let keep = self.keep.unwrap_or(witness.ratio());
        // In place, it loses nothing unless the ratio may fall.
        if keep < witness.ratio() {
            check_distinct(&self.out, &self.file)?;
        }
        check_writable(&self.out)?;
        let budget = budget.and(&until_ctrl_c());
        let (jobs, ratio) = (witness.jobs().count(), witness.ratio().rounded_down());
        let limited = |stop| algorithm.clone().until(stop);
        let last_call = budget.clone().with_grace(LAST_CALL);
        let name = self.file.display().to_string();
        let checked =
            placing(&name, jobs, last_call.clone(), |stop| witness.verify(&limited(stop)));
        let checked = checked.map_err(out_of_time)?;
        let small = checked.shrunk(&algorithm, keep, &budget)?;
        // It is checked already. Time permitting, the rule's definition confirms what is new.
        let is_new = small.jobs() != checked.jobs();
        let small = match is_new.then(|| Witness::from(small.clone()).verify(&limited(last_call))) {
            None | Some(Err(Error::Interrupted)) => small,
            Some(confirmed) => confirmed?,
        };
        let small = small
            .made_by(Some(&[self.command(keep), accepts.flags()].concat()))
            .with_claim(self.claim.claim);
        let found = Finding::new(small, self.claim.claim);
        let mut lines = vec![("before", format!("{jobs} jobs, ratio {ratio}"))];
        if let (None, Ok(Some(claim))) = (self.claim.claim, found.witness().claim()) {
            let still = Finding::new(found.checked().clone(), Some(claim)).margin();
            lines.push(("claim", format!("kept for `replay` to test; the ratio is {still}")));
        }
        lines.extend(present::save(&found, Some(&self.out))?);
        let json = FindingJson::new(&found, Unit::default()).with("jobs_before", jobs);
        output.result(present::text(&found, Unit::default(), &lines), &json)?;
        Ok(Status::from(&found))
    }

    /// It names the file without its folder, which would tell others nothing.
    fn command(&self, keep: Fraction) -> Vec<String> {
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let file = if name.starts_with('-') { format!("./{name}") } else { name.into_owned() };
        let mut words = vec!["ratiohunt".into(), "shrink".into(), file];
        let flags = [
            ("--alg", self.alg.as_ref().map(Algorithm::to_string)),
            ("--keep", Some(keep.to_string())),
            ("--evals", self.evals.map(|evals| evals.to_string())),
            ("--time", self.evals.is_none().then(|| self.time.as_secs_f64().to_string())),
            ("--claim", self.claim.claim.map(|claim| claim.to_string())),
            ("--out", Some("small.json".into())),
        ];
        words.extend(
            flags.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
        );
        words
    }
}
