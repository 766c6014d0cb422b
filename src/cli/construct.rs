use super::finding::{self, FindingJson};
use super::flags::{ALGORITHM_HELP, Claim, DEFAULT_ALGORITHM, parse_machines};
use super::{Output, Status};
use crate::construct::Construction;
use crate::input::Unit;
use crate::shell::quote;
use crate::{Algorithm, Bound, Budget, Finding, Result};
use clap::ValueEnum;
use std::path::PathBuf;

/// Build a known bad sequence, with its packing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt construct four-phase --alg kpt:1.9378 -m 20000
  ratiohunt construct graham --alg list -m 10 --out graham.json")]
pub(super) struct Args {
    /// The sequence
    name: Construction,
    /// The number of machines
    #[arg(short, long, value_name = "M", value_parser = parse_machines)]
    machines: usize,
    #[arg(long, value_name = "SPEC", default_value = DEFAULT_ALGORITHM, help = ALGORITHM_HELP)]
    alg: Algorithm,
    /// Write the witness to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    claim: Claim,
}

impl Args {
    pub fn run(self, output: Output) -> Result<Status> {
        let Self { name, machines, alg, out, claim } = self;
        out.as_deref().map(crate::files::check_writable).transpose()?;
        let witness = name.build(&alg, machines, &Budget::unlimited())?;
        let name = name.to_possible_value().expect("no construction is hidden");
        let (name, spec) = (name.get_name(), quote(alg.name()));
        let witness =
            witness.made_by(format!("ratiohunt construct {name} --alg {spec} -m {machines}"));
        let found = Finding::new(witness, Bound::to_test(claim.claim, &alg, machines));
        let saved = finding::save(&found, out.as_deref())?;
        let unit = Unit::default();
        output.result(finding::text(&found, unit, &saved), &FindingJson::new(&found, unit))?;
        Ok(finding::status(&found))
    }
}
