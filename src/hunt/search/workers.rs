//! Runs a planner's tasks on several threads.

use super::task::Harvest;
use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Result};
use crate::subject::Algorithm;
use crossbeam_channel::{Sender, unbounded};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

/// With a budget of evaluations, this many tasks are in flight and their results are taken in
/// order. Each task is then planned from the same knowledge, however many threads there are.
const WINDOW: usize = 12;
/// A task needs some hundred bytes a machine, so all threads together take on at most this many.
const MACHINES_AT_ONCE: usize = 1_600_000;
const HEARTBEAT: Duration = Duration::from_millis(200);

/// The state of a running search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The worst sequence so far.
    pub best: CheckedWitness,
    /// The evaluations so far.
    pub evaluations: u64,
    /// The evaluations at which the ratio last rose by a share of 10⁻⁵ or more.
    pub last_gain: u64,
    /// The built-in algorithm that is being searched beside a black box.
    pub stand_in: Option<Algorithm>,
    /// Whether the subject has been sent any sequence on the machines that were asked for.
    pub(super) has_tested: bool,
}

impl Progress {
    pub(super) fn new(best: CheckedWitness) -> Self {
        Self { best, evaluations: 0, last_gain: 0, stand_in: None, has_tested: false }
    }

    fn count(&mut self, harvest: &mut Harvest) {
        self.evaluations += harvest.evaluations;
        self.has_tested |= harvest.has_tested || harvest.witness.is_some();
        self.stand_in = self.stand_in.take().or_else(|| harvest.stand_in.clone());
        let Some(new) = harvest.witness.take() else { return };
        if new.ratio().to_f64() > self.best.ratio().to_f64() * (1.0 + 1e-5) {
            self.last_gain = self.evaluations;
        }
        if new.ratio() > self.best.ratio() {
            self.best = new;
        }
    }
}

/// A task, as a function of the subject and the stop condition.
type Run = Box<dyn FnOnce(&Algorithm, &Budget) -> Result<Harvest> + Send>;

pub(super) struct Planned<T> {
    pub ticket: T,
    /// The most that it should make.
    pub evaluations: u64,
    pub run: Run,
}

/// Decides what to try next, from what has been found so far.
pub(super) trait Plan {
    /// Where a task came from.
    type Ticket;

    /// The next task, of at most `most` evaluations.
    fn plan(&mut self, most: u64, best: &CheckedWitness) -> Planned<Self::Ticket>;

    fn learn(&mut self, ticket: Self::Ticket, harvest: Harvest) -> Result<()>;
}

type Delivery = (u64, thread::Result<Result<Harvest>>);

pub(super) struct Workers<'a> {
    subject: &'a Algorithm,
    budget: &'a Budget,
    threads: usize,
}

impl<'a> Workers<'a> {
    pub fn new(
        subject: &'a Algorithm,
        machines: usize,
        budget: &'a Budget,
        threads: usize,
    ) -> Self {
        Self { subject, budget, threads: threads.min(MACHINES_AT_ONCE / machines) }
    }

    /// Works until the budget ends or `watch` breaks. `watch` sees each result, and a heartbeat.
    pub fn run(
        &self,
        mut planner: impl Plan,
        progress: &mut Progress,
        watch: impl FnMut(&Progress) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let done = Arc::new(AtomicBool::new(false));
        let stop = self.budget.clone().with_cancel(done.clone());
        let (tasks, queue) = unbounded::<(u64, Run)>();
        let (deliver, deliveries) = unbounded();
        let subject = self.subject.until_shortly_after(&stop);
        let perform = |(number, task): (u64, Run)| {
            let work = || match (!stop.interrupted()).then(|| task(&subject, &stop)) {
                None => Ok(Harvest::default()),
                Some(Err(Error::Interrupted)) if stop.interrupted() => Ok(Harvest::default()),
                Some(outcome) => outcome,
            };
            (number, catch_unwind(AssertUnwindSafe(work)))
        };
        thread::scope(|scope| {
            let serve = || queue.iter().try_for_each(|task| deliver.send(perform(task)).ok());
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, serve).ok();
            let started = (0..self.threads).map_while(spawn).count();
            let next = || match started {
                0 => queue.try_recv().ok().map(perform),
                _ => deliveries.recv_timeout(HEARTBEAT).ok(),
            };
            let outcome = self.direct(&mut planner, progress, watch, tasks, next);
            done.store(true, Ordering::Relaxed);
            outcome
        })
    }

    fn direct(
        &self,
        planner: &mut impl Plan,
        progress: &mut Progress,
        mut watch: impl FnMut(&Progress) -> Result<ControlFlow<()>>,
        tasks: Sender<(u64, Run)>,
        next_delivery: impl Fn() -> Option<Delivery>,
    ) -> Result<()> {
        let limit = self.budget.step_limit();
        let window = if limit.is_some() { WINDOW } else { self.threads.max(1) };
        let (mut in_flight, mut arrived) = (BTreeMap::new(), BTreeMap::new());
        let (mut planned, mut promised) = (0, 0);
        while watch(progress)?.is_continue() {
            while in_flight.len() < window && !self.budget.interrupted() {
                let left =
                    limit.unwrap_or(u64::MAX).saturating_sub(progress.evaluations + promised);
                if left == 0 {
                    break;
                }
                let Planned { ticket, evaluations, run } = planner.plan(left, &progress.best);
                promised += evaluations;
                in_flight.insert(planned, (ticket, evaluations));
                tasks.send((planned, run)).expect("the queue outlives this loop");
                planned += 1;
            }
            let Some(&oldest) = in_flight.keys().next() else { break };
            if !arrived.contains_key(&oldest) {
                arrived.extend(next_delivery());
            }
            let ready =
                if limit.is_some() { arrived.remove_entry(&oldest) } else { arrived.pop_first() };
            let Some((number, outcome)) = ready else { continue };
            let mut harvest = outcome.unwrap_or_else(|panic| resume_unwind(panic))?;
            let (ticket, allowance) = in_flight.remove(&number).expect("it was planned");
            promised -= allowance;
            progress.count(&mut harvest);
            planner.learn(ticket, harvest)?;
        }
        Ok(())
    }
}
