//! A measure, or a rule on what is allowed, that a user supplies.

use super::Model;
use crate::check::error::{Error, OwnError, Result};
use crate::check::fraction::Fraction;
use crate::check::record::{FieldValue, Record, SIZE};
use std::fmt;
use std::sync::Arc;

/// A measure of your own. [`Model::with_cost`] takes one.
///
/// ```
/// use ratiohunt::{Algorithm, Cost, Fraction, Model, Search};
///
/// struct Squares;
///
/// impl Cost for Squares {
///     fn name(&self) -> String { "squares".into() }
///     fn of(&self, groups: &[Vec<u64>]) -> Result<Fraction, Box<dyn std::error::Error + Send + Sync>> {
///         Ok(Fraction::new(groups.iter().map(|sizes| sizes.iter().sum::<u64>().pow(2)).sum(), 1))
///     }
/// }
///
/// let list = "list".parse::<Algorithm>()?.under(Model::default().with_cost(Squares))?;
/// assert!(Search::new(list, 3).claim("1.3".parse()?).run()?.is_violation());
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub trait Cost: Send + Sync + 'static {
    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// A number to keep low, from the sizes on each machine. An error ends the work, and comes
    /// back whole in [`Error::Model`].
    fn of(&self, groups: &[Vec<u64>]) -> Result<Fraction, OwnError>;

    /// Called in place of [`of`](Self::of) if the jobs have [fields](crate::Algorithm::with_fields).
    fn of_records(&self, groups: &[Vec<Record>]) -> Result<Fraction, OwnError> {
        self.of(&sizes_in(groups))
    }

    /// For values that come from floats: a ratio must pass a claim by one part in this many.
    #[doc(hidden)]
    fn precision(&self) -> Option<u64> {
        None
    }
}

/// A rule of your own on what is allowed. [`Model::with_constraint`] takes one.
pub trait Constraint: Send + Sync + 'static {
    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// Whether a schedule is allowed, from the sizes on each machine.
    fn allows(&self, groups: &[Vec<u64>]) -> Result<bool, OwnError>;

    /// Called in place of [`allows`](Self::allows) if the jobs have fields.
    fn allows_records(&self, groups: &[Vec<Record>]) -> Result<bool, OwnError> {
        self.allows(&sizes_in(groups))
    }
}

fn sizes_in(groups: &[Vec<Record>]) -> Vec<Vec<u64>> {
    let size = |job: &Record| match job.get(SIZE) {
        Some(&FieldValue::Whole(size)) => size.try_into().ok(),
        _ => None,
    };
    groups.iter().map(|jobs| jobs.iter().filter_map(size).collect()).collect()
}

/// A file has only the name.
pub(crate) struct Own<T: ?Sized> {
    pub name: String,
    pub code: Option<Arc<T>>,
}

impl Model {
    /// Whether a [`Cost`] of your own stands in for [`measure`](Self::measure).
    #[doc(hidden)]
    pub fn has_own_measure(&self) -> bool {
        self.cost.is_some()
    }

    pub(crate) fn has_own_code(&self) -> bool {
        self.cost.is_some() || self.constraint.is_some()
    }

    /// Sets the measure.
    #[must_use]
    pub fn with_cost(self, cost: impl Cost) -> Self {
        Self { cost: Some(Own { name: cost.name(), code: Some(Arc::new(cost)) }), ..self }
    }

    /// Adds a rule.
    #[must_use]
    pub fn with_constraint(self, rule: impl Constraint) -> Self {
        Self { constraint: Some(Own { name: rule.name(), code: Some(Arc::new(rule)) }), ..self }
    }
}

impl<T: ?Sized> Own<T> {
    pub(super) fn run<R>(&self, call: impl FnOnce(&T) -> Result<R, OwnError>) -> Result<R> {
        let missing = || {
            Error::Invalid(format!(
                "the model needs the user's own code {:?}, so only the library or Python can check it",
                self.name
            ))
        };
        call(self.code.as_deref().ok_or_else(missing)?).map_err(Error::Model)
    }
}

impl<T: ?Sized> Clone for Own<T> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), code: self.code.clone() }
    }
}

impl<T: ?Sized> PartialEq for Own<T> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<T: ?Sized> Eq for Own<T> {}

impl<T: ?Sized> fmt::Debug for Own<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.name.fmt(out)
    }
}
