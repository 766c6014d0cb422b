//! The line protocol with one running program, and the account of what went wrong in it.

use super::TIMEOUT_VARIABLE;
use super::child::Child;
use crate::check::{Error, Result, Run};
use std::collections::VecDeque;
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

/// A batch and its answers each fit a pipe's buffer, so neither side can block the other.
const BATCH: usize = 512;
const LONGEST_ANSWER: u64 = 200;
const EXCHANGES_SHOWN: usize = 4;
/// A yield that lasts this long gave the core to some other work. This many reads then go without.
const LONG_YIELD: Duration = Duration::from_millis(2);
const READS_WITHOUT_YIELD: u32 = 1000;

pub(super) struct Process {
    // The pipes come first, so that they close before `child` waits for the exit.
    stdin: ChildStdin,
    stdout: BufReader<ChildStdout>,
    child: Child,
    command: String,
    timeout: Duration,
    machines: usize,
    messages: u64,
    answered: u64,
    unsent: String,
    answer: Vec<u8>,
    recent: VecDeque<(u64, u32)>,
    failure: Option<String>,
    reads_until_yield: u32,
}

impl Process {
    pub fn start(command: &str, timeout: Duration) -> Result<Self> {
        let (child, stdin, stdout) = Child::start(command, timeout)
            .map_err(|error| Error::Scheduler(format!("cannot start `{command}`: {error}")))?;
        Ok(Self {
            stdin,
            stdout: BufReader::new(stdout),
            child,
            command: command.to_owned(),
            timeout,
            machines: 0,
            messages: 0,
            answered: 0,
            unsent: String::new(),
            answer: Vec::new(),
            recent: VecDeque::new(),
            failure: None,
            reads_until_yield: 0,
        })
    }

    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// It needs no answer, so it goes out with the next batch.
    pub fn reset(&mut self, machines: usize) {
        self.unsent = format!("reset {machines}\n");
        (self.machines, self.answered) = (machines, 0);
        self.messages += 1;
        self.recent.clear();
    }

    /// Sends jobs in batches. The first `replayed` must get the `answers` that they got before.
    /// Those of the others are appended.
    pub fn send(&mut self, runs: &[Run], replayed: usize, answers: &mut Vec<u32>) -> Result<()> {
        if let Some(failure) = &self.failure {
            return Err(Error::Scheduler(failure.clone()));
        }
        let mut sizes = runs.iter().flat_map(|run| (0..run.count).map(|_| run.size)).peekable();
        let mut replays = 0..replayed;
        while sizes.peek().is_some() {
            let batch: Vec<u64> = sizes.by_ref().take(BATCH).collect();
            for size in &batch {
                writeln!(self.unsent, "job {size}").expect("a string has room");
            }
            self.child.expect_answer(true);
            // If the program has gone, reading says why, after any answers that it left.
            self.stdin.write_all(self.unsent.as_bytes()).ok();
            self.unsent.clear();
            for (done, &size) in batch.iter().enumerate() {
                if done + 1 < batch.len() && self.stdout.buffer().is_empty() {
                    self.let_it_run();
                }
                let earlier = replays.next().map(|job| answers[job]);
                let machine = self.read_answer(earlier).map_err(|fault| self.fail(&fault, size))?;
                self.child.expect_answer(true);
                self.remember(size, machine);
                answers.extend(earlier.is_none().then_some(machine));
            }
            self.child.expect_answer(false);
            if !self.stdout.buffer().is_empty() {
                let extra = self.stdout.buffer().iter().take(LONGEST_ANSWER as usize);
                self.answer = extra.copied().collect();
                return Err(self.fail("wrote more lines than it was sent jobs", 0));
            }
        }
        Ok(())
    }

    /// A thread that sleeps in `read` is woken for each answer, which costs more than a compiled
    /// program takes to give one. One that yields its core instead finds them all waiting.
    fn let_it_run(&mut self) {
        if self.reads_until_yield > 0 {
            self.reads_until_yield -= 1;
            return;
        }
        let start = Instant::now();
        std::thread::yield_now();
        if start.elapsed() > LONG_YIELD {
            self.reads_until_yield = READS_WITHOUT_YIELD;
        }
    }

    fn remember(&mut self, size: u64, machine: u32) {
        self.messages += 1;
        self.answered += 1;
        if self.recent.len() == EXCHANGES_SHOWN {
            self.recent.pop_front();
        }
        self.recent.push_back((size, machine));
    }

    fn read_answer(&mut self, earlier: Option<u32>) -> Result<u32, String> {
        self.answer.clear();
        let mut line = self.stdout.by_ref().take(LONGEST_ANSWER);
        let length = line.read_until(b'\n', &mut self.answer).unwrap_or(0) as u64;
        if !self.answer.ends_with(b"\n") && length < LONGEST_ANSWER {
            return Err(self.why_silent());
        }
        let number = str::from_utf8(&self.answer).ok().and_then(|t| t.trim().parse::<i128>().ok());
        let number = number.ok_or("answered with something that is not a machine number")?;
        let last = self.machines - 1;
        let machine = u32::try_from(number).ok().filter(|&machine| machine as usize <= last);
        let machine = machine
            .ok_or_else(|| format!("picked machine {number}, out of the range 0 to {last}"))?;
        match earlier {
            Some(before) if before != machine => Err(format!(
                "is not deterministic: after the same jobs it picked machine {before} before, \
                 and {machine} now (does `reset` clear all its state?)"
            )),
            _ => Ok(machine),
        }
    }

    fn why_silent(&mut self) -> String {
        if self.child.timed_out() {
            return format!(
                "gave no answer in {:?}: it hangs, or does not flush its output after each line \
                 ({TIMEOUT_VARIABLE} sets the seconds to wait)",
                self.timeout
            );
        }
        match self.child.exit_status() {
            Some(status) => format!("exited without an answer ({status})"),
            None => "closed its output without an answer".into(),
        }
    }

    /// Ends the program. `size` is the job that was awaiting its answer, or 0.
    fn fail(&mut self, fault: &str, size: u64) -> Error {
        let mut lines = vec![
            format!("the program `{}` {fault}", self.command),
            "the exchange (> sent, < answered):".into(),
            format!("  > reset {}", self.machines),
        ];
        if let hidden @ 1.. = self.answered - self.recent.len() as u64 {
            lines.push(format!("  ... {hidden} jobs ..."));
        }
        lines.extend(self.recent.iter().map(|(size, to)| format!("  > job {size}\n  < {to}")));
        if size > 0 {
            lines.push(format!("  > job {size}"));
        }
        lines.push(match String::from_utf8_lossy(&self.answer).trim_end() {
            _ if self.answer.is_empty() => "  < (nothing)".into(),
            answer => format!("  < {}", answer.escape_debug()),
        });
        lines.push(match self.child.kill().trim_end() {
            "" => "its standard error is empty".into(),
            stderr => format!("its standard error:\n{stderr}"),
        });
        Error::Scheduler(self.failure.insert(lines.join("\n")).clone())
    }
}
