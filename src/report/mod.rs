//! One self-contained HTML page about a corpus, with its plots as SVG and its tables as CSV.

mod figures;
mod film;
mod plot;
pub(crate) mod records;

use crate::Result;
use crate::files::write_atomically;
use film::Film;
use plot::{Layout, Plot};
use records::{Problem, Record};
use std::path::{Path, PathBuf};

/// Writes the report into `folder`, and returns its files, the page first.
pub(crate) fn write(
    records: &[Record],
    problems: &[Problem],
    folder: &Path,
) -> Result<Vec<PathBuf>> {
    let [wide, detail] = figures::ratio_by_alpha(records);
    let plots = [figures::ratio_by_machines(records), wide, detail];
    let mut files = vec![
        ("index.html".to_owned(), page(records, problems, &plots)?.into_bytes()),
        ("records.csv".to_owned(), records::table(records).to_csv()),
    ];
    for plot in &plots {
        files.push((format!("{}.svg", plot.name), plot.svg(Layout::WIDE).into_bytes()));
        files.push((format!("{}.csv", plot.name), plot.table().to_csv()));
    }
    let save = |(name, content): (String, Vec<u8>)| {
        let path = folder.join(name);
        write_atomically(&path, &content).map(|()| path)
    };
    files.into_iter().map(save).collect()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The witness whose ratio is above α, for the largest α.
fn record_break(records: &[Record]) -> Option<usize> {
    let breaks =
        |&at: &usize| records[at].plain_alpha().is_some_and(|a| records[at].witness.ratio() > a);
    (0..records.len()).filter(breaks).max_by_key(|&at| records[at].plain_alpha())
}

fn summary(records: &[Record], problems: &[Problem]) -> String {
    let simulated = records.iter().filter(|record| record.algorithm.is_some()).count();
    let mut lines =
        vec![format!("{simulated} witnesses were simulated and checked for this page.")];
    if let Some(record) = record_break(records).map(|at| &records[at]) {
        let [algorithm, m, _, ratio, ..] = record.cells();
        lines.push(format!(
            "The largest α with a ratio above α: {algorithm} reaches {ratio} on {m} machines. The paper has 1.9378."
        ));
    }
    lines.push(match records.iter().filter(|record| record.is_violation()).count() {
        0 => "No witness exceeds a proved bound.".into(),
        count => format!("{count} witnesses EXCEED a proved bound."),
    });
    lines.extend(problems.iter().map(|(path, error)| format!("Left out: {}", error.at(path))));
    lines.iter().map(|line| format!("<li>{}</li>", escape(line))).collect()
}

fn row((index, record): (usize, &Record)) -> String {
    let cells: String =
        record.cells().iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect();
    format!("<tr><td><button value=\"{index}\">Show</button></td>{cells}</tr>\n")
}

fn figure(plot: &Plot) -> String {
    let [wide, narrow] = [Layout::WIDE, Layout::NARROW].map(|layout| plot.svg(layout));
    format!("<div class=\"wide\">{wide}</div><div class=\"narrow\">{narrow}</div>")
}

fn page(records: &[Record], problems: &[Problem], plots: &[Plot; 3]) -> Result<String> {
    let films = records.iter().map(Film::of).collect::<Result<Vec<_>>>()?;
    let data = serde_json::json!({"first": record_break(records).unwrap_or(0), "films": films});
    let part = |name: &str| match name {
        "style" => include_str!("page.css").to_owned(),
        "script" => include_str!("viewer.js").to_owned(),
        "summary" => summary(records, problems),
        "by-m" => figure(&plots[0]),
        "by-alpha" => figure(&plots[1]),
        "by-alpha-detail" => figure(&plots[2]),
        "head" => Record::COLUMNS.map(|name| format!("<th>{name}</th>")).concat(),
        "rows" => records.iter().enumerate().map(row).collect(),
        // Without `<`, no name can end the script element.
        "data" => data.to_string().replace('<', "\\u003c"),
        _ => unreachable!("the template has no part {name}"),
    };
    // One pass over the template, so that users' text is never searched for markers.
    let pieces = include_str!("page.html").split("%%").enumerate();
    Ok(pieces.map(|(at, piece)| if at % 2 == 0 { piece.to_owned() } else { part(piece) }).collect())
}
