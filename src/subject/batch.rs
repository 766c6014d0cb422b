//! Offline schedulers, which take the whole list at once.

use super::accepts::Accepts;
use super::algorithm::{Algorithm, Source};
use super::batch_scheduler::{BatchScheduler, check_answer};
use super::blame::{own_error, wrong_answer};
use super::gate::Question;
use super::scheduler::Scheduler;
use super::tried::Tried;
use crate::check::{Error, Fraction, JobList, Jobs, Model, Result, Run, listed, makespan};
use std::sync::Arc;

impl Algorithm {
    /// Wraps an offline scheduler.
    pub fn batch(scheduler: impl BatchScheduler) -> Self {
        let name = scheduler.name();
        let assign = move |jobs: &JobList, machines, model: &Model| {
            let mut scheduler = scheduler.clone();
            scheduler.learn_model(model);
            let chosen = match jobs.has_fields() {
                true => scheduler.assign_records(&jobs.records(), machines),
                false => scheduler.assign(jobs, machines),
            };
            let failed = |source| Error::FailedOnList { sizes: jobs.to_vec(), source };
            let chosen = chosen.map_err(|own| own_error(own.into(), failed))?;
            check_answer(&chosen, jobs.len(), model.open_to_scheduler(machines))
                .map_err(|fault| wrong_answer("the scheduler", &fault, jobs, &chosen))?;
            Ok(chosen)
        };
        Self::custom(name, Source::Batch(Arc::new(assign)))
    }

    /// One run under its own model: the machine of each job. The total must fit 64 bits.
    pub(crate) fn assign(&self, jobs: &JobList, machines: usize) -> Result<Vec<usize>> {
        if self.accepts().limits_jobs() {
            self.accepts()
                .admit(0, &Vec::from_iter(jobs.iter().map(|&size| Run { size, count: 1 })))?;
        }
        Ok(self.answer(Question { model: &self.model, jobs, machines })?.0)
    }

    /// One run by the quickest means: the machine of each job, and what that is worth. Of machines that
    /// tie, a built-in rule may pick another than its definition does.
    pub(crate) fn answer(&self, question: Question) -> Result<(Vec<usize>, Fraction)> {
        let Question { model, jobs, machines } = question;
        // The gate weighs each answer of an online simulation against OPT.
        let has_shortcut = self.has_format_1() || self.is_offline() && model.is_plain();
        let is_simple = has_shortcut && !jobs.has_fields() && !jobs.contains(&0);
        if !is_simple || self.accepts().no_empty_machine {
            return self.run_under(question);
        }
        let chosen = |ask: &dyn Fn() -> Result<Vec<usize>>| {
            self.answering(question, || Ok((ask()?, ()))).map(|answer| answer.0)
        };
        let chosen = match self.source() {
            Source::Heuristic(it) => {
                chosen(&|| it.assign_sizes(jobs, machines, &mut self.watch()))?
            }
            Source::Batch(assign) => chosen(&|| assign(jobs, machines, model))?,
            Source::BatchProgram(program) => {
                chosen(&|| program.assign(jobs, machines, &self.stop))?
            }
            // A black box passes the gate one job at a time.
            _ => {
                let mut chosen = Vec::with_capacity(jobs.len());
                super::Schedule::new(self, machines)?.place_all(jobs, &mut chosen)?;
                let tried = || Tried::sequence(machines, jobs.len() as u64, jobs.iter().copied());
                self.note_tried(|| tried().with_prefixes());
                chosen
            }
        };
        let heaviest = makespan(jobs.iter().copied(), &chosen, machines);
        Ok((chosen, Fraction::new(heaviest, 1)))
    }

    /// The machine of each job. A program is asked twice, and must answer alike.
    pub(super) fn assign_surely(&self, jobs: &Jobs, machines: usize) -> Result<Vec<usize>> {
        self.check_machines(machines)?;
        let sizes = listed(jobs)?;
        let chosen = self.assign(&sizes, machines)?;
        if self.is_program() && !self.is_random() {
            self.confirm(Question { model: &self.model, jobs: &sizes, machines }, &chosen)?;
        }
        Ok(chosen)
    }

    /// An online algorithm that places these jobs as this one does, for a [`Schedule`](super::Schedule).
    pub fn online_for(&self, jobs: &Jobs, machines: usize) -> Result<Self> {
        match self.takes_lists() || !jobs.are_bare() {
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
