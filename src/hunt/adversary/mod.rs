//! The search for a lower bound that holds for every deterministic online algorithm.

mod draft;
mod exact;
mod keeper;
mod kick;
mod mix;
mod pool;
mod repack;
mod resize;
mod walk;

use super::search::Stopped;
use crate::budget::Budget;
use crate::check::{CheckedAdversary, Error, Result, Scope};
use draft::Draft;
use keeper::Keeper;
use pool::{Crew, Pool, WALKERS};
use std::path::PathBuf;
use std::time::Duration;

const DEFAULT_EVALUATIONS: u64 = 50_000;
/// A file lists every machine at every stop, so it grows with m.
const MOST_MACHINES: usize = 5000;
/// On more machines than this, a search begins on half as many.
const FEW_MACHINES: usize = 17;
/// The share of its budget that a search spends on fewer machines.
const LOWER_SHARE: f64 = 0.5;

/// A search for an [`Adversary`](crate::Adversary).
///
/// Unless it has a time, its settings alone fix the result, on any number of threads.
///
/// ```
/// use ratiohunt::{AdversarySearch, Fraction};
///
/// let adversary = AdversarySearch::new(3).seed(1).run()?;
/// assert_eq!(adversary.ratio(), Fraction::new(5, 3));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AdversarySearch {
    machines: usize,
    seed: u64,
    evals: Option<u64>,
    time: Option<Duration>,
    threads: usize,
    warm: bool,
    corpus: Option<PathBuf>,
    out: Option<PathBuf>,
    stop: Budget,
}

/// The best adversary of a search, and how the search went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AdversarySearched {
    /// The one with the highest ratio.
    pub adversary: CheckedAdversary,
    /// How many LPs it solved.
    pub evaluations: u64,
    /// Why it ended. [`Stopped::Bound`] means that it met List's ratio, which none can exceed.
    pub stopped: Stopped,
    /// Whether the file given to [`AdversarySearch::out`] holds it.
    pub is_in_out: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
}

impl AdversarySearch {
    /// A search from nothing, with seed 0 and 50,000 evaluations, on all cores.
    pub fn new(machines: usize) -> Self {
        let (seed, evals, time, warm, corpus, out, stop) = Default::default();
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { machines, seed, evals, time, threads, warm, corpus, out, stop }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts no new round after this many LPs.
    pub fn evals(self, evals: u64) -> Self {
        Self { evals: Some(evals), time: None, ..self }
    }

    /// Stops after this long, and not after a number of evaluations.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), evals: None, ..self }
    }

    /// Sets the number of threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Starts from the adversaries that ship with this crate, for this m and those near it.
    pub fn warm(self, warm: bool) -> Self {
        Self { warm, ..self }
    }

    /// Starts from this folder's records for this m and those near it, and saves a better one there.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Keeps the best adversary so far in this file, unless that holds a better one for this m.
    pub fn out(self, file: impl Into<PathBuf>) -> Self {
        Self { out: Some(file.into()), ..self }
    }

    /// Also stops, and returns the best so far, at the deadline or the cancel flag of `stop`.
    pub fn until(self, stop: Budget) -> Self {
        Self { stop: stop.without_steps(), ..self }
    }

    /// A rough guess at its time on one thread, which is the same on every computer. Fails if the
    /// search cannot run on its number of machines.
    pub fn estimated_time(&self) -> Result<Duration> {
        let micros = self.evaluation_limit().saturating_mul(100 + 25 * self.machines()? as u64);
        Ok(self.time.unwrap_or(Duration::from_micros(micros)))
    }

    /// Runs the search.
    pub fn run(&self) -> Result<CheckedAdversary> {
        self.run_watched(|_, _| {}).map(|searched| searched.adversary)
    }

    /// Runs the search. After each round, `watch` sees the best so far and the evaluations made.
    pub fn run_watched(
        &self,
        mut watch: impl FnMut(&CheckedAdversary, u64),
    ) -> Result<AdversarySearched> {
        let machines = self.machines()?;
        let budget = self.time.map_or(self.stop.clone(), |time| self.stop.clone().with_time(time));
        let (mut keeper, stored) = Keeper::new(self)?;
        let mut starts: Vec<Draft> = stored.iter().filter_map(Draft::of).collect();
        let mut rungs = vec![(machines, budget, self.evaluation_limit())];
        while let Some((m, budget, evals)) = rungs.last().filter(|&&(m, ..)| m > FEW_MACHINES)
            && starts.iter().all(|start| 2 * start.machines < *m)
        {
            let evals = (*evals as f64 * LOWER_SHARE) as u64;
            rungs.push((m.div_ceil(2), budget.share_of_time(LOWER_SHARE), evals));
        }
        // A counted search has the same walkers on every computer.
        let walkers = if self.time.is_some() { WALKERS.max(self.threads) } else { WALKERS };
        let is_optimal = |best: &CheckedAdversary| best.ratio() == Scope::One(machines).ceiling();
        let mut evaluations = 0;
        for (m, budget, limit) in rungs.iter().rev() {
            if *m < machines && budget.interrupted() {
                continue;
            }
            let crew = Crew { walkers, threads: self.threads, budget };
            let mut pool = Pool::new(*m, &starts, self.seed, crew);
            loop {
                let (best, spent) = (keeper.offer(&pool.best)?, evaluations + pool.evaluations);
                watch(best, spent);
                if spent >= *limit || budget.interrupted() || is_optimal(best) {
                    break;
                }
                if *m == machines && pool.is_stale() {
                    evaluations = spent;
                    pool = Pool::new(*m, &starts, self.seed.wrapping_add(spent), crew);
                } else {
                    pool.round();
                }
            }
            evaluations += pool.evaluations;
            starts = pool.into_drafts();
        }
        let is_in_out = self.out.is_some() && keeper.higher_in_out().is_none();
        let (adversary, notes) = keeper.finish()?;
        let spent = if self.stop.interrupted() { Stopped::Interrupt } else { Stopped::Budget };
        let stopped = if is_optimal(&adversary) { Stopped::Bound } else { spent };
        Ok(AdversarySearched { adversary, evaluations, stopped, is_in_out, notes })
    }

    fn machines(&self) -> Result<usize> {
        match self.machines {
            ..2 => Err(Error::Invalid("an adversary needs at least 2 machines".into())),
            2..=MOST_MACHINES => Ok(self.machines),
            more => Err(Error::Limit(format!(
                "{more} machines are past the limit of {MOST_MACHINES} for an adversary search"
            ))),
        }
    }

    fn evaluation_limit(&self) -> u64 {
        self.evals.unwrap_or(if self.time.is_some() { u64::MAX } else { DEFAULT_EVALUATIONS })
    }

    /// The words that repeat this search, given the same stored adversaries.
    fn command(&self) -> Vec<String> {
        let (m, seed) = (self.machines.to_string(), self.seed.to_string());
        let (unit, amount) = match self.time {
            Some(time) => ("--time", time.as_secs_f64().to_string()),
            None => ("--evals", self.evaluation_limit().max(1).to_string()),
        };
        let words = ["ratiohunt", "adversary", "-m", &m, "--seed", &seed, unit, &amount];
        words.into_iter().chain(self.warm.then_some("--warm")).map(String::from).collect()
    }
}
