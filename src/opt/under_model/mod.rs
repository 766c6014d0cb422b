//! OPT under a model that is not plain. Each schedule is valued by the model itself.

mod bins;
mod branching;
mod contiguous;
mod local;
#[cfg(test)]
mod tests;

use super::{Optimum, lower_bound, optimum};
use crate::budget::{Budget, GRACE};
use crate::check::{
    BuiltIn, Error, Fit, Fraction, Heuristic, JobList, Jobs, Measure, Model, Packing, Result,
};
use crate::check::{check_machines, listed, makespan};
use std::ops::RangeInclusive;

/// With speeds, a bisection tries values with this denominator.
const MIDDLE_PARTS: u64 = 1 << 20;

/// What each machine must hold, for a schedule to beat some value.
struct Limits {
    loads: Vec<RangeInclusive<u64>>,
    counts: RangeInclusive<u64>,
}

/// Whether some schedule is within [`Limits`].
enum Answer {
    Yes(Vec<usize>),
    No,
    Unknown,
}

struct Solver<'a> {
    model: &'a Model,
    sizes: JobList,
    machines: usize,
    budget: &'a Budget,
    steps: u64,
    best: Option<(Fraction, Vec<usize>)>,
    /// No allowed schedule is better.
    bound: Option<Fraction>,
    /// Whether it is proved that none is allowed.
    has_none: bool,
}

impl Model {
    /// OPT under this model: the best allowed schedule found, and a bound on any other.
    /// Fails if it finds none that is allowed.
    ///
    /// ```
    /// use ratiohunt::{Budget, Fraction, Jobs, Model};
    ///
    /// let (model, jobs) = ("--contiguous".parse::<Model>()?, Jobs::from_sizes([1, 2, 1])?);
    /// let best = model.optimum(&jobs, 2, &Budget::unlimited())?;
    /// assert!(best.is_optimal() && best.value() == Fraction::new(3, 1));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn optimum(&self, jobs: &Jobs, machines: usize, budget: &Budget) -> Result<Optimum> {
        if self.is_plain() {
            return optimum(jobs, machines, budget);
        }
        check_machines(machines).and_then(|()| self.check(Some(machines)))?;
        let sizes = listed(jobs)?;
        self.check_given(&sizes)?;
        let mut bound = self.best_possible(&sizes, machines);
        if self.measure == Measure::Makespan && self.speeds.is_none() {
            bound = bound.map(|_| Fraction::new(lower_bound(jobs, machines), 1));
        }
        let mut solver = Solver {
            model: self,
            sizes,
            machines,
            budget,
            steps: 0,
            best: None,
            bound,
            has_none: false,
        };
        solver.solve()?;
        let Some((value, schedule)) = solver.best else {
            let what = format!(
                "the {} jobs on {machines} machines that the model allows ({self})",
                jobs.count()
            );
            return Err(Error::Invalid(match solver.has_none {
                true => format!("there is no schedule of {what}"),
                false => format!(
                    "found no schedule of {what}, though one may exist; give the solver more time"
                ),
            }));
        };
        Ok(Optimum {
            lower: lower_bound(jobs, machines),
            upper: makespan(jobs.sizes(), &schedule, machines),
            packing: Packing::under(self, jobs.sizes(), &schedule, machines),
            model: self.clone(),
            value,
            best_possible: solver.bound,
        })
    }

    /// Fails if these given jobs plainly have no schedule, or the speeds are still to be chosen.
    pub(crate) fn check_given(&self, sizes: &[u64]) -> Result<()> {
        if self.any_speeds && self.speeds.is_none() {
            return Err(Error::Invalid(
                "only a search can choose the speeds; list them here".into(),
            ));
        }
        let Some(capacity) = self.capacity() else { return Ok(()) };
        let mut oversized = (1..).zip(sizes).filter(|(_, size)| **size > capacity);
        let Some((job, &size)) = oversized.next() else { return Ok(()) };
        let others = Some(oversized.count())
            .filter(|&more| more > 0)
            .map(|more| format!(", nor do {more} more"));
        Err(Error::Invalid(format!(
            "there is no packing: job {job}, of size {}, fits no bin of capacity {}{}",
            self.size_text(size),
            self.size_text(capacity),
            others.unwrap_or_default()
        )))
    }
}

impl Solver<'_> {
    fn solve(&mut self) -> Result<()> {
        self.has_none = self.is_overfull();
        if self.has_none {
            return Ok(());
        }
        self.start_greedily()?;
        if self.model.has_own_code() {
            return if self.enumerate()? { Ok(()) } else { self.improve_locally() };
        } else if *self.model == (Model { measure: self.model.measure, ..Model::default() })
            && let Some(capacity) = self.model.capacity()
        {
            return self.pack_bins(capacity);
        } else if !self.model.contiguous {
            self.improve_locally()?;
        }
        // The bisection is quick for contiguous lists alone. Otherwise each round asks for any gain.
        while !self.is_solved() && !self.is_spent() {
            let value = self.best.as_ref().map(|best| best.0);
            let target = value
                .map(|value| self.middle(value).filter(|_| self.model.contiguous).unwrap_or(value));
            let limits = self.limits(target);
            match if self.model.contiguous { self.cut(&limits) } else { self.branch(&limits) } {
                Answer::Yes(schedule) => assert!(self.offer(schedule)?, "it is within the limits"),
                Answer::No if target.is_some() => self.bound = target,
                answer => {
                    self.has_none = matches!(answer, Answer::No);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether counting alone shows that the machines cannot take the jobs.
    fn is_overfull(&self) -> bool {
        let (jobs, m) = (self.sizes.len() as u64, self.machines as u64);
        self.model.jobs_per_machine.is_some_and(|most| jobs > most.saturating_mul(m))
            || self.model.capacity().is_some() && self.bound > Some(Fraction::new(m, 1))
    }

    fn start_greedily(&mut self) -> Result<()> {
        let (jobs, m) = (self.sizes.len(), self.machines);
        self.offer((0..jobs).map(|job| job * m / jobs).collect())?;
        let rules = [
            BuiltIn::Offline(Heuristic::Lpt),
            BuiltIn::Bins(Fit::Next),
            BuiltIn::Bins(Fit::FirstDecreasing),
        ];
        for rule in
            rules.into_iter().filter(|rule| rule.check_model(&rule.to_string(), self.model).is_ok())
        {
            if self.is_solved() {
                break;
            }
            // A greedy rule may get stuck, or be too slow for the time that there is.
            let stop = self.budget.clone().with_grace(GRACE / 2);
            let is_quick = jobs * m < 1 << 24 && self.model.constraint.is_none();
            let mut watch = |_| if is_quick { Ok(()) } else { stop.check() };
            match rule.schedule(self.model, &self.sizes, m, &mut watch) {
                Ok(schedule) => drop(self.offer(schedule)?),
                Err(Error::Invalid(_) | Error::Interrupted) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Keeps a schedule that is allowed and no worse than the best, and says whether it did.
    fn offer(&mut self, schedule: Vec<usize>) -> Result<bool> {
        self.steps += 1;
        let value = self.model.value(&self.sizes, &schedule, self.machines)?.ok();
        let value = value.filter(|&value| value < Fraction::INFINITY);
        let is_worse = |&value: &Fraction| {
            self.best.as_ref().is_some_and(|best| self.model.prefers(best.0, value))
        };
        let kept = value.filter(|value| !is_worse(value));
        self.best = kept.map(|value| (value, schedule)).or(self.best.take());
        Ok(kept.is_some())
    }

    fn is_solved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| Some(best.0) == self.bound)
    }

    fn is_spent(&self) -> bool {
        self.budget.is_spent(self.steps)
    }

    fn middle(&self, value: Fraction) -> Option<Fraction> {
        let bound = self.bound?;
        let parts = if self.model.speeds.is_some() { MIDDLE_PARTS } else { 1 };
        let middle =
            Fraction::new((bound.to_f64().midpoint(value.to_f64()) * parts as f64) as u64, parts);
        (bound.min(value) < middle && middle < bound.max(value)).then_some(middle)
    }

    /// The limits within which a schedule is allowed, and strictly better than `target`.
    fn limits(&self, target: Option<Fraction>) -> Limits {
        let (model, jobs, m) = (self.model, self.sizes.len() as u64, self.machines as u64);
        let work = |speed: u64, round_up: bool| {
            let (top, bottom) = target.map(|it| {
                (u128::from(it.numerator()) * u128::from(speed), it.denominator().into())
            })?;
            u64::try_from(if round_up { top.div_ceil(bottom) } else { top / bottom }).ok()
        };
        let loads = |machine| match model.measure {
            Measure::Makespan if model.speed(machine) == 0 => 0..=0,
            Measure::Makespan => {
                0..=work(model.speed(machine), true).map_or(u64::MAX, |work| work - 1)
            }
            Measure::LeastLoad if target.is_none() || model.speed(machine) == 0 => 0..=u64::MAX,
            Measure::LeastLoad => {
                work(model.speed(machine), false).map_or(u64::MAX, |work| work.saturating_add(1))
                    ..=u64::MAX
            }
            Measure::Bins { capacity } => 0..=capacity,
        };
        let bins =
            model.capacity().and(work(1, true)).map_or(self.machines, |bins| bins as usize - 1);
        let (fewest, most) =
            if model.equal_counts { (jobs / m, jobs.div_ceil(m)) } else { (0, jobs) };
        Limits {
            loads: (0..bins).map(loads).collect(),
            counts: fewest..=most.min(model.jobs_per_machine.unwrap_or(most)),
        }
    }
}
