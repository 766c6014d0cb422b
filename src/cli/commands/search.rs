use crate::cli::flags::{self, ALGORITHM_HELP, Claim, Limits, parse_machines, parse_seconds};
use crate::cli::model::{ModelFlags, no_machines};
use crate::cli::output::{Output, Status, note, warn};
use crate::cli::present::{self, FindingJson, several};
use crate::cli::progress::with_bar;
use crate::cli::question::QuestionFlags;
use crate::cli::signals::until_ctrl_c;
use crate::cli::statistical::{self, Random};
use crate::cli::terminal;
use crate::files::reverse_of;
use crate::{
    Algorithm, Error, Estimated, FailingJobs, Result, Search, SearchOutcome, Sent, Stopped, Unit,
};
use std::path::PathBuf;
use std::time::Duration;

const DEFAULT_TIME: Duration = Duration::from_secs(10);
const PAPER: &str =
    "for large m, ALG_α is no better than 1.9378, and at α = 1.945 no worse than 1.945";

/// Find the jobs on which a scheduler does worst
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt search -m 4 --alg lpt --claim 1.2 --out found.json
  ratiohunt search -m 300
  ratiohunt search -m 32 --alg albers --seed 1 --evals 500000 --corpus corpus
  ratiohunt search -m 100 --alg 'exec:python3 mine.py' --claim 1.945 --time 60
  ratiohunt search -m 8 --alg exec:./balancer --fixed-machines --max-size 3600
  ratiohunt search -m 8 --alg exec:./balancer --random --claim 2
  ratiohunt search -m 4 --alg 'batch:python3 splitter.py'
  ratiohunt search -m 4 --alg 'batch:python3 new.py' --against 'batch:python3 old.py' --claim 1")]
pub(crate) struct Args {
    #[arg(long, value_name = "SPEC", default_value_t, help = ALGORITHM_HELP)]
    alg: Algorithm,
    /// Save the worst jobs found in this file, for `replay`, `eval` and `report`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Try only your scheduler. Otherwise a built-in rule that acts like it is searched too, and its
    /// worst cases are tried on yours
    #[arg(long)]
    no_stand_in: bool,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    flags: SearchFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    random: Random,
}

#[derive(clap::Args)]
pub(super) struct SearchFlags {
    /// The number of machines; required, unless speeds are listed
    #[arg(short, long, value_name = "M", value_parser = parse_machines)]
    machines: Option<usize>,
    /// The seed of the search's random choices [default: a new one, which is printed]
    #[arg(long, value_name = "S", default_value_t = rand::random::<u32>().into(), hide_default_value = true)]
    pub seed: u64,
    /// Search for this many seconds [default: 10, and 2 for each alpha of a sweep]
    #[arg(long, value_name = "SECS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Try this many candidates, however long that takes. The same seed then gives the same result
    #[arg(long, value_name = "N", conflicts_with = "time", value_parser = clap::value_parser!(u64).range(1..))]
    evals: Option<u64>,
    /// The number of threads; all cores by default
    #[arg(long, value_name = "T", value_parser = flags::parse_threads)]
    threads: Option<usize>,
    /// Start from nothing, and not from any bad sequence that is already known
    #[arg(long)]
    cold: bool,
    /// Start from the best result saved in this folder, and save better ones and violations there
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    limits: Limits,
}

impl SearchFlags {
    pub fn machines(&self) -> Result<usize> {
        self.machines.ok_or_else(no_machines)
    }

    pub fn search(
        &self,
        algorithm: Algorithm,
        default_time: Duration,
        adjust: impl FnOnce(Search) -> Search,
    ) -> Result<SearchOutcome> {
        let searched = self.watched(algorithm, default_time, |search, show| {
            adjust(search).run_watched(|now| show(now.best.ratio().rounded_down(), now.evaluations))
        });
        searched.inspect(|searched| {
            searched.notes.iter().for_each(note);
            warn(searched.finding.caveats());
        })
    }

    /// Gives `run` the search, and a way to show a ratio and a count of evaluations on a progress
    /// bar, if standard error is a terminal.
    fn watched<T>(
        &self,
        algorithm: Algorithm,
        default_time: Duration,
        run: impl FnOnce(Search, &dyn Fn(String, u64)) -> Result<T>,
    ) -> Result<T> {
        let (name, time) = (algorithm.to_string(), self.time.unwrap_or(default_time));
        let algorithm = algorithm.accepting(self.limits.on(self.machines()?))?;
        let mut search = Search::new(algorithm, self.machines()?)
            .seed(self.seed)
            .threads(self.threads.unwrap_or_else(crate::cli::flags::all_cores))
            .cold(self.cold)
            .until(until_ctrl_c());
        search = match self.evals {
            Some(evals) => search.evals(evals),
            None => search.time(time),
        };
        search = self.claim.claim.into_iter().fold(search, Search::claim);
        search = self.corpus.iter().fold(search, Search::corpus);
        with_bar(self.evals, time, |show| {
            run(search, &|ratio, done| {
                show(format!("ratio {ratio} after {} of {name}", several(done, "evaluation")), done)
            })
        })
    }
}

impl Args {
    pub(super) fn run(mut self, output: Output) -> Result<Status> {
        self.alg = self.question.put_to(self.alg.under(self.model.model(Unit::default())?)?)?;
        self.flags.machines =
            Some(self.model.machines(self.flags.machines)?.ok_or_else(no_machines)?);
        let outcome = if self.random.random { self.estimate(output) } else { self.search(output) };
        match outcome.inspect_err(|_| note(format_args!("the seed was {}", self.flags.seed))) {
            Err(Error::Failure(failure)) => self.show(&failure, output),
            outcome => outcome,
        }
    }

    /// A crash or a wrong answer is a result too, though its status is that of an error.
    fn show(&self, failure: &FailingJobs, output: Output) -> Result<Status> {
        let out = self.out.as_deref().filter(|_| failure.is_in_out);
        let algorithm = self.alg.clone().accepting(self.flags.limits.on(failure.machines))?;
        let command = failure.command(&algorithm, out);
        let rival = if let Error::Rival { name, .. } = &failure.cause { Some(name) } else { None };
        let at_fault = rival.map_or(algorithm.to_string(), |name| format!("the rival {name}"));
        let mut lines = vec![
            ("algorithm", format!("{at_fault} on {}", several(failure.machines as u64, "machine"))),
            ("fails on", present::jobs_text(&failure.jobs)),
        ];
        lines.extend(failure.speeds.as_ref().map(|speeds| ("speeds", format!("{speeds:?}"))));
        lines.push(("repeat", command.clone()));
        note(format_args!("error: {failure}"));
        note(present::labelled(&lines));
        failure.notes.iter().for_each(|text| note(format_args!("note: {text}")));
        let json = serde_json::json!({
            "algorithm": algorithm.name(),
            "machines": failure.machines,
            "error": failure.to_string(),
            "failing_jobs": present::jobs_json(&failure.jobs),
            "is_rivals_fault": rival.is_some(),
            "speeds": failure.speeds,
            "command": command,
            "seed": self.flags.seed,
            "is_in_out": failure.is_in_out,
        });
        output.json.then(|| output.result("", &json)).transpose()?;
        Ok(Status::BadInput)
    }

    fn adjust(&self, search: Search) -> Search {
        let search = self.random.trials.into_iter().fold(search, Search::trials);
        let search = search.stand_in(!self.no_stand_in).report_failures().outlive_failed_save();
        self.out.iter().fold(search, Search::out)
    }

    fn effort(&self, evaluations: u64, why: &str) -> String {
        format!("seed {}, {}; {why}", self.flags.seed, several(evaluations, "evaluation"))
    }

    /// Why it stopped, for JSON, and the lines that say how it went.
    fn account(
        &self,
        (stopped, evaluations, sent): (Stopped, u64, Sent),
        stand_in: Option<&Algorithm>,
    ) -> (&'static str, Vec<(&'static str, String)>) {
        let (stopped, why) = match stopped {
            Stopped::Violation if self.random.random => {
                ("violation", "stopped at what looked like a violation, and shrank it")
            }
            Stopped::Violation => ("violation", "stopped at a violation, and shrank it"),
            Stopped::Bound => ("bound", "stopped: it met the proved bound, to within 0.000001"),
            Stopped::Interrupt => ("interrupt", "interrupted"),
            Stopped::Budget => ("budget", "the budget ran out; --time or --evals raises it"),
        };
        let search = ("search", self.effort(evaluations, why));
        let Sent { runs, skipped, tried, .. } = sent;
        let tried = (stopped != "violation").then(|| ("tried", tried.to_string()));
        let skipped = if skipped > 0 { format!(", and skipped {skipped}") } else { String::new() };
        let lists = (self.alg.is_offline() || !skipped.is_empty())
            .then(|| ("lists", format!("the scheduler was sent {runs}{skipped}; the longest that it answered had {} jobs", sent.longest_list)));
        let named = |rule| {
            format!(
                "it resembles {rule}, which was searched too; the scheduler itself was sent {runs} sequences; --no-stand-in forbids that"
            )
        };
        (
            stopped,
            [search]
                .into_iter()
                .chain(tried)
                .chain(lists)
                .chain(stand_in.map(|rule| ("stand-in", named(rule))))
                .collect(),
        )
    }

    /// The line that says why the result is in no file, if it is in none.
    fn unsaved(&self, label: &'static str, is_in_out: bool) -> Option<(&'static str, String)> {
        let why = match (&self.out, &self.flags.corpus) {
            (Some(path), _) if !is_in_out => {
                format!("not in {}, which holds a higher ratio", path.display())
            }
            (None, None) => "not saved; --out FILE or --corpus DIR saves it".into(),
            _ => return None,
        };
        Some((label, why))
    }

    fn search(&self, output: Output) -> Result<Status> {
        let searched = self.flags.search(self.alg.clone(), DEFAULT_TIME, |it| self.adjust(it))?;
        let SearchOutcome { finding, evaluations, sent, stopped, stand_in, .. } = &searched;
        let (stopped, mut lines) = self.account((*stopped, *evaluations, *sent), stand_in.as_ref());
        lines.splice(
            0..0,
            (self.alg.name().starts_with("kpt:") && finding.witness().schedules().is_none())
                .then(|| ("paper", PAPER.to_owned())),
        );
        if finding.witness().ratio().denominator() == 0 && !finding.is_violation() {
            lines[0].1 = self.effort(*evaluations, "stopped: no ratio is higher");
        }
        lines.extend(present::trend(&searched).map(|trend| ("trend", trend.to_owned())));
        let out = self.out.as_deref().filter(|_| searched.is_in_out);
        lines.extend(out.map(|path| present::saved_line(finding, path)));
        let reverse = self
            .out
            .as_deref()
            .and_then(reverse_of)
            .filter(|path| finding.reverse().is_some() && path.exists());
        lines.extend(
            reverse.map(|path| {
                ("saved", format!("the worst reverse so far is in {}", path.display()))
            }),
        );
        lines.extend(
            self.unsaved("witness", searched.is_in_out).filter(|_| searched.save_error.is_none()),
        );
        let json = FindingJson::of_search(&searched).with("seed", self.flags.seed);
        let json = json.with("is_in_out", searched.is_in_out);
        output.result(present::search_text(&searched, &lines), &json.with("stopped", stopped))?;
        let algorithm = self.alg.clone().accepting(self.flags.limits.on(self.flags.machines()?))?;
        terminal::draw_search(output, finding, &algorithm)?;
        Ok(unless_unsaved(Status::from(finding), searched.save_error.as_deref()))
    }

    fn estimate(&self, output: Output) -> Result<Status> {
        let Estimated {
            estimate,
            evaluations,
            sent,
            stand_in,
            stopped,
            is_in_out,
            notes,
            save_error,
            ..
        } = self.flags.watched(self.alg.clone(), DEFAULT_TIME, |search, show| {
            self.adjust(search)
                .estimate_watched(|mean, runs| show(format!("about {mean:.3}"), runs))
        })?;
        notes.iter().for_each(note);
        warn(estimate.caveats());
        let (stopped, mut lines) = self.account((stopped, evaluations, sent), stand_in.as_ref());
        lines.extend(self.unsaved("estimate", is_in_out).filter(|_| save_error.is_none()));
        let mut json = statistical::json(&estimate, Unit::default());
        (json["seed"], json["evaluations"]) = (self.flags.seed.into(), evaluations.into());
        (json["stopped"], json["stand_in"]) =
            (stopped.into(), stand_in.as_ref().map(Algorithm::name).into());
        (json["is_in_out"], json["scheduler_runs"]) = (is_in_out.into(), sent.runs.into());
        (json["skipped"], json["longest_list"]) = (sent.skipped.into(), sent.longest_list.into());
        json["tried"] = serde_json::json!(sent.tried);
        let out = self.out.as_deref().filter(|_| is_in_out);
        output.result(statistical::text(&estimate, Unit::default(), &lines, out), &json)?;
        Ok(unless_unsaved(Status::from(&estimate), save_error.as_deref()))
    }
}

fn unless_unsaved(status: Status, save_error: Option<&Error>) -> Status {
    save_error
        .inspect(|error| note(format_args!("error: {error}")))
        .map_or(status, |_| Status::BadInput)
}
