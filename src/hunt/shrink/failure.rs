//! The test for a crash or a wrong answer: the scheduler still fails, and with the same fault.

use super::MOST_MOVES;
use super::lists::minimise_list;
use super::shrinker::Repair;
use super::symptom::Symptom;
use crate::budget::Budget;
use crate::check::{Error, FailingJobs, Jobs, Measure, Model, Result, listed};
use crate::hunt::lists::{Answered, ListClimb, PackedList, References};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A randomized scheduler gets this many chances to fail on a list.
const RANDOM_RUNS: u32 = 64;
const PACKING_STEPS: u64 = 1000;
/// Each number of machines up to this is tried in turn. Past it, they are halved.
const FEW_MACHINES: usize = 32;
/// A longer list is first cut down to the shortest start that fails.
const FEW_JOBS: u64 = 64;

/// The simplest jobs found, on the fewest machines. If these jobs alone do not make it fail again,
/// the error is the bare cause.
pub(crate) fn shrink_failure(
    algorithm: &Algorithm,
    mut failure: FailingJobs,
    asked: usize,
    budget: &Budget,
) -> Result<FailingJobs> {
    let speeds = failure.speeds.clone().or_else(|| algorithm.model().speeds.clone());
    let model = Model { speeds, ..algorithm.model().clone() };
    let at_fault = algorithm.restarted().at_fault_for(&failure.cause).with_fields_of(&failure.jobs);
    let scheduler = at_fault.under(model)?.gated(None).until_shortly_after(budget);
    if algorithm.has_hung() || budget.interrupted() {
        return Err(failure.cause);
    } else if failure.jobs.count() > MOST_MOVES {
        return Ok(failure);
    }
    let mut notes = std::mem::take(&mut failure.notes);
    let (sizes, found_on) = (listed(&failure.jobs)?, failure.machines);
    let (symptom, rng) = (Symptom::of(&failure.cause), ChaCha8Rng::seed_from_u64(0));
    let mut test = FailsAlike { scheduler, symptom, latest: failure, rng, runs: 0 };
    if !test.fails(|once| once.assign(&sizes, found_on).map(drop)).unwrap_or(false) {
        return Err(test.latest.cause);
    }
    // Jobs that fail on fewer machines may do so on more as they are, or only once they are shrunk.
    let mut fails_on_asked = found_on == asked || test.moves_to(asked).unwrap_or(false);
    test.shrink(budget)?;
    fails_on_asked = fails_on_asked || test.moves_to(asked).unwrap_or(false);
    if test.moves_to_fewer_machines().unwrap_or(false) {
        test.shrink(budget)?;
    }
    notes.extend((!fails_on_asked).then(|| {
        format!("the search also tries fewer machines than {asked}; --fixed-machines or fixed_machines forbids that")
    }));
    Ok(FailingJobs { notes, ..test.latest })
}

struct FailsAlike {
    scheduler: Algorithm,
    symptom: Symptom,
    latest: FailingJobs,
    rng: ChaCha8Rng,
    runs: u64,
}

impl FailsAlike {
    /// The scheduler, under the model that a list must have a reference in. A packer may open any
    /// number of bins, and be sent a job that fits none, so its lists need no such reference.
    fn shaper(&self) -> Algorithm {
        let model = match self.scheduler.model() {
            model if model.capacity().is_some() => Model::default(),
            // A user's measure has no say in what is allowed, and may overflow.
            model => Model { cost: None, measure: Measure::Makespan, ..model.clone() },
        };
        self.scheduler.clone().under(model).expect("it has only lost some rules")
    }

    /// These jobs with a packing, unless the model allows none.
    fn list_of(&self, jobs: &Jobs, machines: usize) -> Option<PackedList> {
        let best =
            self.shaper().model().optimum(jobs, machines, &Budget::steps(PACKING_STEPS)).ok()?;
        PackedList::new(jobs, best.packing(), machines).ok()
    }

    fn fails_on_jobs(&mut self, jobs: &Jobs, machines: usize) -> Result<bool> {
        self.list_of(jobs, machines).map_or(Ok(false), |list| self.fails_on(&list))
    }

    /// Whether the latest jobs fail on these machines too. Speeds that the search chose are cut short.
    fn moves_to(&mut self, machines: usize) -> Result<bool> {
        let before = self.scheduler.model().clone();
        let mut model = before.clone();
        model.speeds.iter_mut().filter(|_| before.any_speeds).for_each(|it| it.resize(machines, 1));
        self.scheduler = self.scheduler.clone().under(model)?;
        let fails = self.scheduler.check_machines(machines).is_ok()
            && self.fails_on_jobs(&self.latest.jobs.clone(), machines)?;
        if !fails {
            self.scheduler = self.scheduler.clone().under(before)?;
        }
        Ok(fails)
    }

    fn moves_to_fewer_machines(&mut self) -> Result<bool> {
        let before = self.latest.machines;
        for machines in 1..before.min(FEW_MACHINES + 1) {
            if self.moves_to(machines)? {
                return Ok(true);
            }
        }
        let mut passes = FEW_MACHINES;
        while passes + 1 < self.latest.machines {
            let middle = passes.midpoint(self.latest.machines);
            passes = if self.moves_to(middle)? { passes } else { middle };
        }
        Ok(self.latest.machines < before)
    }

    fn shorten(&mut self) -> Result<()> {
        let mut passes = 0;
        while self.latest.jobs.count() > FEW_JOBS.max(passes + 1) {
            let middle = passes.midpoint(self.latest.jobs.count());
            let fails =
                self.fails_on_jobs(&self.latest.jobs.first(middle), self.latest.machines)?;
            passes = if fails { passes } else { middle };
        }
        Ok(())
    }

    fn shrink(&mut self, budget: &Budget) -> Result<()> {
        self.shorten().ok();
        let Some(list) = self.list_of(&self.latest.jobs, self.latest.machines) else {
            return Ok(());
        };
        minimise_list(
            &self.shaper(),
            list,
            budget,
            |climb: &mut ListClimb, case: Answered, repair| {
                let before = self.runs;
                let fails = repair != Repair::Thorough && self.fails_on(&case.list)?;
                climb.evaluations += (self.runs - before) * case.list.cost();
                Ok(fails.then_some(case))
            },
        )
        .map(drop)
    }

    /// A list for which the model allows no schedule is not sent.
    fn fails_on(&mut self, list: &PackedList) -> Result<bool> {
        let shaper = self.shaper();
        let list = list.clone().conformed(&shaper);
        if !References::new(&shaper, &Budget::unlimited()).allows(&list).unwrap_or(false) {
            return Ok(false);
        }
        self.fails(|once| once.assign(&list.job_list(), list.machines).map(drop))
    }

    fn fails(&mut self, send: impl Fn(&Algorithm) -> Result<()>) -> Result<bool> {
        for _ in 0..if self.scheduler.is_random() { RANDOM_RUNS } else { 1 } {
            self.scheduler.check_stop()?;
            self.runs += 1;
            let failure = match send(&self.scheduler.with_seed(self.rng.random())?) {
                Err(Error::Failure(failure)) => failure,
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                _ => continue,
            };
            if self.scheduler.has_hung() {
                return Err(Error::Interrupted);
            }
            self.scheduler = self.scheduler.restarted();
            if Symptom::of(&failure.cause) == self.symptom {
                self.latest = *failure;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
