//! JSON arrays of jobs.

use super::header::{name_rank, same_name};
use super::marks::Marks;
use super::number::{Decimal, Flaw};
use super::{Fault, JobFile, ReadOptions, Sizes, shown, table};
use crate::store::fault::{line_of, syntax_fault};
use crate::store::limits::{MAX_JSON_DEPTH, MAX_JSON_ITEM_BYTES};
use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::fmt;

struct Array<'a> {
    text: &'a str,
    options: &'a ReadOptions,
    sizes: Sizes,
    marks: Marks,
    /// The key that holds the size, in an array of objects.
    key: Option<String>,
    pairs: bool,
    fault: Option<Fault>,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<JobFile, Fault> {
    if text.trim_ascii().is_empty() {
        return Err(Fault::whole("it holds no jobs"));
    }
    let start = text.trim_ascii_start();
    if start
        .bytes()
        .filter(|byte| !byte.is_ascii_whitespace())
        .take_while(|&b| b == b'[')
        .nth(MAX_JSON_DEPTH)
        .is_some()
    {
        let cause = format!("it is nested past the limit of {MAX_JSON_DEPTH} levels");
        return Err(Fault::at(line_of(text, start), cause));
    }
    let (sizes, marks) = (Sizes::new(options.skip_missing), Marks::new(options.comma));
    let key = options.column.clone();
    let mut array = Array { text, options, sizes, marks, key, pairs: false, fault: None };
    let mut parser = serde_json::Deserializer::from_str(text);
    if let Err(error) = parser.deserialize_seq(&mut array).and_then(|()| parser.end()) {
        let Fault { line, cause } = syntax_fault(text, &error);
        let cause = format!("it is not a JSON array of jobs: {cause}");
        return Err(array.fault.unwrap_or(Fault { line, cause }));
    }
    let mut file = array.sizes.finish()?;
    let key = array.key.filter(|_| options.column.is_none());
    file.notes.extend(key.map(|key| format!("the sizes are read from {}", shown(key.as_bytes()))));
    file.notes.extend(array.pairs.then(|| "each pair is read as [size, count]".to_owned()));
    file.notes.extend(array.marks.note());
    Ok(file)
}

impl<'a> Visitor<'a> for &mut Array<'a> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element::<&RawValue>()? {
            if let Err(cause) = self.add(item.get()) {
                self.fault = Some(Fault::at(line_of(self.text, item.get()), cause));
                return Err(A::Error::custom("the cause is in `fault`"));
            }
        }
        Ok(())
    }
}

impl Array<'_> {
    fn add(&mut self, item: &str) -> Result<(), String> {
        let refuse = |cause: &str| format!("{} {cause}", shown(item.as_bytes()));
        if item.len() > MAX_JSON_ITEM_BYTES {
            return Err(refuse(&format!("is past the limit of {MAX_JSON_ITEM_BYTES} bytes a job")));
        }
        let (size, count) = match item.as_bytes()[0] {
            b'[' => {
                self.pairs = true;
                let pair = serde_json::from_str::<(&RawValue, &RawValue)>(item);
                let (size, count) = pair.map_err(|_| refuse("is not a [size, count] pair"))?;
                (size.get(), Some(count.get()))
            }
            b'{' => self.fields(item).map_err(|cause| refuse(&cause))?,
            _ => (item, None),
        };
        let count = count.map_or(Ok(1), |count| table::count(count.as_bytes()))?;
        let quoted = size.strip_prefix('"').and_then(|size| size.strip_suffix('"'));
        let parsed = match quoted {
            Some(text) => self.marks.parse(text.trim().as_bytes()),
            None => Decimal::parse(size.as_bytes()),
        };
        if parsed == Err(Flaw::NotANumber) {
            return Err(format!("{} is not a number", shown(size.as_bytes())));
        }
        self.sizes.add(parsed, count, size.as_bytes())
    }

    /// The size and the count in an object.
    fn fields<'i>(&mut self, item: &'i str) -> Result<(&'i str, Option<&'i str>), String> {
        let fields: BTreeMap<String, &RawValue> =
            serde_json::from_str(item).map_err(|error| error.to_string())?;
        let get = |name: &str| {
            let loose = || fields.iter().find(|(key, _)| same_name(key.as_bytes(), name));
            let found = fields.get(name).or_else(|| loose().map(|(_, value)| value));
            found.map(|value| value.get()).ok_or_else(|| format!("has no key {name:?}"))
        };
        if self.key.is_none() {
            let mut likely = fields.keys().filter(|key| name_rank(key.as_bytes()) >= 2);
            let counted = get("count").is_ok() && self.options.count_column.is_none();
            self.key = likely.next().filter(|_| likely.next().is_none() && !counted).cloned();
        }
        let key = self.key.as_deref().ok_or(
            "needs --column to name its size, and --count-column if it stands for several jobs",
        )?;
        Ok((get(key)?, self.options.count_column.as_deref().map(get).transpose()?))
    }
}
