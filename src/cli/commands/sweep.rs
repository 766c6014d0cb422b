use super::search::SearchFlags;
use crate::cli::output::{Output, Status, note};
use crate::cli::present::{self, FindingJson};
use crate::cli::signals::until_ctrl_c;
use crate::cli::table::Table;
use crate::files::{check_writable, write_atomically};
use crate::{Algorithm, Error, Fraction, Result, Rule, Stopped};
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_TIME: Duration = Duration::from_secs(2);
/// Marks a row whose search was cut short.
const CUT: &str = "interrupted";

/// For each alpha of a kpt algorithm, show the worst ratio found and the proved bound
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ratiohunt sweep -m 32 --from 1.9 --to 2 --step 0.02
  ratiohunt sweep -m 100 --alg kpt:2,phi=0.1 --from 1.9 --to 1.95 --step 0.01 --csv sweep.csv")]
pub(crate) struct Args {
    /// The algorithm whose alpha is replaced
    #[arg(long, value_name = "SPEC", default_value_t, value_parser = parse_rule_with_alpha)]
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
    planned: usize,
    /// The rows whose search was not cut short.
    finished: usize,
    interrupted: bool,
    rows: Vec<FindingJson>,
}

impl Args {
    pub(super) fn run(self, output: Output) -> Result<Status> {
        let alphas = crate::cli::flags::range(self.from, self.to, self.step)?;
        let rules = alphas.iter().map(|&alpha| self.alg.with_alpha(alpha));
        let rules = rules.collect::<Result<Vec<_>>>()?;
        self.csv.as_deref().map(check_writable).transpose()?;
        let (machines, seed) = (self.flags.machines()?, self.flags.seed);
        let [mut table, mut shown] = [(); 2]
            .map(|()| Table::new(&["alpha", "ratio", "bound", "gap", "above_alpha", "verdict"]));
        let (mut status, mut rows, planned, mut finished) =
            (Status::Done, Vec::new(), rules.len(), 0);
        for (alpha, rule) in alphas.into_iter().zip(rules) {
            let searched = self.flags.search(Algorithm::new(rule), DEFAULT_TIME, |search| search);
            let searched = match searched {
                // Ctrl-C between two searches must not cost the rows so far.
                Err(_) if !rows.is_empty() && until_ctrl_c().interrupted() => break,
                Err(error) if !rows.is_empty() => {
                    note(format_args!("error: {error}"));
                    break;
                }
                searched => searched?,
            };
            let (found, is_cut) = (&searched.finding, searched.stopped == Stopped::Interrupt);
            finished += usize::from(!is_cut);
            let (ratio, bound) =
                (found.witness().ratio(), found.bound().map(|bound| bound.ratio()));
            let cells = [
                alpha.to_string(),
                ratio.rounded_down(),
                bound.map(Fraction::rounded_up).unwrap_or_default(),
                bound.map(|b| format!("{:.6}", b.to_f64() - ratio.to_f64())).unwrap_or_default(),
                if ratio > alpha { "yes" } else { "no" }.into(),
            ];
            table.push(cells.clone().into_iter().chain([if is_cut {
                CUT.into()
            } else {
                found.verdict().to_string()
            }]));
            shown.push(cells.into_iter().chain([match found.is_violation() {
                true => format!("VIOLATED {}", present::effort(&searched)),
                false if is_cut => format!("{CUT}: {}", present::effort(&searched)),
                false => present::effort(&searched),
            }]));
            status = status.max(Status::from(found));
            let row = FindingJson::of_search(&searched).with("alpha", alpha.to_f64());
            rows.push(row.with("interrupted", is_cut));
            if until_ctrl_c().interrupted() {
                break;
            }
        }
        let interrupted = finished < planned;
        let mut text = format!("{shown}\nm = {machines}, seed {seed}");
        if interrupted {
            text += &format!("\n{CUT}: only {finished} of {planned} searches finished");
            status = status.max(Status::BadInput);
        }
        let saved = self.csv.map(|path| save(&path, &table, interrupted)).transpose();
        output.result(text, &SweepJson { machines, seed, planned, finished, interrupted, rows })?;
        saved.map(|_| status)
    }
}

fn parse_rule_with_alpha(spec: &str) -> Result<Rule, String> {
    let algorithm: Algorithm = spec.parse().map_err(|error: Error| error.to_string())?;
    algorithm.rule().filter(|rule| rule.alpha().is_some()).ok_or_else(|| {
        format!(
            "`{algorithm}` has no parameter alpha; a sweep takes kpt, kpt-after or kpt-mean. Use \
             `search` for one number of machines, or `campaign` for several"
        )
    })
}

/// Part of a table does not replace an earlier one.
fn save(path: &Path, table: &Table, is_partial: bool) -> Result<()> {
    if !(is_partial && path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0)) {
        return write_atomically(path, &table.to_csv());
    }
    let beside = path.with_extension("partial.csv");
    note(format_args!("note: {} was kept; these rows are in {}", path.display(), beside.display()));
    write_atomically(&beside, &table.to_csv())
}
