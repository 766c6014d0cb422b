//! Runs an algorithm on jobs, exactly.

use super::algorithm::{Algorithm, Source};
use super::fast::{self, Profile};
use super::policy::Policy;
use super::program::Session;
use super::scheduler::AnyScheduler;
use crate::check::{Error, Jobs, Result, Rule, Run, check_machines};

impl Algorithm {
    /// The makespan of this algorithm's schedule for `jobs`.
    pub fn makespan(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        let mut simulation = Simulation::start(self, machines)?;
        simulation.feed_all(jobs.runs())?;
        simulation.confirm()?;
        Ok(simulation.profile().makespan())
    }
}

/// The makespan with no shortcut but the skipping scan, for the benchmark of the others.
#[doc(hidden)]
pub fn makespan_by_scan(rule: Rule, jobs: &Jobs, machines: usize) -> Result<u64> {
    let mut simulation = Simulation::start(&Algorithm::new(rule), machines)?;
    jobs.sizes().try_for_each(|size| simulation.place(size).map(drop))?;
    Ok(simulation.profile().makespan())
}

/// An algorithm part-way through a sequence. A clone carries on independently.
#[derive(Clone)]
pub(crate) struct Simulation {
    profile: Profile,
    engine: Engine,
    hint: usize,
}

#[derive(Clone)]
enum Engine {
    Rule(Policy),
    /// A scheduler whose rule is unknown. It names machines, not ranks.
    Opaque(Opaque, Vec<u64>),
}

#[derive(Clone)]
enum Opaque {
    Custom(Box<dyn AnyScheduler>),
    Program(Session),
}

impl Simulation {
    pub fn start(algorithm: &Algorithm, machines: usize) -> Result<Self> {
        check_machines(machines)?;
        let opaque = |scheduler| Engine::Opaque(scheduler, vec![0; machines]);
        let engine = match algorithm.source() {
            Source::Rule(rule) => Engine::Rule(Policy::new(*rule, machines)?),
            Source::Custom(scheduler) => opaque(Opaque::Custom(scheduler.clone())),
            Source::Program(program) => opaque(Opaque::Program(program.session(machines)?)),
        };
        Ok(Self { profile: Profile::empty(machines), engine, hint: 0 })
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn policy(&self) -> Option<&Policy> {
        match &self.engine {
            Engine::Rule(policy) => Some(policy),
            Engine::Opaque(..) => None,
        }
    }

    /// How much more work can arrive before the arithmetic would overflow.
    #[inline]
    pub fn room(&self) -> u64 {
        self.policy().map_or(u64::MAX, Policy::capacity) - self.profile.total()
    }

    fn reserve(&self, runs: &[Run]) -> Result<()> {
        let take = |room: u64, run: &Run| room.checked_sub(run.size.checked_mul(run.count)?);
        runs.iter().try_fold(self.room(), take).map(drop).ok_or_else(|| {
            Error::Limit("the total size of the jobs overflows the algorithm's arithmetic".into())
        })
    }

    /// Places one job. Returns the rank of its machine before and after.
    #[inline]
    pub fn place(&mut self, size: u64) -> Result<(usize, usize)> {
        self.place_naming(size).map(|(from, to, _)| (from, to))
    }

    /// Places a job whose size came from `smallest_for_shortest`, without asking a rule again.
    #[inline]
    pub fn place_on_shortest(&mut self, size: u64) -> Result<()> {
        match self.engine {
            Engine::Rule(_) => self.profile.add(0, size),
            Engine::Opaque(..) => self.place(size)?.1,
        };
        Ok(())
    }

    /// Also returns the machine, if the algorithm named one.
    #[inline]
    pub(super) fn place_naming(&mut self, size: u64) -> Result<(usize, usize, Option<usize>)> {
        let job = [Run { size, count: 1 }];
        self.reserve(&job)?;
        let (from, machine) = match &mut self.engine {
            Engine::Rule(policy) => (self.profile.rank_for(policy, size), None),
            Engine::Opaque(scheduler, loads) => {
                let machine = scheduler.feed(&job, loads)?;
                (self.profile.count_up_to(loads[machine] - size) - 1, Some(machine))
            }
        };
        Ok((from, self.profile.add(from, size), machine))
    }

    pub fn feed_all(&mut self, runs: &[Run]) -> Result<()> {
        self.reserve(runs)?;
        match &mut self.engine {
            Engine::Rule(policy) => fast::feed(&mut self.profile, policy, runs),
            Engine::Opaque(scheduler, loads) => {
                scheduler.feed(runs, loads)?;
                let mut heights = loads.clone();
                heights.sort_unstable();
                self.profile = Profile::from_sorted(heights);
            }
        }
        Ok(())
    }

    /// Whether a job of this size would go to a shortest machine. It places nothing.
    pub(super) fn goes_to_shortest(&self, size: u64) -> Result<bool> {
        self.reserve(&[Run { size, count: 1 }])?;
        let height = match &self.engine {
            Engine::Rule(policy) => self.profile.height(self.profile.rank_for(policy, size)),
            Engine::Opaque(scheduler, loads) => loads[scheduler.clone().choose(loads, size)?],
        };
        Ok(height == self.profile.height(0))
    }

    /// A size from `least` to `most` that goes to a shortest machine: `least`, or one at which
    /// the algorithm changes its mind, to within `tolerance`. For ALG_α it is the smallest.
    pub fn smallest_for_shortest(
        &mut self,
        least: u64,
        most: u64,
        tolerance: u64,
    ) -> Result<Option<u64>> {
        let most = most.min(self.room());
        if least > most {
            return Ok(None);
        }
        if let Some(test) = self.policy().and_then(Policy::threshold) {
            return Ok(fast::scan::smallest_refused(
                &self.profile,
                test,
                (least, most),
                &mut self.hint,
            ));
        }
        if let Some(test) = self.policy().and_then(Policy::threshold_after) {
            return Ok(fast::scan_after::smallest_refused(&self.profile, test, (least, most)));
        }
        if self.goes_to_shortest(least)? {
            return Ok(Some(least));
        }
        if !self.goes_to_shortest(most)? {
            return Ok(None);
        }
        let (mut elsewhere, mut shortest) = (least, most);
        while shortest - elsewhere > tolerance.max(1) {
            let middle = elsewhere.midpoint(shortest);
            if self.goes_to_shortest(middle)? { shortest = middle } else { elsewhere = middle }
        }
        Ok(Some(shortest))
    }

    /// Has a program play the whole sequence again, and fails if it answers differently.
    pub fn confirm(&mut self) -> Result<()> {
        match &mut self.engine {
            Engine::Opaque(Opaque::Program(session), _) => session.confirm(),
            _ => Ok(()),
        }
    }
}

impl Opaque {
    fn choose(&mut self, loads: &[u64], size: u64) -> Result<usize> {
        let machine = match self {
            Self::Custom(scheduler) => scheduler.choose(loads, size)?,
            Self::Program(session) => session.send(&[Run { size, count: 1 }])?[0] as usize,
        };
        let m = loads.len();
        if machine >= m {
            return Err(Error::Scheduler(format!(
                "the scheduler picked machine {machine} for a job of size {size}, but the \
                 machines are 0 to {}",
                m - 1
            )));
        }
        Ok(machine)
    }

    /// Places the jobs and returns the machine of the last.
    fn feed(&mut self, runs: &[Run], loads: &mut [u64]) -> Result<usize> {
        let sizes = runs.iter().flat_map(|run| (0..run.count).map(|_| run.size));
        let mut machine = 0;
        if let Self::Program(session) = self {
            for (size, &answer) in sizes.zip(session.send(runs)?) {
                machine = answer as usize;
                loads[machine] += size;
            }
        } else {
            for size in sizes {
                machine = self.choose(loads, size)?;
                loads[machine] += size;
            }
        }
        Ok(machine)
    }
}
