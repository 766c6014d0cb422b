//! The flags of the commands that read a job file.

use super::flags::parse_machines;
use super::model::ModelFlags;
use super::output::note;
use crate::{
    Clock, Comma, Error, Format, JobFile, MAX_MACHINES, Model, ReadOptions, Result, Unit, read_jobs,
};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const HEADING: &str = "Reading the file";

#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// The jobs: text, a table, sacct's output, JSON, JSON Lines, JUnit XML, a witness, SWF or
    /// P||Cmax, gzipped or not; - is standard input
    pub file: PathBuf,
    /// The number of machines [default: the file's own]
    #[arg(short, long, value_name = "M", value_parser = parse_machines)]
    pub machines: Option<usize>,
    /// The file's format [default: guessed]
    #[arg(long, ignore_case = true, help_heading = HEADING)]
    format: Option<Format>,
    /// The column or JSON key that holds the sizes: a name, or a number from 1
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    column: Option<String>,
    /// The column or JSON key that says how many jobs a row stands for
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    count_column: Option<String>,
    /// The column or JSON key that says when a job started; the size is the time until --end-column
    #[arg(long, alias = "start", value_name = "NAME", requires = "end_column", conflicts_with = "column", help_heading = HEADING)]
    start_column: Option<String>,
    /// The column or JSON key that says when a job ended
    #[arg(long, alias = "end", value_name = "NAME", requires = "start_column", help_heading = HEADING)]
    end_column: Option<String>,
    /// The key of the array of jobs in a JSON object, such as tests or data.jobs
    #[arg(long, value_name = "KEY", help_heading = HEADING)]
    array: Option<String>,
    /// What a duration such as 12:34 means [default: mm:ss]
    #[arg(long, ignore_case = true, value_name = "MEANING", help_heading = HEADING)]
    clock: Option<Clock>,
    /// What a comma between two digits means
    #[arg(long, value_name = "MEANING", help_heading = HEADING)]
    comma: Option<Comma>,
    /// The encoding of a file with no byte-order mark, such as cp1251 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
    /// Lines that hold no jobs, such as 2 or 1-3,250
    #[arg(long, value_name = "LINES", value_delimiter = ',', value_parser = parse_lines)]
    #[arg(help_heading = HEADING)]
    skip_lines: Vec<RangeInclusive<u64>>,
    /// Skip sizes that are 0, empty, NA or null, and jobs that never ended, and say how many
    #[arg(long, help_heading = HEADING)]
    skip_missing: bool,
    #[command(flatten)]
    model: ModelFlags,
}

fn parse_lines(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err(format!("`{text}` is not a line like 2 or a range like 1-3")),
    }
}

impl InputArgs {
    /// Reads the file, prints its notes, and settles the number of machines and the model. `options` holds the
    /// command's own.
    pub fn load(
        &self,
        mut options: ReadOptions,
        unit: Option<Unit>,
    ) -> Result<(JobFile, usize, Model)> {
        let given = self.model.machines(self.machines)?;
        (options.format, options.comma, options.machines) = (self.format, self.comma, given);
        (options.column, options.count_column) = (self.column.clone(), self.count_column.clone());
        (options.skip_lines, options.skip_missing) = (self.skip_lines.clone(), self.skip_missing);
        (options.start_column, options.end_column) =
            (self.start_column.clone(), self.end_column.clone());
        (options.encoding, options.array, options.clock) =
            (self.encoding.clone(), self.array.clone(), self.clock);
        options.unit = unit;
        let file = read_jobs(&self.file, &options)?;
        let name =
            if self.file == Path::new("-") { Path::new("standard input") } else { &self.file };
        let tell = |text: &str| note(format_args!("note: {}: {text}", name.display()));
        file.notes.iter().for_each(|text| tell(text));
        let model = self.model.or_stated(file.unit, file.model.as_ref())?;
        let model = file.unit.text(1).parse().into_iter().fold(model, Model::shown_in);
        // No packing needs more bins than there are jobs.
        let enough_bins =
            self.model.capacity.map(|_| file.jobs.count().min(MAX_MACHINES as u64) as usize);
        let machines = given.or(file.machines).or(enough_bins).ok_or_else(|| {
            Error::input(name, None, "it does not state the number of machines; pass -m")
        })?;
        if let Some(stated) = file.machines.filter(|&stated| stated != machines) {
            tell(&format!("-m {machines} replaces the {stated} machines that it states"));
        }
        Ok((file, machines, model))
    }
}
