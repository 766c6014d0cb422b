//! The command line tool. It uses the crate's public API alone.

mod campaign;
mod canvas;
mod commands;
mod drawing;
mod flags;
mod input;
mod model;
mod output;
mod present;
mod progress;
mod published;
mod question;
mod replayed;
mod report;
mod signals;
mod statistical;
mod table;
mod terminal;
mod trace;
mod values;

// The Python package shows its results in the same way.
pub use drawing::{Drawing, Stack, stacked, stacks_of};
pub use report::ResultPage;

use clap::Parser;
use commands::Command;
use output::{Output, Status};
use std::ffi::OsString;
use std::process::ExitCode;

/// Finds the jobs on which a load balancer, a test splitter or another scheduler does worst.
#[derive(Parser)]
#[command(name = "ratiohunt", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    json: bool,
}

const EXAMPLES: &str = "\
Examples:
  ratiohunt search -m 4 --alg lpt --claim 1.2 --out found.json
  ratiohunt search -m 8 --alg 'exec:python3 mine.py' --claim 2
  ratiohunt search -m 4 --alg 'batch:python3 new.py' --against 'batch:python3 old.py'
  ratiohunt report found.json

Words:
  ratio    the scheduler's heaviest load, over that of the best schedule for the same jobs
  OPT      the heaviest load of that best schedule
  claim    a ratio that you expect the scheduler never to exceed
  witness  a file with jobs and a good schedule of them, which proves that a ratio is reached

Exit status: 0 done; 1 a claim or a proved bound is violated, or a saved result is untrue; 2 bad
input, a scheduler that crashed, or a run that tried too little to count as a test.";

/// Runs the tool on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs the tool on these arguments, the first of which is its name, and returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, json } = Cli::parse_from(arguments);
    let status = command.run(Output { json }).unwrap_or_else(|error| {
        output::note(format_args!("error: {error}"));
        Status::from(&error)
    });
    match status {
        Status::Done => 0,
        Status::Refuted => 1,
        Status::BadInput => 2,
    }
}
