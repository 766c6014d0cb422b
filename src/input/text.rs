//! Plain lists of sizes.

use super::marks::{Marks, is_number};
use super::number::{Decimal, short_integer};
use super::{Comma, Fault, JobFile, ReadOptions, Sizes, Source, pcmax, shown};
use crate::limits::MAX_WORD_BYTES;
use std::io::BufRead;

/// Calls `visit` with each word and its line. White space and semicolons end a word, and `#`
/// starts a comment. A long run of values and commas arrives in pieces.
pub(super) fn for_each_word(
    source: &mut Source,
    mut visit: impl FnMut(&[u8], u64) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut word, mut length) = ([0; MAX_WORD_BYTES], 0);
    let (mut line, mut in_comment) = (1, false);
    loop {
        let chunk = source.fill_buf()?;
        let (amount, mut found) = (chunk.len(), false);
        let mut rest = chunk;
        while let [byte, after @ ..] = rest {
            // Nearly every word is digits and then a line end or a space; those need no copy.
            let most = if length == 0 { 20 } else { 0 };
            let digits = rest.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
            if let (1.., Some(&end @ (b'\n' | b' ')), false) =
                (digits, rest.get(digits), in_comment)
            {
                visit(&rest[..digits], line)?;
                (rest, line, found) = (&rest[digits + 1..], line + u64::from(end == b'\n'), true);
                continue;
            }
            let byte = *byte;
            rest = after;
            match byte {
                b'\n' | b' ' | b'\t' | b';' | b'\x0c' => {
                    if length > 0 && starts_comment(&word[..length]) {
                        in_comment = true;
                    } else if length > 0 {
                        visit(&word[..length], line)?;
                        found |= word[0] != b',' || word[..length].iter().any(u8::is_ascii_digit);
                    }
                    length = 0;
                    line += u64::from(byte == b'\n');
                    in_comment &= byte != b'\n';
                }
                _ if in_comment => {}
                _ if length >= MAX_WORD_BYTES / 2 && word[0] == b'#' => {
                    (length, in_comment) = (0, true);
                }
                b',' if length >= MAX_WORD_BYTES / 2 => {
                    found |= word[..length].iter().any(u8::is_ascii_digit);
                    visit(&word[..length], line)?;
                    (word[0], length) = (b',', 1);
                }
                _ if length == MAX_WORD_BYTES => {
                    let cause = format!("is past the limit of {MAX_WORD_BYTES} bytes for a value");
                    return Err(Fault::at(line, format!("{} {cause}", shown(&word))));
                }
                _ => {
                    (word[length], length) = (byte, length + 1);
                }
            }
        }
        if amount == 0 {
            return Ok(());
        }
        source.consume(amount);
        if found {
            source.found_job();
        }
    }
}

/// Where the values stand, which tells a list from a table or a Frangioni file.
#[derive(Default)]
pub(super) struct Layout {
    /// The first four values, if they are whole numbers, with their lines.
    pub start: Vec<(Option<u64>, u64)>,
    values: u64,
    lines: u64,
    last_line: u64,
}

impl Layout {
    #[inline]
    fn record(&mut self, value: &[u8], line: u64) {
        if self.values < 4 {
            self.start.push((short_integer(value), line));
        }
        self.values += 1;
        self.lines += u64::from(line != self.last_line);
        self.last_line = line;
    }

    fn note(&self) -> Option<String> {
        let Self { values, lines, .. } = *self;
        (1 < lines && lines < values).then(|| {
            format!("all {values} numbers on its {lines} lines are read as sizes; for a table, pass --column")
        })
    }
}

struct List {
    sizes: Sizes,
    marks: Marks,
    layout: Layout,
    comma: Option<Comma>,
    words: u64,
    /// The first word such as `1,5`, while no word such as `1,2,3` has shown what a comma means.
    doubt: Option<Fault>,
}

impl List {
    #[inline(always)]
    fn add_word(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        self.words += 1;
        match short_integer(word) {
            Some(digits @ 1..) => {
                self.layout.record(word, line);
                let added = self.sizes.add(Ok(Decimal::whole(digits)), 1, word);
                added.map_err(|cause| Fault::at(line, cause))
            }
            _ => self.add_with_marks(word, line),
        }
    }

    #[inline(never)]
    fn add_with_marks(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        let is_value = |byte: &u8| *byte != b',';
        let (Some(first), Some(last)) =
            (word.iter().position(is_value), word.iter().rposition(is_value))
        else {
            return Ok(());
        };
        let word = &word[first..=last];
        if !word.contains(&b',') || matches!(self.comma, Some(Comma::Decimal | Comma::Thousands)) {
            return self.add_value(word, line);
        }
        if self.comma.is_none() && !is_number(word) {
            (self.comma, self.doubt) = (Some(Comma::Separator), None);
        } else if self.comma.is_none() && self.doubt.is_none() {
            let cause =
                "is ambiguous; pass --comma decimal, --comma thousands or --comma separator";
            self.doubt = Some(Fault::at(line, format!("{} {cause}", shown(word))));
        }
        let added = word.split(|&byte| byte == b',').try_for_each(|v| self.add_value(v, line));
        added.map_err(|fault| self.doubt.take().unwrap_or(fault))
    }

    #[inline]
    fn add_value(&mut self, value: &[u8], line: u64) -> Result<(), Fault> {
        self.layout.record(value, line);
        let value = value.strip_prefix(b"\"").and_then(|v| v.strip_suffix(b"\"")).unwrap_or(value);
        self.sizes.add(self.marks.parse(value), 1, value).map_err(|cause| Fault::at(line, cause))
    }
}

/// A spreadsheet's `#N/A` or `#DIV/0!` is a lost size, and must not pass for a comment.
#[inline]
pub(super) fn starts_comment(text: &[u8]) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];
    text.starts_with(b"#") && !errors.iter().any(|error| text.starts_with(error.as_bytes()))
}

pub(super) fn read(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    let mut list = List {
        sizes: Sizes::new(options.skip_missing),
        marks: Marks::new(options.comma.or(Some(Comma::Separator))),
        layout: Layout::default(),
        comma: options.comma,
        words: 0,
        doubt: None,
    };
    for_each_word(
        source,
        #[inline(always)]
        |word, line| list.add_word(word, line),
    )?;
    // A file of one word, such as `100,200,300`, is no single job.
    if let Some(doubt) = list.doubt.filter(|_| list.words > 1) {
        return Err(doubt);
    }
    let List { sizes, layout, .. } = list;
    let reading = match options.format {
        None => pcmax::frangioni_or_list(&layout, sizes.listed(), options.machines)?,
        Some(_) => pcmax::Reading::List { warning: None },
    };
    match reading {
        pcmax::Reading::Frangioni { machines, note } => {
            let mut file = sizes.finish_without_first(2)?;
            file.machines = Some(machines);
            file.notes.push(note);
            Ok(file)
        }
        pcmax::Reading::List { warning } => {
            let mut file = sizes.finish()?;
            file.notes.extend(warning.or(layout.note()));
            Ok(file)
        }
    }
}
