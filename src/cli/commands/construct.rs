use crate::Unit;
use crate::cli::flags::{ALGORITHM_HELP, Claim, parse_machines};
use crate::cli::output::{Output, Status, warn};
use crate::cli::present::{self, FindingJson};
use crate::cli::terminal;
use crate::{Algorithm, Budget, Construction, Finding, Result};
use std::path::PathBuf;

/// Run a scheduler on a bad sequence from the literature
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt construct four-phase --alg kpt:1.9378 -m 20000
  ratiohunt construct graham --alg list -m 10 --out graham.json")]
pub(crate) struct Args {
    /// The sequence
    name: Construction,
    /// The number of machines
    #[arg(short, long, value_name = "M", value_parser = parse_machines)]
    machines: usize,
    #[arg(long, value_name = "SPEC", default_value_t, help = ALGORITHM_HELP)]
    alg: Algorithm,
    /// Write the witness to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    claim: Claim,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let Self { name, machines, alg, out, claim } = self;
        out.as_deref().map(crate::files::check_writable).transpose()?;
        let witness = name.build(&alg, machines, &Budget::unlimited())?;
        let found = Finding::new(witness, claim.claim);
        warn(found.caveats());
        let (saved, outcome) = present::save(&found, out.as_deref());
        let unit = Unit::default();
        output.result(present::text(&found, unit, &saved), &FindingJson::new(&found, unit))?;
        terminal::draw(output, &found, &alg, unit)?;
        outcome.map(|()| Status::from(&found))
    }
}
