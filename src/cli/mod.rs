//! The command line tool.

mod bound;
mod campaign;
mod construct;
mod eval;
mod finding;
mod flags;
mod input;
mod merge;
mod opt;
mod output;
mod replay;
mod report;
mod search;
mod shrink;
mod sweep;
mod trace;

use clap::{Parser, Subcommand};
use output::Output;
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

Exit status: 0 done; 1 a bound or claim is violated, or a witness does not replay; 2 bad input.";

#[derive(Subcommand)]
enum Command {
    Search(search::Args),
    Eval(eval::Args),
    Opt(opt::Args),
    Replay(replay::Args),
    Construct(construct::Args),
    Shrink(shrink::Args),
    Bound(bound::Args),
    Sweep(sweep::Args),
    Campaign(campaign::Args),
    Merge(merge::Args),
    Report(report::Args),
}

/// How a command ended. Of several outcomes, the last variant here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    BadInput,
    /// A bound or claim is violated, or a witness does not replay.
    Refuted,
}

/// Runs the tool on the process's arguments.
pub fn main() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    let output = Output { json };
    let outcome = match command {
        Command::Search(args) => args.run(output),
        Command::Eval(args) => args.run(output),
        Command::Opt(args) => args.run(output),
        Command::Replay(args) => args.run(output),
        Command::Construct(args) => args.run(output),
        Command::Shrink(args) => args.run(output),
        Command::Bound(args) => args.run(output),
        Command::Sweep(args) => args.run(output),
        Command::Campaign(args) => args.run(output),
        Command::Merge(args) => args.run(output),
        Command::Report(args) => args.run(output),
    };
    let status = outcome.unwrap_or_else(|error| {
        output::note(format_args!("error: {error}"));
        Status::from(&error)
    });
    ExitCode::from(match status {
        Status::Done => 0,
        Status::Refuted => 1,
        Status::BadInput => 2,
    })
}

impl From<&crate::Error> for Status {
    fn from(error: &crate::Error) -> Self {
        match error {
            crate::Error::Mismatch { .. } => Self::Refuted,
            _ => Self::BadInput,
        }
    }
}
