use crate::cli::output::{Output, Status};
use crate::cli::output::{note, note_failure};
use crate::cli::report::{self, Contents, Record, Unchecked};
use crate::{Algorithm, Result};
use serde_json::json;
use std::path::PathBuf;

/// Write an HTML report on a corpus, with SVG plots and CSV tables
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt report --out reports
  ratiohunt report --corpus mine --out mine-report")]
pub(crate) struct Args {
    /// The folder of witnesses
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
    /// The folder that receives index.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// An `exec:` or `batch:` program that may be run to check its own witnesses; repeat it for several
    #[arg(long, value_name = "SPEC")]
    alg: Vec<Algorithm>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        crate::files::check_writable(&self.out.join("index.html"))?;
        let contents = Contents::read(&self.corpus, &self.alg)?;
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
        let files = report::write(&contents, &self.out)?;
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
