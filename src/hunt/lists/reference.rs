//! Gives a list a packing that its model allows, and says what that is worth.

use super::PackedList;
use super::fresh::{fresh, random_sizes};
use super::tuned::{MOST_SOLVED_JOBS, PACKING_NODES};
use crate::budget::Budget;
use crate::check::{Error, Fraction, JobList, Measure, Model, Result, Run};
use crate::hunt::problem::Random;
use crate::judge::SAY_LIMITS;
use crate::opt::Packer;
use crate::subject::Algorithm;
use std::borrow::Cow;

const FIRST_LIST_TRIES: usize = 2000;

pub(crate) struct References<'a> {
    algorithm: &'a Algorithm,
    stop: Budget,
    /// The exact solver, if the machines are identical and only the makespan counts.
    packer: Option<Packer>,
    /// For bins: a list counts only if its packing uses all that it may. A search is after the most
    /// bins against m, which a higher ratio on fewer would hide.
    pub fills_all_bins: bool,
}

impl Clone for References<'_> {
    fn clone(&self) -> Self {
        Self { fills_all_bins: self.fills_all_bins, ..Self::new(self.algorithm, &self.stop) }
    }
}

impl<'a> References<'a> {
    pub fn new(algorithm: &'a Algorithm, stop: &Budget) -> Self {
        let packer = algorithm.model().is_plain().then(Packer::default);
        Self { algorithm, stop: stop.clone(), packer, fills_all_bins: false }
    }

    pub fn filling_all_bins(self) -> Self {
        Self { fills_all_bins: true, ..self }
    }

    /// The model with its speeds chosen, and what the packing is worth, if that is allowed. `jobs`
    /// are those of the list.
    pub(super) fn value(
        &self,
        list: &PackedList,
        jobs: &JobList,
    ) -> Result<Option<(Cow<'a, Model>, Fraction)>> {
        let model = self.algorithm.model_for(|| list.loads()).filter(|_| !jobs.is_empty());
        let Some(model) = model else { return Ok(None) };
        let packing = list.bins();
        let gap = || self.algorithm.accepts().forbidden_gap(&packing, &model, list.machines);
        if model.gains_by_idling() && gap().is_some() {
            return Ok(None);
        }
        let counts = |value: &Fraction| match model.measure {
            Measure::Bins { .. } => {
                !self.fills_all_bins || value.numerator() == list.machines as u64
            }
            Measure::LeastLoad => *value > Fraction::ZERO,
            Measure::Makespan => *value < Fraction::INFINITY,
        };
        let value = model.value(jobs, &packing, list.machines)?.ok().filter(counts);
        Ok(value.map(|value| (model, value)))
    }

    /// Whether the model allows the list's own packing.
    pub fn allows(&self, list: &PackedList) -> Result<bool> {
        Ok(self.value(list, &list.job_list())?.is_some())
    }

    /// The list within the scheduler's limits, in a quick packing that is as near to the model as is easy.
    pub fn packed(&mut self, list: PackedList) -> PackedList {
        let list = list.within(self.algorithm);
        let nodes = if list.jobs.len() <= MOST_SOLVED_JOBS { PACKING_NODES } else { 0 };
        let list = self.balanced(&list, u64::MAX, nodes).unwrap_or(list);
        self.near_model(list)
    }

    /// Gives the list a good packing that the model allows, if one is found.
    pub fn with_reference(&mut self, list: PackedList) -> Result<Option<PackedList>> {
        let list = self.near_model(list.within(self.algorithm));
        Ok(self.allows(&list)?.then_some(list))
    }

    fn near_model(&mut self, list: PackedList) -> PackedList {
        let near = match self.algorithm.model().capacity() {
            Some(capacity) => list.scaled_to(capacity),
            None if self.packer.is_some() => list,
            None => self.repacked(&list, u64::MAX).unwrap_or(list),
        };
        near.conformed(self.algorithm)
    }

    /// Another packing of the list, if a short search finds one. For the exact solver its makespan
    /// is below `cutoff`, and otherwise it is worth no less than their own.
    pub fn repacked(&mut self, list: &PackedList, cutoff: u64) -> Option<PackedList> {
        if self.packer.is_some() {
            return self.balanced(list, cutoff, PACKING_NODES);
        }
        let model = self.algorithm.model();
        let jobs = list.to_jobs().ok().filter(|it| it.count() > 0 && !model.any_speeds)?;
        let best = model
            .optimum(&jobs, list.machines, &self.stop.clone().with_steps(PACKING_NODES))
            .ok()?;
        let own = self.value(list, &list.job_list()).ok().flatten();
        let is_no_worse = own.is_none_or(|own| !model.prefers(own.1, best.value()));
        is_no_worse.then(|| list.clone().in_packing(best.packing()))
    }

    /// In a packing whose makespan is below `cutoff`, whatever the model.
    fn balanced(&mut self, list: &PackedList, cutoff: u64, nodes: u64) -> Option<PackedList> {
        let runs = Vec::from_iter(list.jobs.iter().map(|job| Run { size: job.size, count: 1 }));
        runs.iter().find(|run| run.size > 0)?;
        let mut spare = None;
        let packer = self.packer.as_mut().unwrap_or_else(|| spare.insert(Packer::default()));
        packer.makespan_below(&runs, list.machines, 0, cutoff, nodes)?;
        Some(list.clone().in_packing(&packer.packing()))
    }

    /// The outcome of `send` on the first of some lists that the model allows and the scheduler
    /// does not skip. It starts with this many equal jobs.
    pub fn first_list<T>(
        &mut self,
        (jobs, machines): (usize, usize),
        mut send: impl FnMut(&PackedList) -> Result<T>,
    ) -> Result<T> {
        let (algorithm, random, mut skipped) = (self.algorithm, &mut Random::new(0), 0);
        for tried in 0..FIRST_LIST_TRIES {
            let list = match tried {
                0 => PackedList::dealt(vec![1; jobs], machines),
                _ if skipped == 0 || tried % 2 == 0 => fresh(algorithm, machines, random),
                _ => {
                    let sizes =
                        random_sizes(algorithm.accepts(), machines, machines + tried / 2, random);
                    self.packed(PackedList::dealt(sizes, machines))
                }
            };
            match self.with_reference(list)?.filter(|it| it.capacity() > 0).map(|it| send(&it)) {
                Some(Err(Error::Skipped)) => skipped += 1,
                Some(Err(Error::Failure(mut failure))) if skipped == 0 => {
                    failure.notes.push(format!(
                        "it failed on the very first list. If it is not meant for such lists, \
                         {SAY_LIMITS}, or have it answer `skip`, or call ratiohunt.assume()"
                    ));
                    return Err(Error::Failure(failure));
                }
                Some(outcome) => return outcome,
                None => {}
            }
            match self.stop.check() {
                Err(_) if skipped > 0 => break,
                outcome => outcome?,
            }
        }
        let model = algorithm.model();
        Err(match skipped {
            0 => Error::Invalid(format!(
                "found no jobs within the scheduler's limits that {machines} machines can take under the model ({model})"
            )),
            _ => Error::Undecided(format!(
                "the scheduler skipped all the {skipped} lists that it was sent, so nothing was tested; {SAY_LIMITS}"
            )),
        })
    }
}
