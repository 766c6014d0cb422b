//! Plain lists of sizes.

use super::duration::{is_duration, may_be_duration};
use super::frangioni::{Layout, Reading, frangioni_or_list};
use super::marks::is_number;
use super::number::{Decimal, short_integer};
use super::values::Values;
use super::words::{for_each_word, starts_comment};
use super::{Comma, Fault, JobFile, ReadOptions, Sizes, Source, shown};
use std::io::BufRead;

struct List {
    sizes: Sizes,
    values: Values,
    layout: Layout,
    comma: Option<Comma>,
    words: u64,
    /// The first word such as `1,5`, while no word such as `1,2,3` has shown what a comma means.
    doubt: Option<Fault>,
    /// The last word and its line, if it may be the start of a duration such as `1m 30s`.
    open_duration: Option<(Vec<u8>, u64)>,
}

impl List {
    #[inline(always)]
    fn add_word(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        self.words += 1;
        match short_integer(word) {
            Some(digits @ 1..) => {
                self.layout.record(word, line);
                let added = self.sizes.add(self.values.number(Ok(Decimal::whole(digits))), 1, word);
                added.map_err(|cause| Fault::at(line, cause))
            }
            _ => self.add_with_marks(word, line),
        }
    }

    #[inline(never)]
    fn add_with_marks(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        self.check_apart(word, line)?;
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

    fn check_apart(&mut self, word: &[u8], line: u64) -> Result<(), Fault> {
        let earlier = self.open_duration.take().filter(|&(_, at)| at == line);
        self.open_duration =
            (may_be_duration(word) && !word.ends_with(b",")).then(|| (word.to_vec(), line));
        let word = word.split(|&byte| byte == b',').next().unwrap_or_default();
        match earlier.map(|(earlier, _)| [&earlier, word].join(&b' ')).filter(|it| is_duration(it))
        {
            Some(both) => {
                let cause = "may be one duration or two; put each job on a line of its own";
                Err(Fault::at(line, format!("{} {cause}", shown(&both))))
            }
            None => Ok(()),
        }
    }

    #[inline]
    fn add_value(&mut self, value: &[u8], line: u64) -> Result<(), Fault> {
        self.layout.record(value, line);
        let value = value.strip_prefix(b"\"").and_then(|v| v.strip_suffix(b"\"")).unwrap_or(value);
        self.sizes.add(self.values.parse(value), 1, value).map_err(|cause| Fault::at(line, cause))
    }
}

fn before_comment(line: &[u8]) -> &[u8] {
    let is_start = |&at: &usize| {
        starts_comment(&line[at..]) && (at == 0 || line[at - 1].is_ascii_whitespace())
    };
    line[..(0..line.len()).find(is_start).unwrap_or(line.len())].trim_ascii()
}

/// Whether a line is one duration of several words. `1h, 2m` is rather a list.
pub(super) fn is_wordy_duration(line: &[u8]) -> bool {
    line.contains(&b' ') && (!line.contains(&b',') || line.contains(&b':')) && is_duration(line)
}

/// One duration a line.
fn read_lines(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    let (mut sizes, mut values) = (Sizes::new(options), Values::new(options.comma, options.clock));
    let mut text = Vec::new();
    for line in 1.. {
        text.clear();
        if source.read_until(b'\n', &mut text)? == 0 {
            break;
        }
        let value = before_comment(&text);
        if !value.is_empty() {
            sizes.add(values.parse(value), 1, value).map_err(|cause| Fault::at(line, cause))?;
            source.found_job();
        }
    }
    let mut file = sizes.finish()?;
    file.notes
        .extend(["each line is read as one duration".into()].into_iter().chain(values.notes()));
    Ok(file)
}

pub(super) fn read(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    if source.head()?.split(|&byte| byte == b'\n').map(before_comment).any(is_wordy_duration) {
        return read_lines(source, options);
    }
    let mut list = List {
        sizes: Sizes::new(options),
        values: Values::new(options.comma.or(Some(Comma::Separator)), options.clock),
        open_duration: None,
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
    let List { sizes, layout, values, .. } = list;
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
            file.notes.extend(warning.or(layout.note()).into_iter().chain(values.notes()));
            Ok(file)
        }
    }
}
