//! Finds a table's separator, header and size column in its first rows.

use super::marks::is_number;
use super::number::looks_like_value;
use super::{Comma, Fault, ReadOptions, shown};
use crate::store::fault::decode;
use csv::ByteRecord;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Read;

const SAMPLE_ROWS: usize = 200;
/// Stands for "no separator". A control character that no table holds.
const SINGLE_COLUMN: u8 = 0x1f;

const SIZE_NAMES: [&str; 18] = [
    "size",
    "sizes",
    "jobsize",
    "jobsizes",
    "duration",
    "durations",
    "runtime",
    "runtimes",
    "processingtime",
    "length",
    "weight",
    "cost",
    "work",
    "load",
    "elapsed",
    "seconds",
    "secs",
    "ms",
];
/// These head a single column of sizes, but may mean anything in a wider table.
const VAGUE_NAMES: [&str; 8] = ["job", "jobs", "time", "times", "value", "values", "p", "x"];
const COUNT_NAMES: [&str; 5] = ["count", "quantity", "qty", "multiplicity", "repeat"];
const LABEL_NAMES: [&str; 9] = ["", "id", "jobid", "taskid", "job", "task", "index", "no", "name"];

pub(super) struct Shape {
    pub separator: u8,
    /// The rows up to and including the header.
    pub rows_to_skip: usize,
    pub width: usize,
    pub size_column: usize,
    pub count_column: Option<usize>,
    /// The first rows below the header.
    pub sample: Vec<ByteRecord>,
    pub notes: Vec<String>,
}

pub(super) fn rows<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text)
}

/// A cell without its padding, and without the quotes that padding hid from the CSV reader.
#[inline]
pub(super) fn trimmed(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    cell.strip_prefix(b"\"").and_then(|cell| cell.strip_suffix(b"\"")).unwrap_or(cell)
}

/// The number of cells up to the last that is not empty.
#[inline]
pub(super) fn width(row: &ByteRecord) -> usize {
    (0..row.len()).rfind(|&index| !trimmed(&row[index]).is_empty()).map_or(0, |last| last + 1)
}

fn filled(row: &ByteRecord) -> usize {
    row.iter().filter(|cell| !trimmed(cell).is_empty()).count()
}

fn words(name: &[u8]) -> Vec<String> {
    let name = decode(name).to_lowercase();
    name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).map(String::from).collect()
}

pub(super) fn same_name(cell: &[u8], name: &str) -> bool {
    decode(trimmed(cell)).trim().to_lowercase() == name.trim().to_lowercase()
}

fn is_one_of(name: &[u8], names: &[&str]) -> bool {
    names.contains(&words(name).concat().as_str())
}

/// How surely a name heads sizes: 3 for `Run time`, 2 for `size (kB)`, 1 for `time`, else 0.
pub(super) fn name_rank(name: &[u8]) -> u8 {
    let words = words(name);
    let leading = |count| words.get(..count).is_some_and(|w| SIZE_NAMES.contains(&&*w.concat()));
    match words.len() {
        1 | 2 if leading(words.len()) => 3,
        2..=4 if leading(1) || leading(2) || SIZE_NAMES.contains(&&*words[words.len() - 1]) => 2,
        _ => is_one_of(name, &VAGUE_NAMES).into(),
    }
}

/// The commonest value, and how often it occurs. The larger wins a tie.
fn commonest(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((0, 0))
}

/// One way to cut the first lines into cells.
struct Sample {
    separator: u8,
    rows: Vec<ByteRecord>,
    header: Option<usize>,
}

impl Sample {
    fn new(head: &[u8], separator: u8, column: Option<&str>) -> Self {
        let rows = rows(head, separator).into_byte_records().map_while(Result::ok);
        let mut rows: Vec<_> = rows.filter(|row| width(row) > 0).take(SAMPLE_ROWS).collect();
        if separator == b' ' {
            rows.iter_mut().for_each(squeeze);
        }
        let named = column.filter(|name| name.parse::<usize>().is_err()).and_then(|name| {
            rows.iter().position(|row| row.iter().any(|cell| same_name(cell, name)))
        });
        let header = named.or_else(|| likeliest_header(&rows));
        Self { separator, rows, header }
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
}

/// Runs of spaces separate once.
pub(super) fn squeeze(row: &mut ByteRecord) {
    let position = row.position().cloned();
    *row = row.iter().filter(|cell| !cell.is_empty()).collect();
    row.set_position(position);
}

/// A row of words: the one that names a size column, or else the first that is as wide as the data.
fn likeliest_header(rows: &[ByteRecord]) -> Option<usize> {
    let (usual, _) = commonest(rows.iter().map(filled));
    let has_value = |row: &ByteRecord| {
        row.iter().map(trimmed).any(|cell| is_number(cell) || looks_like_value(cell))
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

pub(super) fn shape(
    head: &[u8],
    separator: Option<u8>,
    options: &ReadOptions,
) -> Result<Shape, Fault> {
    let column = options.column.as_deref();
    let sample = |separator| Sample::new(head, separator, column);
    let declared = match head {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\n', ..] => Some(*separator),
        _ => separator,
    };
    let sample = declared.map(sample).unwrap_or_else(|| {
        // Of equals, the last wins: a comma is the likeliest to be part of a cell.
        let best = [b',', b';', b'\t'].map(sample).into_iter().max_by_key(Sample::merit);
        let whole_lines = sample(SINGLE_COLUMN);
        let numbers = whole_lines.body().iter().all(|row| is_number(&row[0]));
        let in_numbers = matches!(options.comma, Some(Comma::Decimal | Comma::Thousands));
        let best =
            best.filter(|best| best.merit().0 && !(numbers && in_numbers && best.header.is_none()));
        let spaced = || Some(sample(b' ')).filter(|spaced| spaced.merit().0 && !numbers);
        best.or_else(spaced).unwrap_or(whole_lines)
    });
    if sample.body().is_empty() {
        return Err(Fault::whole("it holds no jobs"));
    }
    let header = sample.header.map(|header| &sample.rows[header]);
    let columns = Columns { header, body: sample.body() };
    let mut notes = Vec::new();
    let count_column =
        options.count_column.as_deref().map(|name| columns.find(name)).transpose()?;
    let size_column = match column {
        Some(name) => columns.find(name)?,
        None => columns.choose(count_column)?,
    };
    if let Some(header) = header {
        let name = shown(trimmed(header.get(size_column).unwrap_or_default()));
        let told = column.is_some_and(|name| name.parse::<usize>().is_err());
        if !told && (columns.width() > 1 || name_rank(&header[0]) == 0) {
            notes.push(format!("the sizes are read from the column headed {name}"));
        }
    }
    if let Some(above @ 1..) = sample.header {
        notes.push(format!("skipped {above} rows above the header"));
    }
    Ok(Shape {
        separator: sample.separator,
        rows_to_skip: sample.header.map_or(0, |header| header + 1),
        width: columns.width(),
        size_column,
        count_column,
        sample: sample.body().to_vec(),
        notes,
    })
}

struct Columns<'a> {
    header: Option<&'a ByteRecord>,
    body: &'a [ByteRecord],
}

impl Columns<'_> {
    fn width(&self) -> usize {
        let widest = || self.body.iter().map(width).max().unwrap_or(0);
        let usual = || commonest(self.body.iter().map(ByteRecord::len)).0.min(widest());
        self.header.map_or_else(usual, width)
    }

    fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.header.into_iter().flatten().map(trimmed)
    }

    fn listing(&self) -> String {
        let names: Vec<String> = self.names().take(self.width().min(20)).map(shown).collect();
        match self.header {
            Some(_) => format!("its columns are {}", names.join(", ")),
            None => format!("it has {} columns and no header", self.width()),
        }
    }

    fn find(&self, name: &str) -> Result<usize, Fault> {
        let named = self.names().enumerate().filter(|(_, cell)| same_name(cell, name));
        let named: Vec<usize> = named.map(|(index, _)| index).collect();
        let numbered = name.parse::<usize>().ok().filter(|n| (1..=self.width()).contains(n));
        let foreign = self.names().any(|name| str::from_utf8(name).is_err());
        let hint = if foreign { "; if they look wrong, pass --encoding" } else { "" };
        match (&named[..], numbered) {
            (&[index], _) => Ok(index),
            ([], Some(number)) => Ok(number - 1),
            ([], None) => {
                Err(Fault::whole(format!("no column {name:?}: {}{hint}", self.listing())))
            }
            _ => Err(Fault::whole(format!("several columns are named {name:?}; give its number"))),
        }
    }

    /// The only column, the only one named like sizes, or the only one with numbers.
    fn choose(&self, count_column: Option<usize>) -> Result<usize, Fault> {
        let name = |index: usize| self.names().nth(index).unwrap_or_default();
        let open: Vec<usize> = (0..self.width()).filter(|&i| Some(i) != count_column).collect();
        let counts = open.iter().find(|&&index| is_one_of(name(index), &COUNT_NAMES));
        let only = |test: &dyn Fn(usize) -> bool| {
            let mut passing = open.iter().copied().filter(|&index| test(index));
            passing.next().filter(|_| passing.next().is_none())
        };
        let numeric = |index: usize| {
            let labels = self.header.is_some() && is_one_of(name(index), &LABEL_NAMES);
            !labels
                && self.body.iter().any(|row| row.get(index).map(trimmed).is_some_and(is_number))
        };
        let by_content = || only(&|index| name_rank(name(index)) >= 2).or_else(|| only(&numeric));
        let chosen = only(&|_| true).or_else(|| by_content().filter(|_| counts.is_none()));
        chosen.ok_or_else(|| {
            let more = match (self.header, counts) {
                (None, _) => ", or --format text if every number is a size",
                (_, Some(_)) => ", and --count-column if a row stands for several jobs",
                _ => "",
            };
            Fault::whole(format!("{}; pass --column to pick the sizes{more}", self.listing()))
        })
    }
}
