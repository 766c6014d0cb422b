use crate::cli::flags::Claim;
use crate::cli::output::{Output, Status, note, note_failure, warn};
use crate::cli::progress::replaying;
use crate::cli::replayed;
use crate::files::json_files;
use crate::{Algorithm, Document, Error, Replayed, Result};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Check saved results again, without searching
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt replay
  ratiohunt replay --strict corpus
  ratiohunt replay found.json --claim 1.9
  ratiohunt replay found.json --alg 'exec:python3 mine.py'")]
pub(crate) struct Args {
    /// Files or folders
    #[arg(default_value = "corpus", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run this scheduler. A result about your program needs it, for a file never starts a program.
    /// In a folder, results about built-in algorithms keep their own
    #[arg(long, value_name = "SPEC")]
    alg: Option<Algorithm>,
    /// The program that a witness names as its rival, which may then be run
    #[arg(long, value_name = "SPEC")]
    against: Option<Algorithm>,
    /// Run built-in rules by their plain definitions and never by the fast simulator, however long
    /// that takes
    #[arg(long)]
    strict: bool,
    /// End with status 2 if a file neither proves nor refutes the claim
    #[arg(long)]
    must_decide: bool,
    #[command(flatten)]
    claim: Claim,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let (mut status, mut results, mut failed) = (Status::Done, Vec::new(), 0);
        let mut has_run_alg = false;
        for path in &self.paths {
            for file in json_files(path)? {
                let (outcome, mut json) = match self.replay(&file, file == *path, &mut has_run_alg)
                {
                    Ok(replayed) => {
                        let (line, json) = replayed::in_file(&replayed, &file);
                        output.text(line)?;
                        let in_file = |caveat| format!("{}: {caveat}", file.display());
                        warn(replayed::caveats(&replayed).iter().map(in_file).collect());
                        (Status::from(&replayed), json)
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
        if let Some(unused) = self.alg.as_ref().filter(|_| !has_run_alg && status == Status::Done) {
            return Err(Error::Undecided(format!(
                "no file here is about {unused}, so it was never run; `eval FILE --alg` sends it the \
                 jobs of a witness or an adversary"
            )));
        }
        let passed = results.len() - failed;
        let json = json!({"ok": failed == 0, "passed": passed, "failed": failed, "files": results});
        output.result(format_args!("{passed} of {} files check", results.len()), &json)?;
        Ok(status)
    }

    fn replay(
        &self,
        path: &Path,
        named_directly: bool,
        has_run_alg: &mut bool,
    ) -> Result<Replayed> {
        let (document, mut replay) = (
            Document::read(path)?,
            self.claim
                .replay(self.against.as_slice())
                .strict(self.strict)
                .must_decide(self.must_decide),
        );
        let named = match &document {
            Document::Witness(witness) => Some(witness.algorithm()),
            Document::Estimate(saved) => Some(saved.algorithm()),
            _ => None,
        };
        let foreign = named.filter(|name| Algorithm::named(name, &[]).is_err());
        if let Some(given) = self.alg.as_ref().filter(|_| named_directly || foreign.is_some()) {
            if let Some(name) = foreign.filter(|&name| name != given.name()) {
                let file = path.display();
                note(format_args!("note: {file} names {name:?}; this checks it for {given} only"));
            }
            replay = replay.using(given.clone());
        }
        *has_run_alg |=
            named_directly || foreign.is_some() || named == self.alg.as_ref().map(Algorithm::name);
        replaying(&replay, document, path)
    }
}
