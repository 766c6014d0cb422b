//! Finds the jobs in a JSON object.

use super::items;
use super::walk::{Item, Visit, fields, members, unquoted};
use crate::check::check_machines;
use crate::store::fault::{Fault, line_of, shown};
use crate::store::job_files::duration::is_duration;
use crate::store::job_files::headings::{Heading, is_one_of, name_rank, same_name};
use crate::store::job_files::marks::is_number;
use crate::store::job_files::{JobFile, ReadOptions};
use std::collections::HashSet;

const DEEPEST: usize = 3;
const LISTED: usize = 20;

/// An array or object somewhere in the file.
struct List<'a> {
    path: Vec<String>,
    value: &'a str,
}

impl List<'_> {
    fn name(&self) -> String {
        self.path.join(".")
    }

    fn is_named_for_jobs(&self) -> bool {
        let key = self.path.last().map_or("", String::as_str).as_bytes();
        name_rank(key) > 0 || is_one_of(key, "tasks tests timings")
    }

    /// Whether it has records with sizes, or bare sizes under a name that says so.
    fn is_likely(&self, text: &str, options: &ReadOptions, is_alone: bool) -> bool {
        let key = self.path.last().map_or("", String::as_str).as_bytes();
        match items::columns(text, &|visit| members(text, self.value, visit), options) {
            Some(columns) => is_alone || columns.choose(options).is_ok(),
            None => match &options.column {
                Some(column) => same_name(key, column),
                None => {
                    self.is_named_for_jobs() || is_alone && Heading::of(key) == Heading::Unknown
                }
            },
        }
    }
}

/// The arrays that hold anything, and the objects that are named like jobs.
fn gather<'a>(text: &str, above: &List<'a>, lists: &mut Vec<List<'a>>) -> Result<(), Fault> {
    members(text, above.value, &mut |Item { name, value }| {
        let first = value.get(1..).unwrap_or_default().trim_ascii_start();
        if value.starts_with(['[', '{']) && !first.starts_with([']', '}']) {
            let list = List {
                path: [&above.path[..], &[name.unwrap_or_default().into()]].concat(),
                value,
            };
            let before = lists.len();
            if value.starts_with('{') && list.path.len() < DEEPEST {
                gather(text, &list, lists)?;
            }
            if value.starts_with('[')
                || lists.len() == before && list.path.len() == 1 && list.is_named_for_jobs()
            {
                lists.push(list);
            }
        }
        Ok(())
    })
}

pub(super) fn read(text: &str, whole: &str, options: &ReadOptions) -> Result<JobFile, Fault> {
    let (root, mut lists) = (List { path: Vec::new(), value: whole }, Vec::new());
    if whole.starts_with('{') {
        gather(text, &root, &mut lists)?;
    }
    let names = Vec::from_iter(lists.iter().take(LISTED).map(|list| shown(list.name().as_bytes())))
        .join(", ");
    let mut file = if let Some(path) = &options.array {
        let mut found = Vec::new();
        follow(text, whole, path, &mut found)?;
        if found.is_empty() {
            return Err(Fault::whole(format!("it has no array {path:?}; its arrays are {names}")));
        }
        items::read(text, options, &|visit| {
            found.iter().try_for_each(|it| distinct(text, it, visit))
        })?
    } else if lists.is_empty() || is_map_of_records(text, whole, options) {
        return by_name(text, whole, options);
    } else {
        let mut likely =
            lists.iter().filter(|list| list.is_likely(text, options, lists.len() == 1));
        let list = likely.next().filter(|_| likely.next().is_none());
        let list = list.ok_or_else(|| {
            Fault::whole(format!("its arrays are {names}; pass --array to pick the jobs"))
        })?;
        let mut file = items::read(text, options, &|visit| distinct(text, list.value, visit))?;
        file.notes.insert(0, format!("the jobs are read from {}", shown(list.name().as_bytes())));
        file
    };
    let stated = fields(text, whole)?.into_iter().find(|(key, _)| key == "machines");
    file.machines =
        stated.and_then(|(_, value)| value.parse().ok()).filter(|&m| check_machines(m).is_ok());
    Ok(file)
}

/// Whether every value is a record with a size, whatever arrays it holds too.
fn is_map_of_records(text: &str, whole: &str, options: &ReadOptions) -> bool {
    let is_record = |(_, value): &(_, &str)| value.starts_with('{');
    let has_size = |(_, value): &(_, &str)| {
        let columns = items::columns(text, &|visit| visit(Item::unnamed(value)), options);
        columns.is_some_and(|it| it.choose(options).is_ok())
    };
    fields(text, whole).is_ok_and(|all| {
        all.len() > 1 && all.iter().all(is_record) && all.iter().take(LISTED).all(has_size)
    })
}

/// Everything at `path`. Through an array, the path goes on in each of its items.
fn follow<'a>(
    text: &str,
    value: &'a str,
    path: &str,
    found: &mut Vec<&'a str>,
) -> Result<(), Fault> {
    members(text, value, &mut |Item { name, value }| {
        let rest = match &name {
            Some(key) if key == path && value.starts_with(['[', '{']) => {
                found.push(value);
                None
            }
            Some(key) => path.strip_prefix(&**key).and_then(|rest| rest.strip_prefix('.')),
            None => Some(path).filter(|_| value.starts_with('{')),
        };
        rest.filter(|_| value.starts_with(['[', '{']))
            .map_or(Ok(()), |rest| follow(text, value, rest, found))
    })
}

/// Visits an object's members, and refuses a key that comes twice: a reader of JSON would keep only one.
fn distinct<'a>(text: &str, value: &'a str, visit: Visit<'_, 'a>) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    members(text, value, &mut |item| match &item.name {
        Some(name) if !seen.insert(name.clone()) => Err(Fault::at(
            line_of(text, item.value),
            format!("{} is given twice", shown(name.as_bytes())),
        )),
        _ => visit(item),
    })
}

/// An object that maps each job's name to its size or its record, unless it is one record itself.
fn by_name(text: &str, whole: &str, options: &ReadOptions) -> Result<JobFile, Fault> {
    let all = fields(text, whole)?;
    let has_records = all.iter().all(|(_, value)| value.starts_with('{'));
    let is_size = |value: &str| {
        let value = unquoted(value);
        is_number(value.as_bytes()) || is_duration(value.as_bytes()) || value == "null"
    };
    let is_field = |key: &str| {
        name_rank(key.as_bytes()) == 3 || is_one_of(key.as_bytes(), "id count time cpus machines")
    };
    let odd = all.iter().find(|(_, value)| !has_records && !is_size(value));
    let field = all.iter().find(|(key, _)| !has_records && all.len() > 1 && is_field(key));
    match (odd, field) {
        _ if !has_records && options.columns().count() > 0 => {}
        (Some((key, value)), None) => {
            let [key, shown_value] = [key.as_bytes(), value.as_bytes()].map(shown);
            let cause =
                format!("it holds no list of jobs, and {key} has {shown_value}, which is no size");
            return Err(Fault::at(line_of(text, value), cause));
        }
        (None, Some((key, _))) if options.format.is_none() => {
            return Err(Fault::whole(format!(
                "{} may name a job or a field; pass --format json if each key is a job, or \
                 --format jsonl if it is the record of one",
                shown(key.as_bytes())
            )));
        }
        (None, _) => return items::read(text, options, &|visit| distinct(text, whole, visit)),
        (Some(_), Some(_)) => {}
    }
    let mut file = items::read(text, options, &|visit| visit(Item::unnamed(whole)))?;
    file.notes.insert(0, "it is read as the record of one job".into());
    Ok(file)
}
