//! A user's program as a scheduler, over the `reset` and `job` protocol or the `batch` one.
//!
//! A program cannot be copied or taken back a step. So a [`Session`] plays its jobs again whenever
//! its process has since been used for something else. That replay is also the test that the
//! program is deterministic.

mod child;
mod lines;
mod process;

use super::gate::Question;
use crate::check::{Error, JobList, Jobs, Result, Run};
use child::{Stop, lock};
use lines::{Job, Start};
use process::{Process, TIMEOUT_VARIABLE};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// A command, and the processes started from it: one for each thread that is using it.
pub(crate) struct Program {
    command: String,
    timeout: Duration,
    running: Mutex<Vec<(ThreadId, Arc<Mutex<Process>>)>>,
}

impl Program {
    pub fn new(prefix: &str, command: &str) -> Result<Self> {
        if command.trim().is_empty() {
            return Err(Error::Invalid(format!(
                "`{prefix}` needs a command: '{prefix}python3 mine.py'"
            )));
        }
        let timeout = match std::env::var(TIMEOUT_VARIABLE) {
            Ok(text) => crate::budget::parse_seconds(&text)
                .map_err(|cause| Error::Invalid(format!("{TIMEOUT_VARIABLE}: {cause}")))?,
            Err(_) => DEFAULT_TIMEOUT,
        };
        Ok(Self { command: command.to_owned(), timeout, running: Mutex::default() })
    }

    /// A copy that has no process yet.
    pub fn anew(&self) -> Self {
        Self { command: self.command.clone(), timeout: self.timeout, running: Mutex::default() }
    }

    pub fn has_hung(&self) -> bool {
        lock(&self.running).iter().any(|(_, process)| lock(process).has_hung())
    }

    pub fn session(&self, machines: usize, stop: Stop) -> Result<Session> {
        Ok(Session { process: self.process()?, machines, answers: Vec::new(), stamp: None, stop })
    }

    /// Sends a whole list, and returns the machine of each job.
    pub fn assign(&self, jobs: &JobList, machines: usize, stop: &Stop) -> Result<Vec<usize>> {
        lock(&*self.process()?).ready_until(stop)?.batch(Start::plain(machines), jobs)
    }

    /// One run of a whole list, under any model.
    pub fn run_under(&self, question: Question, is_batch: bool, stop: &Stop) -> Result<Vec<usize>> {
        let Question { model, jobs, machines } = question;
        let process = self.process()?;
        let mut process = lock(&process);
        let process = process.ready_until(stop)?;
        let speeds = model.speeds.clone().filter(|_| model.any_speeds);
        let start = Start {
            machines,
            open: model.open_to_scheduler(machines),
            speeds,
            has_fields: jobs.has_fields(),
        };
        if is_batch {
            return process.batch(start, jobs);
        }
        process.reset(start);
        let mut answers = Vec::new();
        process.send((0..jobs.len()).map(|job| Job::of(jobs, job)), 0, &mut answers)?;
        Ok(answers.into_iter().map(|machine| machine as usize).collect())
    }

    fn process(&self) -> Result<Arc<Mutex<Process>>> {
        let mut running = lock(&self.running);
        let me = thread::current().id();
        let mine = running.iter().position(|(user, _)| *user == me);
        let idle = || running.iter().position(|(_, process)| Arc::strong_count(process) == 1);
        let index = match mine.or_else(idle) {
            Some(index) => index,
            None => {
                let process = Process::start(&self.command, self.timeout)?;
                running.push((me, Arc::new(Mutex::new(process))));
                running.len() - 1
            }
        };
        running[index].0 = me;
        Ok(running[index].1.clone())
    }
}

/// One sequence of jobs, and what the program answered.
#[derive(Clone)]
pub(crate) struct Session {
    process: Arc<Mutex<Process>>,
    machines: usize,
    answers: Vec<u32>,
    /// The process's count of messages when it last stood at the end of this sequence.
    stamp: Option<u64>,
    stop: Stop,
}

impl Session {
    /// Sends `runs`, which are the last of `all`. Returns how many earlier ones it had to play again first, in the same
    /// batch, and the machine of each new one.
    pub fn send(&mut self, all: &Jobs, runs: &[Run]) -> Result<(u64, &[u32])> {
        let mut process = lock(&self.process);
        let process = process.ready_until(&self.stop)?;
        let first = self.answers.len();
        let is_there = self.stamp == Some(process.messages());
        if !is_there {
            process.reset(Start::plain(self.machines));
        }
        let (unsent, replayed) = if is_there { (runs, 0) } else { (all.runs(), first) };
        let sizes = unsent.iter().flat_map(|run| (0..run.count).map(|_| Job::Size(run.size)));
        process.send(sizes, replayed, &mut self.answers)?;
        self.stamp = Some(process.messages());
        Ok((replayed as u64, &self.answers[first..]))
    }

    pub fn confirm(&mut self, all: &Jobs) -> Result<()> {
        self.stamp = None;
        self.send(all, &[]).map(drop)
    }
}
