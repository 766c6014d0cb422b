use super::flags::Claim;
use super::output::note;
use super::{Output, Status};
use crate::corpus::json_files;
use crate::verdict::Verdict;
use crate::{Algorithm, Bound, Error, Result, Witness};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Check saved witnesses and certificates again
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt replay
  ratiohunt replay found.json --claim 1.9
  ratiohunt replay found.json --alg 'exec:python3 mine.py'")]
pub(super) struct Args {
    /// Files or folders
    #[arg(default_value = "corpus", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Replay with this algorithm; needed for `exec:` witnesses. Inside a folder, witnesses of
    /// built-in algorithms keep their own
    #[arg(long, value_name = "SPEC")]
    alg: Option<Algorithm>,
    #[command(flatten)]
    claim: Claim,
}

/// What one file that checks has shown.
struct Replayed {
    text: String,
    json: Value,
    violated: bool,
}

impl Args {
    pub fn run(self, output: Output) -> Result<Status> {
        let (mut status, mut results, mut failed) = (Status::Done, Vec::new(), 0);
        for path in &self.paths {
            for file in json_files(path)? {
                let (outcome, mut json) = match self.replay(&file, file == *path) {
                    Ok(Replayed { text, json, violated }) => {
                        let word = if violated { "VIOLATED" } else { "ok" };
                        output.text(format_args!("{word}  {}: {text}", file.display()))?;
                        (if violated { Status::Refuted } else { Status::Done }, json)
                    }
                    Err(error) => (Status::from(&error), report_failure(&file, &error)),
                };
                json["file"] = file.display().to_string().into();
                json["ok"] = (outcome == Status::Done).into();
                failed += usize::from(outcome != Status::Done);
                status = status.max(outcome);
                results.push(json);
            }
        }
        if results.is_empty() {
            return Err(Error::input(&self.paths[0], None, "it holds no .json file to replay"));
        }
        let passed = results.len() - failed;
        let json = json!({"ok": failed == 0, "passed": passed, "failed": failed, "files": results});
        output.result(format_args!("{passed} of {} files check", results.len()), &json)?;
        Ok(status)
    }

    fn replay(&self, path: &Path, named_directly: bool) -> Result<Replayed> {
        let witness = Witness::read(path)?;
        let algorithm = match (witness.built_in_algorithm(), &self.alg) {
            (Ok(own), given) if given.is_none() || !named_directly => own,
            (_, Some(given)) => given.clone(),
            (own, None) => own?,
        };
        witness.check(&algorithm)?;
        let (machines, ratio) = (witness.machines(), witness.ratio());
        let bound = Bound::to_test(self.claim.claim, &algorithm, machines);
        let lower = witness.jobs().total().div_ceil(machines as u64);
        let verdict = Verdict::of(witness.alg_makespan(), lower, witness.packing_makespan(), bound);
        let against = bound.map_or("no bound is proved".into(), |bound| bound.describe(ratio));
        Ok(Replayed {
            text: format!("{algorithm}, m = {machines}, ratio {}; {against}", ratio.rounded_down()),
            json: json!({
                "algorithm": algorithm.name(),
                "machines": machines,
                "jobs": witness.jobs().count(),
                "alg_makespan": witness.alg_makespan(),
                "opt_lower": lower,
                "opt_upper": witness.packing_makespan(),
                "ratio": ratio.to_f64(),
                "bound": bound.map(|bound| bound.ratio().to_f64()),
                "bound_source": bound.as_ref().map(Bound::source),
                "verdict": verdict.to_string(),
            }),
            violated: verdict == Verdict::Violated,
        })
    }
}

fn report_failure(file: &Path, error: &Error) -> Value {
    let message = match error {
        Error::Input { .. } | Error::Io { .. } => error.to_string(),
        _ => format!("{}: {error}", file.display()),
    };
    note(format_args!("FAILED  {message}"));
    let claim = if let Error::Mismatch { claim, .. } = error { Some(claim) } else { None };
    json!({"error": message, "claim": claim})
}
