//! The Standard Workload Format of the Parallel Workloads Archive.

use super::number::{Decimal, Flaw, or_zero, short_integer};
use super::{Fault, JobFile, ReadOptions, Sizes, Source, shown};
use crate::check::check_machines;
use std::collections::BTreeMap;
use std::io::BufRead;
use std::ops::RangeInclusive;

pub(super) const FIELDS: usize = 18;
const RUN_TIME: usize = 3;
const STATUS: usize = 10;
/// The statuses of a part: to be continued, the last of a completed job, and the last of a failed one.
const PARTIAL: RangeInclusive<u64> = 2..=4;

pub(super) fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
}

/// What one line says of its job.
struct Entry {
    number: Option<u64>,
    /// 0 if it is unknown.
    run_time: Decimal,
    /// Whether it is one of the partial executions of a job that was swapped out.
    is_part: bool,
    line: u64,
}

impl Entry {
    fn parse(text: &[u8], line: u64) -> Result<Self, String> {
        let all: [&[u8]; FIELDS] = Vec::from_iter(fields(text))
            .try_into()
            .map_err(|all: Vec<_>| format!("it has {} fields, and SWF has {FIELDS}", all.len()))?;
        let whole = |text| {
            or_zero(Decimal::parse(text)).ok().filter(|it| it.places == 0).map(|it| it.digits)
        };
        let is_unknown = |text: &[u8]| {
            text.strip_prefix(b"-").map(Decimal::parse) == Some(Ok(Decimal::whole(1)))
        };
        let run_time = match or_zero(Decimal::parse(all[RUN_TIME])) {
            Err(Flaw::Negative) if is_unknown(all[RUN_TIME]) => Decimal::default(),
            Err(Flaw::Missing) => return Err(Flaw::NotANumber.describe(all[RUN_TIME])),
            size => size.map_err(|flaw| flaw.describe(all[RUN_TIME]))?,
        };
        match (whole(all[0]), whole(all[STATUS]).is_some_and(|it| PARTIAL.contains(&it))) {
            (None, true) => {
                Err(format!("{} is no job number, which a partial execution needs", shown(all[0])))
            }
            (number, is_part) => Ok(Self { number, run_time, is_part, line }),
        }
    }
}

/// Job numbers. They count up, so a few ranges hold them all.
#[derive(Default)]
struct Numbers(Vec<RangeInclusive<u64>>);

impl Numbers {
    fn add(&mut self, number: u64) {
        match self.0.last_mut() {
            Some(last) if last.contains(&number) => {}
            Some(last) if last.end().checked_add(1) == Some(number) => {
                *last = *last.start()..=number
            }
            _ => self.0.push(number..=number),
        }
    }

    /// Takes them out of `jobs`.
    fn remove_from<T>(&self, jobs: &mut BTreeMap<u64, T>) {
        for range in &self.0 {
            while let Some((&number, _)) = jobs.range(range.clone()).next() {
                jobs.remove(&number);
            }
        }
    }
}

#[derive(Default)]
struct Log {
    sizes: Sizes,
    skipped: u64,
    /// The jobs that have a line of their own with a run time.
    summarised: Numbers,
    /// For each job with parts, the first one's line and the sum of them all.
    parts: BTreeMap<u64, (u64, Decimal)>,
    part_lines: u64,
    /// Lines wait here from the first part on, since its job's summary may be yet to come.
    waiting: Vec<Entry>,
    /// The last line, if it has no run time: its parts may follow.
    unknown: Option<u64>,
}

impl Log {
    fn add(&mut self, entry: Entry) -> Result<(), String> {
        let follows_unknown = self.unknown.take().is_some_and(|it| Some(it) == entry.number);
        match entry.number {
            Some(number) if entry.is_part => {
                let (first, sum) =
                    self.parts.entry(number).or_insert((entry.line, Decimal::default()));
                *sum = or_zero(sum.plus(entry.run_time))
                    .map_err(|flaw| flaw.describe(b"the sum of the parts"))?;
                (self.part_lines, self.skipped) =
                    (self.part_lines + 1, self.skipped - u64::from(follows_unknown));
                self.waiting.extend((*first == entry.line).then_some(entry));
                return Ok(());
            }
            number if entry.run_time.digits == 0 => {
                (self.unknown, self.skipped) = (number, self.skipped + 1);
                return Ok(());
            }
            number => number.into_iter().for_each(|number| self.summarised.add(number)),
        }
        if self.waiting.is_empty() {
            return self.count(&entry);
        }
        self.waiting.push(entry);
        Ok(())
    }

    fn count(&mut self, Entry { number, run_time, .. }: &Entry) -> Result<(), String> {
        let name = || number.map(|number| number.to_string()).unwrap_or_default();
        self.sizes.add_named(Ok(*run_time), b"", name)
    }

    fn finish(mut self) -> Result<JobFile, Fault> {
        let split = self.parts.len();
        self.summarised.remove_from(&mut self.parts);
        for mut entry in std::mem::take(&mut self.waiting) {
            if entry.is_part {
                let Some(&(_, sum)) = entry.number.and_then(|it| self.parts.get(&it)) else {
                    continue;
                };
                entry.run_time = sum;
            }
            match entry.run_time.digits {
                0 => self.skipped += 1,
                _ => self.count(&entry).map_err(|cause| Fault::at(entry.line, cause))?,
            }
        }
        let Self { sizes, skipped, part_lines, .. } = self;
        let note = format!("skipped {skipped} jobs with a run time of 0 or -1");
        if sizes.listed() == 0 && skipped > 0 {
            return Err(Fault::whole(format!("{note}, and none is left")));
        }
        let mut file = sizes.finish()?;
        file.notes.extend((skipped > 0).then_some(note));
        file.notes.extend((split > 0).then(|| {
            format!("{part_lines} lines are partial executions of {split} jobs, each of which counts once")
        }));
        Ok(file)
    }
}

pub(super) fn read(source: &mut Source, options: &ReadOptions) -> Result<JobFile, Fault> {
    let mut log = Log { sizes: Sizes::default().naming(options.keep_names), ..Log::default() };
    let (mut text, mut processors, mut nodes) = (Vec::new(), None, None);
    for line in 1.. {
        text.clear();
        if source.read_until(b'\n', &mut text)? == 0 {
            break;
        }
        if let Some(comment) = text.trim_ascii_start().strip_prefix(b";") {
            let stated = |label: &[u8]| {
                let rest = comment.trim_ascii_start().strip_prefix(label)?.trim_ascii_start();
                short_integer(fields(rest.strip_prefix(b":")?).next()?).filter(|&count| count > 0)
            };
            (processors, nodes) =
                (processors.or(stated(b"MaxProcs")), nodes.or(stated(b"MaxNodes")));
        } else if fields(&text).next().is_some() {
            Entry::parse(&text, line)
                .and_then(|entry| log.add(entry))
                .map_err(|cause| Fault::at(line, cause))?;
            source.found_job();
        }
    }
    let mut file = log.finish()?;
    let machines = processors.or(nodes).and_then(|count| usize::try_from(count).ok());
    file.machines = machines.filter(|&machines| check_machines(machines).is_ok());
    if processors.is_none() && file.machines.is_some() && options.machines.is_none() {
        file.notes.push("it has no MaxProcs, so MaxNodes gives the number of machines".into());
    }
    Ok(file)
}
