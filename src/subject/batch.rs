//! Offline schedulers, which take the whole list at once.

use super::accepts::Accepts;
use super::algorithm::{Algorithm, Source};
use super::batch_scheduler::{BatchScheduler, check_answer};
use super::blame::{own_error, wrong_answer};
use super::gate::Question;
use super::scheduler::Scheduler;
use super::tried::Tried;
use crate::check::{Error, Jobs, Model, Result, Run, listed};
use std::sync::Arc;

impl Algorithm {
    /// Wraps an offline scheduler.
    pub fn batch(scheduler: impl BatchScheduler) -> Self {
        let name = scheduler.name();
        let assign = move |sizes: &[u64], machines, model: &Model| {
            let mut scheduler = scheduler.clone();
            scheduler.learn_model(model);
            let failed = |source| Error::FailedOnList { sizes: sizes.to_vec(), source };
            let chosen =
                scheduler.assign(sizes, machines).map_err(|own| own_error(own.into(), failed))?;
            check_answer(&chosen, sizes.len(), model.open_to_scheduler(machines))
                .map_err(|fault| wrong_answer("the scheduler", &fault, sizes, &chosen))?;
            Ok(chosen)
        };
        Self::custom(name, Source::Batch(Arc::new(assign)))
    }

    /// One run: the machine of each job. The total must fit 64 bits.
    pub(crate) fn assign(&self, sizes: &[u64], machines: usize) -> Result<Vec<usize>> {
        if self.accepts().limits_jobs() {
            self.accepts()
                .admit(0, &Vec::from_iter(sizes.iter().map(|&size| Run { size, count: 1 })))?;
        }
        if !self.model.is_plain() || self.accepts().no_empty_machine || sizes.contains(&0) {
            return Ok(self.run_under(&self.model, sizes, machines)?.0);
        }
        let question = Question { model: &self.model, sizes, machines };
        let chosen = |ask: &dyn Fn() -> Result<Vec<usize>>| {
            self.answering(question, || Ok((ask()?, ()))).map(|answer| answer.0)
        };
        match self.source() {
            Source::Heuristic(it) => {
                chosen(&|| it.assign_sizes(sizes, machines, &mut self.watch()))
            }
            Source::Batch(assign) => chosen(&|| assign(sizes, machines, &self.model)),
            Source::BatchProgram(program) => {
                chosen(&|| program.assign(sizes, machines, &self.stop))
            }
            // A black box passes the gate one job at a time.
            _ => {
                let mut chosen = Vec::with_capacity(sizes.len());
                super::Schedule::new(self, machines)?.place_all(sizes, &mut chosen)?;
                let tried = || Tried::sequence(machines, sizes.len() as u64, sizes.iter().copied());
                self.note_tried(|| tried().with_prefixes());
                Ok(chosen)
            }
        }
    }

    /// As `assign`, but a program is asked twice, and must answer alike.
    pub(super) fn assign_surely(&self, jobs: &Jobs, machines: usize) -> Result<Vec<usize>> {
        self.check_machines(machines)?;
        let sizes = listed(jobs)?;
        let chosen = self.assign(&sizes, machines)?;
        if self.is_program() && !self.is_random() {
            self.confirm(Question { model: &self.model, sizes: &sizes, machines }, &chosen)?;
        }
        Ok(chosen)
    }

    /// An online algorithm that places these jobs as this one does, for a [`Schedule`](super::Schedule).
    pub fn online_for(&self, jobs: &Jobs, machines: usize) -> Result<Self> {
        match self.takes_lists() || jobs.has_zero() {
            true => Self::new(Script(self.assign_surely(jobs, machines)?.into(), 0))
                .stopping_with(self)
                .accepting(Accepts { takes_zero: jobs.has_zero(), ..Accepts::default() }),
            false => Ok(self.clone()),
        }
    }
}

/// Reads out an assignment.
#[derive(Clone)]
struct Script(Arc<[usize]>, usize);

impl Scheduler for Script {
    fn name(&self) -> String {
        "an offline schedule".into()
    }

    fn place(&mut self, loads: &[u64], _size: u64) -> usize {
        self.1 += 1;
        // Past the end, a machine that does not exist makes the caller fail.
        self.0.get(self.1 - 1).copied().unwrap_or(loads.len())
    }
}
