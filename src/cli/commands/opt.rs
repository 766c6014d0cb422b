use crate::cli::flags::{parse_seconds, parse_threads};
use crate::cli::input::InputArgs;
use crate::cli::output::note;
use crate::cli::output::{Output, Status};
use crate::cli::signals::{quit_on_ctrl_c, until_ctrl_c};
use crate::cli::values::{Values, model_json, number};
use crate::{Model, Optimum, ReadOptions, Result, Run, Unit, optimum_parallel};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::fmt;
use std::time::Duration;

/// Find the best schedule for the jobs in a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt opt jobs.txt -m 8 --packing
  ratiohunt opt junit.xml -m 4 --packing
  sacct -P -o JobID,Elapsed | ratiohunt opt - -m 16
  ratiohunt opt trace.swf.gz -m 128 --time 60 --json
  echo 98 89 65 56 51 20 15 | ratiohunt opt - -m 2")]
pub(crate) struct Args {
    /// Stop after this many seconds, reading included, and print both bounds [default: 10, or no
    /// limit with --nodes]
    #[arg(long, value_name = "SECS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Stop after this many steps; on one thread they fix the result
    #[arg(long, value_name = "N")]
    nodes: Option<u64>,
    /// Threads to use [default: all cores, or 1 with --nodes]
    #[arg(long, value_name = "T", value_parser = parse_threads)]
    threads: Option<usize>,
    /// List the jobs on each machine, with their names if the file has any; --json always does
    #[arg(long)]
    packing: bool,
    /// The column or JSON key that names the jobs [default: one called name, test, id or the like]
    #[arg(long, value_name = "NAME", conflicts_with = "count_column")]
    name_column: Option<String>,
    #[command(flatten)]
    input: InputArgs,
}

const DEFAULT_TIME: Duration = Duration::from_secs(10);

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let start = std::time::Instant::now();
        let mut options = ReadOptions::default();
        (options.keep_names, options.name_column) = (self.packing || output.json, self.name_column);
        let (file, machines, model) = self.input.load(options, None)?;
        let mut budget = until_ctrl_c();
        if let Some(time) = self.time.or(self.nodes.is_none().then_some(DEFAULT_TIME)) {
            budget = budget.with_time(time.saturating_sub(start.elapsed()));
        }
        if let Some(nodes) = self.nodes {
            budget = budget.with_steps(nodes);
        }
        let threads =
            self.threads.or(self.nodes.map(|_| 1)).unwrap_or_else(crate::cli::flags::all_cores);
        let best = match model.is_plain() {
            true => optimum_parallel(&file.jobs, machines, &budget, threads)?,
            false => model.optimum(&file.jobs, machines, &budget)?,
        };
        let [lower, upper] = Values::of(&model, file.unit)
            .bounds(best.value(), best.best_possible())
            .map(|it| it.expect("a built-in measure has both bounds"));
        quit_on_ctrl_c();
        let names = file.names_in(best.packing());
        let report = Report {
            machines,
            jobs: file.jobs.count(),
            model: &model,
            model_json: model_json(&model, file.unit),
            assignment: (!model.is_plain()).then(|| best.assignment(&file.jobs)).transpose()?,
            lower,
            upper,
            optimal: best.is_optimal(),
            packing: Lists { best: &best, unit: file.unit, names: names.as_deref() },
            names: names.as_deref(),
        };
        output.result(&report, &report)?;
        if self.packing {
            output.text(&report.packing)?;
        }
        if !best.is_optimal() {
            let flag =
                if self.nodes.is_some() && !budget.interrupted() { "--nodes" } else { "--time" };
            note(format_args!("note: stopped before the bounds met; raise {flag} to narrow them"));
        }
        Ok(Status::Done)
    }
}

#[derive(Serialize)]
struct Report<'a> {
    machines: usize,
    jobs: u64,
    #[serde(skip)]
    model: &'a Model,
    #[serde(rename = "model", skip_serializing_if = "Option::is_none")]
    model_json: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assignment: Option<Vec<usize>>,
    lower: Box<RawValue>,
    upper: Box<RawValue>,
    optimal: bool,
    packing: Lists<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<&'a [Vec<&'a str>]>,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { machines, jobs, lower, upper, .. } = self;
        write!(f, "{}: ", self.model.label(&format!("n = {jobs}, m = {machines}")))?;
        match self.optimal {
            true => write!(f, "OPT = {upper}, proved"),
            false => write!(f, "OPT is between {lower} and {upper}"),
        }
    }
}

/// The packing in the file's own unit.
struct Lists<'a> {
    best: &'a Optimum,
    unit: Unit,
    names: Option<&'a [Vec<&'a str>]>,
}

impl Serialize for Lists<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let packing = self.best.packing();
        if self.unit.decimal_places() == 0 {
            return packing.serialize(serializer);
        }
        let pair = |run: &Run| (number(self.unit, run.size), run.count);
        let list = |runs: &Vec<Run>| runs.iter().map(pair).collect::<Vec<_>>();
        serializer.collect_seq(packing.machines().iter().map(list))
    }
}

impl fmt::Display for Lists<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (machine, runs) in self.best.packing().machines().iter().enumerate() {
            let load = self.unit.text(runs.iter().map(|run| run.size * run.count).sum());
            write!(f, "{}machine {machine}, load {load}:", if machine > 0 { "\n" } else { "" })?;
            for run in runs {
                write!(f, " {}", self.unit.text(run.size))?;
                if run.count > 1 {
                    write!(f, "x{}", run.count)?;
                }
            }
            let sizes = runs.iter().flat_map(|run| (0..run.count).map(|_| run.size));
            for (name, size) in self.names.iter().flat_map(|names| &names[machine]).zip(sizes) {
                // A name must not forge a line, or drive the terminal.
                let safe = |c: char| {
                    if c.is_control() { c.escape_default().collect() } else { String::from(c) }
                };
                write!(
                    f,
                    "\n  {}\t{}",
                    self.unit.text(size),
                    String::from_iter(name.chars().map(safe))
                )?;
            }
        }
        Ok(())
    }
}
