//! A scheduler whose rule is unknown, part-way through a sequence. It names machines, not ranks.

use super::algorithm::Algorithm;
use super::gate::{Question, is_above};
use super::program::Session;
use super::scheduler::AnyScheduler;

use super::tried::Tried;
use crate::check::{Error, Fraction, Jobs, Record, Result, Run};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Clones of a sequence share its answers in blocks of this many.
const BLOCK: usize = 256;

#[derive(Clone)]
pub(super) enum Code {
    Custom(Box<dyn AnyScheduler>),
    Program(Session),
}

#[derive(Clone)]
pub(super) struct BlackBox {
    scheduler: Code,
    algorithm: Arc<Algorithm>,
    sent: Jobs,
    pub loads: Vec<u64>,
    /// Kept only while the gate has a claim to test.
    history: History,
    /// The answers given to this sequence and to all its clones, replays included.
    answers: Arc<AtomicU64>,
}

/// The answers so far, and what it takes to tell quickly that they are within a claim.
#[derive(Clone, Default)]
struct History {
    blocks: Vec<Arc<[u32]>>,
    latest: Vec<u32>,
    total: u64,
    largest: u64,
    makespan: u64,
    /// Of the prefixes that may be above the claim and are yet to be weighed: the highest ratio that
    /// any may have, and its length.
    suspect: Option<(Fraction, usize)>,
}

impl History {
    #[inline]
    fn add(&mut self, (size, machine): (u64, usize), loads: &[u64], claim: Fraction) {
        if self.latest.len() == BLOCK {
            self.blocks.push(std::mem::take(&mut self.latest).into());
        }
        self.latest.push(machine as u32);
        (self.total, self.largest) = (self.total + size, self.largest.max(size));
        if loads[machine] > self.makespan {
            self.makespan = loads[machine];
            let least_opt = self.largest.max(self.total.div_ceil(loads.len() as u64));
            if is_above(self.makespan, claim, least_opt) {
                let jobs = self.blocks.len() * BLOCK + self.latest.len();
                self.suspect =
                    self.suspect.max(Some((Fraction::new(self.makespan, least_opt), jobs)));
            }
        }
    }

    fn answers(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().flat_map(|block| &block[..]).chain(&self.latest).map(|&it| it as usize)
    }
}

impl BlackBox {
    pub fn new(scheduler: Code, algorithm: &Algorithm, machines: usize) -> Self {
        Self {
            scheduler,
            algorithm: algorithm.clone().into(),
            history: History::default(),
            sent: Jobs::default(),
            loads: vec![0; machines],
            answers: Arc::default(),
        }
    }

    pub fn answers(&self) -> u64 {
        self.answers.load(Relaxed)
    }

    /// Places the jobs, and shows the machine of each to `see`.
    pub fn feed(&mut self, runs: &[Run], mut see: impl FnMut(usize)) -> Result<()> {
        let Self { scheduler, algorithm, sent, loads, history, .. } = self;
        let (earlier, machines) = (sent.count(), loads.len());
        let new = algorithm.accepts().admit(earlier, runs)? - earlier;
        runs.iter().try_for_each(|run| sent.push_any(run.size, run.count))?;
        let sizes = runs.iter().flat_map(|run| (0..run.count).map(|_| run.size));
        let claim = algorithm.gate.as_ref().and_then(|gate| gate.claim_on(machines));
        let mut put = |loads: &mut [u64], size, machine: usize| {
            loads[machine] += size;
            claim.inspect(|&claim| history.add((size, machine), loads, claim));
            see(machine);
        };
        let ask = || match scheduler {
            Code::Program(session) => {
                let (replayed, answers) = session.send(sent, runs)?;
                sizes.zip(answers).for_each(|(size, &machine)| put(loads, size, machine as usize));
                Ok(replayed)
            }
            Code::Custom(scheduler) => {
                for size in sizes {
                    let machine = choose(scheduler.as_mut(), loads, (size, None), machines)?;
                    put(loads, size, machine);
                }
                Ok(0)
            }
        };
        let replayed = algorithm.blaming(|| (sent.clone(), machines, None), ask)?;
        self.answers.fetch_add(new + replayed, Relaxed);
        let sizes = runs.iter().filter(|run| run.count > 0).map(|run| run.size);
        algorithm.note_tried(|| Tried::sequence(machines, sent.count(), sizes).with_prefixes());
        history.suspect.take().map_or(Ok(()), |(_, jobs)| self.weigh_first(jobs))
    }

    /// A planner may know a better packing than the gate does, so an answer that is left in doubt
    /// must repeat too.
    #[cold]
    fn weigh_first(&self, jobs: usize) -> Result<()> {
        let first = Vec::from_iter(self.sent.sizes().take(jobs)).into();
        let answer = Vec::from_iter(self.history.answers().take(jobs));
        let question =
            Question { model: self.algorithm.model(), jobs: &first, machines: self.loads.len() };
        match self.algorithm.weigh_against_lpt(question, &answer)? {
            true => self.algorithm.confirm(question, &answer),
            false => Ok(()),
        }
    }

    /// Places one job, and returns its machine.
    pub fn place(&mut self, size: u64) -> Result<usize> {
        let mut chosen = 0;
        self.feed(&[Run { size, count: 1 }], |machine| chosen = machine).map(|()| chosen)
    }

    /// Has a program play the whole sequence again, and fails if it answers differently.
    pub fn confirm(&mut self) -> Result<()> {
        match &mut self.scheduler {
            Code::Program(session) => session.confirm(&self.sent),
            Code::Custom(_) => Ok(()),
        }
    }
}

/// The scheduler's answer, which must be one of the `open` machines.
pub(super) fn choose(
    scheduler: &mut dyn AnyScheduler,
    loads: &[u64],
    (size, record): (u64, Option<&Record>),
    open: usize,
) -> Result<usize> {
    match scheduler.choose(loads, size, record)? {
        machine if machine < open => Ok(machine),
        machine => Err(Error::Scheduler(format!(
            "the scheduler picked machine {machine} for a job of size {size}, but the machines \
             are 0 to {}",
            open - 1
        ))),
    }
}
