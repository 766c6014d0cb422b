//! A *model* says which schedules are allowed, and what each is worth. Each rule and each measure
//! is one function, on the sizes that each machine holds.

mod allowed;
mod measure;
mod own;
mod print;
mod rounding;

pub use measure::Measure;
pub(crate) use measure::quotient;
pub(crate) use own::Own;
pub use own::{Constraint, Cost};
use print::ShownUnit;
pub(crate) use rounding::tolerated;

use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::MAX_MACHINES;
use super::record::JobList;

/// What a scheduler has to respect, and what it aims at. The *reference*, which stands for OPT,
/// respects the same. The default is identical machines and the makespan.
///
/// ```
/// use ratiohunt::{Algorithm, Fraction, Model, Search};
///
/// let mut model = Model::default();
/// model.speeds = Some(vec![4, 1]);
/// let list = "list".parse::<Algorithm>()?.under(model)?;
/// let finding = Search::new(list, 2).run()?;
/// assert_eq!(finding.witness().ratio(), Fraction::new(5, 4));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// A machine's time is its load over its speed. One of speed 0 is drained: it does not count while
    /// it is empty, and a job on it never ends.
    pub speeds: Option<Vec<u64>>,
    /// The search chooses the speeds. In a result, `speeds` has those that it chose.
    pub any_speeds: bool,
    /// The machines' numbers of jobs differ by at most one.
    pub equal_counts: bool,
    /// No machine has more jobs than this.
    pub jobs_per_machine: Option<u64>,
    /// Machine numbers never fall along the list.
    pub contiguous: bool,
    /// What is measured, unless there is a [`Cost`] of your own.
    pub measure: Measure,
    pub(crate) cost: Option<Own<dyn Cost>>,
    pub(crate) constraint: Option<Own<dyn Constraint>>,
    pub(crate) unit: ShownUnit,
}

/// Why a schedule is not allowed.
pub(crate) type Breach = String;

impl Model {
    /// Whether it is identical machines and the makespan, with no further rule.
    pub fn is_plain(&self) -> bool {
        matches!(
            self,
            Self {
                speeds: None,
                any_speeds: false,
                equal_counts: false,
                jobs_per_machine: None,
                contiguous: false,
                measure: Measure::Makespan,
                cost: None,
                constraint: None,
                unit: _
            }
        )
    }

    /// Fails if its parts have no meaning together, or on this many machines.
    pub(crate) fn check(&self, machines: Option<usize>) -> Result<()> {
        let speeds = self.speeds.as_deref();
        let has_speeds = speeds.is_some() || self.any_speeds;
        let is_bins = self.capacity().is_some();
        let faults = [
            (
                speeds.is_some_and(|it| it.iter().all(|&speed| speed == 0)),
                "some speed must be positive",
            ),
            (
                speeds.is_some_and(|it| {
                    it.iter().try_fold(0u64, |sum, &one| sum.checked_add(one)).is_none()
                }),
                "the speeds overflow 64 bits",
            ),
            (
                speeds.zip(machines).is_some_and(|(it, m)| it.len() != m),
                "there must be one speed for each machine",
            ),
            (self.jobs_per_machine == Some(0), "a machine must be allowed at least 1 job"),
            (self.capacity() == Some(0), "the capacity must be at least 1"),
            (is_bins && has_speeds, "bins have no speeds"),
            (
                is_bins && self.equal_counts,
                "equal counts need a fixed number of machines, and bins have none",
            ),
            (
                self.cost.is_some() && self.measure != Measure::Makespan,
                "there can be only one measure",
            ),
            (
                self.cost.is_some() && self.any_speeds,
                "a measure of your own is not given the speeds, so the search cannot choose them",
            ),
        ];
        match faults.into_iter().find(|fault| fault.0) {
            Some((_, cause)) => Err(Error::Invalid(format!("the model has no meaning: {cause}"))),
            None => Ok(()),
        }
    }

    /// Whether a schedule may be the better for leaving a machine empty.
    pub(crate) fn gains_by_idling(&self) -> bool {
        self.speeds.is_some() || self.has_own_code()
    }

    pub(crate) fn speed(&self, machine: usize) -> u64 {
        self.speeds.as_ref().map_or(1, |speeds| speeds[machine])
    }

    pub(crate) fn capacity(&self) -> Option<u64> {
        if let Measure::Bins { capacity } = self.measure { Some(capacity) } else { None }
    }

    /// How many machines a scheduler may use, where the reference may use `machines`.
    pub(crate) fn open_to_scheduler(&self, machines: usize) -> usize {
        if self.capacity().is_some() { MAX_MACHINES } else { machines }
    }

    /// The *rule of value* for jobs: what a schedule is worth, or why it is not allowed. It names a
    /// machine for each job, below `machines`. Only a user's own code can fail.
    pub(crate) fn value(
        &self,
        jobs: &JobList,
        schedule: &[usize],
        machines: usize,
    ) -> Result<Result<Fraction, Breach>> {
        if schedule.len() != jobs.len() || schedule.iter().any(|&machine| machine >= machines) {
            return Ok(Err(format!("does not name one of {machines} machines for each job")));
        }
        // Bins past the last one in use make no difference.
        let in_use = schedule.iter().max().map_or(1, |last| last + 1);
        let held =
            Held::new(jobs, schedule, if self.capacity().is_some() { in_use } else { machines });
        match self.breach(&held)? {
            Some(breach) => Ok(Err(breach)),
            None => self.measured(&held).map(Ok),
        }
    }
}

/// A schedule, and what it gives each machine.
struct Held<'a> {
    jobs: &'a JobList,
    schedule: &'a [usize],
    loads: Vec<u64>,
}

impl<'a> Held<'a> {
    fn new(jobs: &'a JobList, schedule: &'a [usize], machines: usize) -> Self {
        Self {
            jobs,
            schedule,
            loads: loads(jobs.iter().copied().zip(schedule.iter().copied()), machines),
        }
    }

    /// How many jobs each machine has.
    fn counts(&self) -> Vec<u64> {
        loads(self.schedule.iter().map(|&machine| (1, machine)), self.loads.len())
    }

    fn groups(&self) -> Vec<Vec<usize>> {
        groups(self.schedule, self.loads.len())
    }
}

/// The indices of the jobs on each of at least this many machines, in order of arrival.
pub(crate) fn groups(schedule: &[usize], machines: usize) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); schedule.iter().fold(machines, |most, on| most.max(on + 1))];
    schedule.iter().enumerate().for_each(|(job, &machine)| groups[machine].push(job));
    groups
}

/// The groups, with each job's index replaced by what a user's code is given for it.
fn shown<T>(groups: &[Vec<usize>], job: impl Fn(usize) -> T) -> Vec<Vec<T>> {
    groups.iter().map(|group| group.iter().map(|&index| job(index)).collect()).collect()
}

/// The load of each machine, from each job's size and machine.
pub(crate) fn loads(placed: impl Iterator<Item = (u64, usize)>, machines: usize) -> Vec<u64> {
    let mut loads = vec![0; machines];
    placed.for_each(|(size, machine)| loads[machine] += size);
    loads
}

/// The heaviest load. The schedule must name one of the machines for each job.
pub(crate) fn makespan(
    sizes: impl Iterator<Item = u64>,
    schedule: &[usize],
    machines: usize,
) -> u64 {
    loads(sizes.zip(schedule.iter().copied()), machines).into_iter().max().unwrap_or(0)
}
