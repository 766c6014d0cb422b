//! Plain lists of sizes.

use super::frangioni::{Layout, Reading, frangioni_or_list};
use super::marks::{Marks, is_number};
use super::number::{Decimal, short_integer};
use super::words::for_each_word;
use super::{Comma, Fault, JobFile, ReadOptions, Sizes, Source, shown};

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
        None => frangioni_or_list(&layout, sizes.listed(), options.machines)?,
        Some(_) => Reading::List { warning: None },
    };
    match reading {
        Reading::Frangioni { machines, note } => {
            let mut file = sizes.finish_without_first(2)?;
            file.machines = Some(machines);
            file.notes.push(note);
            Ok(file)
        }
        Reading::List { warning } => {
            let mut file = sizes.finish()?;
            file.notes.extend(warning.or(layout.note()));
            Ok(file)
        }
    }
}
