use crate::Unit;
use crate::cli::flags::{self, ALGORITHM_HELP, Claim, parse_seconds};
use crate::cli::input::InputArgs;
use crate::cli::output::note;
use crate::cli::output::{Output, Status};
use crate::cli::present::{self, FindingJson};
use crate::cli::statistical::{self, Random};
use crate::cli::table::Table;
use crate::cli::trace::{Step, first_difference, trace};
use crate::{
    Adversary, Algorithm, Error, Estimate, Finding, JobFile, Result, Rule, Witness, evaluate,
};
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

/// Run algorithms on given jobs or against an adversary, and compare them with OPT
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo 1,1,1,1,2,2,2,2,4 | ratiohunt eval - -m 4 --trace
  ratiohunt eval jobs.csv --column seconds -m 16 --alg list --alg albers --alg kpt:1.945
  ratiohunt eval log.swf.gz -m 128 --out witness.json
  ratiohunt eval corpus/adversaries/m8.json --alg 'exec:python3 mine.py'")]
pub(crate) struct Args {
    #[arg(long, value_name = "SPEC", help = format!(
        "{ALGORITHM_HELP}. Repeat it to compare [default: a witness's own, or {}]", Rule::default()
    ))]
    alg: Vec<Algorithm>,
    /// Look for OPT for at most this many seconds
    #[arg(long, value_name = "SECS", value_parser = parse_seconds, default_value = "10")]
    time: Duration,
    /// Show where each job went and why, and the first job on which the algorithms part
    #[arg(long, conflicts_with = "random")]
    trace: bool,
    /// Write a witness, for the algorithm that does worst, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    random: Random,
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
    pub(super) fn run(self, output: Output) -> Result<Status> {
        self.out.as_deref().map(crate::files::check_writable).transpose()?;
        let (mut file, machines) = self.input.load()?;
        if self.random.random {
            return self.estimate(file, machines, output);
        }
        let unit = file.unit;
        let algorithms = if self.alg.is_empty() {
            vec![default_algorithm(file.algorithm.as_deref())]
        } else {
            self.alg
        };
        algorithms.iter().try_for_each(|algorithm| algorithm.check_machines(machines))?;
        // Against an adversary, each algorithm gets jobs of its own.
        let files = match file.adversary.take() {
            Some(adversary) => play(adversary, &algorithms, machines)?,
            None => vec![file],
        };
        let (sharing, time) = (algorithms.len() / files.len(), self.time / files.len() as u32);
        let jobs = files.iter().map(|file| &file.jobs).min_by_key(|jobs| jobs.count());
        let jobs = jobs.expect("there is at least one algorithm");
        let compares = self.trace && algorithms.len() > 1;
        let parting = if compares { first_difference(&algorithms, machines, jobs)? } else { None };
        let mut traces = Vec::new();
        for (at, algorithm) in algorithms.iter().enumerate() {
            let (jobs, mut steps) = (&files[at / sharing].jobs, Vec::new());
            if self.trace {
                output.text(format_args!("{algorithm}:"))?;
                trace(algorithm, machines, (jobs, unit), parting, |step| {
                    output.text(&step).map(|()| steps.extend(output.json.then_some(step)))
                })?;
            }
            traces.push(steps);
        }
        match parting {
            Some(job) => output.text(format_args!("the algorithms first part on job {job}"))?,
            None if compares => output.text("the algorithms never part on these jobs")?,
            None => {}
        }

        let solve = |file: &JobFile| {
            crate::optimum(&file.jobs, machines, &flags::until_ctrl_c().with_time(time))
        };
        let solved = files.iter().map(solve).collect::<Result<Vec<_>>>()?;
        flags::quit_on_ctrl_c();
        let inputs =
            files.into_iter().zip(solved).flat_map(|case| std::iter::repeat_n(case, sharing));
        let inputs = algorithms.iter().zip(inputs);
        let findings: Vec<Finding> = inputs
            .map(|(algorithm, (file, solved))| evaluate(algorithm, file, solved, self.claim.claim))
            .collect::<Result<_>>()?;
        if findings.iter().any(|found| found.opt_lower() < found.opt_upper()) {
            note("note: OPT is not proved; --time gives the solver longer");
        }

        let worst =
            findings.iter().max_by_key(|found| (found.is_violation(), found.witness().ratio()));
        let worst = worst.expect("there is at least one algorithm");
        let saved = present::save(worst, self.out.as_deref())?;
        let json = |found, trace, results| EvalJson {
            finding: FindingJson::new(found, unit),
            trace,
            results,
        };
        let mut results: Vec<_> =
            findings.iter().zip(traces).map(|(f, trace)| json(f, trace, vec![])).collect();
        match findings.len() {
            1 => output.result(present::text(worst, unit, &saved), &results.remove(0))?,
            _ => output.result(comparison(&findings, unit), &json(worst, vec![], results))?,
        }
        Ok(Status::from(worst))
    }

    fn estimate(&self, file: JobFile, machines: usize, output: Output) -> Result<Status> {
        let ([algorithm], None) = (&self.alg[..], &file.adversary) else {
            return Err(Error::Invalid("--random takes one --alg, and jobs that are fixed".into()));
        };
        let solved =
            crate::optimum(&file.jobs, machines, &flags::until_ctrl_c().with_time(self.time))?;
        flags::quit_on_ctrl_c();
        let (algorithm, trials) =
            (algorithm.clone().random(), self.random.trials.unwrap_or(Estimate::USUAL_TRIALS));
        let estimate =
            Estimate::measure(&algorithm, machines, file.jobs, solved.into_packing(), trials, 0)?;
        let estimate = estimate.with_claim(self.claim.claim);
        self.out.as_ref().map(|path| estimate.saved().write(path)).transpose()?;
        let text = statistical::text(&estimate, file.unit, &[], self.out.as_deref());
        output.result(text, &statistical::json(&estimate, file.unit))?;
        Ok(Status::from(&estimate))
    }
}

/// For each algorithm, the prefix on which it does worst.
fn play(adversary: Adversary, algorithms: &[Algorithm], machines: usize) -> Result<Vec<JobFile>> {
    if adversary.machines() != machines {
        let cause = format!("the adversary plays on {} machines only", adversary.machines());
        return Err(Error::Invalid(cause));
    }
    let adversary = adversary.verify()?;
    let (ratio, jobs) = (adversary.ratio().rounded_down(), adversary.jobs().count());
    note(format_args!(
        "note: this adversary forces {ratio}; it stops at the worst of its {jobs} prefixes"
    ));
    algorithms
        .iter()
        .map(|algorithm| Ok(Witness::from(adversary.play(algorithm)?).into()))
        .collect()
}

fn default_algorithm(named: Option<&str>) -> Algorithm {
    let default = Algorithm::default();
    named.map_or(Ok(default.clone()), |name| Algorithm::named(name, &[])).unwrap_or_else(|_| {
        note(format_args!(
            "note: the file's algorithm is not built in, so this runs {default}; --alg names another"
        ));
        default
    })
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
    let line = |found: &Finding| {
        let (witness, opt) = (found.witness(), present::opt_text(found, unit));
        format!(
            "{} jobs on {} machines; OPT is {opt}\n",
            witness.jobs().count(),
            witness.machines()
        )
    };
    let named = |found: &Finding| format!("{}: {}", found.witness().algorithm(), line(found));
    let heading = match findings.iter().all(|found| line(found) == line(&findings[0])) {
        true => line(&findings[0]),
        false => findings.iter().map(named).collect(),
    };
    format!("{heading}{table}")
}
