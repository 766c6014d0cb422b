//! Runs an algorithm on a whole list, under any model, and makes the witnesses that list both schedules.

use super::algorithm::{Algorithm, Source};
use super::black_box::choose;
use super::blame::wrong_answer;
use super::gate::Question;
use crate::check::{
    CheckedWitness, Error, Fraction, JobList, Jobs, Model, Modelled, Packing, Result, Simulator,
    Witness,
};
use crate::check::{listed, loads};
use std::borrow::Cow;
use std::sync::Arc;

/// A user's online scheduler places this many jobs between two looks at the clock.
const JOBS_A_LOOK: usize = 16;

impl Algorithm {
    /// Has the algorithm judged by the rules of `model`. Fails if those have no meaning together,
    /// or for this built-in algorithm.
    pub fn under(mut self, model: Model) -> Result<Self> {
        model.check(None)?;
        self.model = Arc::new(model);
        self.check_model().and_then(|()| self.check_rival(None)).map(|()| self)
    }

    pub(super) fn check_model(&self) -> Result<()> {
        self.built_in().map_or(Ok(()), |built_in| built_in.check_model(self.name(), &self.model))
    }

    /// Whether a makespan and a packing say all there is to say of it, as in a witness of format 1. The
    /// simulators, the strategies and the exact solver are specialists for that.
    #[doc(hidden)]
    pub fn has_format_1(&self) -> bool {
        self.model.is_plain() && self.rival.is_none() && self.fields.is_empty()
    }

    /// What it has to respect, and what it aims at.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether it needs whole lists, and cannot be steered one job at a time.
    pub(crate) fn takes_lists(&self) -> bool {
        self.is_offline() || !self.has_format_1() || self.accepts() != self.accepts().job_by_job()
    }

    /// Without the limits that only a list can meet, if it can then be steered one job at a time.
    pub(crate) fn job_by_job(&self) -> Option<Self> {
        let relaxed = self.clone().accepting(self.accepts().job_by_job());
        relaxed.ok().filter(|relaxed| !relaxed.takes_lists())
    }

    /// Whether the order of a list may change what it does.
    pub(crate) fn minds_order(&self) -> bool {
        self.either(|it| it.built_in().is_none_or(|built_in| !built_in.sorts()))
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

    /// Under the model, and against the rival, that the search for this witness was given. Unless it
    /// knows the ranges of the jobs' fields, they are the values that the witness has.
    pub(crate) fn for_model_of(&self, witness: &Witness) -> Result<Self> {
        Ok(self
            .under_stated(&witness.model().as_asked())?
            .against_stated(witness)?
            .with_fields_of(witness.jobs()))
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

    /// One run by the definition: the machine of each job, and what that is worth. A schedule that is
    /// not allowed is an error.
    pub(crate) fn run_under(&self, question: Question) -> Result<(Vec<usize>, Fraction)> {
        let Question { model, jobs, machines } = question;
        self.answering(question, || {
            let schedule = self.schedule_under(question)?;
            // A job that is larger than a bin must have one to itself.
            let fitted = model.capacity().filter(|most| jobs.iter().any(|size| size > most));
            let fitted = fitted.map(|most| JobList {
                sizes: jobs.iter().map(|&size| size.min(most)).collect(),
                fields: jobs.fields.clone(),
            });
            let open = model.open_to_scheduler(machines);
            let mut value = model.value(fitted.as_ref().unwrap_or(jobs), &schedule, open)?;
            if let Some(empty) = self.accepts().forbidden_gap(&schedule, model, machines) {
                let count = jobs.len();
                value =
                    Err(format!("leaves machine {empty} empty, with {count} jobs for {machines}"));
            }
            let who = || format!("the schedule of {self}");
            let value = value.map_err(|breach| wrong_answer(&who(), &breach, jobs, &schedule))?;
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
        Ok(self.answering(question, || Ok((self.schedule_under(question)?, ())))?.0)
    }

    fn schedule_under(&self, question: Question) -> Result<Vec<usize>> {
        let Question { model, jobs, machines } = question;
        self.check_stop()?;

        let open = model.open_to_scheduler(machines);
        match (self.built_in(), self.source()) {
            (Some(built_in), _) => built_in.schedule(model, jobs, machines, &mut self.watch()),
            (_, Source::Batch(assign)) => assign(jobs, machines, model),
            (_, Source::Program(program) | Source::BatchProgram(program)) => {
                program.run_under(question, self.is_offline(), &self.stop)
            }
            (_, Source::Custom(scheduler)) => {
                let (mut scheduler, mut loads) = (scheduler.clone(), vec![0; machines]);
                if !model.is_plain() {
                    scheduler.learn_model(model);
                }
                let place = |(job, &size): (usize, &u64)| {
                    if job % JOBS_A_LOOK == JOBS_A_LOOK - 1 {
                        self.check_stop()?;
                    }
                    let record = jobs.has_fields().then(|| jobs.record(job));
                    let machine =
                        choose(scheduler.as_mut(), &loads, (size, record.as_ref()), open)?;
                    // A scheduler that packs bins always sees an empty one.
                    loads.resize(loads.len().max(machine + 2).min(open), 0);
                    loads[machine] += size;
                    Ok(machine)
                };
                jobs.iter().enumerate().map(place).collect()
            }
            _ => Err(Error::Invalid(format!("{self} is randomized, so each run needs a seed"))),
        }
    }

    /// A schedule that the model allows. A program is asked twice, and must answer alike.
    fn run_surely(&self, question: Question) -> Result<Vec<usize>> {
        self.check_deterministic()?;
        let (schedule, _) = self.run_under(question)?;
        if self.is_program() {
            self.confirm(question, &schedule)?;
        }
        Ok(schedule)
    }

    fn simulator(&self) -> Simulator {
        if self.runs_user_code() { Simulator::Scheduler } else { Simulator::Definition }
    }

    /// A witness that lists both schedules. The reference is the rival's schedule if it has a rival,
    /// and otherwise `packing`. Speeds that are still to be chosen come from `packing`.
    pub(crate) fn certify_listing(
        &self,
        machines: usize,
        jobs: Jobs,
        packing: Option<&Packing>,
    ) -> Result<CheckedWitness> {
        self.check_machines(machines)?;
        self.accepts().admit(0, jobs.runs())?;
        let (model, list, packed) = match packing {
            Some(packing) => self.case(machines, &jobs, packing)?,
            None => (self.model().clone(), listed(&jobs)?, Vec::new()),
        };
        self.admit_fields(&list)?;
        let question = Question { model: &model, jobs: &list, machines };
        // A schedule of the rival shows that the scheduler is not asked for the impossible.
        let reference = self.rival().map_or(Ok(packed), |rival| rival.run_surely(question))?;
        let (schedule, against) = (self.run_surely(question)?, self.rival_name().map(String::from));
        let modelled = Modelled { against, ..Modelled::new(model, schedule, reference) };
        CheckedWitness::of_schedules((self.name(), self.simulator()), machines, jobs, modelled)
    }

    /// The model with its speeds chosen, the sizes, and the reference that a packing stands for.
    pub(crate) fn case(
        &self,
        machines: usize,
        jobs: &Jobs,
        packing: &Packing,
    ) -> Result<(Model, JobList, Vec<usize>)> {
        packing.check(jobs, machines)?;
        let sizes = listed(jobs)?;
        let reference = packing.schedule(&sizes);
        let model = self
            .model_for(|| loads(sizes.iter().copied().zip(reference.iter().copied()), machines));
        let idle =
            || Error::Invalid("a machine that the packing leaves idle would have no speed".into());
        Ok((model.ok_or_else(idle)?.into_owned(), sizes, reference))
    }

    /// It must be under the witness's model, and against its rival.
    pub(super) fn verify_under_model(&self, mut witness: Witness) -> Result<CheckedWitness> {
        let machines = witness.machines();
        witness.modelled.iter_mut().for_each(|modelled| modelled.model = self.model().clone());
        self.admit_fields(&listed(witness.jobs())?)?;
        let rival = self.rival();
        CheckedWitness::confirm_modelled(witness, self.simulator(), |jobs, rival_name| {
            let asked = rival_name.and(rival.as_ref()).unwrap_or(self);
            Ok((
                asked.name().into(),
                asked.run_surely(Question { model: self.model(), jobs, machines })?,
            ))
        })
    }
}
