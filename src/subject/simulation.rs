//! Runs an algorithm on jobs, exactly.

use super::algorithm::{Algorithm, Source};
use super::black_box::{BlackBox, Code};
use super::fast::{self, Amount, Profile};
use super::policy::Policy;
use super::poll::Poll;

use super::tried::Tried;
use crate::check::{Error, Jobs, Result, Rule, RuleKind, Run, makespan};

/// Between two looks at the clock, a rule visits at most about this many machines.
const VISITS_A_LOOK: u64 = 1 << 29;
const MOST_JOBS_A_LOOK: u64 = 1 << 20;
/// Nothing is known of a user's speed. A program is also watched while it is silent.
const CUSTOM_JOBS_A_LOOK: u64 = 16;
const PROGRAM_JOBS_A_LOOK: u64 = 1 << 14;

impl Algorithm {
    /// The makespan of this algorithm's schedule for `jobs`.
    pub fn makespan(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        self.check_deterministic()?;
        if self.takes_lists() || jobs.has_zero() {
            let schedule = self.assign_surely(jobs, machines)?;
            let span = schedule.iter().max().map_or(0, |last| last + 1);
            return Ok(makespan(jobs.sizes(), &schedule, span));
        }
        let mut simulation = Simulation::start(self, machines)?;
        let amount = simulation.admit(Some(Amount { jobs: jobs.count(), total: jobs.total() }))?;
        simulation.feed_admitted((jobs.runs(), amount), |_| {})?;
        simulation.confirm()?;
        let sizes = jobs.runs().iter().map(|run| run.size);
        self.note_tried(|| Tried::sequence(machines, jobs.count(), sizes).with_prefixes());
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
    placer: Placer,
    hint: usize,
    poll: Poll,
}

#[derive(Clone)]
enum Placer {
    Rule(Policy),
    BlackBox(Box<BlackBox>),
}

impl Simulation {
    pub fn start(algorithm: &Algorithm, machines: usize) -> Result<Self> {
        algorithm.check_machines(machines)?;
        let black_box = |code| Placer::BlackBox(BlackBox::new(code, algorithm, machines).into());
        let placer = match algorithm.source() {
            _ if !algorithm.model().is_plain() => {
                let model = algorithm.model();
                return Err(Error::Invalid(format!(
                    "this needs identical machines and the makespan, not {model}"
                )));
            }
            Source::Rule(rule) => Placer::Rule(Policy::new(*rule, machines)?),
            Source::Custom(scheduler) => black_box(Code::Custom(scheduler.clone())),
            Source::Program(program) => {
                black_box(Code::Program(program.session(machines, algorithm.stop.clone())?))
            }
            _ => {
                let kind = if algorithm.is_offline() { "offline" } else { "randomized" };
                let cause = format!(
                    "{algorithm} is {kind}, and this needs a deterministic online scheduler"
                );
                return Err(Error::Invalid(cause));
            }
        };
        let stride = match &placer {
            Placer::Rule(policy) => {
                let slowness = if policy.threshold_after().is_some() { 16 } else { 1 };
                (VISITS_A_LOOK / slowness / machines as u64).min(MOST_JOBS_A_LOOK)
            }
            Placer::BlackBox(_) if algorithm.is_program() => PROGRAM_JOBS_A_LOOK,
            Placer::BlackBox(_) => CUSTOM_JOBS_A_LOOK,
        };
        let poll = Poll::new(algorithm.stop.clone(), stride);
        Ok(Self { profile: Profile::empty(machines), placer, hint: 0, poll })
    }

    /// For a built-in rule, which has no other state: the same rule at these heights.
    pub fn at(&self, profile: Profile) -> Self {
        Self { profile, placer: self.placer.clone(), hint: 0, poll: self.poll.clone() }
    }

    /// Keeps the heights, but from here on every job goes to the shortest machine, as in List.
    pub fn as_list(&self) -> Result<Self> {
        let list = Policy::new(Rule(RuleKind::List), self.profile.machines())?;
        let (profile, poll) = (self.profile.clone(), self.poll.clone());
        Ok(Self { profile, placer: Placer::Rule(list), hint: 0, poll })
    }

    /// The load of each machine. A built-in rule's machines are numbered by their present ranks.
    pub fn loads(&self) -> Vec<u64> {
        match &self.placer {
            Placer::Rule(_) => self.profile.heights().collect(),
            Placer::BlackBox(black_box) => black_box.loads.clone(),
        }
    }

    /// How many answers a black box has given to this simulation and all its clones.
    pub fn answers(&self) -> u64 {
        match &self.placer {
            Placer::Rule(_) => 0,
            Placer::BlackBox(black_box) => black_box.answers(),
        }
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn policy(&self) -> Option<&Policy> {
        match &self.placer {
            Placer::Rule(policy) => Some(policy),
            Placer::BlackBox(..) => None,
        }
    }

    /// How much more work can arrive before the arithmetic would overflow.
    #[inline]
    pub fn room(&self) -> u64 {
        self.policy().map_or(u64::MAX, Policy::capacity) - self.profile.total()
    }

    #[inline]
    fn reserve(&self, runs: &[Run]) -> Result<Amount> {
        let add = |sum: Amount, run: &Run| {
            let total = sum.total.checked_add(run.size.checked_mul(run.count)?)?;
            Some(Amount { jobs: sum.jobs.saturating_add(run.count), total })
        };
        self.admit(runs.iter().try_fold(Amount::default(), add))
    }

    #[inline]
    fn admit(&self, amount: Option<Amount>) -> Result<Amount> {
        amount.filter(|amount| amount.total <= self.room()).ok_or_else(|| {
            Error::Limit("the total size of the jobs overflows the algorithm's arithmetic".into())
        })
    }

    /// Places one job. Returns the rank of its machine before and after.
    #[inline]
    pub fn place(&mut self, size: u64) -> Result<(usize, usize)> {
        self.place_naming(size).map(|(from, to, _)| (from, to))
    }

    /// Places a job that is known, or imagined, to go to this rank. Only a black box is asked.
    #[inline]
    pub fn place_on(&mut self, rank: usize, size: u64) -> Result<()> {
        match self.placer {
            Placer::Rule(_) => self.poll.before_one_job().map(|()| self.profile.add(rank, size))?,
            Placer::BlackBox(..) => self.place(size)?.1,
        };
        Ok(())
    }

    /// Also returns the machine, if the algorithm named one.
    #[inline]
    pub(super) fn place_naming(&mut self, size: u64) -> Result<(usize, usize, Option<usize>)> {
        self.reserve(&[Run { size, count: 1 }])?;
        self.poll.before_one_job()?;
        let (from, machine) = match &mut self.placer {
            Placer::Rule(policy) => (self.profile.rank_for(policy, size), None),
            Placer::BlackBox(black_box) => {
                let machine = black_box.place(size)?;
                (self.profile.count_up_to(black_box.loads[machine] - size) - 1, Some(machine))
            }
        };
        Ok((from, self.profile.add(from, size), machine))
    }

    pub fn feed_all(&mut self, runs: &[Run]) -> Result<()> {
        self.feed_naming(runs, |_| {})
    }

    /// Shows `see` the machine of each job, if the algorithm names them.
    #[inline]
    pub(super) fn feed_naming(&mut self, runs: &[Run], see: impl FnMut(usize)) -> Result<()> {
        self.feed_admitted((runs, self.reserve(runs)?), see)
    }

    fn feed_admitted(
        &mut self,
        (runs, amount): (&[Run], Amount),
        mut see: impl FnMut(usize),
    ) -> Result<()> {
        match &mut self.placer {
            Placer::Rule(policy) => {
                fast::feed(&mut self.profile, policy, (runs, amount), &mut self.poll)?
            }
            Placer::BlackBox(black_box) => {
                self.poll.in_pieces(runs, |piece| black_box.feed(piece, &mut see))?;
                let mut heights = black_box.loads.clone();
                heights.sort_unstable();
                self.profile = Profile::from_sorted(heights);
            }
        }
        Ok(())
    }

    pub(super) fn goes_to_shortest(&self, size: u64) -> Result<bool> {
        self.goes_to(0, size)
    }

    /// Whether a job of this size would go to a machine as tall as that of `rank`. It places nothing.
    pub fn goes_to(&self, rank: usize, size: u64) -> Result<bool> {
        self.reserve(&[Run { size, count: 1 }])?;
        let height = match &self.placer {
            Placer::Rule(policy) => self.profile.height(self.profile.rank_for(policy, size)),
            Placer::BlackBox(black_box) => black_box.loads[black_box.clone().place(size)?],
        };
        Ok(height == self.profile.height(rank))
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
        // The answer is seldom far above `least`, and each question to a black box is dear.
        let (mut elsewhere, mut step) = (least, (most / 64).max(1));
        let mut shortest = loop {
            match elsewhere.saturating_add(step).min(most) {
                size if self.goes_to_shortest(size)? => break size,
                size if size == most => return Ok(None),
                size => (elsewhere, step) = (size, step.saturating_mul(4)),
            }
        };
        while shortest - elsewhere > tolerance.max(1) {
            let middle = elsewhere.midpoint(shortest);
            if self.goes_to_shortest(middle)? { shortest = middle } else { elsewhere = middle }
        }
        Ok(Some(shortest))
    }

    /// Has a program play the whole sequence again, and fails if it answers differently.
    pub fn confirm(&mut self) -> Result<()> {
        match &mut self.placer {
            Placer::BlackBox(black_box) => black_box.confirm(),
            Placer::Rule(_) => Ok(()),
        }
    }
}
