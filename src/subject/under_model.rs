//! Runs an algorithm under a model that is not plain, or on jobs of which some have a size of 0.

use super::algorithm::{Algorithm, Source};
use super::black_box::choose;
use super::blame::wrong_answer;
use super::gate::Question;
use crate::check::{
    CheckedWitness, Error, Fraction, Jobs, Model, Packing, Result, Simulator, Witness,
};
use crate::check::{listed, loads};
use std::borrow::Cow;
use std::sync::Arc;

/// A user's online scheduler places this many jobs between two looks at the clock.
const JOBS_A_LOOK: usize = 16;

impl Algorithm {
    /// The same algorithm, judged by the rules of `model`. Fails if those have no meaning together,
    /// or for this built-in algorithm.
    pub fn under(mut self, model: Model) -> Result<Self> {
        model.check(None)?;
        self.built_in().map(|built_in| built_in.check_model(self.name(), &model)).transpose()?;
        self.model = Arc::new(model);
        Ok(self)
    }

    /// What it has to respect, and what it aims at.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether it needs whole lists: it is offline, its model is not plain, or it has a limit that
    /// only a list can meet.
    pub(crate) fn takes_lists(&self) -> bool {
        self.is_offline() || !self.model.is_plain() || self.accepts() != self.accepts().job_by_job()
    }

    /// Without such limits, if it can then be steered one job at a time.
    pub(crate) fn job_by_job(&self) -> Option<Self> {
        let relaxed = self.clone().accepting(self.accepts().job_by_job());
        relaxed.ok().filter(|relaxed| !relaxed.takes_lists())
    }

    /// Whether the order of a list may change what it does.
    pub(crate) fn minds_order(&self) -> bool {
        self.built_in().is_none_or(|built_in| !built_in.sorts())
    }

    /// Under the model that a file states. The user's own code comes from the model that it has.
    pub(crate) fn under_stated(&self, stated: &Model) -> Result<Self> {
        let own = &*self.model;
        let (cost, constraint) = (own.cost.clone(), own.constraint.clone());
        let with_code = Model { cost, constraint, ..stated.clone() };
        let asked = Model { cost: None, constraint: None, ..own.as_asked() };
        let is_same = asked.is_plain() || own.as_asked() == stated.as_asked();
        match (is_same, with_code == *stated) {
            (true, true) => self.clone().under(with_code),
            // Its check then says which code is missing.
            (true, false) if !own.has_own_code() => self.clone().under(stated.clone()),
            _ => Err(Error::Invalid(format!("the file's model is `{stated}`, and not `{own}`"))),
        }
    }

    /// Under the model that the search for this witness was given.
    pub(crate) fn for_model_of(&self, witness: &Witness) -> Result<Self> {
        self.under_stated(&witness.model().as_asked())
    }

    /// The model for one list. Speeds that are still to be chosen are the reference's loads, so
    /// that each of its machines finishes at time 1. `None` if one is idle.
    pub(crate) fn model_for(
        &self,
        reference_loads: impl FnOnce() -> Vec<u64>,
    ) -> Option<Cow<'_, Model>> {
        if !self.model.any_speeds || self.model.speeds.is_some() {
            return Some(Cow::Borrowed(&self.model));
        }
        let speeds = Some(reference_loads()).filter(|loads| !loads.contains(&0))?;
        Some(Cow::Owned(Model { speeds: Some(speeds), ..Model::clone(&self.model) }))
    }

    /// One run: the machine of each job, and what that is worth. `model` is its own, with the
    /// speeds chosen. A schedule that is not allowed is an error.
    pub(crate) fn run_under(
        &self,
        model: &Model,
        sizes: &[u64],
        machines: usize,
    ) -> Result<(Vec<usize>, Fraction)> {
        self.answering(Question { model, sizes, machines }, || {
            let schedule = self.schedule_under(model, sizes, machines)?;
            // A job that is larger than a bin must have one to itself.
            let fitted = model.capacity().filter(|most| sizes.iter().any(|size| size > most));
            let fitted =
                fitted.map(|most| Vec::from_iter(sizes.iter().map(|&size| size.min(most))));
            let open = model.open_to_scheduler(machines);
            let mut value = model.value(fitted.as_deref().unwrap_or(sizes), &schedule, open)?;
            if let Some(empty) = self.accepts().forbidden_gap(&schedule, model, machines) {
                let jobs = sizes.len();
                value =
                    Err(format!("leaves machine {empty} empty, with {jobs} jobs for {machines}"));
            }
            let who = || format!("the schedule of {self}");
            let value = value.map_err(|breach| wrong_answer(&who(), &breach, sizes, &schedule))?;
            Ok((schedule, value))
        })
    }

    /// Jobs that are larger than a bin have no ratio. But if its limits admit them, the scheduler
    /// must cope with them.
    #[doc(hidden)]
    pub fn send_oversized(&self, jobs: &Jobs, machines: usize) -> Result<()> {
        let is_oversized = |most| jobs.runs().iter().any(|run| run.size > most);
        let is_sent =
            self.accepts().max_size < u64::MAX && self.model.capacity().is_some_and(is_oversized);
        is_sent.then(|| self.assign(&listed(jobs)?, machines)).transpose().map(drop)
    }

    /// One run, with no look at what the schedule is worth, or whether it is allowed.
    pub(crate) fn schedule_for(&self, question: Question) -> Result<Vec<usize>> {
        let Question { model, sizes, machines } = question;
        Ok(self.answering(question, || Ok((self.schedule_under(model, sizes, machines)?, ())))?.0)
    }

    fn schedule_under(&self, model: &Model, sizes: &[u64], machines: usize) -> Result<Vec<usize>> {
        self.check_stop()?;
        let chosen_speeds = model.speeds.as_deref().filter(|_| model.any_speeds);
        let open = model.open_to_scheduler(machines);
        match (self.built_in(), self.source()) {
            (Some(built_in), _) => built_in.schedule(model, sizes, machines, &mut self.watch()),
            (_, Source::Batch(assign)) => assign(sizes, machines, model),
            (_, Source::Program(program) | Source::BatchProgram(program)) => program.run_under(
                (chosen_speeds, open),
                sizes,
                machines,
                self.is_offline(),
                &self.stop,
            ),
            (_, Source::Custom(scheduler)) => {
                let (mut scheduler, mut loads) = (scheduler.clone(), vec![0; machines]);
                if !model.is_plain() {
                    scheduler.learn_model(model);
                }
                let place = |(job, &size): (usize, &u64)| {
                    if job % JOBS_A_LOOK == JOBS_A_LOOK - 1 {
                        self.check_stop()?;
                    }
                    let machine = choose(scheduler.as_mut(), &loads, size, open)?;
                    // A scheduler that packs bins always sees an empty one.
                    loads.resize(loads.len().max(machine + 2).min(open), 0);
                    loads[machine] += size;
                    Ok(machine)
                };
                sizes.iter().enumerate().map(place).collect()
            }
            _ => Err(Error::Invalid(format!("{self} is randomized, so each run needs a seed"))),
        }
    }

    /// As `run_under`, but a program is asked twice, and must answer alike.
    fn run_surely(&self, model: &Model, sizes: &[u64], machines: usize) -> Result<Vec<usize>> {
        self.check_deterministic()?;
        let (schedule, _) = self.run_under(model, sizes, machines)?;
        if self.is_program() {
            self.confirm(Question { model, sizes, machines }, &schedule)?;
        }
        Ok(schedule)
    }

    fn simulator(&self) -> Simulator {
        self.built_in().map_or(Simulator::Scheduler, |_| Simulator::Definition)
    }

    /// A witness of format 2, with `packing` as its reference.
    pub(super) fn certify_under_model(
        &self,
        machines: usize,
        jobs: Jobs,
        packing: &Packing,
    ) -> Result<CheckedWitness> {
        self.check_machines(machines)?;
        self.accepts().admit(0, jobs.runs())?;
        let (model, sizes, reference) = self.case(machines, &jobs, packing)?;
        let schedule = self.run_surely(&model, &sizes, machines)?;
        CheckedWitness::of_schedules(
            (self.name(), self.simulator()),
            (model, machines),
            jobs,
            [schedule, reference],
        )
    }

    /// The model with its speeds chosen, the sizes, and the reference that a packing stands for.
    pub(crate) fn case(
        &self,
        machines: usize,
        jobs: &Jobs,
        packing: &Packing,
    ) -> Result<(Model, Vec<u64>, Vec<usize>)> {
        packing.check(jobs, machines)?;
        let sizes = listed(jobs)?;
        let reference = packing.schedule(&sizes);
        let model = self
            .model_for(|| loads(sizes.iter().copied().zip(reference.iter().copied()), machines));
        let idle =
            || Error::Invalid("a machine that the packing leaves idle would have no speed".into());
        Ok((model.ok_or_else(idle)?.into_owned(), sizes, reference))
    }

    /// It must be under the witness's model.
    pub(super) fn verify_under_model(&self, mut witness: Witness) -> Result<CheckedWitness> {
        let machines = witness.machines();
        witness.modelled.iter_mut().for_each(|modelled| modelled.model = self.model().clone());
        CheckedWitness::confirm_modelled(witness, self.name(), self.simulator(), |sizes| {
            self.run_surely(self.model(), sizes, machines)
        })
    }
}
