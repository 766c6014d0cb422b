//! Makes jobs of the rows of a table, or of JSON records.

use super::columns::{Choice, Columns, Measure};
use super::headings::name_rank;
use super::number::{Decimal, Flaw, Size};
use super::values::Values;
use super::{Fault, JobFile, ReadOptions, Sizes, decode, shown};

pub(super) struct Rows {
    pub choice: Choice,
    pub values: Values,
    pub sizes: Sizes,
    note: Option<String>,
}

impl Rows {
    /// `skips_missing` is for a source in which jobs that never ran are usual.
    pub fn new(
        columns: &Columns,
        choice: Choice,
        options: &ReadOptions,
        skips_missing: bool,
    ) -> Self {
        let is_told = options.column.as_ref().is_some_and(|name| name.parse::<usize>().is_err());
        let note = match choice.measure {
            Measure::Column(at) if columns.has_names() && !is_told => {
                let name = &columns.all[at].name;
                let is_plain = columns.all.len() == 1 && name_rank(name) > 0;
                (!is_plain).then(|| {
                    format!("the sizes are read from the {} {}", columns.noun(), shown(name))
                })
            }
            _ => None,
        };
        let sizes = Sizes::new(options).skipping_missing(skips_missing);
        let sizes = sizes.naming(options.keep_names && choice.name.is_some());
        Self { values: columns.values(choice.measure, options), choice, sizes, note }
    }

    #[inline]
    pub fn size<'a>(&mut self, cell: impl Fn(usize) -> &'a [u8]) -> Size {
        match self.choice.measure {
            Measure::Column(at) => self.values.parse(cell(at)),
            Measure::Between(start, end) => self.values.between(cell(start), cell(end)),
        }
    }

    #[inline]
    pub fn add<'a>(&mut self, size: Size, cell: impl Fn(usize) -> &'a [u8]) -> Result<(), String> {
        let both;
        let text = match self.choice.measure {
            Measure::Column(at) => cell(at),
            Measure::Between(start, end) => {
                both = [cell(start), cell(end)].join(&b" to "[..]);
                &both
            }
        };
        match (self.choice.count, self.choice.name) {
            (Some(at), _) => self.sizes.add(size, count(cell(at))?, text),
            (None, Some(at)) => self.sizes.add_named(size, text, || decode(cell(at))),
            (None, None) => self.sizes.add(size, 1, text),
        }
    }

    pub fn finish(self) -> Result<JobFile, Fault> {
        let mut file = self.sizes.finish()?;
        file.notes.extend(self.note.into_iter().chain(self.values.notes()));
        Ok(file)
    }
}

pub(super) fn count(text: &[u8]) -> Result<u64, String> {
    match Decimal::parse(text) {
        Ok(Decimal { digits, places: 0, cut: false }) => Ok(digits),
        Err(Flaw::Zero) => Ok(0),
        Err(Flaw::TooLarge) => Ok(u64::MAX),
        _ => Err(format!("{} is not a whole number of jobs", shown(text))),
    }
}
