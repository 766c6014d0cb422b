//! A model as JSON, and from the flags of the command line.

use crate::check::{Error, Measure, Model, Own, Result};
use serde::{Deserialize, Serialize};

/// In `measure`, this marks the name of a user's own.
const OWN: &str = "own:";

#[derive(Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StoredModel {
    #[serde(skip_serializing_if = "Option::is_none")]
    speeds: Option<Vec<u64>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    equal_counts: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    jobs_per_machine: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    contiguous: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    measure: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    allowed: Option<String>,
}

impl StoredModel {
    /// A file says beside its model whether the search chose the speeds.
    pub fn into_model(self, any_speeds: bool, machines: usize) -> Result<Model> {
        let own = self.measure.as_deref().and_then(|name| name.strip_prefix(OWN));
        let model = Model {
            any_speeds: any_speeds && self.speeds.is_some(),
            speeds: self.speeds,
            equal_counts: self.equal_counts,
            jobs_per_machine: self.jobs_per_machine,
            contiguous: self.contiguous,
            measure: Measure::named(
                self.measure.as_deref().filter(|_| own.is_none()),
                self.capacity,
            )?,
            cost: own.map(|name| Own { name: name.into(), code: None }),
            constraint: self.allowed.map(|name| Own { name, code: None }),
            ..Model::default()
        };
        model.check(Some(machines)).map(|()| model)
    }
}

impl Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let own = self.cost.as_ref().map(|own| format!("{OWN}{}", own.name));
        StoredModel {
            speeds: self.speeds.clone(),
            equal_counts: self.equal_counts,
            jobs_per_machine: self.jobs_per_machine,
            contiguous: self.contiguous,
            measure: own.or(self.measure.name().map(String::from)),
            capacity: self.capacity(),
            allowed: self.constraint.as_ref().map(|own| own.name.clone()),
        }
        .serialize(out)
    }
}

impl Measure {
    /// `makespan`, which is the default; `least-load`; or `bins`, which alone has a capacity.
    pub fn named(name: Option<&str>, capacity: Option<u64>) -> Result<Self> {
        let cause = match (name.unwrap_or("makespan"), capacity) {
            ("makespan", None) => return Ok(Self::Makespan),
            ("least-load", None) => return Ok(Self::LeastLoad),
            ("bins", Some(capacity)) => return Ok(Self::Bins { capacity }),
            ("bins", None) => "the measure `bins` needs a capacity".into(),
            ("makespan" | "least-load", _) => "only the measure `bins` has a capacity".into(),
            (name, _) => format!(
                "unknown measure {name:.40?}; the choices are makespan, least-load and bins"
            ),
        };
        Err(Error::Invalid(cause))
    }
}

impl Model {
    /// The `model` of a file.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("plain data is valid JSON")
    }

    /// Sets the speeds of `--speeds`: `any`, or whole numbers such as `3,1,1`.
    pub fn with_speeds(self, text: &str) -> Result<Self> {
        let speeds = text.split(',').map(|speed| speed.trim().parse().ok()).collect::<Option<_>>();
        match (text, speeds) {
            ("any", _) => Ok(Self { speeds: None, any_speeds: true, ..self }),
            (_, Some(speeds)) => Ok(Self { speeds: Some(speeds), any_speeds: false, ..self }),
            _ => Err(Error::Invalid(format!(
                "the speeds {text:?} are not `any`, or whole numbers like 3,1,1; write 1.5,1 as 3,2"
            ))),
        }
    }
}

/// From flags in one string, such as `--speeds any --contiguous`.
impl std::str::FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut words = text.split([' ', '=', '\t']).filter(|word| !word.is_empty());
        let (mut model, mut measure, mut capacity) = (Self::default(), None, None);
        while let Some(flag) = words.next() {
            let mut value =
                || words.next().ok_or_else(|| Error::Invalid(format!("{flag} needs a value")));
            let whole = |text: &str| {
                text.parse().map_err(|_| Error::Invalid(format!("`{text}` is not a whole number")))
            };
            match flag {
                "--speeds" => model = model.with_speeds(value()?)?,
                "--equal-counts" => model.equal_counts = true,
                "--contiguous" => model.contiguous = true,
                "--jobs-per-machine" => model.jobs_per_machine = Some(whole(value()?)?),
                "--measure" => measure = Some(value()?),
                "--capacity" => capacity = Some(whole(value()?)?),
                _ => return Err(Error::Invalid(format!("`{flag}` is not a flag of a model"))),
            }
        }
        model.measure = Measure::named(measure, capacity)?;
        model.check(None).map(|()| model)
    }
}
