use crate::cli::output::{Output, Status, note, note_failure, warn};
use crate::cli::progress::replaying;
use crate::cli::report::{self, Contents, Record, ResultPage, SIGNATURE, Unchecked};
use crate::files::{check_distinct, check_writable, read_text, write_atomically};
use crate::{Algorithm, Document, Error, Replay, Result, Witness};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Write an HTML page about one saved result, or about a folder of them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt report found.json
  ratiohunt report found.json --alg 'batch:python3 splitter.py' --out picture.svg
  ratiohunt report --corpus mine --out mine-report")]
pub(crate) struct Args {
    /// One saved result. Without it, the page is about the folder --corpus
    #[arg(conflicts_with = "corpus")]
    file: Option<PathBuf>,
    /// The folder of results
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
    /// The folder that receives index.html. For one result it may be NAME.html, or NAME.svg for the
    /// picture alone [default for one result: its own name, ending in .html]
    #[arg(long, value_name = "PATH", required_unless_present = "file")]
    out: Option<PathBuf>,
    /// An `exec:` or `batch:` program that may be run to check its own results; repeat it for several
    #[arg(long, visible_alias = "against", value_name = "SPEC")]
    alg: Vec<Algorithm>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        match (&self.file, &self.out) {
            (Some(file), _) if !file.is_dir() => self.on_result(file, output),
            (folder, Some(out)) => {
                self.on_corpus(folder.as_ref().unwrap_or(&self.corpus), out, output)
            }
            (_, None) => Err(Error::Invalid("a report on a folder needs --out DIR".into())),
        }
    }

    fn page_path(&self, file: &Path) -> Result<PathBuf> {
        let Some(out) = &self.out else {
            let beside = file.with_extension("html");
            // The user did not name this file, so only an earlier page may be replaced.
            if beside.exists() && !read_text(&beside).is_ok_and(|text| text.contains(SIGNATURE)) {
                return Err(Error::input(&beside, None, "it would be lost; pass --out FILE.html"));
            }
            return Ok(beside);
        };
        let is_file = ["html", "htm", "svg"].iter().any(|ending| has_ending(out, ending));
        Ok(if is_file { out.clone() } else { out.join("index.html") })
    }

    fn on_result(&self, file: &Path, output: Output) -> Result<Status> {
        let (document, path) = (Document::read(file)?, self.page_path(file)?);
        check_distinct(&path, file).and_then(|()| check_writable(&path))?;
        // The page goes to others, and a folder's name would tell them nothing.
        let name = Path::new(file.file_name().unwrap_or_default());
        let (page, status) = match document {
            Document::Witness(witness) if !self.may_run(&witness, file)? => {
                warn(vec![format!(
                    "{:?} was not run, so its schedule and ratio are not shown; pass a program \
                     with --alg, and for a Python function call the result's own report()",
                    witness.algorithm()
                )]);
                (ResultPage::of_unchecked(&witness, name)?, Status::Done)
            }
            document => {
                let replay = self.alg.iter().cloned().fold(Replay::new(), Replay::allow);
                let checked = replaying(&replay, document, file)?;
                (ResultPage::of(&checked, &self.alg, name)?, Status::from(&checked))
            }
        };
        let no_picture = || Error::input(file, None, "such a result has no picture");
        let text = match has_ending(&path, "svg") {
            true => page.picture().ok_or_else(no_picture)?.to_owned(),
            false => page.html(),
        };
        write_atomically(&path, text.as_bytes())?;
        let json = json!({"files": [path.display().to_string()]});
        output.result(format_args!("wrote {}", path.display()), &json).map(|()| status)
    }

    /// Fails if programs were given, and the file is about another.
    fn may_run(&self, witness: &Witness, file: &Path) -> Result<bool> {
        let mut names = [witness.algorithm()].into_iter().chain(witness.against());
        match names.find(|name| Algorithm::named(name, &self.alg).is_err()) {
            Some(name) if !self.alg.is_empty() => Err(Error::input(
                file,
                None,
                format!("it is about {name:?}, and --alg names another"),
            )),
            unknown => Ok(unknown.is_none()),
        }
    }

    fn on_corpus(&self, corpus: &Path, out: &Path, output: Output) -> Result<Status> {
        check_writable(&out.join("index.html"))?;
        let contents = Contents::read(corpus, &self.alg)?;
        let failures: Vec<_> =
            contents.problems.iter().map(|(path, error)| note_failure(path, error)).collect();
        for Unchecked { path, witness } in &contents.unchecked {
            let (file, name) = (path.display(), witness.algorithm());
            note(format_args!("warning: {file}: {name:?} was not run, so its ratio is not shown"));
        }
        for Record { finding, replay } in contents.violations() {
            note(format_args!("VIOLATED  {finding}; check it with: {replay}"));
        }
        for row in &contents.estimates {
            let (name, replay) = (row.algorithm(), row.replay());
            if row.is_violation {
                note(format_args!("VIOLATED  an estimate for {name}; check it with: {replay}"));
            } else if !row.is_measured {
                note(format_args!("warning: {name:?} was not run, so its estimate is not shown"));
            }
        }
        let unsound =
            Vec::from_iter(contents.floors.values().filter(|floor| floor.exceeds_ceiling()));
        for floor in &unsound {
            note(format_args!(
                "VIOLATED  an adversary exceeds a proved bound; check it with: {}",
                floor.replay
            ));
        }
        let files = report::write(&contents, out)?;
        let files: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
        let witnesses = contents.records.len();
        let json = json!({
            "witnesses": witnesses, "certificates": contents.proofs.len(),
            "adversaries": contents.floors.len(), "estimates": contents.estimates.len(),
            "unchecked": contents.unchecked.len(), "files": files, "problems": failures,
        });
        output.result(format_args!("wrote {}, on {witnesses} witnesses", files[0]), &json)?;
        let findings = contents.records.iter().map(|record| Status::from(&record.finding));
        let problems = contents.problems.iter().map(|(_, error)| Status::from(error));
        let floors = unsound.iter().map(|_| Status::Refuted);
        let estimates =
            contents.estimates.iter().filter(|row| row.is_violation).map(|_| Status::Refuted);
        Ok(findings.chain(problems).chain(floors).chain(estimates).fold(Status::Done, Status::max))
    }
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending))
}
