//! Finds a table's separator and header in its first rows.

use super::columns::{Column, Columns, Kind};
use super::cut::{Cut, cell, trimmed, width};
use super::duration::is_duration;
use super::headings::{name_rank, same_name};
use super::marks::is_number;
use super::number::looks_like_value;
use super::{Comma, Fault, ReadOptions, slurm};
use csv::ByteRecord;
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(super) const SAMPLE_ROWS: usize = 200;
/// A ruler further down than this is not under a header.
const RULED_WITHIN: usize = 20;

pub(super) struct Shape {
    pub cut: Cut,
    /// The rows up to and including the header.
    pub rows_to_skip: usize,
    pub columns: Columns,
}

fn filled(row: &ByteRecord) -> usize {
    row.iter().filter(|cell| !trimmed(cell).is_empty()).count()
}

/// The commonest value, and how often it occurs. The larger wins a tie.
fn commonest(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((0, 0))
}

/// One way to cut the first lines into cells.
struct Sample {
    cut: Cut,
    rows: Vec<ByteRecord>,
    header: Option<usize>,
}

impl Sample {
    fn new(head: &[u8], cut: Cut, column: Option<&str>) -> Self {
        let rows = cut.reader(head).into_byte_records().map_while(Result::ok).map(|mut row| {
            cut.finish(&mut row);
            row
        });
        let rows: Vec<_> = rows.filter(|row| width(row) > 0).take(SAMPLE_ROWS).collect();
        let named = column.filter(|name| name.parse::<usize>().is_err()).and_then(|name| {
            rows.iter().position(|row| row.iter().any(|cell| same_name(trimmed(cell), name)))
        });
        let header = named.or_else(|| likeliest_header(&rows));
        Self { cut, rows, header }
    }

    fn body(&self) -> &[ByteRecord] {
        &self.rows[self.header.map_or(0, |header| header + 1)..]
    }

    /// Higher for a separator that splits the header, and the rows below it alike.
    fn merit(&self) -> (bool, usize) {
        let (usual, rows) = commonest(self.rows.iter().map(ByteRecord::len));
        let header = self.header.map_or(usual, |header| self.rows[header].len());
        let splits = header > 1 && self.body().iter().any(|row| row.len() > 1);
        (splits, if usual > 1 { rows } else { 0 })
    }

    fn columns(&self) -> Columns {
        let (header, body) = (self.header.map(|header| &self.rows[header]), self.body());
        let widest = || body.iter().map(width).max().unwrap_or(0);
        let usual = || commonest(body.iter().map(ByteRecord::len)).0.min(widest());
        let column = |at| Column {
            name: header.map(|header| cell(header, at).to_vec()).unwrap_or_default(),
            cells: body.iter().filter_map(|row| Some(trimmed(row.get(at)?).to_vec())).collect(),
            depth: 0,
        };
        let all = (0..header.map_or_else(usual, width)).map(column).collect();
        Columns { all, kind: header.map_or(Kind::Nameless, |_| Kind::Headed) }
    }
}

/// A row of words: the one that names a size column, or else the first that is as wide as the data.
fn likeliest_header(rows: &[ByteRecord]) -> Option<usize> {
    let (usual, _) = commonest(rows.iter().map(filled));
    let has_value = |row: &ByteRecord| {
        row.iter().map(trimmed).any(|cell| is_size(cell) || looks_like_value(cell))
    };
    let first_data = rows.iter().position(|row| has_value(row) && filled(row) >= usual);
    let merit = |index: usize| {
        let rank = rows[index].iter().map(name_rank).max().unwrap_or(0);
        let above_data = first_data.is_none_or(|first| index < first);
        // Details such as `Rows,4` may stand above a header, but then they start with a word.
        let labelled = |row: &ByteRecord| !is_number(trimmed(&row[0]));
        let below_details = rank == 3 && index < 10 && rows[..index].iter().all(labelled);
        let plausible = !has_value(&rows[index]) && (above_data || below_details);
        plausible.then(|| {
            (
                filled(&rows[index]) + 1 >= usual && width(&rows[index]) >= usual,
                rank,
                Reverse(index),
            )
        })
    };
    (0..rows.len()).filter_map(merit).max().map(|(.., Reverse(index))| index)
}

fn is_size(cell: &[u8]) -> bool {
    is_number(cell) || is_duration(cell)
}

/// The cut of a table whose header is underlined column by column.
pub(super) fn ruled(head: &[u8]) -> Option<Cut> {
    head.split(|&byte| byte == b'\n').take(RULED_WITHIN).skip(1).find_map(Cut::ruled)
}

pub(super) fn shape(
    head: &[u8],
    separator: Option<u8>,
    options: &ReadOptions,
) -> Result<Shape, Fault> {
    let sample = |cut| Sample::new(head, cut, options.columns().next());
    let declared = match head {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\n', ..] => Some(*separator),
        _ => separator,
    };
    let sample = declared.map(Cut::At).or_else(|| ruled(head)).map(sample).unwrap_or_else(|| {
        let pipes = if slurm::is_parsable(head) { Cut::Unquoted(b'|') } else { Cut::At(b'|') };
        // Of equals, the last wins: a comma is the likeliest to be part of a cell.
        let cuts = [Cut::At(b','), pipes, Cut::At(b';'), Cut::At(b'\t')];
        let best = cuts.map(sample).into_iter().max_by_key(Sample::merit);
        let whole_lines = sample(Cut::WHOLE_LINES);
        let sizes = whole_lines.body().iter().all(|row| is_size(trimmed(&row[0])));
        let in_numbers = matches!(options.comma, Some(Comma::Decimal | Comma::Thousands));
        let best =
            best.filter(|best| best.merit().0 && !(sizes && in_numbers && best.header.is_none()));
        let spaced = || Some(sample(Cut::At(b' '))).filter(|spaced| spaced.merit().0 && !sizes);
        best.or_else(spaced).unwrap_or(whole_lines)
    });
    if sample.body().is_empty() {
        return Err(Fault::whole("it holds no jobs"));
    }
    let (rows_to_skip, columns) = (sample.header.map_or(0, |header| header + 1), sample.columns());
    Ok(Shape { cut: sample.cut, rows_to_skip, columns })
}
