//! The flags of a model, and what a schedule is worth as text and as JSON.

use super::present::number;
use crate::{Error, Fraction, Measure, Model, Result, Unit};
use serde_json::value::RawValue;

/// What a scheduler has to respect. A plan has the same keys.
#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "What the scheduler has to respect")]
pub(super) struct ModelFlags {
    /// The machines' speeds, such as 3,1,1, which imply -m; or `any`, for the search to choose
    #[arg(long, value_name = "LIST")]
    pub speeds: Option<String>,
    /// The machines' numbers of jobs differ by at most one
    #[arg(long)]
    pub equal_counts: bool,
    /// No machine has more than this many jobs
    #[arg(long, value_name = "K")]
    pub jobs_per_machine: Option<u64>,
    /// Each machine gets one stretch of the list, in order
    #[arg(long)]
    pub contiguous: bool,
    /// What is measured [default: makespan]
    #[arg(long, value_parser = ["makespan", "least-load", "bins"])]
    pub measure: Option<String>,
    /// For --measure bins: no load may exceed this
    #[arg(long, value_name = "C")]
    pub capacity: Option<Fraction>,
}

impl ModelFlags {
    /// For sizes that are whole numbers of `unit`.
    pub fn model(&self, unit: Unit) -> Result<Model> {
        let mut model = Model::default();
        (model.equal_counts, model.contiguous) = (self.equal_counts, self.contiguous);
        model.jobs_per_machine = self.jobs_per_machine;
        let capacity = self.capacity.map(|capacity| unit.count_within(capacity)).transpose()?;
        model.measure = Measure::named(self.measure.as_deref(), capacity)?;
        self.speeds.iter().try_fold(model, |model, text| model.with_speeds(text))
    }

    /// The model of the flags, or else the one that a witness states.
    pub fn or_stated(&self, unit: Unit, stated: Option<&Model>) -> Result<Model> {
        let model = self.model(unit)?;
        let is_stated = |stated: &&Model| {
            self.measure.is_none() && model.is_plain() || stated.as_asked() == model
        };
        Ok(stated.filter(is_stated).cloned().unwrap_or(model))
    }

    /// `-m`, or else the number of the speeds.
    pub fn machines(&self, given: Option<usize>) -> Result<Option<usize>> {
        Ok(given.or(self
            .speeds
            .iter()
            .try_fold(Model::default(), |it, text| it.with_speeds(text))?
            .speeds
            .map(|it| it.len())))
    }
}

pub(super) fn no_machines() -> Error {
    Error::Invalid("the number of machines is required: pass -m or --machines".into())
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
