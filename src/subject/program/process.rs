//! The line protocol with one running program, and the account of what went wrong in it.

use super::child::{Child, Killed, Stop};
use super::lines::{Job, Start};
use crate::check::{Error, JobList, Jobs, Result};
use crate::subject::batch_scheduler::check_answer;
use crate::subject::blame::printable;
use crate::subject::repeat::{not_deterministic, two_answers};
use std::collections::VecDeque;
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

pub(super) const TIMEOUT_VARIABLE: &str = "RATIOHUNT_EXEC_TIMEOUT";
/// A batch and its answers each fit a pipe's buffer, so neither side can block the other.
const BATCH: usize = 512;
const BATCH_BYTES: usize = 16_384;
const LONGEST_ANSWER: u64 = 200;
const EXCHANGES_SHOWN: usize = 4;
const CHARACTERS_SHOWN: usize = 200;
/// The answer of a program that does not take these jobs.
const SKIP: &[u8] = b"skip";
const TOO_MANY_LINES: &str = "wrote more lines than it was sent jobs";
const NO_MACHINE: &str = "answered with something that is not a machine number";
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
    start: Start,
    messages: u64,
    answered: u64,
    unsent: String,
    answer: Vec<u8>,
    recent: VecDeque<(Job, u32)>,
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
            start: Start::default(),
            messages: 0,
            answered: 0,
            unsent: String::new(),
            answer: Vec::new(),
            recent: VecDeque::new(),
            failure: None,
            reads_until_yield: 0,
        })
    }

    /// Starts the program again if an earlier stop cut it off. One that failed stays failed.
    pub fn ready_until(&mut self, stop: &Stop) -> Result<&mut Self> {
        if let Some(failure) = &self.failure {
            return Err(Error::Scheduler(failure.clone()));
        } else if self.child.killed() == Some(Killed::Stopped) {
            if stop.as_ref().is_some_and(|stop| stop.interrupted()) {
                return Err(Error::Interrupted);
            }
            let messages = self.messages + 1;
            *self = Self { messages, ..Self::start(&self.command, self.timeout)? };
        }
        self.child.stop_at(stop);
        Ok(self)
    }

    pub fn has_hung(&self) -> bool {
        matches!(self.child.killed(), Some(Killed::TimedOut | Killed::StoppedInSilence(_)))
    }

    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// It needs no answer, so it goes out with the next batch.
    pub fn reset(&mut self, start: Start) {
        (self.unsent, self.start, self.answered) = (start.text(None), start, 0);
        self.messages += 1;
        self.recent.clear();
    }

    /// Sends jobs in batches. The first `replayed` must get the `answers` that they got before.
    /// Those of the others are appended.
    pub fn send(
        &mut self,
        jobs: impl Iterator<Item = Job> + Clone,
        replayed: usize,
        answers: &mut Vec<u32>,
    ) -> Result<()> {
        let (mut waiting, mut replays) = (jobs.clone().peekable(), 0..replayed);
        while waiting.peek().is_some() {
            let mut batch = Vec::new();
            for job in waiting.by_ref().take(BATCH) {
                writeln!(self.unsent, "{job}").expect("a string has room");
                batch.push(job);
                if self.unsent.len() > BATCH_BYTES {
                    break;
                }
            }
            self.child.expect_answer(true);
            // If the program has gone, reading says why, after any answers that it left.
            self.stdin.write_all(self.unsent.as_bytes()).ok();
            self.unsent.clear();
            for (done, sent) in batch.iter().enumerate() {
                if done + 1 < batch.len() && self.stdout.buffer().is_empty() {
                    self.let_it_run();
                }
                let replay = replays.next();
                let machine = self.read_answer().map_err(|fault| self.fail(&fault, Some(sent)))?;
                self.child.expect_answer(true);
                let Some(machine) = machine else { return Err(self.skip(&batch[done + 1..])) };
                if let Some(job) = replay.filter(|&job| answers[job] != machine) {
                    let fault = self.changed_answer(jobs, &answers[..=job], machine);
                    return Err(self.fail(&fault, Some(sent)));
                }
                self.remember(sent.clone(), machine);
                answers.extend(replay.is_none().then_some(machine));
            }
            if self.has_said_more() {
                return Err(self.fail(TOO_MANY_LINES, None));
            }
        }
        Ok(())
    }

    /// The fault of a program that has repeated all of `earlier` but the last, which is `now`.
    fn changed_answer(&self, jobs: impl Iterator<Item = Job>, earlier: &[u32], now: u32) -> String {
        let first = Vec::from_iter(earlier.iter().map(|&machine| machine as usize));
        let second = [&first[..first.len() - 1], &[now as usize]].concat();
        let jobs =
            Jobs::from_records(&Vec::from_iter(jobs.take(first.len()).map(Job::into_record)));
        not_deterministic(
            &jobs.unwrap_or_default(),
            self.start.machines,
            two_answers(&first, &second),
        )
    }

    /// Passes over the answers to the jobs that were already sent when it skipped the sequence.
    fn skip(&mut self, unanswered: &[Job]) -> Error {
        self.messages += 1;
        for job in unanswered {
            if let Err(fault) =
                self.read_line(LONGEST_ANSWER, "; after `skip`, each job still needs a line")
            {
                return self.fail(&fault, Some(job));
            }
            self.child.expect_answer(true);
        }
        if self.has_said_more() { self.fail(TOO_MANY_LINES, None) } else { Error::Skipped }
    }

    /// Sends a whole list on one line, and reads one line with a machine for each job.
    pub fn batch(&mut self, start: Start, sizes: &JobList) -> Result<Vec<usize>> {
        let question = start.text(Some(sizes));
        self.start = start;
        self.child.expect_answer(true);
        self.stdin.write_all(question.as_bytes()).ok();
        let answer = self.read_line(LONGEST_ANSWER + 24 * sizes.len() as u64, "").and_then(|()| {
            let chosen =
                (!self.has_skipped()).then(|| self.machines_for(sizes.len())).transpose()?;
            let extra = self.has_said_more().then(|| "wrote more than one line for a list".into());
            extra.map_or(Ok(chosen), Err)
        });
        let failed =
            |fault: String| self.fail_after(&fault, vec![format!("  > {}", clipped(&question))]);
        answer.map_err(failed)?.ok_or(Error::Skipped)
    }

    fn has_skipped(&self) -> bool {
        self.answer.trim_ascii() == SKIP
    }

    fn machines_for(&self, jobs: usize) -> Result<Vec<usize>, String> {
        let line = str::from_utf8(&self.answer).map_err(|_| NO_MACHINE)?;
        let chosen: Option<Vec<usize>> =
            match self.start.has_fields && line.trim_start().starts_with('[') {
                true => serde_json::from_str(line).ok(),
                false => line.split_whitespace().map(|word| word.parse().ok()).collect(),
            };
        let chosen = chosen.ok_or(NO_MACHINE)?;
        check_answer(&chosen, jobs, self.start.open).map(|()| chosen)
    }

    /// Ends the wait for answers. Anything further becomes the answer to complain of.
    fn has_said_more(&mut self) -> bool {
        self.child.expect_answer(false);
        let more = !self.stdout.buffer().is_empty();
        if more {
            self.answer = self.stdout.buffer().to_vec();
        }
        more
    }

    /// `hint` is a further reason that the program may be silent.
    fn read_line(&mut self, longest: u64, hint: &str) -> Result<(), String> {
        self.answer.clear();
        let mut line = self.stdout.by_ref().take(longest);
        let length = line.read_until(b'\n', &mut self.answer).unwrap_or(0) as u64;
        let is_cut_off = !self.answer.ends_with(b"\n") && length < longest;
        if is_cut_off { Err(self.why_silent(hint)) } else { Ok(()) }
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

    fn remember(&mut self, job: Job, machine: u32) {
        self.messages += 1;
        self.answered += 1;
        if self.recent.len() == EXCHANGES_SHOWN {
            self.recent.pop_front();
        }
        self.recent.push_back((job, machine));
    }

    /// `None` for `skip`.
    fn read_answer(&mut self) -> Result<Option<u32>, String> {
        self.read_line(LONGEST_ANSWER, "; if it waits for more jobs, it is offline: use `batch:`")?;
        if self.has_skipped() {
            return Ok(None);
        }
        let number = str::from_utf8(&self.answer).ok().and_then(|t| t.trim().parse::<i128>().ok());
        let number = number.ok_or(NO_MACHINE)?;
        let last = self.start.open - 1;
        let machine = u32::try_from(number).ok().filter(|&machine| machine as usize <= last);
        machine
            .map(Some)
            .ok_or_else(|| format!("picked machine {number}, out of the range 0 to {last}"))
    }

    fn why_silent(&mut self, hint: &str) -> String {
        let hangs = "it hangs, or does not flush its output after each line";
        match (self.child.killed(), self.child.exit_status()) {
            (Some(Killed::TimedOut), _) => format!(
                "gave no answer in {:?}: {hangs} ({TIMEOUT_VARIABLE} sets the seconds to wait){hint}",
                self.timeout
            ),
            (Some(Killed::StoppedInSilence(silence)), _) => format!(
                "gave no answer in the last {silence:.1?} of the run: {hangs}, or it needs a longer \
                 run{hint}"
            ),
            (_, Some(status)) => format!("exited without an answer ({status})"),
            (_, None) => "closed its output without an answer".into(),
        }
    }

    /// Ends the program. `waiting` is the job that had no answer yet.
    fn fail(&mut self, fault: &str, waiting: Option<&Job>) -> Error {
        let mut lines = Vec::from_iter(
            self.start.text(None).lines().map(|line| format!("  > {}", clipped(line))),
        );
        if let hidden @ 1.. = self.answered - self.recent.len() as u64 {
            lines.push(format!("  ... {hidden} jobs ..."));
        }
        lines.extend(self.recent.iter().map(|(job, to)| format!("  > {job}\n  < {to}")));
        lines.extend(waiting.map(|job| format!("  > {job}")));
        self.fail_after(fault, lines)
    }

    fn fail_after(&mut self, fault: &str, mut lines: Vec<String>) -> Error {
        if self.child.killed() == Some(Killed::Stopped) {
            return Error::Interrupted;
        }
        let heading = format!("the program `{}` {fault}", self.command);
        lines.splice(0..0, [heading, "the exchange (> sent, < answered):".into()]);
        lines.push(match self.answer.is_empty() {
            true => "  < (nothing)".into(),
            false => format!("  < {}", clipped(&String::from_utf8_lossy(&self.answer))),
        });
        lines.push(match self.child.kill().trim_end() {
            "" => "its standard error is empty".into(),
            stderr => format!("its standard error:\n{}", printable(stderr)),
        });
        Error::Scheduler(self.failure.insert(lines.join("\n")).clone())
    }
}

fn clipped(line: &str) -> String {
    let shown: String = line.trim_end().chars().take(CHARACTERS_SHOWN).collect();
    let rest = if shown.len() < line.trim_end().len() { " ..." } else { "" };
    format!("{}{rest}", shown.escape_debug()).replace("\\\"", "\"")
}
