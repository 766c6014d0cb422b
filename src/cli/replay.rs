use super::finding::FindingJson;
use super::flags::Claim;
use super::output::note_failure;
use super::{Output, Status};
use crate::bound::Certificate;
use crate::corpus::json_files;
use crate::input::Unit;
use crate::{Algorithm, Bound, Error, Finding, Result, Witness};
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
                    Err(error) => (Status::from(&error), note_failure(&file, &error)),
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
        let text = crate::input::read_text(path)?;
        if let Some(certificate) = Certificate::parse(path, &text) {
            return replay_certificate(&certificate?);
        }
        let witness = Witness::parse(path, &text)?;
        let algorithm = match (witness.built_in_algorithm(), &self.alg) {
            (Ok(own), given) if given.is_none() || !named_directly => own,
            (_, Some(given)) => given.clone(),
            (own, None) => own?,
        };
        witness.check(&algorithm)?;
        let bound = Bound::to_test(self.claim.claim, &algorithm, witness.machines());
        let lower = crate::opt::lower_bound(witness.jobs(), witness.machines());
        let found = Finding::with_lower_bound(witness, lower, bound);
        let json = serde_json::to_value(FindingJson::new(&found, Unit::default()));
        let json = json.expect("plain data is valid JSON");
        Ok(Replayed { text: found.summary(), json, violated: found.is_violation() })
    }
}

fn replay_certificate(certificate: &Certificate) -> Result<Replayed> {
    certificate.check()?;
    let Certificate { algorithm, machines, ratio, .. } = certificate;
    let on = machines.map_or("every m".into(), |m| format!("m = {m}"));
    Ok(Replayed {
        text: format!(
            "{algorithm}, {on}: the ratio is proved to be at most {}",
            ratio.rounded_up()
        ),
        json: json!({"algorithm": algorithm, "machines": machines, "bound": ratio.to_f64_above()}),
        violated: false,
    })
}
