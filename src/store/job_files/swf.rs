//! The Standard Workload Format of the Parallel Workloads Archive.

use super::number::{Decimal, Flaw, short_integer};
use super::{Fault, JobFile, Sizes, Source};
use crate::check::check_machines;
use std::io::BufRead;

pub(super) const FIELDS: usize = 18;
const RUN_TIME: usize = 3;

pub(super) fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
}

pub(super) fn read(source: &mut Source) -> Result<JobFile, Fault> {
    let (mut sizes, mut skipped, mut processors) = (Sizes::default(), 0u64, None);
    let mut text = Vec::new();
    for line in 1.. {
        text.clear();
        if source.read_until(b'\n', &mut text)? == 0 {
            break;
        }
        if let Some(comment) = text.trim_ascii_start().strip_prefix(b";") {
            let stated = comment.trim_ascii_start().strip_prefix(b"MaxProcs:");
            processors = processors.or(stated.and_then(|rest| short_integer(fields(rest).next()?)));
            continue;
        }
        let run_time = match (fields(&text).count(), fields(&text).nth(RUN_TIME)) {
            (0, _) => continue,
            (FIELDS, Some(run_time)) => run_time,
            (count, _) => {
                return Err(Fault::at(
                    line,
                    format!("it has {count} fields, and SWF has {FIELDS}"),
                ));
            }
        };
        source.found_job();
        let minus_one =
            || run_time.strip_prefix(b"-").map(Decimal::parse) == Some(Ok(Decimal::whole(1)));
        match Decimal::parse(run_time) {
            Err(Flaw::Zero) => skipped += 1,
            Err(Flaw::Negative) if minus_one() => skipped += 1,
            Err(Flaw::Missing) => return Err(Fault::at(line, Flaw::NotANumber.describe(run_time))),
            size => sizes.add(size, 1, run_time).map_err(|cause| Fault::at(line, cause))?,
        }
    }
    let note = format!("skipped {skipped} jobs with a run time of 0 or -1");
    if sizes.listed() == 0 && skipped > 0 {
        return Err(Fault::whole(format!("{note}, and none is left")));
    }
    let mut file = sizes.finish()?;
    let machines = processors.and_then(|count| usize::try_from(count).ok());
    file.machines = machines.filter(|&machines| check_machines(machines).is_ok());
    file.notes.extend((skipped > 0).then_some(note));
    Ok(file)
}
