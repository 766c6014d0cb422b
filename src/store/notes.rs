//! The fields of a witness that prove nothing.

use super::unit::Unit;
use crate::check::{BuiltIn, CheckedWitness, Error, Fraction, Model, Result, Witness};
use serde_json::Value;

const CLAIM: &str = "claim";
const DECIMAL_PLACES: &str = "decimal_places";
const UNIT: &str = "unit";

/// The notes that stay true of a witness made from another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Carried {
    rule: Option<BuiltIn>,
    model: Model,
    /// If it has a rival: the built-in rule that this is, if any.
    rival: Option<Option<BuiltIn>>,
    claim: Option<Value>,
    decimal_places: Option<Value>,
    unit: Option<Value>,
}

impl Witness {
    /// The claim that was under test when it was saved. Fails if that is not a ratio.
    pub fn claim(&self) -> Result<Option<Fraction>> {
        let Some(claim) = self.notes.get(CLAIM).filter(|claim| !claim.is_null()) else {
            return Ok(None);
        };
        let text = claim.as_str().map_or_else(|| claim.to_string(), String::from);
        let parsed = text.escape_debug().take(40).collect::<String>().parse();
        parsed.map(Some).map_err(|error| Error::Invalid(format!("`{CLAIM}`: {error}")))
    }

    pub(crate) fn carried(&self) -> Carried {
        let note = |name| self.notes.get(name).cloned();
        Carried {
            rule: self.built_in(),
            model: self.model().as_asked(),
            rival: self.against().map(|name| name.parse().ok()),
            claim: note(CLAIM),
            decimal_places: note(DECIMAL_PLACES),
            unit: note(UNIT),
        }
    }
}

impl CheckedWitness {
    pub(crate) fn with_note(mut self, name: &str, value: Option<impl Into<Value>>) -> Self {
        self.notes_mut().extend(value.map(|value| (name.to_owned(), value.into())));
        self
    }

    /// Notes the claim under test, if there is one. Every later replay tests it again.
    #[must_use]
    pub fn with_claim(self, claim: Option<Fraction>) -> Self {
        self.with_note(CLAIM, claim.map(|claim| claim.to_string()))
    }

    pub(crate) fn with_unit(self, unit: Unit) -> Self {
        match unit.digits {
            1 => self.with_note(DECIMAL_PLACES, Some(unit.places).filter(|&places| places > 0)),
            _ => self.with_note(UNIT, Some(unit.text(1))),
        }
    }

    /// A claim about one built-in rule does not pass to another algorithm, nor one about a user's
    /// scheduler to a built-in rule, nor any to another model or rival.
    pub(crate) fn carrying(self, from: Carried) -> Self {
        let own = self.carried();
        let claim = from.claim.filter(|_| {
            (from.rule, from.rival) == (own.rule, own.rival) && from.model == own.model
        });
        self.with_note(CLAIM, claim)
            .with_note(DECIMAL_PLACES, from.decimal_places)
            .with_note(UNIT, from.unit)
    }
}
