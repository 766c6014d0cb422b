//! What every kind of search can be told, and why one ends.

use crate::budget::Budget;
use std::path::PathBuf;
use std::time::Duration;

/// What shrinking a violation may take, in a search that has a time.
const SHRINK_TIME: Duration = Duration::from_secs(3);
/// A short version may take one part in this many of a search's budget, but at most this long. After
/// a short search it gets up to this many evaluations all the same.
const SHORTENING_ONE_IN: u64 = 16;
const SHORTENING_TIME: Duration = Duration::from_secs(1);
const FEW_EVALUATIONS: u64 = 300;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub machines: usize,
    pub seed: u64,
    pub evals: Option<u64>,
    /// The evaluations of a search that is given neither a count nor a time.
    pub default_evals: u64,
    pub time: Option<Duration>,
    /// The threads to start. With none, the caller's does the work.
    pub threads: usize,
    pub corpus: Option<PathBuf>,
    pub out: Option<PathBuf>,
    /// The caller's own stop condition, such as Ctrl-C.
    pub stop: Budget,
    /// Whether a result that cannot be saved is returned all the same, with the error beside it.
    pub outlives_failed_save: bool,
}

/// Writes the builder methods that every kind of search has, for a type with a field `settings`.
macro_rules! settings_methods {
    () => {
        /// Sets the seed.
        pub fn seed(mut self, seed: u64) -> Self {
            self.settings.seed = seed;
            self
        }

        /// Starts no new work after this many evaluations: candidates tried, or rounds of an LP.
        pub fn evals(mut self, evals: u64) -> Self {
            self.settings.evals = Some(evals);
            self
        }

        /// Stops after this long. The default number of evaluations then does not apply.
        pub fn time(mut self, time: std::time::Duration) -> Self {
            self.settings.time = Some(time);
            self
        }

        /// Sets the number of threads.
        pub fn threads(mut self, threads: usize) -> Self {
            self.settings.threads = threads.max(1);
            self
        }

        /// Does all the work on the caller's thread, for code that is tied to it. Progress is then
        /// shown only between tasks.
        #[doc(hidden)]
        pub fn on_this_thread(mut self) -> Self {
            self.settings.threads = 0;
            self
        }

        /// Keeps the best result so far in this file. If that holds a higher ratio for the same
        /// question, it stays, unless a violation needs the file; it is then copied to
        /// `NAME.2.json`. So is a result for any other question.
        pub fn out(mut self, file: impl Into<std::path::PathBuf>) -> Self {
            self.settings.out = Some(file.into());
            self
        }

        /// If the result cannot be saved, it is returned all the same, with the error beside it.
        #[doc(hidden)]
        pub fn outlive_failed_save(mut self) -> Self {
            self.settings.outlives_failed_save = true;
            self
        }

        /// Also stops, and returns the best so far, at the deadline or the cancel flag of `stop`.
        pub fn until(mut self, stop: $crate::budget::Budget) -> Self {
            self.settings.stop = stop.without_steps();
            self
        }
    };
}
pub(crate) use settings_methods;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stopped {
    /// Its time or evaluations ran out.
    Budget,
    /// It came within 10⁻⁶ of a proved bound, or found an infinite ratio.
    Bound,
    /// It found a violation.
    Violation,
    /// The budget given to [`Search::until`](crate::Search::until) ended it.
    Interrupt,
}

impl Settings {
    pub fn new(machines: usize, default_evals: u64) -> Self {
        Self {
            machines,
            seed: 0,
            evals: None,
            default_evals,
            time: None,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            corpus: None,
            out: None,
            stop: Budget::unlimited(),
            outlives_failed_save: false,
        }
    }

    pub fn evaluation_limit(&self) -> Option<u64> {
        self.evals.or(self.time.is_none().then_some(self.default_evals))
    }

    /// Starts the clock. The first limit to be reached ends the search.
    pub fn budget(&self) -> Budget {
        let timed = self.time.into_iter().fold(self.stop.clone(), Budget::with_time);
        self.evaluation_limit().into_iter().fold(timed, Budget::with_steps)
    }

    /// The settings for one part of a search, which has this share of its budget.
    pub fn share(&self, share: f64) -> Self {
        let evals =
            self.evaluation_limit().map(|evals| ((evals as f64 * share) as u64).max(evals.min(1)));
        Self { evals, time: self.time.map(|time| time.mul_f64(share)), ..self.clone() }
    }

    /// The budget for shrinking a violation.
    pub fn shrinking(&self, evaluations: u64) -> Budget {
        let budget = self.stop.clone().with_steps(evaluations);
        if self.time.is_some() { budget.with_time(SHRINK_TIME) } else { budget }
    }

    /// The budget for shrinking, which lets a slow scheduler use any time that `whole` has left.
    pub fn shrinking_with_rest_of(&self, whole: &Budget, evaluations: u64) -> Budget {
        let budget = self.stop.clone().with_steps(evaluations);
        let left = whole.time_left().filter(|_| self.time.is_some());
        left.into_iter().fold(budget, |budget, left| budget.with_time(left.max(SHRINK_TIME)))
    }

    /// The budget for the short version of a result, with at most this many evaluations in a stage.
    pub fn shortening(&self, most: u64) -> Budget {
        let counted = self
            .evaluation_limit()
            .map(|evals| (evals / SHORTENING_ONE_IN).max(evals.min(FEW_EVALUATIONS)));
        let budget = self.stop.clone().with_steps(counted.map_or(most, |evals| evals.min(most)));
        let time = self.time.map(|time| (time / SHORTENING_ONE_IN as u32).min(SHORTENING_TIME));
        time.into_iter().fold(budget, Budget::with_time)
    }

    /// Why a search that did not end by itself has ended.
    pub fn cut_off(&self) -> Stopped {
        if self.stop.interrupted() { Stopped::Interrupt } else { Stopped::Budget }
    }

    /// A rough guess at the time on one thread, from that of one evaluation.
    pub fn estimated_time(&self, nanos_each: u64) -> Duration {
        let counted = |evals: u64| Duration::from_micros(evals.saturating_mul(nanos_each) / 1000);
        self.evaluation_limit().map(counted).into_iter().chain(self.time).min().unwrap_or_default()
    }

    /// The flags that repeat these settings, if any can. The command line takes one budget, and
    /// only a count can be repeated. Threads and file names do not change the result.
    pub fn flags(&self) -> Option<[String; 6]> {
        let (flag, amount) = match self.evaluation_limit() {
            Some(0) => return None,
            Some(evals) => ("--evals", evals.to_string()),
            None => ("--time", self.time?.as_secs_f64().to_string()),
        };
        let (m, seed) = (self.machines.to_string(), self.seed.to_string());
        Some(["-m", &m, "--seed", &seed, flag, &amount].map(String::from))
    }
}
