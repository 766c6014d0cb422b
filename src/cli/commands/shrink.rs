use crate::Unit;
use crate::cli::flags::{Claim, LAST_CALL, Limits, out_of_time, parse_seconds};
use crate::cli::model::ModelFlags;
use crate::cli::output::warn;
use crate::cli::output::{Output, Status};
use crate::cli::present::{self, FindingJson};
use crate::cli::progress::placing;
use crate::cli::question::QuestionFlags;
use crate::cli::signals::until_ctrl_c;
use crate::cli::{statistical, terminal};
use crate::files::{check_distinct, check_writable};
use crate::{
    Algorithm, Budget, Document, Error, Finding, Fraction, Result, SavedEstimate, Search, Witness,
};
use std::path::PathBuf;
use std::time::Duration;

/// Make a saved result simpler: fewer jobs and smaller numbers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt shrink corpus/kpt-1.945-m10.json --keep 1.86 --out small.json
  ratiohunt shrink found.json --alg 'exec:python3 mine.py' --out small.json")]
pub(crate) struct Args {
    /// The witness or estimate
    file: PathBuf,
    /// Write the simpler one to this file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Let the ratio fall as far as this, for simpler jobs [default: the file's own ratio, or for a
    /// randomized scheduler its confidence bound]
    #[arg(long, value_name = "RATIO")]
    keep: Option<Fraction>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECS", value_parser = parse_seconds, default_value = "10")]
    time: Duration,
    /// Stop after this many evaluations instead, which fixes the result
    #[arg(long, value_name = "N", conflicts_with = "time")]
    evals: Option<u64>,
    /// The scheduler that the file is about; needed if that is your program
    #[arg(long, value_name = "SPEC")]
    alg: Option<Algorithm>,
    /// For an estimate: the seed of the runs; a random one by default
    #[arg(long, value_name = "S", default_value_t = rand::random::<u32>().into(), hide_default_value = true)]
    seed: u64,
    /// For an estimate: measure the result on this many fresh runs [default: 10000, if there is time]
    #[arg(long, value_name = "N", value_parser = statistical::trials_parser())]
    trials: Option<u64>,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    model: ModelFlags,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        match Document::read(&self.file)? {
            Document::Estimate(saved) => self.estimate(&saved, output),
            Document::Witness(witness) => self.witness(witness, output),
            // This fails, and says what to do with such a file.
            _ => self.witness(Witness::read(&self.file)?, output),
        }
    }

    fn algorithm(&self, name: &str, machines: usize) -> Result<Algorithm> {
        let own =
            || Algorithm::named(name, &[]).map_err(|error| Error::input(&self.file, None, error));
        let algorithm =
            self.alg.clone().map_or_else(own, Ok)?.accepting(self.limits.on(machines))?;
        let algorithm = self.question.put_to(algorithm)?;
        // Without flags, the file's own model is taken. With them, it must be the same.
        let model = self.model.model(Unit::default())?;
        if model.is_plain() { Ok(algorithm) } else { algorithm.under(model) }
    }

    fn estimate(&self, saved: &SavedEstimate, output: Output) -> Result<Status> {
        let (machines, algorithm) =
            (saved.machines(), self.algorithm(saved.algorithm(), saved.machines())?);
        check_distinct(&self.out, &self.file)?;
        check_writable(&self.out)?;
        let search = Search::new(algorithm, machines).seed(self.seed).until(until_ctrl_c());
        let search = self.claim.claim.into_iter().fold(search, Search::claim);
        let search = self.trials.into_iter().fold(search, Search::trials);
        let search = match self.evals {
            Some(evals) => search.evals(evals),
            None => search.time(self.time),
        };
        let small = search.shrink_estimate(saved, self.keep).map_err(out_of_time)?;
        let runs =
            ["--seed".into(), self.seed.to_string(), "--trials".into(), small.trials().to_string()];
        let small = small.made_by(Some(&[self.command(self.keep, machines), runs.into()].concat()));
        let outcome = small.saved().write(&self.out);
        let (jobs, ratio) = (saved.jobs().count(), saved.ratio().rounded_down());
        let lines = [
            ("before", format!("{jobs} jobs, mean ratio {ratio}")),
            ("seed", self.seed.to_string()),
        ];
        let mut json = statistical::json(&small, Unit::default());
        (json["jobs_before"], json["seed"]) = (jobs.into(), self.seed.into());
        let out = outcome.is_ok().then_some(self.out.as_path());
        output.result(statistical::text(&small, Unit::default(), &lines, out), &json)?;
        outcome.map(|()| Status::from(&small))
    }

    fn witness(&self, witness: Witness, output: Output) -> Result<Status> {
        if self.trials.is_some() {
            return Err(Error::input(
                &self.file,
                None,
                "it is a witness, and --trials is for an estimate",
            ));
        }
        let budget = self.evals.map_or_else(|| Budget::time(self.time), Budget::steps);
        let machines = witness.machines();
        let algorithm = self.algorithm(witness.algorithm(), machines)?;
        let keep = self.keep.unwrap_or(witness.ratio());
        // In place, it loses nothing unless the ratio may fall.
        if keep < witness.ratio() {
            check_distinct(&self.out, &self.file)?;
        }
        check_writable(&self.out)?;
        let budget = budget.and(&until_ctrl_c());
        let (jobs, ratio) = (witness.jobs().count(), witness.ratio().rounded_down());
        let limited = |stop| algorithm.clone().until(stop);
        let last_call = budget.clone().with_grace(LAST_CALL);
        let name = self.file.display().to_string();
        let checked =
            placing(&name, jobs, last_call.clone(), |stop| witness.verify(&limited(stop)));
        let checked = checked.map_err(out_of_time)?;
        let small = checked.shrunk(&algorithm, keep, &budget)?;
        // It is checked already. Time permitting, the rule's definition confirms what is new.
        let is_new = small.jobs() != checked.jobs();
        let small = match is_new.then(|| Witness::from(small.clone()).verify(&limited(last_call))) {
            None | Some(Err(Error::Interrupted)) => small,
            Some(confirmed) => confirmed?,
        };
        let small =
            small.made_by(Some(&self.command(Some(keep), machines))).with_claim(self.claim.claim);
        let found = Finding::new(small, self.claim.claim);
        warn(found.caveats());
        let mut lines = vec![("before", format!("{jobs} jobs, ratio {ratio}"))];
        if let (None, Ok(Some(claim))) = (self.claim.claim, found.witness().claim()) {
            let still = Finding::new(found.checked().clone(), Some(claim)).margin();
            lines.push(("claim", format!("kept for `replay` to test; the ratio is {still}")));
        }
        let (saved, outcome) = present::save(&found, Some(&self.out));
        lines.extend(saved);
        let json = FindingJson::new(&found, Unit::default()).with("jobs_before", jobs);
        output.result(present::text(&found, Unit::default(), &lines), &json)?;
        terminal::draw(output, &found, &algorithm, Unit::default())?;
        outcome.map(|()| Status::from(&found))
    }

    /// It names the file without its folder, which would tell others nothing.
    fn command(&self, keep: Option<Fraction>, machines: usize) -> Vec<String> {
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let file = if name.starts_with('-') { format!("./{name}") } else { name.into_owned() };
        let mut words = vec!["ratiohunt".into(), "shrink".into(), file];
        let flags = [
            ("--alg", self.alg.as_ref().map(Algorithm::to_string)),
            ("--keep", keep.map(|keep| keep.to_string())),
            ("--evals", self.evals.map(|evals| evals.to_string())),
            ("--time", self.evals.is_none().then(|| self.time.as_secs_f64().to_string())),
            ("--claim", self.claim.claim.map(|claim| claim.to_string())),
            ("--out", Some("small.json".into())),
        ];
        words.extend(
            flags.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
        );
        words.extend(self.question.words().into_iter().chain(self.limits.on(machines).flags()));
        words
    }
}
