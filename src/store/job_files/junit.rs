//! JUnit XML reports. Each `<testcase>` is a job, however its suites are nested.

use super::json::subtests_note;
use super::number::{Decimal, Flaw, Size, or_zero};
use super::values::Values;
use super::{Fault, JobFile, ReadOptions, Sizes, decode};
use encoding_rs::Encoding;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

/// Suites that took over this many times as long as their tests get a note.
const SUITE_OVERHEAD: f64 = 1.5;

struct Case {
    class: String,
    name: String,
    time: String,
    /// Where it starts in the text.
    offset: u64,
}

impl Case {
    /// The class and name of its test, if it may be a subtest of Go's.
    fn test(&self) -> Option<(&str, &str)> {
        let (test, _) = self.name.split_once('/').filter(|_| self.name.starts_with("Test"))?;
        Some((&self.class, test))
    }
}

#[derive(Default)]
struct Report {
    cases: Vec<Case>,
    /// The `time` of each suite that lies in no other with one.
    outermost_times: Vec<String>,
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<JobFile, Fault> {
    if options.columns().any(|name| !name.eq_ignore_ascii_case("time")) {
        return Err(Fault::whole("a JUnit report has no columns: the sizes are its tests' `time`"));
    }
    let text = decoded(bytes);
    let at = |offset: u64, cause: String| {
        let before = &text.as_bytes()[..text.len().min(offset as usize)];
        Fault::at(1 + memchr::memchr_iter(b'\n', before).count() as u64, cause)
    };
    let mut values = Values::new(options.comma, options.clock);
    let Report { cases, outermost_times } = report(&text, &mut values)
        .map_err(|(offset, cause)| at(offset, format!("it is not sound XML: {cause:.200}")))?;
    if cases.is_empty() {
        return Err(Fault::whole("it has no <testcase>, and the only XML that is read is JUnit's"));
    }
    let (subtests, mut sizes) = (
        Subtests::of(&cases, &mut values),
        Sizes::new(options).skipping_missing(true).naming(options.keep_names),
    );
    for case in cases.iter().filter(|case| !subtests.includes(case)) {
        let (Case { class, name, offset, .. }, time) = (case, case.time.trim().as_bytes());
        let name = || {
            if class.is_empty() || class == name { name.clone() } else { format!("{class}.{name}") }
        };
        let size = subtests.with_parallel_ones(case, values.parse(time));
        sizes.add_named(size, time, name).map_err(|cause| at(*offset, cause))?;
    }
    let mut file = sizes.finish()?;
    let of_suites = outermost_times.iter().filter_map(|time| values.parse(time.as_bytes()).ok());
    let outside = time_outside_note(of_suites.map(Decimal::to_f64).sum(), &file);
    file.notes.extend(values.notes().chain(outside));
    file.notes
        .extend(subtests_note(cases.iter().filter(|it| subtests.includes(it)).count() as u64));
    Ok(file)
}

/// Some runners count setting up in the suite alone, though a splitter must share that time too.
fn time_outside_note(of_suites: f64, file: &JobFile) -> Option<String> {
    let of_tests = file.unit.text(file.jobs.total());
    (of_suites > SUITE_OVERHEAD * of_tests.parse::<f64>().ok()?).then(|| {
        let of_suites = (of_suites * 1e6).round() / 1e6;
        format!(
            "its suites took {of_suites}, but their tests only {of_tests}; the rest is in no job"
        )
    })
}

/// Go's reporters list a subtest, `TestA/one`, beside its test.
struct Subtests<'a> {
    /// By class and name, each case, and the name and time of those right below it.
    below: HashMap<(&'a str, &'a str), Vec<(&'a str, Decimal)>>,
}

impl<'a> Subtests<'a> {
    fn of(cases: &'a [Case], values: &mut Values) -> Self {
        let mut below: HashMap<_, Vec<_>> =
            cases.iter().map(|case| ((&*case.class, &*case.name), Vec::new())).collect();
        for case in cases {
            let parent = case.name.rsplit_once('/').map(|(parent, _)| (&*case.class, parent));
            // A slash may be part of a subtest's own name.
            let parent = parent.filter(|it| below.contains_key(it)).or(case.test());
            if let Some(siblings) = parent.and_then(|parent| below.get_mut(&parent)) {
                let time = values.parse(case.time.trim().as_bytes());
                siblings.push((&*case.name, time.unwrap_or_default()));
            }
        }
        Self { below }
    }

    fn includes(&self, case: &Case) -> bool {
        case.test().is_some_and(|test| self.below.contains_key(&test))
    }

    /// A test's time includes its subtests', unless they are parallel. The report does not say
    /// which are, but one that took longer than its whole test was, and so those are added.
    fn with_parallel_ones(&self, test: &'a Case, own: Size) -> Size {
        let own = or_zero(own).or_else(|flaw| {
            if flaw == Flaw::Missing { Ok(Decimal::default()) } else { Err(flaw) }
        })?;
        let (mut total, mut parents) = (own, vec![(&*test.name, own)]);
        let mut seen = HashSet::new();
        while let Some((parent, time)) = parents.pop().filter(|_| test.name.starts_with("Test")) {
            let below = self.below.get(&(&*test.class, parent)).filter(|_| seen.insert(parent));
            for &(name, took) in below.into_iter().flatten() {
                let is_parallel = took.aligned(time).is_ok_and(|(took, time, _)| took > time);
                if is_parallel {
                    total = total.plus(took)?;
                }
                parents.extend((is_parallel || took.digits == 0).then_some((name, took)));
            }
        }
        if total.digits == 0 { Err(Flaw::Zero) } else { Ok(total) }
    }
}

/// Text that is not UTF-8 by now is in the encoding that it declares.
fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let declared = || match Reader::from_reader(bytes).read_event() {
        Ok(Event::Decl(declaration)) => {
            Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
        }
        _ => None,
    };
    let legacy =
        str::from_utf8(bytes).err().and_then(|_| declared()).filter(|it| it.is_ascii_compatible());
    legacy.map_or_else(|| decode(bytes), |encoding| encoding.decode_without_bom_handling(bytes).0)
}

/// `values` learns from every `time`, a suite's too, what a comma means.
fn report(text: &str, values: &mut Values) -> Result<Report, (u64, String)> {
    let (mut reader, mut report, mut depth) = (Reader::from_str(text), Report::default(), 0);
    let mut timed_depth = None;
    loop {
        let offset = reader.buffer_position();
        let event = reader.read_event().map_err(|e| (reader.error_position(), e.to_string()))?;
        depth +=
            i64::from(matches!(event, Event::Start(_))) - i64::from(matches!(event, Event::End(_)));
        timed_depth = timed_depth.filter(|&timed| depth >= timed);
        let is_start = matches!(event, Event::Start(_));
        match event {
            Event::Start(tag) | Event::Empty(tag)
                if tag.local_name().as_ref().starts_with("test") =>
            {
                let case = case(&tag, offset).map_err(|error| (offset, error.to_string()))?;
                values.learn(case.time.trim().as_bytes());
                if tag.local_name().as_ref() == "testcase" {
                    report.cases.push(case);
                } else if is_start && timed_depth.is_none() && !case.time.is_empty() {
                    timed_depth = Some(depth);
                    report.outermost_times.push(case.time.trim().into());
                }
            }
            Event::Eof if depth == 0 => return Ok(report),
            Event::Eof => {
                return Err((
                    offset.saturating_sub(1),
                    "it ends before its elements are closed".into(),
                ));
            }
            _ => {}
        }
    }
}

fn case(tag: &BytesStart, offset: u64) -> quick_xml::Result<Case> {
    let [mut class, mut name, mut time] = Default::default();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let field: &mut String = match attribute.key.as_ref() {
            "classname" => &mut class,
            "name" => &mut name,
            "time" => &mut time,
            _ => continue,
        };
        // Some runners put characters that XML forbids in a name, which must not cost the report.
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        *field = value.unwrap_or_else(|_| attribute.value.clone()).into_owned();
    }
    Ok(Case { class, name, time, offset })
}
