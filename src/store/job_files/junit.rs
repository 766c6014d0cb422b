//! JUnit XML reports. Each `<testcase>` is a job, however its suites are nested.

use super::json::subtests_note;
use super::values::Values;
use super::{Fault, JobFile, ReadOptions, Sizes, decode};
use encoding_rs::Encoding;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::collections::HashSet;

struct Case {
    class: String,
    name: String,
    time: String,
    /// Where it starts in the text.
    offset: u64,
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
    let cases = cases(&text, &mut values)
        .map_err(|(offset, cause)| at(offset, format!("it is not sound XML: {cause:.200}")))?;
    if cases.is_empty() {
        return Err(Fault::whole("it has no <testcase>, and the only XML that is read is JUnit's"));
    }
    // Go's reporters list a subtest beside its test, whose time includes it.
    let known: HashSet<_> = cases.iter().map(|case| (&case.class, case.name.as_str())).collect();
    let is_subtest = |case: &&Case| {
        let parent = case.name.split_once('/').filter(|_| case.name.starts_with("Test"));
        parent.is_some_and(|(parent, _)| known.contains(&(&case.class, parent)))
    };
    let mut sizes = Sizes::new(true).naming(options.keep_names);
    for Case { class, name, time, offset } in cases.iter().filter(|case| !is_subtest(case)) {
        let time = time.trim().as_bytes();
        let name = || {
            if class.is_empty() || class == name { name.clone() } else { format!("{class}.{name}") }
        };
        sizes.add_named(values.parse(time), time, name).map_err(|cause| at(*offset, cause))?;
    }
    let mut file = sizes.finish()?;
    file.notes.extend(values.notes());
    file.notes.extend(subtests_note(cases.iter().filter(is_subtest).count() as u64));
    Ok(file)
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
fn cases(text: &str, values: &mut Values) -> Result<Vec<Case>, (u64, String)> {
    let (mut reader, mut cases, mut depth) = (Reader::from_str(text), Vec::new(), 0);
    loop {
        let offset = reader.buffer_position();
        let event = reader.read_event().map_err(|e| (reader.error_position(), e.to_string()))?;
        depth +=
            i64::from(matches!(event, Event::Start(_))) - i64::from(matches!(event, Event::End(_)));
        match event {
            Event::Start(tag) | Event::Empty(tag)
                if tag.local_name().as_ref().starts_with("test") =>
            {
                let case = case(&tag, offset).map_err(|error| (offset, error.to_string()))?;
                values.learn(case.time.trim().as_bytes());
                cases.extend((tag.local_name().as_ref() == "testcase").then_some(case));
            }
            Event::Eof if depth == 0 => return Ok(cases),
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
