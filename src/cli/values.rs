//! Sizes, and what a schedule is worth, as text and as JSON.

use crate::{Fraction, Measure, Model, Unit};
use serde_json::value::RawValue;
use serde_json::{Value, json};

/// A size or makespan as a JSON number, with no float in between.
pub(super) fn number(unit: Unit, value: u64) -> Box<RawValue> {
    RawValue::from_string(unit.text(value)).expect("a decimal is a JSON number")
}

/// A model that is not plain, with its capacity in the file's own unit.
pub(super) fn model_json(model: &Model, unit: Unit) -> Option<Value> {
    let mut json = Some(json!(model)).filter(|_| !model.is_plain())?;
    if let Measure::Bins { capacity } = model.measure {
        json["capacity"] = json!(number(unit, capacity));
    }
    Some(json)
}

/// What a schedule is worth, in the file's own unit.
#[derive(Clone, Copy)]
pub(super) struct Values {
    unit: Unit,
    measure: Measure,
}

impl Values {
    pub fn of(model: &Model, unit: Unit) -> Self {
        let counts_bins = matches!(model.measure, Measure::Bins { .. });
        Self { unit: if counts_bins { Unit::default() } else { unit }, measure: model.measure }
    }

    pub fn float(self, value: Fraction) -> f64 {
        value.to_f64() * self.unit.text(1).parse().unwrap_or(f64::NAN)
    }

    pub fn json(self, value: Fraction) -> Box<RawValue> {
        match value.denominator() {
            1 => number(self.unit, value.numerator()),
            _ => {
                serde_json::value::to_raw_value(&self.float(value)).expect("a float is valid JSON")
            }
        }
    }

    pub fn text(self, value: Fraction) -> String {
        let work = self.unit.text(value.numerator());
        match (value.denominator(), self.measure) {
            (1, Measure::Bins { .. }) => format!("{work} bins"),
            (1, _) => work,
            (0, _) => "inf: a job is on a machine of speed 0".into(),
            (speed, _) => format!("{work}/{speed}, or about {:.6}", self.float(value)),
        }
    }

    /// The lower and the upper bound on OPT, of which one is the reference's value.
    pub fn bounds(
        self,
        reference: Fraction,
        best_possible: Option<Fraction>,
    ) -> [Option<Box<RawValue>>; 2] {
        let [proved, in_hand] =
            [best_possible, Some(reference)].map(|it| it.map(|it| self.json(it)));
        if self.measure == Measure::LeastLoad { [in_hand, proved] } else { [proved, in_hand] }
    }

    /// What is known of OPT, in words.
    pub fn opt_text(self, reference: Fraction, best_possible: Option<Fraction>) -> String {
        let (near, far) =
            if self.measure == Measure::LeastLoad { ("least", "most") } else { ("most", "least") };
        let proved = best_possible.map(|best| format!(", at {far} {}", self.text(best)));
        match best_possible == Some(reference) {
            true => format!("{} (proved optimal)", self.text(reference)),
            false => {
                format!("at {near} {} (packed){}", self.text(reference), proved.unwrap_or_default())
            }
        }
    }
}
