use super::finding::{self, FindingJson};
use super::flags::{self, ALGORITHM_HELP, Claim, DEFAULT_ALGORITHM, parse_seconds};
use super::input::InputArgs;
use super::output::note;
use super::trace::{Step, trace};
use super::{Output, Status};
use crate::input::Unit;
use crate::table::Table;
use crate::{Algorithm, Bound, Finding, JobFile, Result, Rule, Witness};
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

/// Run algorithms on given jobs, and compare them with OPT
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo 1,1,1,1,2,2,2,2,4 | ratiohunt eval - -m 4 --trace
  ratiohunt eval jobs.csv --column seconds -m 16 --alg list --alg albers --alg kpt:1.945
  ratiohunt eval log.swf.gz -m 128 --out witness.json")]
pub(super) struct Args {
    #[arg(long, value_name = "SPEC", help = format!(
        "{ALGORITHM_HELP}. Repeat it to compare [default: a witness's own, or {DEFAULT_ALGORITHM}]"
    ))]
    alg: Vec<Algorithm>,
    /// Look for OPT for at most this many seconds
    #[arg(long, value_name = "SECS", value_parser = parse_seconds, default_value = "10")]
    time: Duration,
    /// Show where each job went, and why
    #[arg(long)]
    trace: bool,
    /// Write a witness, for the algorithm that does worst, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Serialize)]
struct EvalJson {
    #[serde(flatten)]
    finding: FindingJson,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trace: Vec<Step>,
    /// With several algorithms: each one's result, beside the worst one's at the top level.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    results: Vec<EvalJson>,
}

impl Args {
    pub fn run(self, output: Output) -> Result<Status> {
        self.out.as_deref().map(crate::files::check_writable).transpose()?;
        let (JobFile { jobs, unit, algorithm: named, packing, .. }, machines) =
            self.input.load()?;
        let algorithms =
            if self.alg.is_empty() { vec![default_algorithm(named)?] } else { self.alg };
        algorithms.iter().try_for_each(|algorithm| algorithm.check_machines(machines))?;
        let mut traces = Vec::new();
        for algorithm in &algorithms {
            let mut steps = Vec::new();
            if self.trace {
                output.text(format_args!("{algorithm}:"))?;
                trace(algorithm, machines, (&jobs, unit), |step| {
                    output.text(&step).map(|()| steps.extend(output.json.then_some(step)))
                })?;
            }
            traces.push(steps);
        }

        let solved = crate::optimum(&jobs, machines, &flags::until_ctrl_c().with_time(self.time))?;
        flags::quit_on_ctrl_c();
        let (lower, upper) = (solved.lower(), solved.upper());
        let lower_than_ours =
            |given: &crate::Packing| given.check(&jobs, machines).is_ok_and(|m| m < upper);
        let packing = packing.filter(lower_than_ours).unwrap_or_else(|| solved.into_packing());
        if packing.makespan() > lower {
            note("note: OPT is not proved; --time gives the solver longer");
        }
        let inputs = std::iter::repeat_n((jobs, packing), algorithms.len());
        let evaluate = |(algorithm, (jobs, packing))| {
            let witness = Witness::certify(algorithm, machines, jobs, packing)?;
            let witness = match unit.decimal_places() {
                0 => witness,
                places => witness.with_note("decimal_places", places),
            };
            let bound = Bound::to_test(self.claim.claim, algorithm, machines);
            Ok(Finding::with_lower_bound(witness, lower, bound))
        };
        let findings: Vec<Finding> =
            algorithms.iter().zip(inputs).map(evaluate).collect::<Result<_>>()?;

        let worst =
            findings.iter().max_by_key(|found| (found.is_violation(), found.witness().ratio()));
        let worst = worst.expect("there is at least one algorithm");
        let saved = finding::save(worst, self.out.as_deref())?;
        let json = |found, trace, results| EvalJson {
            finding: FindingJson::new(found, unit),
            trace,
            results,
        };
        let mut results: Vec<_> =
            findings.iter().zip(traces).map(|(f, trace)| json(f, trace, vec![])).collect();
        match findings.len() {
            1 => output.result(finding::text(worst, unit, &saved), &results.remove(0))?,
            _ => output.result(comparison(&findings, unit), &json(worst, vec![], results))?,
        }
        Ok(finding::status(worst))
    }
}

fn default_algorithm(named: Option<String>) -> Result<Algorithm> {
    match named.as_deref().map(str::parse::<Rule>) {
        Some(Ok(rule)) => return Ok(Algorithm::new(rule)),
        Some(Err(_)) => note(format_args!(
            "note: the file's algorithm is not built in, so this runs {DEFAULT_ALGORITHM}; --alg names another"
        )),
        None => {}
    }
    DEFAULT_ALGORITHM.parse()
}

fn comparison(findings: &[Finding], unit: Unit) -> String {
    let mut table = Table::new(&["algorithm", "makespan", "ratio", "bound", "verdict"]);
    for found in findings {
        let witness = found.witness();
        table.push([
            witness.algorithm().to_owned(),
            unit.text(witness.alg_makespan()),
            witness.ratio().rounded_down(),
            found.bound().map_or("none".into(), |bound| bound.ratio().rounded_up()),
            found.verdict().to_string(),
        ]);
    }
    let (witness, opt) = (findings[0].witness(), finding::opt_text(&findings[0], unit));
    format!(
        "{} jobs on {} machines; OPT is {opt}\n{table}",
        witness.jobs().count(),
        witness.machines()
    )
}
