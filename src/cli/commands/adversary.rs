use crate::cli::flags::{self, parse_machines, parse_seconds};
use crate::cli::output::{Output, Status, note};
use crate::cli::progress::with_bar;
use crate::cli::signals::until_ctrl_c;
use crate::cli::{present, published};
use crate::{Adversary, AdversarySearch, AdversarySearched, Result, Stopped};
use std::path::PathBuf;
use std::time::Duration;

/// Find jobs that force a high ratio on every deterministic online algorithm
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt adversary -m 9 --out found.json
  ratiohunt adversary -m 20 --seed 1 --evals 100000 --corpus corpus
  ratiohunt adversary -m 100 --warm --time 60 --out found.json
  ratiohunt eval found.json --alg 'exec:python3 mine.py'")]
pub(crate) struct Args {
    /// The number of machines
    #[arg(short, long, value_name = "M", value_parser = parse_machines)]
    machines: usize,
    /// The seed of the search's random choices [default: a new one, which is printed]
    #[arg(long, value_name = "S", default_value_t = rand::random::<u32>().into(), hide_default_value = true)]
    seed: u64,
    /// Search for this many seconds
    #[arg(long, value_name = "SECS", value_parser = parse_seconds, default_value = "10")]
    time: Duration,
    /// Try this many candidates, however long that takes. The same seed then gives the same result
    #[arg(long, value_name = "N", conflicts_with = "time", value_parser = clap::value_parser!(u64).range(1..))]
    evals: Option<u64>,
    /// The number of threads; all cores by default
    #[arg(long, value_name = "T", value_parser = flags::parse_threads)]
    threads: Option<usize>,
    /// Start from the adversaries that ship with ratiohunt, for this m and those near it
    #[arg(long)]
    warm: bool,
    /// Start from this folder's records for this m and those near it, and save a better one there
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Write the best adversary to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let seed = self.seed;
        let AdversarySearched { adversary, evaluations, stopped, is_in_out, notes, .. } =
            self.search().inspect_err(|_| note(format_args!("the seed was {seed}")))?;
        notes.iter().for_each(note);
        let (stopped, why) = match stopped {
            Stopped::Bound => ("bound", "stopped: it met List's ratio, so none is higher"),
            Stopped::Interrupt => ("interrupt", "interrupted"),
            _ => ("budget", "the budget ran out, and a higher one may exist"),
        };
        let (machines, jobs) = (adversary.machines(), adversary.jobs().count());
        let mut lines = vec![
            ("jobs", format!("{jobs}: layers of {machines}, and a last job")),
            ("ratio", adversary.ratio().rounded_down()),
            ("proved", present::lower_bound(&adversary)),
        ];
        let in_print = |ratio| format!("{ratio} is the best that we found, at second hand");
        lines.extend(published::lower(machines).map(|ratio| ("in print", in_print(ratio))));
        lines.push((
            "search",
            format!("seed {seed}, {}; {why}", present::several(evaluations, "evaluation")),
        ));
        lines.extend(
            self.out
                .as_ref()
                .filter(|_| is_in_out)
                .map(|path| ("check", Adversary::replay_command(path))),
        );
        if self.out.is_none() && self.corpus.is_none() {
            lines.push(("adversary", "not saved; --out FILE or --corpus DIR saves it".into()));
        }
        let mut json = present::adversary_json(&adversary);
        (json["seed"], json["evaluations"]) = (seed.into(), evaluations.into());
        (json["stopped"], json["is_in_out"]) = (stopped.into(), is_in_out.into());
        output.result(present::labelled(&lines), &json).map(|()| Status::Done)
    }

    /// With a progress bar, if standard error is a terminal.
    fn search(&self) -> Result<AdversarySearched> {
        let search = AdversarySearch::new(self.machines)
            .seed(self.seed)
            .threads(self.threads.unwrap_or_else(flags::all_cores))
            .warm(self.warm)
            .until(until_ctrl_c());
        let search = match self.evals {
            Some(evals) => search.evals(evals),
            None => search.time(self.time),
        };
        let search = self.out.iter().fold(search, AdversarySearch::out);
        let search = self.corpus.iter().fold(search, AdversarySearch::corpus);
        with_bar(self.evals, self.time, |show| {
            search.run_watched(|best, done| {
                show(
                    format!(
                        "ratio {} after {}",
                        best.ratio().rounded_down(),
                        present::several(done, "evaluation")
                    ),
                    done,
                )
            })
        })
    }
}
