//! What a search of one scheduler is told.

use crate::budget::{Budget, GRACE};
use crate::check::{Error, Fraction, Jobs, listed};
use crate::hunt::driver::{Earlier, Settings, settings_methods};
use crate::hunt::strategies::play_cost;
use crate::subject::Algorithm;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const DEFAULT_EVALUATIONS: u64 = 200_000;

/// A search for the jobs on which an algorithm does worst.
///
/// It stops at the end of its budget, at a violation, or on meeting a proved bound that the claim
/// does not exceed. Unless it has a time, its settings alone fix the result, on any number of threads.
///
/// ```
/// use ratiohunt::{Fraction, Search};
///
/// let finding = Search::new("kpt:1.945".parse()?, 4).claim("1.7".parse()?).run()?;
/// assert!(finding.is_violation());
/// assert!(finding.witness().ratio() > Fraction::new(17, 10));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    pub(super) algorithm: Algorithm,
    pub(super) settings: Settings,
    pub(super) cold: bool,
    pub(super) stand_in: bool,
    pub(super) claim: Option<Fraction>,
    pub(super) trials: Option<u64>,
    pub(super) reports_failures: bool,

    pub(super) further_jobs: Option<Jobs>,
    /// The search that the user asked for, if this is one direction of it.
    pub(super) whole: Option<Arc<Self>>,
}

impl Search {
    /// A search with seed 0 and 200,000 evaluations, on all cores.
    pub fn new(algorithm: Algorithm, machines: usize) -> Self {
        let settings = Settings::new(machines, DEFAULT_EVALUATIONS);
        Self {
            algorithm,
            settings,
            cold: false,
            stand_in: true,
            claim: None,
            trials: None,
            reports_failures: false,

            further_jobs: None,
            whole: None,
        }
    }

    settings_methods!();

    /// Forbids named constructions, stored witnesses and shipped adversaries.
    pub fn cold(self, cold: bool) -> Self {
        Self { cold, ..self }
    }

    /// Whether to search, beside a black box, a built-in rule that it resembles. It is on by default.
    pub fn stand_in(self, stand_in: bool) -> Self {
        Self { stand_in, ..self }
    }

    /// Tests this ratio in place of the proved bound.
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Measures the worst jobs of [`estimate`](Self::estimate) this many times. By default it is
    /// 10,000. Either is lowered if the search's time has no room for them, and raised if they
    /// leave the claim in doubt.
    pub fn trials(self, trials: u64) -> Self {
        Self { trials: Some(trials), ..self }
    }

    /// Starts from the record in this folder, and saves a better one or a violation there.
    pub fn corpus(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.corpus = Some(folder.into());
        self
    }

    /// If the scheduler crashes, panics or gives a wrong answer, a search shrinks the jobs. It then
    /// returns the scheduler's error on those, or panics. With this, it returns an
    /// [`Error::Failure`] instead, which also has the jobs, and saves them in [`out`](Self::out).
    ///
    /// ```
    /// use ratiohunt::{Algorithm, Error, Scheduler, Search};
    ///
    /// #[derive(Clone)]
    /// struct FirstFit;
    ///
    /// impl Scheduler for FirstFit {
    ///     fn name(&self) -> String { "first-fit".into() }
    ///     fn place(&mut self, loads: &[u64], size: u64) -> usize {
    ///         loads.iter().take_while(|&load| load + size > 10).count()
    ///     }
    /// }
    ///
    /// let outcome = Search::new(Algorithm::new(FirstFit), 2).report_failures().run();
    /// let Err(Error::Failure(failure)) = outcome else { panic!("it has no machine for 11") };
    /// assert!(failure.jobs.count() <= 3);
    /// ```
    pub fn report_failures(self) -> Self {
        Self { reports_failures: true, ..self }
    }

    /// Sends these jobs too, after the obvious ones, so that a caller's own probe passes the gate.
    #[doc(hidden)]
    pub fn also_sending(self, jobs: Jobs) -> Self {
        Self { further_jobs: Some(jobs), ..self }
    }

    /// A rough guess at its time on one thread, which is the same on every computer.
    pub fn estimated_time(&self) -> Duration {
        self.settings
            .estimated_time(500 * play_cost(&self.algorithm, self.settings.machines) as u64)
    }

    /// The command that repeats this search, unless only the library can run its scheduler.
    pub(super) fn command(&self) -> Option<Vec<String>> {
        if let Some(whole) = &self.whole {
            return whole.command();
        }
        let mut words =
            Vec::from(["ratiohunt", "search", "--alg", self.algorithm.name()].map(String::from));
        words.extend(self.settings.flags()?);
        words
            .extend(self.claim.into_iter().flat_map(|claim| ["--claim".into(), claim.to_string()]));
        words.extend(self.cold.then(|| "--cold".into()));
        words.extend((!self.stand_in).then(|| "--no-stand-in".into()));
        words.extend(self.algorithm.flags());
        words.extend(self.algorithm.model().flags());
        self.algorithm.has_spec().then_some(words)
    }

    /// Whether the scheduler may be sent these jobs.
    pub(super) fn fits(&self, jobs: &Jobs) -> bool {
        let accepts = self.algorithm.accepts();
        accepts.admit(0, jobs.runs()).is_ok()
            && (accepts.takes_zero || !jobs.has_zero())
            && jobs.has_fields() != self.algorithm.fields().is_empty()
            && (!jobs.has_fields()
                || listed(jobs).and_then(|it| self.algorithm.admit_fields(&it)).is_ok())
    }

    /// Describes what the output file held, from its ratio, jobs and claim.
    pub(super) fn earlier(&self, ratio: Fraction, jobs: &Jobs, claim: Option<Fraction>) -> Earlier {
        Earlier {
            ratio,
            fits: self.fits(jobs),
            has_same_claim: claim.is_some() && claim == self.claim,
        }
    }

    /// When a last look for OPT must end. A count of steps limits it, unless those call a user's code.
    pub(super) fn solving(&self) -> Budget {
        let is_timed = self.settings.time.is_some() && self.algorithm.model().has_own_code();
        if is_timed { Budget::time(GRACE) } else { Budget::unlimited() }
    }

    pub(super) fn tried_nothing(&self) -> Error {
        Error::Limit(format!(
            "the search of {} on {} machines ended before it had tried any sequence, so it shows \
             nothing; give it more time or evaluations",
            self.algorithm, self.settings.machines
        ))
    }

    /// For an error in the work that comes before the first task.
    pub(super) fn too_soon(&self, error: Error) -> Error {
        if matches!(error, Error::Interrupted) { self.tried_nothing() } else { error }
    }
}
