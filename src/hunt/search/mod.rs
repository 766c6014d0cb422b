//! The search for the worst sequence.

mod floor;
mod kick;
mod lanes;
mod offline;
mod out_file;
mod planner;
mod random;
mod ration;
mod raw;
mod rung;
mod saver;
mod task;
mod tune;
mod workers;

pub use random::Estimated;
pub use workers::Progress;

use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Fraction, Jobs, Packing, Result};
use crate::hunt::moves::{Player, Sand, Score, Sequence};
use crate::hunt::shrink::simplify_violation;
use crate::judge::Finding;
use crate::judge::Standard;
use crate::subject::Algorithm;
use offline::OfflinePlanner;
use planner::{Brief, Planner};
use saver::Saver;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;
use task::Work;
use workers::Workers;

const DEFAULT_EVALUATIONS: u64 = 200_000;
/// A ratio this close to a proved bound has met it.
const CLOSE_ENOUGH: f64 = 1e-6;
/// What shrinking a violation may cost. The time applies only to a search that has a time.
const SHRINK_EVALUATIONS: u64 = 4000;
const SHRINK_TIME: Duration = Duration::from_secs(3);

/// A search for the jobs on which an algorithm does worst.
///
/// It stops at the end of its budget, at a violation, or on meeting a proved bound. Unless it has
/// a time, its settings alone fix the result, on any number of threads.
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
    algorithm: Algorithm,
    machines: usize,
    seed: u64,
    evals: Option<u64>,
    time: Option<Duration>,
    /// The threads to start. With none, the caller's does the work.
    threads: usize,
    cold: bool,
    stand_in: bool,
    claim: Option<Fraction>,
    corpus: Option<PathBuf>,
    out: Option<PathBuf>,
    trials: Option<u64>,
    stop: Budget,
}

/// A finding, and how the search that made it went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// The worst sequence found.
    pub finding: Finding,
    /// How many evaluations it made.
    pub evaluations: u64,
    /// Whether it was cut off with the ratio still rising in the last quarter of them.
    pub still_rising: bool,
    /// The built-in algorithm that was searched beside a black box, because the two agree on most jobs.
    pub stand_in: Option<Algorithm>,
    /// Why it ended.
    pub stopped: Stopped,
    /// Whether the file given to [`Search::out`] holds the finding.
    pub is_in_out: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stopped {
    /// Its time or evaluations ran out.
    Budget,
    /// It came within 10⁻⁶ of a proved bound.
    Bound,
    /// It found a violation.
    Violation,
    /// The budget given to [`Search::until`] ended it.
    Interrupt,
}

impl Search {
    /// A search with seed 0 and 200,000 evaluations, on all cores.
    pub fn new(algorithm: Algorithm, machines: usize) -> Self {
        let (evals, time, claim, corpus, out, stop) = Default::default();
        Self {
            algorithm,
            machines,
            seed: 0,
            evals,
            time,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            cold: false,
            stand_in: true,
            claim,
            corpus,
            out,
            trials: None,
            stop,
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts no new work after this many evaluations: candidates tried, or rounds of an LP.
    pub fn evals(self, evals: u64) -> Self {
        Self { evals: Some(evals), ..self }
    }

    /// Stops after this long. The default number of evaluations then does not apply.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Sets the number of threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Does all the work on the caller's thread, for a scheduler that is tied to it. Progress is then
    /// shown only between tasks.
    #[doc(hidden)]
    pub fn on_this_thread(self) -> Self {
        Self { threads: 0, ..self }
    }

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

    /// Starts from the record in this folder, and saves a better one or a violation there.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Keeps the best witness so far in this file. If that holds a higher ratio for this algorithm
    /// and m, it stays, unless a violation needs the file; it is then copied to `NAME.2.json`.
    pub fn out(self, file: impl Into<PathBuf>) -> Self {
        Self { out: Some(file.into()), ..self }
    }

    /// Also stops, and returns the best so far, at the deadline or the cancel flag of `stop`.
    pub fn until(self, stop: Budget) -> Self {
        Self { stop: stop.without_steps(), ..self }
    }

    /// A rough guess at its time on one thread, which is the same on every computer.
    pub fn estimated_time(&self) -> Duration {
        let each = planner::play_cost(&self.algorithm, self.machines) as u64;
        let counted = |evals: u64| Duration::from_micros(evals.saturating_mul(each) / 2);
        self.evaluation_limit().map(counted).into_iter().chain(self.time).min().unwrap_or_default()
    }

    /// Runs the search. A violation is shrunk before it is returned. It is an error if the budget
    /// ends before any sequence has been tried.
    pub fn run(&self) -> Result<Finding> {
        self.run_watched(|_| {}).map(|searched| searched.finding)
    }

    fn evaluation_limit(&self) -> Option<u64> {
        self.evals.or(self.time.is_none().then_some(DEFAULT_EVALUATIONS))
    }

    /// The command that repeats this search, unless only the library can run its scheduler. Threads
    /// and file names do not change the result.
    fn command(&self) -> Option<Vec<String>> {
        let (m, seed) = (self.machines.to_string(), self.seed.to_string());
        let start =
            ["ratiohunt", "search", "--alg", self.algorithm.name(), "-m", &m, "--seed", &seed];
        let mut words = Vec::from(start.map(String::from));
        // The command line takes one budget, and only a count can be repeated.
        words.extend(match self.evaluation_limit() {
            Some(0) => return None,
            Some(evals) => ["--evals".into(), evals.to_string()],
            None => ["--time".into(), self.time?.as_secs_f64().to_string()],
        });
        words
            .extend(self.claim.into_iter().flat_map(|claim| ["--claim".into(), claim.to_string()]));
        words.extend(self.cold.then(|| "--cold".into()));
        words.extend((!self.stand_in).then(|| "--no-stand-in".into()));
        words.extend(self.algorithm.accepts().flags());
        self.algorithm.has_spec().then_some(words)
    }

    /// Runs the search. `watch` sees each result, and is called at least five times a second while
    /// the threads are at work.
    ///
    /// ```
    /// use ratiohunt::{Budget, Fraction, Search, Stopped};
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let cancel = Arc::new(AtomicBool::new(false));
    /// let search = Search::new("kpt:1.945".parse()?, 40).evals(u64::MAX);
    /// let search = search.until(Budget::unlimited().with_cancel(cancel.clone()));
    /// let searched = search.run_watched(|progress| {
    ///     cancel.store(progress.best.ratio() > Fraction::new(19, 10), Ordering::Relaxed);
    /// })?;
    /// assert_eq!(searched.stopped, Stopped::Interrupt);
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn run_watched(&self, mut watch: impl FnMut(&Progress)) -> Result<Searched> {
        let Self { algorithm, machines, .. } = self;
        algorithm.check_machines(*machines)?;
        algorithm.check_deterministic()?;
        let mut budget = self.time.map_or(self.stop.clone(), |t| self.stop.clone().with_time(t));
        if let Some(evals) = self.evaluation_limit() {
            budget = budget.with_steps(evals);
        }
        let limited = algorithm.until_shortly_after(&budget);
        let mut saver = Saver::new(self, &limited)?;
        let stored = saver.start().cloned();
        let Self { seed, cold, stand_in, .. } = *self;
        let brief = Brief { seed, cold, stand_in, timed: self.evaluation_limit().is_none() };
        let for_online = stored.as_ref().filter(|_| !algorithm.is_offline());
        let too_soon = |error| match error {
            Error::Interrupted => self.tried_nothing(),
            error => error,
        };
        let polish = for_online.map(|stored| self.polish_of(&limited, stored, &budget));
        let polish = polish.transpose().map_err(too_soon)?;
        let start = stored.clone().map_or_else(|| self.one_job(&limited), Ok);
        let mut progress = Progress::new(start.map_err(too_soon)?);

        let proof = std::sync::OnceLock::new();
        let prove =
            || *proof.get_or_init(|| Standard::new(algorithm.name(), *machines, self.claim));
        let early_end = |best: &CheckedWitness| {
            let standard = prove();
            let gap = standard.proved.map(|proved| proved.ratio().to_f64() - best.ratio().to_f64());
            let met = gap.is_some_and(|gap| gap < CLOSE_ENOUGH).then_some(Stopped::Bound);
            standard.violated_by(best).map(|_| Stopped::Violation).or(met)
        };
        let workers = Workers::new(algorithm, *machines, &budget, self.threads);
        let outcome = std::thread::scope(|scope| {
            scope.spawn(prove);
            let see = |progress: &Progress| {
                watch(progress);
                saver.save_now_and_then(&progress.best)?;
                // Only a counted search waits for the bound, for it must always stop at one point.
                let tests = proof.get().is_some() || budget.step_limit().is_some();
                let ends = tests && early_end(&progress.best).is_some();
                Ok(if ends { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            };
            match algorithm.is_offline() {
                true => workers.run(
                    OfflinePlanner::new(algorithm, *machines, brief, stored.as_ref()),
                    &mut progress,
                    see,
                ),
                false => workers.run(
                    self.with_floor(Planner::new(algorithm, *machines, brief, polish)),
                    &mut progress,
                    see,
                ),
            }
        });
        let standard = prove();
        let Progress { mut best, evaluations, last_gain, stand_in, has_tested } = progress;
        if !has_tested && early_end(&best).is_none() {
            outcome?;
            return Err(self.tried_nothing());
        }
        let warning = outcome.and_then(|()| match early_end(&best) {
            None => self.raise_to_floor(&mut best, &budget),
            Some(_) => Ok(None),
        });
        let mut finding = Finding::tightened(best, standard).noted(|best| saver.signed(best));
        let violated = standard.violated_by(finding.checked());
        match (violated, &warning) {
            (None, _) => saver.save_result(finding.checked())?,
            (Some(_), Ok(_)) => saver.save(finding.checked())?,
            (Some(_), Err(_)) => saver
                .save(finding.checked())
                .and_then(|()| saver.save_violation(finding.checked()))?,
        }
        let warning = warning?;
        if let Some(bound) = violated {
            let shrunk = simplify_violation(algorithm, finding.checked(), bound, &self.shrinking());
            let shrunk = shrunk.map(|shrunk| saver.signed(shrunk));
            saver.save_violation(shrunk.as_ref().unwrap_or(finding.checked()))?;
            finding = Finding::against(shrunk?, standard);
        }
        let spent = if self.stop.interrupted() { Stopped::Interrupt } else { Stopped::Budget };
        let stopped = early_end(finding.checked()).unwrap_or(spent);
        let still_rising = stopped == spent && last_gain > evaluations / 4 * 3;
        let is_in_out = saver.is_in_out();
        let notes = warning.into_iter().chain(saver.notes()).collect();
        Ok(Searched { finding, evaluations, still_rising, stand_in, stopped, is_in_out, notes })
    }

    fn tried_nothing(&self) -> Error {
        Error::Limit(format!(
            "the search of {} on {} machines ended before it had tried any sequence, so it shows \
             nothing; give it more time or evaluations",
            self.algorithm, self.machines
        ))
    }

    fn one_job(&self, algorithm: &Algorithm) -> Result<CheckedWitness> {
        let jobs = Jobs::from_sizes([algorithm.accepts().min_size])?;
        let packing = Packing::new(vec![jobs.runs().to_vec()]);
        CheckedWitness::certify(algorithm, self.machines, jobs, packing)
    }

    /// The work that starts from a stored record.
    fn polish_of(
        &self,
        algorithm: &Algorithm,
        stored: &CheckedWitness,
        stop: &Budget,
    ) -> Result<Work> {
        let (runs, machines) = (stored.jobs().runs(), self.machines);
        let score = Score { makespan: stored.alg_makespan(), capacity: stored.packing_makespan() };
        if algorithm.rule().is_none() {
            let (runs, bins) = (runs.to_vec(), stored.packing().machines().to_vec());
            return Ok(Work::Kick(Sequence { machines, sand: None, runs, bins, score }));
        }
        let sand = Sand::leading(runs, machines);
        let rest = &runs[sand.map_or(0, |sand| sand.halvings as usize + 1)..];
        let mut player = Player::new(algorithm, machines, stop.clone())?;
        player.retrace(sand, rest, score).map(Work::Polish)
    }

    fn shrinking(&self) -> Budget {
        let budget = self.stop.clone().with_steps(SHRINK_EVALUATIONS);
        if self.time.is_some() { budget.with_time(SHRINK_TIME) } else { budget }
    }
}
