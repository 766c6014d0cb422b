use super::search::SearchFlags;
use crate::cli::flags::{self};
use crate::cli::output::{Output, Status};
use crate::cli::present::{self, FindingJson};
use crate::cli::table::Table;
use crate::files::{check_writable, write_atomically};
use crate::{Algorithm, Fraction, Result, Rule};
use serde::Serialize;
use std::path::PathBuf;
use std::time::Duration;

const DEFAULT_TIME: Duration = Duration::from_secs(2);

/// Show the best witness and the proved bound for each alpha
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt sweep -m 32 --from 1.9 --to 2 --step 0.02
  ratiohunt sweep -m 100 --alg kpt:2,phi=0.1 --from 1.9 --to 1.95 --step 0.01 --csv sweep.csv")]
pub(crate) struct Args {
    /// The algorithm whose alpha is replaced
    #[arg(long, value_name = "SPEC", default_value_t)]
    alg: Rule,
    /// The first alpha
    #[arg(long, value_name = "A")]
    from: Fraction,
    /// The last alpha
    #[arg(long, value_name = "B")]
    to: Fraction,
    /// The distance between alphas
    #[arg(long, value_name = "D")]
    step: Fraction,
    /// Also write the table to this file as CSV
    #[arg(long, value_name = "FILE", visible_alias = "out")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    flags: SearchFlags,
}

#[derive(Serialize)]
struct SweepJson {
    machines: usize,
    seed: u64,
    rows: Vec<FindingJson>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let alphas = crate::cli::flags::range(self.from, self.to, self.step)?;
        let rules = alphas.iter().map(|&alpha| self.alg.with_alpha(alpha));
        let rules = rules.collect::<Result<Vec<_>>>()?;
        self.csv.as_deref().map(check_writable).transpose()?;
        let SearchFlags { machines, seed, .. } = self.flags;
        let [mut table, mut shown] = [(); 2]
            .map(|()| Table::new(&["alpha", "ratio", "bound", "gap", "above_alpha", "verdict"]));
        let (mut status, mut rows) = (Status::Done, Vec::new());
        for (alpha, rule) in alphas.into_iter().zip(rules) {
            let searched = self.flags.search(Algorithm::new(rule), DEFAULT_TIME, |search| search);
            let searched = match searched {
                // Ctrl-C between two searches must not cost the rows so far.
                Err(_) if !rows.is_empty() && flags::until_ctrl_c().interrupted() => break,
                searched => searched?,
            };
            let found = &searched.finding;
            let (ratio, bound) =
                (found.witness().ratio(), found.bound().map(|bound| bound.ratio()));
            let cells = [
                alpha.to_string(),
                ratio.rounded_down(),
                bound.map(Fraction::rounded_up).unwrap_or_default(),
                bound.map(|b| format!("{:.6}", b.to_f64() - ratio.to_f64())).unwrap_or_default(),
                if ratio > alpha { "yes" } else { "no" }.into(),
            ];
            table.push(cells.clone().into_iter().chain([found.verdict().to_string()]));
            shown.push(cells.into_iter().chain([match found.is_violation() {
                true => format!("VIOLATED {}", present::effort(&searched)),
                false => present::effort(&searched),
            }]));
            status = status.max(Status::from(found));
            rows.push(FindingJson::of_search(&searched).with("alpha", alpha.to_f64()));
            if flags::until_ctrl_c().interrupted() {
                break;
            }
        }
        let text = format!("{shown}\nm = {machines}, seed {seed}");
        output.result(text, &SweepJson { machines, seed, rows })?;
        self.csv.map(|path| write_atomically(&path, &table.to_csv())).transpose()?;
        Ok(status)
    }
}
