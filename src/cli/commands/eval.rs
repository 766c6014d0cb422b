use crate::cli::flags::{ALGORITHM_HELP, Claim, LAST_CALL, Limits, out_of_time, parse_seconds};
use crate::cli::input::InputArgs;
use crate::cli::output::{Output, Status, note, warn};
use crate::cli::present::{self, FindingJson};
use crate::cli::progress::placing;
use crate::cli::question::QuestionFlags;
use crate::cli::signals::{quit_on_ctrl_c, until_ctrl_c};
use crate::cli::statistical::{self, Random};
use crate::cli::table::Table;
use crate::cli::terminal;
use crate::cli::trace::{Trace, first_difference};
use crate::cli::values::Values;
use crate::files::{check_distinct, check_writable};
use crate::{Adversary, Algorithm, Budget, Error, Estimate, Finding, JobFile, Jobs, Result, Rule};
use crate::{
    Measure, Model, ReadOptions, Unit, Verdict, Witness, evaluate_all, evaluate_randomized,
};
use serde::Serialize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// Run schedulers on the jobs in a file, and compare them with the best schedule
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo 1,1,1,1,2,2,2,2,4 | ratiohunt eval - -m 4 --trace
  ratiohunt eval jobs.csv --column seconds -m 16 --alg list --alg albers --alg kpt:1.945
  ratiohunt eval log.swf.gz -m 128 --out witness.json
  ratiohunt eval corpus/adversaries/m8.json --alg 'exec:python3 mine.py'
  ratiohunt eval times.csv -m 8 --alg 'batch:python3 new.py' --against lpt")]
pub(crate) struct Args {
    #[arg(long, value_name = "SPEC", help = format!(
        "{ALGORITHM_HELP}. Repeat it to compare [default: a witness's own, or {}]", Rule::default()
    ))]
    alg: Vec<Algorithm>,
    /// Run the algorithms and look for OPT for at most this many seconds [default: 10 for OPT, and
    /// no limit for the algorithms]
    #[arg(long, value_name = "SECS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Show where each job went and why, and the first job on which several --alg differ
    #[arg(long, conflicts_with = "random")]
    trace: bool,
    /// Write a witness, for the algorithm that does worst, to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The scheduler counts in this unit: with 0.001, a job of 10.1 is sent as 10100 [default: the
    /// power of ten that makes every size whole]
    #[arg(long, value_name = "U")]
    unit: Option<Unit>,
    /// End with status 2 if too little is known of OPT to tell whether the claim holds, or there is
    /// no claim. Use it in tests
    #[arg(long)]
    must_decide: bool,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    random: Random,
}

#[derive(Serialize)]
struct EvalJson<'a> {
    #[serde(flatten)]
    finding: FindingJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace<'a>>,
    /// With several algorithms: each one's result, beside the worst one's at the top level.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    results: Vec<Self>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        if let Some(out) = &self.out {
            check_distinct(out, &self.input.file).and_then(|()| check_writable(out))?;
        }
        let options =
            ReadOptions { keep_zeros: self.limits.min_size == Some(0), ..Default::default() };
        let (file, machines, model) = self.input.load(options, self.unit)?;
        match self.random.random {
            true => self.estimate(file, machines, model, output),
            false => self.compare(file, machines, &model, output),
        }
        .map_err(out_of_time)
    }

    /// The end of `--time`, counted from now, less what has been spent.
    fn deadline(&self, spent: Duration) -> Budget {
        self.time.map_or(Budget::unlimited(), |time| Budget::time(time.saturating_sub(spent)))
    }

    fn compare(
        &self,
        mut file: JobFile,
        machines: usize,
        model: &Model,
        output: Output,
    ) -> Result<Status> {
        let (start, unit) = (Instant::now(), file.unit);
        let algorithms = match &self.alg[..] {
            [] => &[default_algorithm(file.algorithm.as_deref())],
            given => given,
        };
        let mut question = self.question.clone();
        if let (Some(name), [], None) = (&file.against, &self.alg[..], &question.against) {
            let unknown = |_| {
                Error::input(
                    &self.input.file,
                    None,
                    format!("its rival {name:?} is not built in; pass it with --against"),
                )
            };
            question.against = Some(Algorithm::named(name, &[]).map_err(unknown)?);
        } else if question.against.is_some() && file.adversary.is_some() {
            return Err(Error::Invalid(
                "--against needs jobs that are fixed, and an adversary's are not".into(),
            ));
        }
        let under_model = |algorithm: &Algorithm| {
            question.put_to(
                algorithm.clone().under(model.clone())?.accepting(self.limits.on(machines))?,
            )
        };
        let algorithms = &algorithms.iter().map(under_model).collect::<Result<Vec<_>>>()?;
        if self.trace && matches!(model.measure, Measure::Bins { .. }) {
            return Err(Error::Invalid(
                "--trace needs a fixed number of machines, and bins have none".into(),
            ));
        }
        algorithms.iter().try_for_each(|algorithm| algorithm.check_machines(machines))?;
        // Against an adversary, each algorithm gets jobs of its own.
        let files = match file.adversary.take() {
            Some(adversary) => {
                play(adversary, &limited(algorithms, self.deadline(start.elapsed())), machines)?
            }
            None => vec![file],
        };
        let (sharing, spent) = (algorithms.len() / files.len(), start.elapsed());
        let jobs = files.iter().map(|file| &file.jobs).min_by_key(|jobs| jobs.count());
        let jobs = jobs.expect("there is at least one algorithm");
        let has_claim = self.claim.claim.is_some() || files[0].algorithm.is_some();
        let needs_result = self.out.is_some() || self.must_decide || has_claim;
        let compares = self.trace && algorithms.len() > 1;
        let parting = if compares { first_difference(algorithms, machines, jobs)? } else { None };
        for (at, algorithm) in algorithms.iter().enumerate().filter(|_| self.trace && !output.json)
        {
            let trace =
                Trace { algorithm, machines, jobs: &files[at / sharing].jobs, unit, parting };
            if !trace.print()? && !needs_result {
                return Ok(Status::Done);
            }
        }
        match parting {
            Some(job) => output.text(format_args!("the algorithms first part on job {job}"))?,
            None if compares => output.text("the algorithms never part on these jobs")?,
            None => {}
        }

        let findings = self.findings(algorithms, files, machines, self.deadline(spent))?;
        if question.against.is_none()
            && findings
                .iter()
                .any(|found| found.best_possible() != Some(found.checked().reference_value()))
        {
            note("note: OPT is not proved; --time gives the solver longer");
        }
        let mut caveats = Vec::from_iter(findings.iter().flat_map(Finding::caveats));
        caveats.dedup();
        warn(caveats);
        let worst =
            findings.iter().max_by_key(|found| (found.is_violation(), found.witness().ratio()));
        let worst = worst.expect("there is at least one algorithm");
        let (saved, outcome) = present::save(worst, self.out.as_deref());
        quit_on_ctrl_c();
        let json = |found, trace, results| EvalJson {
            finding: FindingJson::new(found, unit),
            trace,
            results,
        };
        let results = findings.iter().zip(algorithms).map(|(found, algorithm)| {
            let trace = Trace { algorithm, machines, jobs: found.witness().jobs(), unit, parting };
            json(found, self.trace.then_some(trace), vec![])
        });
        let mut results: Vec<_> = results.collect();
        match findings.len() {
            1 => {
                output.result(present::text(worst, unit, &saved), &results.remove(0))?;
                terminal::draw(output, worst, &algorithms[0], unit)?;
            }
            _ => output.result(comparison(&findings, unit), &json(worst, None, results))?,
        }
        outcome?;
        if self.must_decide && !worst.is_violation() {
            for found in findings.iter().cloned() {
                check_testable(found.must_decide()?.verdict())?;
            }
        }
        Ok(Status::from(worst))
    }

    /// One for each algorithm. They share the files equally, in order.
    fn findings(
        &self,
        algorithms: &[Algorithm],
        files: Vec<JobFile>,
        machines: usize,
        deadline: Budget,
    ) -> Result<Vec<Finding>> {
        let (sharing, mut findings) = (algorithms.len() / files.len(), Vec::new());
        let share = self.time.unwrap_or(DEFAULT_TIME) / files.len() as u32;
        let stop = deadline.and(&until_ctrl_c());
        let solve = |jobs: &Jobs| {
            algorithms[0].model().optimum(jobs, machines, &stop.clone().with_time(share))
        };
        for (file, algorithms) in files.into_iter().zip(algorithms.chunks(sharing)) {
            findings.extend(placing("eval", file.jobs.count(), stop.clone(), |stop| {
                evaluate_all(&limited(algorithms, stop), file, machines, solve, self.claim.claim)
            })?);
        }
        Ok(findings)
    }

    fn estimate(
        &self,
        file: JobFile,
        machines: usize,
        model: Model,
        output: Output,
    ) -> Result<Status> {
        let ([algorithm], None) = (&self.alg[..], &file.adversary) else {
            return Err(Error::Invalid("--random takes one --alg, and jobs that are fixed".into()));
        };
        let stop = self.deadline(Duration::ZERO).and(&until_ctrl_c());
        // The runs come after the solver here, so they get half of the time.
        let for_opt = self.time.map_or(DEFAULT_TIME, |time| time / 2);
        let solved = model.optimum(&file.jobs, machines, &stop.clone().with_time(for_opt))?;
        let algorithm = self
            .question
            .put_to(algorithm.clone().under(model)?.accepting(self.limits.on(machines))?)?;
        let (algorithm, unit) = (algorithm.until(stop.with_grace(LAST_CALL)), file.unit);
        let trials = self.random.trials.unwrap_or(Estimate::USUAL_TRIALS);
        let estimate = evaluate_randomized(&algorithm, file, solved, self.claim.claim, trials, 0)?;
        warn(estimate.caveats());
        let saved = self.out.iter().try_for_each(|path| estimate.saved().write(path));
        let text =
            statistical::text(&estimate, unit, &[], self.out.as_deref().filter(|_| saved.is_ok()));
        output.result(text, &statistical::json(&estimate, unit))?;
        saved?;
        if self.must_decide {
            check_testable(estimate.clone().must_decide()?.verdict())?;
        }
        Ok(Status::from(&estimate))
    }
}

fn check_testable(verdict: Verdict) -> Result<()> {
    let cause = "nothing is claimed or proved, so there is nothing to decide; pass --claim";
    if verdict == Verdict::NoBound { Err(Error::Undecided(cause.into())) } else { Ok(()) }
}

fn limited(algorithms: &[Algorithm], stop: Budget) -> Vec<Algorithm> {
    let stop = stop.with_grace(LAST_CALL);
    algorithms.iter().map(|algorithm| algorithm.clone().until(stop.clone())).collect()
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
    let mut table = Table::new(&[
        "algorithm",
        if findings[0].witness().model().measure == Measure::Makespan {
            "makespan"
        } else {
            "value"
        },
        "ratio",
        "bound",
        "verdict",
    ]);
    for found in findings {
        let witness = found.witness();
        table.push([
            witness.algorithm().to_owned(),
            Values::of(&witness.model(), unit).text(found.checked().alg_value()),
            witness.ratio().rounded_down(),
            found.bound().map_or("none".into(), |bound| bound.ratio().rounded_up()),
            found.verdict().to_string(),
        ]);
    }
    let line = |found: &Finding| {
        let witness = found.checked();
        let reference = match witness.against() {
            Some(rival) => format!(
                "the rival {rival} has {}",
                Values::of(&witness.model(), unit).text(witness.reference_value())
            ),
            None => format!("OPT is {}", present::opt_text(found, unit)),
        };
        format!("{} jobs on {} machines; {reference}\n", witness.jobs().count(), witness.machines())
    };
    let named = |found: &Finding| format!("{}: {}", found.witness().algorithm(), line(found));
    let heading = match findings.iter().all(|found| line(found) == line(&findings[0])) {
        true => line(&findings[0]),
        false => findings.iter().map(named).collect(),
    };
    format!("{heading}{table}")
}
