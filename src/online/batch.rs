//! Offline schedulers, which take the whole list at once.

use super::algorithm::{Algorithm, Source};
use super::scheduler::Scheduler;
use crate::check::{Error, Jobs, Result, Run, listed};
use std::sync::Arc;

/// An offline scheduler, such as a test splitter. [`Algorithm::batch`] wraps one.
///
/// It may depend on the order of the list, and must be deterministic. Each list goes to a clone.
///
/// ```
/// use ratiohunt::{Algorithm, BatchScheduler, Search};
///
/// /// Deals the jobs out in turn, whatever their sizes.
/// #[derive(Clone)]
/// struct Dealer;
///
/// impl BatchScheduler for Dealer {
///     type Error = std::convert::Infallible;
///     fn name(&self) -> String { "dealer".into() }
///     fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error> {
///         Ok((0..sizes.len()).map(|job| job % machines).collect())
///     }
/// }
///
/// assert!(Search::new(Algorithm::batch(Dealer), 4).claim("3".parse()?).run()?.is_violation());
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub trait BatchScheduler: Clone + Send + Sync + 'static {
    /// What it fails with. That ends the work, and comes back whole in [`Error::FailedOnList`].
    type Error: Into<Box<dyn std::error::Error + Send + Sync>>;

    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// A machine, from 0, for each job.
    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error>;
}

pub(super) type Assign = Arc<dyn Fn(&[u64], usize) -> Result<Vec<usize>> + Send + Sync>;

impl Algorithm {
    /// Wraps an offline scheduler.
    pub fn batch(scheduler: impl BatchScheduler) -> Self {
        let name = scheduler.name();
        let assign = move |sizes: &[u64], machines| {
            let failed = |source| Error::FailedOnList { sizes: sizes.to_vec(), source };
            let chosen = scheduler.clone().assign(sizes, machines).map_err(|e| failed(e.into()))?;
            check_answer(&chosen, sizes.len(), machines)
                .map_err(|fault| Error::Scheduler(format!("the scheduler {fault}")))?;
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
        match self.source() {
            Source::Heuristic(heuristic) => {
                heuristic.assign_sizes(sizes, machines, &mut self.watch())
            }
            Source::Batch(assign) => assign(sizes, machines),
            Source::BatchProgram(program) => program.assign(sizes, machines, &self.stop),
            _ => {
                let mut chosen = Vec::with_capacity(sizes.len());
                super::Schedule::new(self, machines)?.place_all(sizes, &mut chosen)?;
                Ok(chosen)
            }
        }
    }

    /// As `assign`, but a program is asked twice, and must answer alike.
    pub(super) fn assign_surely(&self, jobs: &Jobs, machines: usize) -> Result<Vec<usize>> {
        self.check_machines(machines)?;
        let sizes = listed(jobs)?;
        let chosen = self.assign(&sizes, machines)?;
        if self.is_program() && !self.is_random() && self.assign(&sizes, machines)? != chosen {
            return Err(Error::Scheduler(format!(
                "{self} is not deterministic: it gave two answers for the same {} jobs; if it \
                 draws random numbers, test it with --random",
                sizes.len()
            )));
        }
        Ok(chosen)
    }

    /// An online algorithm that places these jobs as this one does, for a [`Schedule`](super::Schedule).
    pub fn online_for(&self, jobs: &Jobs, machines: usize) -> Result<Self> {
        match self.is_offline() {
            true => Ok(Self::new(Script(self.assign_surely(jobs, machines)?.into(), 0))
                .stopping_with(self)),
            false => Ok(self.clone()),
        }
    }
}

/// What is wrong with an answer, if anything.
pub(super) fn check_answer(chosen: &[usize], jobs: usize, machines: usize) -> Result<(), String> {
    match chosen.iter().position(|&machine| machine >= machines) {
        _ if chosen.len() != jobs => {
            Err(format!("named {} machines for {jobs} jobs", chosen.len()))
        }
        Some(job) => Err(format!(
            "picked machine {} for job {}, out of the range 0 to {}",
            chosen[job],
            job + 1,
            machines - 1
        )),
        None => Ok(()),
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
