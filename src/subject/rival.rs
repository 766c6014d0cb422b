//! A *rival*: a second scheduler, whose schedule is the reference in place of OPT.

use super::algorithm::Algorithm;
use crate::check::{Error, Result, Witness};
use std::sync::Arc;

const NOT_RANDOMIZED: &str =
    "a randomized scheduler can be compared only with OPT, and can be no rival";

impl Algorithm {
    /// Compares the algorithm with `rival` and not with OPT. Its ratio may then be below 1.
    /// The rival gets the same jobs, and has to respect the same model and limits.
    ///
    /// ```
    /// use ratiohunt::{Algorithm, Fraction, Search};
    ///
    /// let lpt = "lpt".parse::<Algorithm>()?.against("multifit".parse()?)?;
    /// let finding = Search::new(lpt, 2).evals(20_000).run()?;
    /// assert_eq!(finding.witness().ratio(), Fraction::new(7, 6));
    /// assert!(finding.reverse().is_some_and(|it| it.witness().ratio() > Fraction::new(1, 1)));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn against(mut self, mut rival: Self) -> Result<Self> {
        (rival.is_rival, rival.rival, rival.gate) = (!self.is_rival, None, None);
        self.rival = Some(Arc::new(rival));
        if self.either(Self::is_random) {
            return Err(Error::Invalid(NOT_RANDOMIZED.into()));
        }
        // The rival may need a model that is yet to be given, so that is checked later.
        Ok(self)
    }

    /// The name of its rival, if it has one.
    pub fn rival_name(&self) -> Option<&str> {
        self.rival.as_deref().map(Self::name)
    }

    /// Its rival, under the same model, limits, fields and stop condition.
    pub(crate) fn rival(&self) -> Option<Self> {
        let mut rival = Self::clone(self.rival.as_ref()?).stopping_with(self);
        (rival.model, rival.accepts) = (self.model.clone(), self.accepts);
        rival.fields = self.fields.clone();
        Some(if self.gate.is_some() && rival.gate.is_none() { rival.gated(None) } else { rival })
    }

    /// Puts the rival under test, against this scheduler. A fault is still that of whichever
    /// the user named as the rival, and its own answers still pass its own gate.
    #[doc(hidden)]
    pub fn reversed(&self) -> Option<Self> {
        let mut rival = self.rival()?;
        rival.rival = Some(Arc::new(self.clone()));
        Some(rival)
    }

    /// Without its rival, and outside any gate.
    fn alone(&self) -> Self {
        let mut alone = self.clone();
        (alone.rival, alone.gate) = (None, None);
        alone
    }

    /// Whether `test` is true of it, or of its rival.
    pub(crate) fn either(&self, test: impl Fn(&Self) -> bool) -> bool {
        test(self) || self.rival.as_deref().is_some_and(test)
    }

    /// Whether it or its rival is a user's own, and so may be slow or faulty.
    pub(crate) fn runs_user_code(&self) -> bool {
        self.either(|it| it.built_in().is_none())
    }

    /// Fails if its rival has no meaning under the model, or on this many machines.
    pub(super) fn check_rival(&self, machines: Option<usize>) -> Result<()> {
        let Some(rival) = self.rival() else { return Ok(()) };
        if self.either(Self::is_random) {
            return Err(Error::Invalid(NOT_RANDOMIZED.into()));
        }
        let checked = match machines {
            Some(machines) => rival.check_machines(machines),
            None => rival.check_model(),
        };
        checked.map_err(|error| Error::Invalid(format!("the rival: {error}")))
    }

    /// Against the rival that the witness names. That is its own, or else must be built in.
    pub(crate) fn against_stated(&self, witness: &Witness) -> Result<Self> {
        match (witness.against(), self.rival_name()) {
            (Some(name), None) => {
                let unknown = |_| {
                    Error::Invalid(format!(
                        "its rival {name:?} is not built in, and a file never starts a program; \
                         if you trust it, pass it with --against or against="
                    ))
                };
                self.clone().against(Self::named(name, &[]).map_err(unknown)?)
            }
            (None, Some(own)) => {
                Err(Error::Invalid(format!("the file compares with OPT, and not with {own}")))
            }
            _ => Ok(self.clone()),
        }
    }

    /// The algorithm that a witness names, against its rival if it has one. Each is one of `allowed`, or
    /// else must be built in.
    #[doc(hidden)]
    pub fn named_in(witness: &Witness, allowed: &[Self]) -> Result<Self> {
        Self::named(witness.algorithm(), allowed)?.against_allowed(witness, allowed)
    }

    /// Against the witness's rival, if that is one of `allowed` and it has no other.
    pub(crate) fn against_allowed(self, witness: &Witness, allowed: &[Self]) -> Result<Self> {
        match allowed.iter().find(|it| Some(it.name()) == witness.against() && self.rival.is_none())
        {
            Some(rival) => self.against(rival.clone()),
            None => self.against_stated(witness),
        }
    }

    /// Marks a crash or a wrong answer as the rival's, if this is the rival.
    pub(super) fn attributed(&self, error: Error) -> Error {
        match self.is_rival && error.is_a_schedulers_fault() {
            true => Error::Rival { name: self.name().into(), source: error.into() },
            false => error,
        }
    }

    /// The one of the two whose fault `cause` is.
    pub(crate) fn at_fault_for(&self, cause: &Error) -> Self {
        let is_own = matches!(cause, Error::Rival { .. }) == self.is_rival;
        self.rival().filter(|_| !is_own).unwrap_or_else(|| self.clone()).alone()
    }
}
