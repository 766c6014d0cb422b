//! How the lines of a table are cut into cells.

use csv::ByteRecord;
use std::io::Read;

/// Stands for "no separator". A control character that no table holds.
const NONE: u8 = 0x1f;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Cut {
    At(u8),
    /// The way of `sacct`: a quote is a letter like any other.
    Unquoted(u8),
    /// Columns that end at these offsets, as a line of dashes under the header shows.
    Fixed(Vec<usize>),
}

impl Cut {
    pub const WHOLE_LINES: Self = Self::At(NONE);

    /// The columns that a line such as `----- --- ----` marks.
    pub fn ruled(line: &[u8]) -> Option<Self> {
        let mut dashes = line.split(|&byte| byte == b' ').filter(|group| !group.is_empty());
        let is_ruler =
            dashes.all(|group| group.len() > 1 && group.iter().all(|&byte| byte == b'-'));
        let is_end = |&at: &usize| line[at - 1] == b'-' && line.get(at) != Some(&b'-');
        let ends = is_ruler.then(|| Vec::from_iter((1..=line.len()).filter(is_end)))?;
        (ends.len() > 1).then_some(Self::Fixed(ends))
    }

    pub fn reader<R: Read>(&self, text: R) -> csv::Reader<R> {
        let separator = if let Self::At(at) | Self::Unquoted(at) = *self { at } else { NONE };
        csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .quoting(matches!(self, Self::At(_)))
            .from_reader(text)
    }

    /// Finishes a row that [`reader`](Self::reader) has read. A line under the header becomes empty.
    #[inline]
    pub fn finish(&self, row: &mut ByteRecord) {
        match self {
            _ if is_underline(row.as_slice()) => row.clear(),
            // Runs of spaces separate once.
            Self::At(b' ') => *row = row.iter().filter(|cell| !cell.is_empty()).collect(),
            Self::Fixed(ends) => *row = in_columns(row.as_slice(), ends),
            _ => {}
        }
    }
}

#[inline]
fn is_underline(text: &[u8]) -> bool {
    text.iter().all(|byte| b"-=+:| ".contains(byte))
        && text.windows(3).any(|part| part == b"---" || part == b"===")
}

/// A value that is too wide, such as ten days in `Elapsed`, pushes the later columns along. A line
/// that has lost some of its padding is cut at its spaces, if that gives each column one word.
fn in_columns(line: &[u8], ends: &[usize]) -> ByteRecord {
    let (mut row, mut start, mut shift) = (ByteRecord::new(), 0, 0);
    for &end in &ends[..ends.len() - 1] {
        let end = (end + shift).min(line.len());
        let is_split = end > start && line[end - 1] != b' ';
        let over = line[end..].iter().take_while(|&&byte| is_split && byte != b' ').count();
        row.push_field(line[start..end + over].trim_ascii());
        (start, shift) = (end + over, shift + over);
    }
    row.push_field(line[start..].trim_ascii());
    let words = || line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let length = line.trim_ascii_end().len();
    let is_short = line.len() < ends[ends.len() - 1] && (shift > 0 || !ends.contains(&length));
    if is_short && words().count() == ends.len() { words().collect() } else { row }
}

/// A cell without its padding, and without the quotes that padding hid from the CSV reader.
#[inline]
pub(super) fn trimmed(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    cell.strip_prefix(b"\"").and_then(|cell| cell.strip_suffix(b"\"")).unwrap_or(cell)
}

/// The cell at `index`, which a short row has empty.
#[inline]
pub(super) fn cell(row: &ByteRecord, index: usize) -> &[u8] {
    trimmed(row.get(index).unwrap_or_default())
}

/// The number of cells up to the last that is not empty.
#[inline]
pub(super) fn width(row: &ByteRecord) -> usize {
    (0..row.len()).rfind(|&index| !trimmed(&row[index]).is_empty()).map_or(0, |last| last + 1)
}
