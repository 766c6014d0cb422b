//! A model as flags and in words. No check rests on this.

use super::{Measure, Model};
use crate::check::fraction::Fraction;
use std::fmt;

/// The size that a scheduler sees as 1, in the user's own terms. It changes only what is printed.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct ShownUnit(Option<Fraction>);

impl PartialEq for ShownUnit {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Measure {
    /// `None` for the default.
    pub(crate) fn name(self) -> Option<&'static str> {
        match self {
            Self::Makespan => None,
            Self::LeastLoad => Some("least-load"),
            Self::Bins { .. } => Some("bins"),
        }
    }
}

impl Model {
    /// The model that a search was given, without the speeds that it chose.
    #[must_use]
    pub fn as_asked(&self) -> Self {
        Self { speeds: self.speeds.clone().filter(|_| !self.any_speeds), ..self.clone() }
    }

    /// Makes its messages give sizes in the user's own terms, of which `unit` is sent as 1.
    #[doc(hidden)]
    #[must_use]
    pub fn shown_in(self, unit: Fraction) -> Self {
        Self { unit: ShownUnit(Some(unit).filter(|&unit| unit != Fraction::ONE)), ..self }
    }

    pub(crate) fn size_text(&self, size: u64) -> String {
        let Some(Fraction(unit)) = self.unit.0 else { return size.to_string() };
        (size as f64 * *unit.numer() as f64 / *unit.denom() as f64).to_string()
    }

    /// The flags that ask for it. A user's own code has none.
    pub fn flags(&self) -> Vec<String> {
        self.flags_with(|capacity| capacity.to_string())
    }

    fn flags_with(&self, size_text: impl Fn(u64) -> String) -> Vec<String> {
        let listed = |speeds: Vec<u64>| Vec::from_iter(speeds.iter().map(u64::to_string)).join(",");
        let valued = [
            (
                "--speeds",
                self.as_asked().speeds.map(listed).or(self.any_speeds.then(|| "any".into())),
            ),
            ("--jobs-per-machine", self.jobs_per_machine.map(|most| most.to_string())),
            ("--measure", self.measure.name().map(String::from)),
            ("--capacity", self.capacity().map(size_text)),
        ];
        let valued =
            valued.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten();
        let switches = [("--equal-counts", self.equal_counts), ("--contiguous", self.contiguous)];
        valued.chain(switches.into_iter().filter(|it| it.1).map(|it| it.0.into())).collect()
    }

    /// The name of an algorithm, and after it this model unless that is plain.
    pub fn label(&self, algorithm: &str) -> String {
        if self.is_plain() { algorithm.into() } else { format!("{algorithm} ({self})") }
    }

    pub(crate) fn label_against(&self, algorithm: &str, rival: Option<&str>) -> String {
        self.label(&rival.map_or(algorithm.into(), |rival| format!("{algorithm} against {rival}")))
    }
}

/// Shows the model as it was asked for, such as `speeds any, contiguous`.
impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let flags = self.flags_with(|size| self.size_text(size)).join(" ");
        let parts = flags.split("--").skip(1).map(|part| part.trim().to_owned());
        let cost = self.cost.as_ref().map(|own| format!("measure {}", own.name));
        let rule = self.constraint.as_ref().map(|own| format!("allowed {}", own.name));
        let text = Vec::from_iter(parts.chain(cost).chain(rule)).join(", ");
        out.pad(if text.is_empty() { "identical machines" } else { &text })
    }
}
