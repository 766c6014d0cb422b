//! The command line tool. It uses the crate's public API alone.

mod campaign;
mod commands;
mod flags;
mod input;
mod model;
mod output;
mod present;
mod progress;
mod published;
mod replayed;
mod report;
mod signals;
mod statistical;
mod table;
mod trace;
mod values;

use clap::Parser;
use commands::Command;
use output::{Output, Status};
use std::ffi::OsString;
use std::process::ExitCode;

/// Finds the job sequences on which an online scheduler does worst, and proves what it finds.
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
  ratiohunt search -m 300
  ratiohunt search -m 100 --alg 'exec:python3 mine.py' --claim 1.945
  ratiohunt replay corpus

Exit status: 0 done; 1 a bound or claim is violated, or a witness does not replay; 2 bad input,
or a run that was no test.";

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
