//! Runs a planner's tasks on several threads.

use super::planner::{Best, Planner, Report, Task};
use super::saver::{Goal, Saver};
use super::settings::{Settings, Stopped};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Result};
use crate::judge::Sent;
use crate::subject::Algorithm;
use crossbeam_channel::{Sender, unbounded};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

/// With a budget of evaluations, this many tasks are under way and their outcomes are taken in
/// order. Each task is then proposed from the same knowledge, however many threads there are.
const WINDOW: usize = 12;
/// A task needs some hundred bytes a machine, so all threads together take on at most this many.
const MACHINES_AT_ONCE: usize = 1_600_000;
const HEARTBEAT: Duration = Duration::from_millis(200);
/// A ratio that rises by a smaller share is not "still rising".
const NOTABLE_GAIN: f64 = 1e-5;

/// The state of a running search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress<B = CheckedWitness> {
    /// The worst sequence so far.
    pub best: B,
    /// The evaluations so far.
    pub evaluations: u64,
    /// The evaluations at which the ratio last rose by a share of 10⁻⁵ or more.
    pub last_gain: u64,
    /// The built-in algorithm that is being searched beside a black box.
    pub stand_in: Option<Algorithm>,
    /// What the scheduler itself has been sent.
    pub sent: Sent,
}

pub(crate) struct Driver<G: Goal> {
    pub progress: Progress<G::Best>,
    pub saver: Saver<G>,
    settings: Settings,
    threads: usize,
}

/// How a search went. Each kind of search hands some of this on beside its result.
pub(crate) struct Ending {
    pub evaluations: u64,
    pub sent: Sent,
    pub stand_in: Option<Algorithm>,
    pub stopped: Stopped,
    /// Whether it was cut off with the ratio still rising in the last quarter of the evaluations.
    pub still_rising: bool,
    pub is_in_out: bool,
    pub notes: Vec<String>,
    pub save_error: Option<Arc<Error>>,
}

/// A task's number, and its outcome or its panic. One that the stop condition ended has no outcome.
type Delivery<O> = (u64, thread::Result<Result<Option<O>>>);

impl<G: Goal> Driver<G> {
    /// `best` is the result to beat.
    pub fn new(settings: &Settings, saver: Saver<G>, best: G::Best) -> Self {
        let progress =
            Progress { best, evaluations: 0, last_gain: 0, stand_in: None, sent: Sent::default() };
        Self {
            progress,
            saver,
            settings: settings.clone(),
            threads: settings.threads.min(MACHINES_AT_ONCE / settings.machines),
        }
    }

    /// For tasks whose memory does not grow with the machines, so that all threads may work.
    pub fn with_small_tasks(self) -> Self {
        Self { threads: self.settings.threads, ..self }
    }

    /// Saves `result`, even if the `outcome` of the work is an error, and says how the search went.
    /// `early` is why it ended by itself, if it did.
    pub fn end(
        self,
        result: &G::Best,
        early: Option<Stopped>,
        outcome: Result<()>,
    ) -> Result<Ending> {
        let Self { progress, mut saver, settings, .. } = self;
        let Progress { evaluations, last_gain, stand_in, sent, .. } = progress;
        saver.finish(result, early == Some(Stopped::Violation));
        outcome?;
        let save_error = match saver.failure.take() {
            Some(error) if !settings.outlives_failed_save => return Err(error),
            failure => failure.map(Arc::new),
        };
        Ok(Ending {
            evaluations,
            sent,
            stand_in,
            stopped: early.unwrap_or(settings.cut_off()),
            still_rising: early.is_none() && last_gain > evaluations / 4 * 3,
            is_in_out: saver.is_in_out(),
            notes: saver.into_notes(),
            save_error,
        })
    }

    /// Works until the budget ends, the planner has no more tasks, or `watch` breaks. `watch` sees
    /// each result, and a heartbeat.
    pub fn run<E: Planner<Best = G::Best>>(
        &mut self,
        planner: &mut E,
        budget: &Budget,
        watch: impl FnMut(&Progress<G::Best>) -> ControlFlow<()>,
    ) -> Result<()> {
        let done = Arc::new(AtomicBool::new(false));
        let stop = budget.clone().with_cancel(done.clone());
        let (tasks, queue) = unbounded::<(u64, Task<E::Outcome>)>();
        let (deliver, deliveries) = unbounded();
        let perform = |(number, task)| {
            (number, catch_unwind(AssertUnwindSafe(|| unless_stopped(task, &stop))))
        };
        thread::scope(|scope| {
            let serve = || queue.iter().try_for_each(|task| deliver.send(perform(task)).ok());
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, serve).ok();
            let started = (0..self.threads).map_while(spawn).count();
            let next_delivery = || match started {
                0 => queue.try_recv().ok().map(perform),
                _ => deliveries.recv_timeout(HEARTBEAT).ok(),
            };
            let outcome = self.direct(planner, budget, watch, tasks, next_delivery);
            done.store(true, Ordering::Relaxed);
            outcome
        })
    }

    fn direct<E: Planner<Best = G::Best>>(
        &mut self,
        planner: &mut E,
        budget: &Budget,
        mut watch: impl FnMut(&Progress<G::Best>) -> ControlFlow<()>,
        tasks: Sender<(u64, Task<E::Outcome>)>,
        next_delivery: impl Fn() -> Option<Delivery<E::Outcome>>,
    ) -> Result<()> {
        let limit = budget.step_limit();
        let window = if limit.is_some() { WINDOW } else { self.threads.max(1) };
        // The expected evaluations of each task under way, and the outcomes not yet taken.
        let (mut under_way, mut arrived) = (BTreeMap::new(), BTreeMap::new());
        let mut numbers = 0..;
        while watch(&self.progress).is_continue() && self.saver.failure.is_none() {
            self.saver.save_now_and_then(&self.progress.best);
            while under_way.len() < window && !budget.interrupted() {
                let promised = under_way
                    .values()
                    .copied()
                    .fold(self.progress.evaluations, u64::saturating_add);
                let allowed = limit.unwrap_or(u64::MAX).saturating_sub(promised);
                let task =
                    (allowed > 0).then(|| planner.propose(allowed, self.progress.best.ratio()));
                let Some((number, task)) = numbers.next().zip(task.flatten()) else { break };
                under_way.insert(number, task.evaluations);
                tasks.send((number, task)).expect("the queue outlives this loop");
            }
            let Some(&oldest) = under_way.keys().next() else { break };
            if !arrived.contains_key(&oldest) {
                arrived.extend(next_delivery());
            }
            let ready =
                if limit.is_some() { arrived.remove_entry(&oldest) } else { arrived.pop_first() };
            let Some((number, outcome)) = ready else { continue };
            under_way.remove(&number);
            if let Some(outcome) = outcome.unwrap_or_else(|panic| resume_unwind(panic))? {
                self.count(planner.learn(outcome)?);
            }
        }
        Ok(())
    }

    fn count(&mut self, report: Report<G::Best>) {
        let progress = &mut self.progress;
        progress.evaluations += report.evaluations;
        progress.sent += report.sent;
        progress.stand_in = progress.stand_in.take().or(report.stand_in);
        let Some(found) = report.found else { return };
        let (new, old) = (found.ratio(), progress.best.ratio());
        if new.to_f64() > old.to_f64() * (1.0 + NOTABLE_GAIN) {
            progress.last_gain = progress.evaluations;
        }
        if new > old || !G::Best::IS_PROVED {
            progress.best = found;
            self.saver.note_change();
        }
    }
}

fn unless_stopped<O>(task: Task<O>, stop: &Budget) -> Result<Option<O>> {
    match (!stop.interrupted()).then(|| (task.work)(stop)).transpose() {
        Err(Error::Interrupted) if stop.interrupted() => Ok(None),
        outcome => outcome,
    }
}
