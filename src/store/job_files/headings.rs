//! What a column's name says of its content.

use super::decode;

/// Each list holds names with their words run together.
const SIZES: &str = "size sizes jobsize jobsizes";
const AMOUNTS: &str = "length weight cost work load";
const DURATIONS: &str = "duration durations runtime runtimes processingtime elapsed elapsedraw \
    elapsedtime seconds secs ms walltime wall wallclock wallclocktime realtime latency took \
    executiontime exectime timetaken servicetime bursttime millis milliseconds";
/// These head a single column of sizes, but may mean anything in a wider table.
const VAGUE: &str = "job jobs value values p x";
const COUNTS: &str = "count quantity qty multiplicity repeat";
const IDS: &str = "id jobid jobidraw taskid job task index no name";
/// The best name for a job comes first.
const NAMES: &str = "name jobname testname taskname fullname nodeid test task job title label file \
    path jobid jobidraw taskid id";

/// A word that makes any name that of something else: a moment, a wait or a limit.
const OTHER_TIMES: &str = "start started starttime begin end ended endtime finish finished stop \
    submit submitted arrival release created date datetime timestamp eligible deadline wait queue \
    queued limit timelimit timeout suspended reserved planned";
/// A word that makes a name that of something else, unless another speaks of time or size.
const RESOURCES: &str = "cpu cpus ncpus alloccpus reqcpus core cores thread threads procs \
    processors node nodes nnodes gpu gpus tasks ntasks slots workers mem memory rss ram exit code \
    exitcode status state priority attempt attempts retries uid pid line year version";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    /// `size`
    Size,
    /// `weight`, `file size`
    Amount,
    /// `Elapsed`, `duration_ms`
    Duration,
    /// `time`, `build time`: a duration, or else a moment.
    Time,
    /// `start`, `Timelimit`
    OtherTime,
    /// `cpus`
    Resource,
    Count,
    Id,
    Unknown,
}

fn is_in(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// In lower case. `startTime` is two words.
fn words(name: &[u8]) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in decode(&name[..name.len().min(200)]).chars() {
        spaced.extend((last.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        last = letter;
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|w| !w.is_empty())
        .map(String::from)
        .collect()
}

impl Heading {
    pub fn of(name: &[u8]) -> Self {
        let words = words(name);
        let (whole, any) = (words.concat(), |list| words.iter().any(|word| is_in(list, word)));
        // The likes of `run time (s)` and `total size`.
        let frames = |list| {
            let leads =
                |count| words.get(..count).is_some_and(|first| is_in(list, &first.concat()));
            words.len() <= 4
                && (leads(1) || leads(2) || words.last().is_some_and(|w| is_in(list, w)))
        };
        match () {
            _ if is_in(SIZES, &whole) => Self::Size,
            _ if is_in(DURATIONS, &whole) => Self::Duration,
            _ if whole.is_empty() || is_in(IDS, &whole) => Self::Id,
            _ if is_in(COUNTS, &whole) => Self::Count,
            _ if any(OTHER_TIMES) => Self::OtherTime,
            _ if frames(DURATIONS) => Self::Duration,
            _ if frames(SIZES) || frames(AMOUNTS) => Self::Amount,
            _ if frames("time times cputime totalcpu minutes hours spent") => Self::Time,
            _ if any(RESOURCES) => Self::Resource,
            _ => Self::Unknown,
        }
    }

    pub fn names_sizes(self) -> bool {
        matches!(self, Self::Size | Self::Amount | Self::Duration)
    }
}

/// How surely a name heads sizes: 3 for `Run time`, 2 for `size (kB)`, 1 for `time`, else 0.
pub(super) fn name_rank(name: &[u8]) -> u8 {
    let whole = words(name).concat();
    match Heading::of(name) {
        _ if [SIZES, AMOUNTS, DURATIONS].iter().any(|list| is_in(list, &whole)) => 3,
        heading if heading.names_sizes() => 2,
        heading => (heading == Heading::Time || is_in(VAGUE, &whole)).into(),
    }
}

/// How well a column would name the jobs, from 0 for the best.
pub(super) fn naming_order(name: &[u8]) -> Option<usize> {
    let whole = words(name).concat();
    NAMES.split(' ').position(|known| known == whole)
}

/// Whether the name is one of these, however it is spaced or capitalised.
pub(super) fn is_one_of(name: &[u8], list: &str) -> bool {
    is_in(list, &words(name).concat())
}

pub(super) fn same_name(cell: &[u8], name: &str) -> bool {
    decode(cell).trim().to_lowercase() == name.trim().to_lowercase()
}
