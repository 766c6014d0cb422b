//! The rows of a table.

use super::columns::Measure;
use super::cut::{cell, trimmed, width};
use super::header::{self, Shape};
use super::rows::Rows;
use super::slurm::Steps;
use super::{Fault, JobFile, ReadOptions, Source, shown};
use csv::ByteRecord;

const TOTAL_LABELS: [&str; 11] = [
    "all",
    "overall",
    "all tests",
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "average",
];
const MAY_BE_TOTAL: &str = "read as a job; if it is a total, pass --skip-lines";
/// A last row that is the sum of this many others may be a total, whatever its label.
const FEWEST_SUMMED: u64 = 3;

struct Table {
    rows: Rows,
    columns: usize,
    steps: Option<Steps>,
    /// Only to recognise a row of totals.
    sum: f64,
    /// The latest row, if it is the sum of several above it.
    summing_line: Option<u64>,
    last_line: Option<u64>,
    /// The first line that each kind of warning applies to.
    warnings: Vec<(u64, &'static str)>,
}

pub(super) fn read(
    mut source: Source,
    separator: Option<u8>,
    options: &ReadOptions,
) -> Result<JobFile, Fault> {
    let Shape { cut, mut rows_to_skip, columns } =
        header::shape(&source.head()?, separator, options)?;
    let above = rows_to_skip.saturating_sub(1);
    let choice = columns.choose(options).map_err(Fault::whole)?;
    let steps = Steps::of(&columns, choice.measure);
    let mut table = Table {
        rows: Rows::new(&columns, choice, options, steps.is_some()),
        columns: columns.all.len(),
        steps,
        sum: 0.0,
        summing_line: None,
        last_line: None,
        warnings: Vec::new(),
    };
    let (mut rows, mut row, mut header) = (cut.reader(source), ByteRecord::new(), None);
    while rows.read_byte_record(&mut row).map_err(Fault::whole)? {
        // The reader's own start of a row lies before the blank lines above it.
        let breaks = row.as_slice().iter().filter(|&&byte| byte == b'\n').count() as u64;
        let line = (rows.position().line() - breaks - 1).max(1);
        if breaks > 0 {
            if row.as_slice().ends_with(b"\n") && !rows.get_mut().has_more()? {
                return Err(Fault::at(line + 1, "a quote opens in this row and never closes"));
            }
            table.warn(line, "a quoted cell runs on into the next line");
        }
        cut.finish(&mut row);
        match width(&row) {
            0 => {}
            _ if rows_to_skip > 0 => (rows_to_skip, header) = (rows_to_skip - 1, Some(row.clone())),
            _ if header.as_ref().is_some_and(|header| is_alike(header, &row)) => {
                table.warn(line, "skipped a repeat of the header")
            }
            width => {
                table.add(&row, width, line).map_err(|cause| Fault::at(line, cause))?;
                rows.get_mut().found_job();
            }
        }
    }
    if let Some(line) = table.summing_line {
        table.warn(line, MAY_BE_TOTAL);
    }
    let of_steps = table.steps.map(|steps| steps.finish(table.rows.sizes.listed())).transpose()?;
    let mut file = table.rows.finish()?;
    file.notes.extend((above > 0).then(|| format!("skipped {above} rows above the header")));
    let warnings = table.warnings.iter().map(|(line, what)| format!("line {line}: {what}"));
    file.notes.extend(of_steps.into_iter().flatten().chain(warnings));
    Ok(file)
}

fn is_alike(one: &ByteRecord, other: &ByteRecord) -> bool {
    one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| trimmed(a).eq_ignore_ascii_case(trimmed(b)))
}

impl Table {
    fn warn(&mut self, line: u64, what: &'static str) {
        if self.warnings.iter().all(|&(_, known)| known != what) {
            self.warnings.push((line, what));
        }
    }

    fn add(&mut self, row: &ByteRecord, width: usize, line: u64) -> Result<(), String> {
        let (Measure::Column(first @ last) | Measure::Between(first, last)) =
            self.rows.choice.measure;
        let (columns, is_short) = (self.columns, row.len() <= first.max(last));
        if width > columns || is_short && (self.steps.is_some() || !self.rows.sizes.skips_missing())
        {
            return Err(format!(
                "the row that starts {} has {} cells, and the table has {columns}; quote cells \
                 that hold the separator, or pass --skip-lines",
                shown(&row[0]),
                row.len()
            ));
        }
        if self.last_line.replace(line).is_some_and(|last| columns == 1 && line > last + 1) {
            self.warn(line - 1, "skipped an empty row, which may be a missing size");
        }
        if row.len() < columns {
            self.warn(line, "this row has fewer cells than the table");
        }
        let size = self.rows.size(|at| cell(row, at));
        if let (Ok(size), 2..) = (size, columns) {
            if self.is_total(row, size.to_f64(), line) {
                return Ok(());
            }
            self.sum += size.to_f64();
        }
        if self.steps.as_mut().is_some_and(|steps| steps.is_step(row, line)) {
            return Ok(());
        }
        self.rows.add(size, |at| cell(row, at))
    }

    /// A row is skipped as a total only if its label and its value both say so.
    fn is_total(&mut self, row: &ByteRecord, size: f64, line: u64) -> bool {
        let others = || {
            let cells = row
                .iter()
                .enumerate()
                .filter(|(index, _)| Measure::Column(*index) != self.rows.choice.measure);
            cells.map(|(_, cell)| trimmed(cell)).filter(|cell| !cell.is_empty())
        };
        let labelled = others().any(|cell| {
            let label = cell.strip_suffix(b":").unwrap_or(cell);
            label.first().is_some_and(u8::is_ascii_alphabetic)
                && TOTAL_LABELS.iter().any(|total| label.eq_ignore_ascii_case(total.as_bytes()))
        });
        let sums_up = (size - self.sum).abs() <= self.sum * 1e-9;
        self.summing_line =
            (sums_up && !labelled && self.rows.sizes.listed() >= FEWEST_SUMMED).then_some(line);
        let bare = sums_up && others().next().is_none();
        match (labelled, sums_up) {
            (true, true) => self.warn(line, "skipped as a row of totals"),
            (true, false) => self.warn(line, MAY_BE_TOTAL),
            _ if bare => self.warn(line, MAY_BE_TOTAL),
            _ => {}
        }
        labelled && sums_up
    }
}
