//! Jobs in JSON: an array, an object that holds one or maps names to sizes, or a stream of records.

mod go_test;
mod items;
mod nested;
mod walk;

pub(super) use go_test::{is_go_event, subtests_note};

use super::{Fault, Format, JobFile, ReadOptions};
use crate::store::fault::{line_of, syntax_fault};
use crate::store::limits::MAX_JSON_DEPTH;
use items::Items;
use serde_json::value::RawValue;
use walk::{Item, Visit};

pub(super) fn read<'a>(
    text: &'a str,
    format: Format,
    options: &ReadOptions,
) -> Result<JobFile, Fault> {
    let text = text.trim_ascii_end();
    let start = text.trim_ascii_start();
    if start.is_empty() {
        return Err(Fault::whole("it holds no jobs"));
    }
    let marks = start.bytes().filter(|byte| !byte.is_ascii_whitespace());
    if marks.take_while(|&byte| byte == b'[').nth(MAX_JSON_DEPTH).is_some() {
        let cause = format!("it is nested past the limit of {MAX_JSON_DEPTH} levels");
        return Err(Fault::at(line_of(text, start), cause));
    }
    let lines = |visit: Visit<'_, 'a>| {
        let mut filled = text.lines().map(str::trim).filter(|line| !line.is_empty());
        filled.try_for_each(|line| visit(Item::unnamed(line)))
    };
    let events: Items =
        if start.starts_with('[') { &|visit| walk::members(text, start, visit) } else { &lines };
    if go_test::is_log(events, options) {
        return go_test::read(text, options, events);
    }
    let values = || serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let broken = |what: &str, error| {
        let Fault { line, cause } = syntax_fault(text, &error);
        Fault { line, cause: format!("it is not {what}: {cause}") }
    };
    let is_object = start.starts_with('{');
    if format == Format::Jsonl
        || is_object && values().nth(1).is_some() && values().next().is_some_and(|it| it.is_ok())
    {
        return items::read(text, options, &|visit| {
            values().try_for_each(|value| {
                visit(Item::unnamed(value.map_err(|error| broken("JSON Lines", error))?.get()))
            })
        });
    }
    let what = if is_object { "sound JSON" } else { "a JSON array of jobs" };
    let whole = serde_json::from_str::<&RawValue>(text).map_err(|error| broken(what, error))?.get();
    match (whole.as_bytes()[0], &options.array) {
        (b'[', None) => items::read(text, options, &|visit| walk::members(text, whole, visit)),
        (b'{' | b'[', _) => nested::read(text, whole, options),
        _ => Err(Fault::at(line_of(text, whole), format!("it is not {what}"))),
    }
}
