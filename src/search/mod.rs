//! The search for the worst sequence.

mod patterns;
mod planner;
mod pool;
mod saver;
pub(crate) mod stand_in;
mod task;
mod tune;
mod workers;

#[cfg(feature = "cli")]
pub(crate) use planner::play_cost;
pub(crate) use workers::{Progress, all_cores};

use crate::adversary::{Player, Sand, Score, Strategy};
use crate::construct::Construction;
use crate::shell::quote;
use crate::{Algorithm, Bound, Budget, Finding, Fraction, Jobs, Packing, Result, Witness};
use planner::Planner;
use saver::Saver;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;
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
    threads: usize,
    cold: bool,
    claim: Option<Fraction>,
    corpus: Option<PathBuf>,
    out: Option<PathBuf>,
    stop: Budget,
}

/// A finding, and how the search that made it went.
pub(crate) struct Searched {
    pub finding: Finding,
    pub evaluations: u64,
    pub met_bound: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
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
            threads: all_cores(),
            cold: false,
            claim,
            corpus,
            out,
            stop,
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts no new work after this many evaluations: plays of a strategy, or rounds of an LP.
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

    /// Forbids named constructions and stored witnesses as starting points.
    pub fn cold(self, cold: bool) -> Self {
        Self { cold, ..self }
    }

    /// Tests this ratio in place of the proved bound.
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Starts from the record in this folder, and saves a better one or a violation there.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Self { corpus: Some(folder.into()), ..self }
    }

    /// Keeps the best witness so far in this file.
    pub(crate) fn out(self, out: Option<PathBuf>) -> Self {
        Self { out, ..self }
    }

    /// Also stops when `stop` is interrupted.
    pub(crate) fn until(self, stop: Budget) -> Self {
        Self { stop, ..self }
    }

    /// Runs the search. A violation is shrunk before it is returned.
    pub fn run(&self) -> Result<Finding> {
        self.run_watched(|_| {}).map(|searched| searched.finding)
    }

    fn evaluation_limit(&self) -> Option<u64> {
        self.evals.or(self.time.is_none().then_some(DEFAULT_EVALUATIONS))
    }

    /// The command that repeats this search. Threads and file names do not change the result.
    pub(crate) fn command(&self) -> String {
        let (algorithm, m, seed) = (quote(self.algorithm.name()), self.machines, self.seed);
        let flags = [
            self.evaluation_limit().map(|evals| format!(" --evals {evals}")),
            self.time.map(|time| format!(" --time {}", time.as_secs_f64())),
            self.claim.map(|claim| format!(" --claim {claim}")),
            self.cold.then(|| " --cold".into()),
        ];
        let flags: String = flags.into_iter().flatten().collect();
        format!("ratiohunt search --alg {algorithm} -m {m} --seed {seed}{flags}")
    }

    pub(crate) fn run_watched(&self, mut watch: impl FnMut(&Progress)) -> Result<Searched> {
        let Self { algorithm, machines, .. } = self;
        algorithm.check_machines(*machines)?;
        let mut budget = self.time.map_or(self.stop.clone(), |t| self.stop.clone().with_time(t));
        if let Some(evals) = self.evaluation_limit() {
            budget = budget.with_steps(evals);
        }
        let mut saver = Saver::new(self)?;
        let stored = saver.stored().filter(|_| !self.cold).cloned();
        let mut planner = self.planner(stored.as_ref(), &budget)?;
        let best = stored.map_or_else(|| self.one_job(), Ok)?;
        let mut progress = Progress { best, evaluations: 0 };

        let proved = crate::proved_bound(algorithm, *machines);
        let bound = self.claim.map(Bound::claimed).or(proved);
        let violates = |best: &Witness| bound.is_some_and(|bound| best.ratio() > bound.ratio());
        let meets = |best: &Witness| {
            proved.is_some_and(|proved| {
                proved.ratio().to_f64() - best.ratio().to_f64() < CLOSE_ENOUGH
            })
        };
        let workers = Workers { subject: algorithm, budget: &budget, threads: self.threads };
        let outcome = workers.run(&mut planner, &mut progress, |progress| {
            watch(progress);
            saver.save_now_and_then(&progress.best)?;
            let over = violates(&progress.best) || meets(&progress.best);
            Ok(if over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        let Progress { best, evaluations } = progress;
        let met_bound = meets(&best) && !violates(&best);
        let (mut best, opt_lower) = Finding::tighten(best);
        best = saver.save(&best)?;
        outcome?;
        let finding = match bound.filter(|_| violates(&best)) {
            Some(bound) => {
                let shrunk = self.shrink_violation(&best, bound);
                let kept = saver.save_violation(shrunk.as_ref().unwrap_or(&best))?;
                shrunk.map(|_| Finding::new(kept, Some(bound)))?
            }
            None => Finding::with_lower_bound(best, opt_lower, bound),
        };
        Ok(Searched { finding, evaluations, met_bound, notes: saver.notes() })
    }

    fn one_job(&self) -> Result<Witness> {
        let jobs = Jobs::from_sizes([1])?;
        let packing = Packing::new(vec![jobs.runs().to_vec()]);
        Witness::certify(&self.algorithm, self.machines, jobs, packing)
    }

    fn planner(&self, stored: Option<&Witness>, stop: &Budget) -> Result<Planner> {
        let Self { algorithm, machines, cold, .. } = self;
        let mut planner = Planner::new(self.seed);
        if algorithm.rule().is_none()
            && let Some(rule) = stand_in::resembling(algorithm, *machines, stop)?
        {
            planner.add_opponent(&Algorithm::new(rule), *machines, *cold);
        }
        planner.add_opponent(algorithm, *machines, *cold);
        if !cold {
            let stored = stored.map(|witness| self.retrace(witness, stop)).transpose()?;
            planner.start_from(Construction::cheap_for(algorithm, *machines), stored);
        }
        Ok(planner)
    }

    fn retrace(&self, stored: &Witness, stop: &Budget) -> Result<Strategy> {
        let runs = stored.jobs().runs();
        let sand = Sand::leading(runs, self.machines);
        let rest = &runs[sand.map_or(0, |sand| sand.halvings as usize + 1)..];
        let score = Score { makespan: stored.alg_makespan(), capacity: stored.packing_makespan() };
        Player::new(&self.algorithm, self.machines, stop.clone())?.retrace(sand, rest, score)
    }

    /// Gives up half the excess over the bound, which buys a much simpler witness.
    fn shrink_violation(&self, violation: &Witness, bound: Bound) -> Result<Witness> {
        let mut budget = self.stop.clone().with_steps(SHRINK_EVALUATIONS);
        if self.time.is_some() {
            budget = budget.with_time(SHRINK_TIME);
        }
        let keep = crate::shrink::halfway(bound.ratio(), violation.ratio());
        crate::shrink(&self.algorithm, violation, keep, &budget)
    }
}
