//! Which columns of a table, or keys of a record, describe the jobs. Any doubt is a refusal.

use super::duration::is_duration;
use super::headings::{Heading, is_one_of, naming_order, same_name};
use super::marks::is_number;
use super::moment::Moment;
use super::number::{Decimal, Flaw, looks_like_value};
use super::values::Values;
use super::{Clock, ReadOptions, decode, shown, slurm_id};
use std::collections::HashSet;

const LISTED: usize = 40;
/// A number this large under `time` may be a Unix time.
const EPOCH: f64 = 1e9;

/// A column's name, if it has one, and its first cells.
#[derive(Default)]
pub(super) struct Column {
    pub name: Vec<u8>,
    pub cells: Vec<Vec<u8>>,
    /// How far down in a record it lies.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Numbers,
    Durations,
    Dates,
    /// These may be sizes in an unknown spelling: each starts with a digit, or a few are durations.
    Unread,
    Text,
}

impl Column {
    fn filled(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(Vec::as_slice).filter(|it| Decimal::parse(it) != Err(Flaw::Missing))
    }

    fn content(&self) -> Content {
        let is_date = |cell: &[u8]| {
            let marks = |mark: &u8| cell.iter().filter(|byte| *byte == mark).count();
            Moment::parse(cell).is_some() || b"/-.".iter().any(|mark| marks(mark) == 2)
        };
        // A checksum can look like a duration by chance, and often starts with a digit.
        let is_unread =
            |cell: &[u8]| looks_like_value(cell) && !cell.iter().all(u8::is_ascii_hexdigit);
        let (filled, durations) =
            (self.filled().count(), self.filled().filter(|it| is_duration(it)).count());
        match () {
            _ if 2 * durations > filled => Content::Durations,
            _ if self.filled().any(is_number) => Content::Numbers,
            _ if self.filled().any(|cell| is_duration(cell) && is_unread(cell)) => Content::Unread,
            _ if self.filled().any(is_date) => Content::Dates,
            _ if filled > 0 && self.filled().all(is_unread) => Content::Unread,
            _ => Content::Text,
        }
    }

    fn heading(&self) -> Heading {
        let own = self.name.rsplitn(self.depth + 1, |&byte| byte == b'.').next();
        match Heading::of(own.unwrap_or_default()) {
            Heading::Unknown => Heading::of(&self.name),
            own => own,
        }
    }

    fn sizes(&self) -> impl Iterator<Item = Option<Decimal>> {
        let mut values = Values::new(None, None);
        self.cells.iter().map(move |cell| values.parse(cell).ok())
    }
}

/// Where a job's size comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Column(usize),
    Between(usize, usize),
}

pub(super) struct Choice {
    pub measure: Measure,
    pub count: Option<usize>,
    pub name: Option<usize>,
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Headed,
    Nameless,
    Keys,
}

impl Columns {
    pub fn has_names(&self) -> bool {
        self.kind != Kind::Nameless
    }

    /// What messages call one.
    pub fn noun(&self) -> &'static str {
        if self.kind == Kind::Keys { "key" } else { "column" }
    }

    pub fn choose(&self, options: &ReadOptions) -> Result<Choice, String> {
        let find = |name: &Option<String>| name.as_deref().map(|it| self.find(it)).transpose();
        let count = find(&options.count_column)?;
        let given =
            (find(&options.column)?, find(&options.start_column)?, find(&options.end_column)?);
        let measure = match given {
            (Some(size), None, None) => Measure::Column(size),
            (None, Some(start), Some(end)) => Measure::Between(start, end),
            (None, None, None) => {
                Measure::Column(self.sizes(count).ok_or_else(|| self.doubt(count))?)
            }
            _ => return Err("give either --column, or both --start-column and --end-column".into()),
        };
        let name = find(&options.name_column)?.or_else(|| self.names(measure));
        Ok(Choice { measure, count, name: name.filter(|_| count.is_none()) })
    }

    /// A reader for the chosen cells, which has looked ahead at them.
    pub fn values(&self, measure: Measure, options: &ReadOptions) -> Values {
        let (Measure::Column(first @ last) | Measure::Between(first, last)) = measure;
        let name = decode(&self.all[first].name).to_lowercase();
        let hinted = (name.contains("h:mm") && !name.contains(":ss")).then_some(Clock::Hours);
        let mut values = Values::new(options.comma, options.clock.or(hinted));
        self.all[first].cells.iter().chain(&self.all[last].cells).for_each(|it| values.learn(it));
        values
    }

    /// The first column with one of these names.
    pub fn named(&self, names: &str) -> Option<usize> {
        self.all.iter().position(|column| is_one_of(&column.name, names))
    }

    fn listing(&self) -> String {
        let names = Vec::from_iter(self.all.iter().take(LISTED).map(|column| shown(&column.name)));
        let more = if self.all.len() > LISTED { " and more" } else { "" };
        match self.has_names() {
            true => format!("its {}s are {}{more}", self.noun(), names.join(", ")),
            false => format!("it has {} columns and no header", self.all.len()),
        }
    }

    fn find(&self, name: &str) -> Result<usize, String> {
        let matching = |test: &dyn Fn(&[u8]) -> bool| {
            Vec::from_iter(
                (0..self.all.len()).filter(|&at| self.has_names() && test(&self.all[at].name)),
            )
        };
        let exact = Some(matching(&|it| it == name.as_bytes())).filter(|found| found.len() == 1);
        let named = exact.unwrap_or_else(|| matching(&|it| same_name(it, name)));
        let numbered = name.parse::<usize>().ok().filter(|n| (1..=self.all.len()).contains(n));
        let foreign = self.all.iter().any(|column| str::from_utf8(&column.name).is_err());
        let hint = if foreign { "; if they look wrong, pass --encoding" } else { "" };
        match (&named[..], numbered) {
            (&[index], _) => Ok(index),
            ([], Some(number)) => Ok(number - 1),
            ([], None) => Err(format!("no {} {name:?}: {}{hint}", self.noun(), self.listing())),
            _ => Err(format!("several {}s are named {name:?}; give its number", self.noun())),
        }
    }

    fn doubt(&self, count: Option<usize>) -> String {
        let starts = |column: &Column| decode(&column.name).to_lowercase().contains("start");
        let counts = count.is_none() && self.all.iter().any(|it| it.heading() == Heading::Count);
        let more = match () {
            _ if !self.has_names() => ", or --format text if every number is a size",
            _ if counts => ", and --count-column if a row stands for several jobs",
            _ if self.all.iter().any(starts) => ", or --start-column and --end-column",
            _ => "",
        };
        format!("{}; pass --column to pick the sizes{more}", self.listing())
    }

    fn sizes(&self, count: Option<usize>) -> Option<usize> {
        let seen = |at: usize| {
            let heading = if self.has_names() { self.all[at].heading() } else { Heading::Unknown };
            Seen { at, heading, content: self.all[at].content(), column: &self.all[at] }
        };
        let open = Vec::from_iter((0..self.all.len()).filter(|&at| Some(at) != count).map(seen));
        match &open[..] {
            // A table may have been cut down to its sizes, but a record's only key may be anything.
            [only] if self.kind != Kind::Keys => Some(only.at),
            _ if open.iter().any(|it| it.heading == Heading::Count) => None,
            _ if open.iter().any(Seen::is_named) => by_name(&open),
            _ => by_content(&open),
        }
    }

    /// The best name that tells the jobs apart, or else the best, or else a first column of text.
    fn names(&self, measure: Measure) -> Option<usize> {
        let ids = self.named("jobid jobidraw").map_or(&[][..], |at| &self.all[at].cells);
        let is_step = |row: usize| ids.get(row).is_some_and(|id| slurm_id::may_be_step(id));
        let is_repeated = |at: usize| {
            let (mut seen, cells) = (HashSet::new(), self.all[at].cells.iter().enumerate());
            cells.filter(|&(row, _)| !is_step(row)).any(|(_, cell)| !seen.insert(cell))
        };
        let others = (0..self.all.len()).filter(|&at| measure != Measure::Column(at));
        let ranked = others.filter_map(|at| Some((naming_order(&self.all[at].name)?, at)));
        let best = ranked.min_by_key(|&(order, at)| (is_repeated(at), order)).map(|(_, at)| at);
        let is_text = self.all[0].content() == Content::Text && measure != Measure::Column(0);
        best.or((is_text && !is_repeated(0)).then_some(0))
    }
}

struct Seen<'a> {
    at: usize,
    heading: Heading,
    content: Content,
    column: &'a Column,
}

impl Seen<'_> {
    /// `work_dir` is no size, but a `duration` that cannot be read is still the size.
    fn is_named(&self) -> bool {
        let is_wordy = matches!(self.content, Content::Text | Content::Dates);
        self.heading.names_sizes() && !(self.heading == Heading::Amount && is_wordy)
    }

    /// Whether it could hold how long each job ran, though its name is not sure to say so.
    fn may_be_time(&self) -> bool {
        match self.heading {
            Heading::Time => self.content != Content::Dates,
            heading => heading == Heading::Unknown && self.content == Content::Durations,
        }
    }
}

/// The only column that is named like sizes. Two that agree, as `Elapsed` and `ElapsedRaw` do, are one.
fn by_name(open: &[Seen]) -> Option<usize> {
    let depth = open.iter().filter(|it| it.is_named()).map(|it| it.column.depth).min()?;
    let named = || open.iter().filter(|it| it.is_named() && it.column.depth == depth);
    let best = named().min_by_key(|it| it.content != Content::Numbers)?;
    let is_rival = |other: &Seen| match best.heading {
        Heading::Duration => false,
        // Beside a `size`, a plain `time` is that of its arrival.
        Heading::Size => other.may_be_time() && other.content == Content::Durations,
        _ => other.may_be_time(),
    };
    let agrees = |other: &Seen| other.column.sizes().eq(best.column.sizes());
    (named().all(agrees) && !open.iter().any(is_rival)).then_some(best.at)
}

/// The only column that may hold a time, beside those known to hold something else; or else the only
/// one with numbers.
fn by_content(open: &[Seen]) -> Option<usize> {
    let is_numeric = |it: &&Seen| {
        it.heading != Heading::Id && !matches!(it.content, Content::Text | Content::Dates)
    };
    let mut likely = open
        .iter()
        .filter(|it| it.may_be_time() || it.heading == Heading::Unknown && is_numeric(it));
    let only = likely.next().filter(|_| likely.next().is_none())?;
    let is_alone = open.iter().filter(is_numeric).all(|it| it.at == only.at);
    let is_epoch = only.column.sizes().flatten().any(|size| size.to_f64() > EPOCH);
    (is_alone || only.may_be_time() && !is_epoch).then_some(only.at)
}
