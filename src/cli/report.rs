use super::output::note_failure;
use super::{Output, Status};
use crate::Result;
use crate::report::{self, records};
use serde_json::json;
use std::path::PathBuf;

/// Write an HTML report on a corpus, with SVG plots and CSV tables
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt report --out reports
  ratiohunt report --corpus mine --out mine-report")]
pub(super) struct Args {
    /// The folder of witnesses
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
    /// The folder that receives index.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Args {
    pub fn run(self, output: Output) -> Result<Status> {
        crate::files::check_writable(&self.out.join("index.html"))?;
        let (records, problems) = records::read_all(&self.corpus)?;
        let failures: Vec<_> =
            problems.iter().map(|(path, error)| note_failure(path, error)).collect();
        let files = report::write(&records, &problems, &self.out)?;
        let files: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
        let json = json!({"witnesses": records.len(), "files": files, "problems": failures});
        output.result(format_args!("wrote {}, on {} witnesses", files[0], records.len()), &json)?;
        let violated = records.iter().any(records::Record::is_violation);
        let start = if violated { Status::Refuted } else { Status::Done };
        Ok(problems.iter().map(|(_, error)| Status::from(error)).fold(start, Status::max))
    }
}
