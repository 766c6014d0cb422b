//! The line protocol with one running program, and the account of what went wrong in it.

use super::child::{Child, Killed, Stop};
use crate::check::{Error, Result, Run};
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
    machines: usize,
    /// How many machines it may name, which for bins is more.
    open: usize,
    /// A line that goes before the next `reset` or `batch`, and the `open` for that.
    announced: Option<(String, usize)>,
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
            open: 0,
            announced: None,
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

    pub fn announce(&mut self, speeds: Option<&[u64]>, open: usize) {
        let words =
            |speeds: &[u64]| String::from_iter(speeds.iter().map(|speed| format!(" {speed}")));
        let line = speeds.map(|speeds| format!("speeds{}\n", words(speeds)));
        self.announced = Some((line.unwrap_or_default(), open));
    }

    /// What goes before a `reset` or a `batch`.
    fn begin(&mut self, machines: usize) -> String {
        let (line, open) = self.announced.take().unwrap_or((String::new(), machines));
        self.open = open;
        line
    }

    /// It needs no answer, so it goes out with the next batch.
    pub fn reset(&mut self, machines: usize) {
        self.unsent = format!("{}reset {machines}\n", self.begin(machines));
        (self.machines, self.answered) = (machines, 0);
        self.messages += 1;
        self.recent.clear();
    }

    /// Sends jobs in batches. The first `replayed` must get the `answers` that they got before.
    /// Those of the others are appended.
    pub fn send(&mut self, runs: &[Run], replayed: usize, answers: &mut Vec<u32>) -> Result<()> {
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
                let replay = replays.next();
                let machine = self.read_answer().map_err(|fault| self.fail(&fault, size))?;
                self.child.expect_answer(true);
                let Some(machine) = machine else { return Err(self.skip(&batch[done + 1..])) };
                if let Some(job) = replay.filter(|&job| answers[job] != machine) {
                    return Err(
                        self.fail(&self.changed_answer(runs, &answers[..=job], machine), size)
                    );
                }
                self.remember(size, machine);
                answers.extend(replay.is_none().then_some(machine));
            }
            if self.has_said_more() {
                return Err(self.fail(TOO_MANY_LINES, 0));
            }
        }
        Ok(())
    }

    /// The fault of a program that has repeated all of `earlier` but the last, which is `now`.
    fn changed_answer(&self, runs: &[Run], earlier: &[u32], now: u32) -> String {
        let sizes = runs.iter().flat_map(|run| (0..run.count).map(|_| run.size));
        let first = Vec::from_iter(earlier.iter().map(|&machine| machine as usize));
        let second = [&first[..first.len() - 1], &[now as usize]].concat();
        let sizes = Vec::from_iter(sizes.take(first.len()));
        not_deterministic(&sizes, self.machines, two_answers(&first, &second))
    }

    /// Passes over the answers to the jobs that were already sent when it skipped the sequence.
    fn skip(&mut self, unanswered: &[u64]) -> Error {
        self.messages += 1;
        for &size in unanswered {
            if let Err(fault) =
                self.read_line(LONGEST_ANSWER, "; after `skip`, each job still needs a line")
            {
                return self.fail(&fault, size);
            }
            self.child.expect_answer(true);
        }
        if self.has_said_more() { self.fail(TOO_MANY_LINES, 0) } else { Error::Skipped }
    }

    /// Sends a whole list on one line, and reads one line with a machine for each job.
    pub fn batch(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>> {
        let mut question = format!("{}batch {machines}", self.begin(machines));
        sizes.iter().for_each(|size| write!(question, " {size}").expect("a string has room"));
        question.push('\n');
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
        let words = str::from_utf8(&self.answer).map_err(|_| NO_MACHINE)?.split_whitespace();
        let chosen =
            words.map(str::parse).collect::<Result<Vec<_>, _>>().map_err(|_| NO_MACHINE)?;
        check_answer(&chosen, jobs, self.open).map(|()| chosen)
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

    fn remember(&mut self, size: u64, machine: u32) {
        self.messages += 1;
        self.answered += 1;
        if self.recent.len() == EXCHANGES_SHOWN {
            self.recent.pop_front();
        }
        self.recent.push_back((size, machine));
    }

    /// `None` for `skip`.
    fn read_answer(&mut self) -> Result<Option<u32>, String> {
        self.read_line(LONGEST_ANSWER, "; if it waits for more jobs, it is offline: use `batch:`")?;
        if self.has_skipped() {
            return Ok(None);
        }
        let number = str::from_utf8(&self.answer).ok().and_then(|t| t.trim().parse::<i128>().ok());
        let number = number.ok_or(NO_MACHINE)?;
        let last = self.open - 1;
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

    /// Ends the program. `size` is the job that was awaiting its answer, or 0.
    fn fail(&mut self, fault: &str, size: u64) -> Error {
        let mut lines = vec![format!("  > reset {}", self.machines)];
        if let hidden @ 1.. = self.answered - self.recent.len() as u64 {
            lines.push(format!("  ... {hidden} jobs ..."));
        }
        lines.extend(self.recent.iter().map(|(size, to)| format!("  > job {size}\n  < {to}")));
        if size > 0 {
            lines.push(format!("  > job {size}"));
        }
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
    format!("{}{rest}", shown.escape_debug())
}
