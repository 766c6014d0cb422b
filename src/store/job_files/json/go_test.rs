//! The events of `go test -json`. Each top-level test that passed or failed is a job.

use super::items::Items;
use super::walk::Item;
use crate::store::fault::{Fault, line_of, syntax_fault};
use crate::store::job_files::job_file::JobFile;
use crate::store::job_files::number::{Decimal, Flaw, or_zero};
use crate::store::job_files::options::ReadOptions;
use crate::store::job_files::sizes::Sizes;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

const ACTIONS: [&str; 11] = [
    "start",
    "run",
    "pause",
    "cont",
    "pass",
    "bench",
    "fail",
    "output",
    "skip",
    "build-output",
    "build-fail",
];
/// The compiler's complaints may come before the first event.
const FIRST_LINES: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Event<'a> {
    action: String,
    #[serde(default, alias = "ImportPath")]
    package: String,
    test: Option<String>,
    #[serde(borrow)]
    elapsed: Option<&'a RawValue>,
}

pub(in crate::store::job_files) fn is_go_event(line: &[u8]) -> bool {
    line.starts_with(b"{")
        && serde_json::from_slice::<Event>(line).is_ok_and(|event| {
            ACTIONS.contains(&event.action.as_str())
                && (!event.package.is_empty() || event.test.is_some())
        })
}

pub(super) fn is_log(events: Items, options: &ReadOptions) -> bool {
    let (mut is_log, mut seen) = (false, 0);
    events(&mut |Item { value, .. }| {
        (is_log, seen) = (is_go_event(value.as_bytes()), seen + 1);
        let is_settled = value.starts_with('{') || seen == FIRST_LINES;
        if is_settled { Err(Fault::whole("that is enough")) } else { Ok(()) }
    })
    .ok();
    is_log && options.columns().all(|name| name.eq_ignore_ascii_case("elapsed"))
}

pub(in crate::store::job_files) fn subtests_note(count: u64) -> Option<String> {
    (count > 0).then(|| format!("{count} subtests count as parts of their tests"))
}

/// A test that has started.
#[derive(Default)]
struct Running {
    /// By the hash of each subtest's name, whether it called `Parallel`.
    is_parallel: HashMap<u64, bool>,
    /// The time of those that outlive the test's function, which Go leaves out of the test's own.
    beyond: Decimal,
}

/// The hash of a name, and those of its parts up to each slash, in one pass over it.
fn name_hashes(name: &str) -> (u64, Vec<u64>) {
    let mut hasher = DefaultHasher::new();
    let mut hashes = Vec::from_iter(name.split('/').map(|part| {
        part.hash(&mut hasher);
        hasher.finish()
    }));
    (hashes.pop().expect("a split has a part"), hashes)
}

struct Log {
    tests: Sizes,
    packages: Sizes,
    running: HashMap<(String, String), Running>,
    subtests: u64,
}

impl Log {
    fn add(&mut self, Event { action, package, test, elapsed }: Event) -> Result<(), String> {
        let text = elapsed.map_or("", RawValue::get).trim_matches('"').as_bytes();
        let (size, has_run) = (Decimal::parse(text), matches!(&*action, "pass" | "fail"));
        let Some(test) = test else {
            return if has_run { self.packages.add_named(size, text, || package) } else { Ok(()) };
        };
        let (top, is_subtest) =
            test.split_once('/').map_or((&*test, false), |(top, _)| (top, true));
        let key = (package, top.to_owned());
        match (&*action, is_subtest) {
            // A benchmark has no event for its end.
            ("run", false) if !top.starts_with("Benchmark") => {
                drop(self.running.insert(key, Running::default()))
            }
            ("run" | "pause", true) => {
                self.running
                    .get_mut(&key)
                    .map(|it| it.is_parallel.insert(name_hashes(&test).0, action == "pause"));
            }
            ("skip", false) => {
                self.running.remove(&key);
                self.tests.skip(1);
            }
            (_, true) if has_run => {
                self.subtests += 1;
                // A subtest that is not parallel waits for all below it. A name may hold slashes too.
                let (whole, above) = name_hashes(&test);
                if let Some(Running { is_parallel, beyond }) = self.running.get_mut(&key)
                    && is_parallel.get(&whole) == Some(&true)
                    && above.iter().all(|parent| is_parallel.get(parent) != Some(&false))
                    && !matches!(size, Err(Flaw::Zero | Flaw::Missing))
                {
                    *beyond =
                        size.and_then(|size| size.plus(*beyond)).map_err(|it| it.describe(text))?;
                }
            }
            (_, false) if has_run => {
                let beyond = self.running.remove(&key).unwrap_or_default().beyond;
                let size = or_zero(size).and_then(|own| own.plus(beyond));
                self.tests.add_named(size, text, || {
                    format!("{}.{top}", key.0).trim_start_matches('.').to_owned()
                })?;
            }
            _ => {}
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, options: &ReadOptions, events: Items) -> Result<JobFile, Fault> {
    let [tests, packages] =
        [(); 2].map(|()| Sizes::default().skipping_missing(true).naming(options.keep_names));
    let (mut log, mut strays) = (Log { tests, packages, running: HashMap::new(), subtests: 0 }, 0);
    events(&mut |Item { value, .. }| {
        if !value.starts_with('{') && !value.contains("\"Action\"") {
            strays += 1;
            return Ok(());
        }
        let event = serde_json::from_str(value).map_err(|error| {
            format!("it is not an event of `go test -json`: {}", syntax_fault(value, &error).cause)
        });
        event
            .and_then(|event| log.add(event))
            .map_err(|cause| Fault::at(line_of(text, value), cause))
    })?;
    let Log { tests, packages, running, subtests } = log;
    let (sizes, unit) =
        if tests.listed() > 0 { (tests, "top-level test") } else { (packages, "package") };
    let mut file = sizes.finish()?;
    file.notes.insert(0, format!("each {unit} of `go test` is a job, in seconds"));
    file.notes.extend(subtests_note(subtests));
    file.notes.extend(
        (!running.is_empty()).then(|| format!("left out {} tests that never ended", running.len())),
    );
    file.notes.extend((strays > 0).then(|| format!("skipped {strays} lines that are not JSON")));
    Ok(file)
}
