//! Starts a command so that it, and all that it starts, dies with the harness or when it hangs.

use crate::budget::Budget;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::process::{self, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const STDERR_KEPT: usize = 4000;
const POLL: Duration = Duration::from_millis(20);
/// How long a program that is ending gets to exit and to finish its last words.
const GRACE: Duration = Duration::from_millis(500);
/// At a stop, a silence is a hang if it is this long, and this many times any before it.
const SUSPICIOUS_SILENCE: (Duration, u32) = (Duration::from_secs(1), 10);

/// The guard leads the program's process group, and kills the group when its input closes. The
/// system closes that input however the harness ends, even by `kill -9`.
const GUARD: &str = "read _; kill -s KILL 0";

/// When to give up waiting for an answer, though the timeout has not passed.
pub(super) type Stop = Option<Arc<Budget>>;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Child {
    program: process::Child,
    guard: process::Child,
    shared: Arc<Shared>,
    stderr_reader: JoinHandle<()>,
}

/// Why the watchdog killed a program that owed an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Killed {
    TimedOut,
    /// The run ended, through no fault of the program.
    Stopped,
    /// The run ended before the timeout could, but the program seems to hang.
    StoppedInSilence(Duration),
}

#[derive(Default)]
struct Shared {
    /// The guard's input. Dropping it kills the program.
    lifeline: Mutex<Option<ChildStdin>>,
    waiting: AtomicBool,
    progress: AtomicU64,
    stop: Mutex<Stop>,
    killed: OnceLock<Killed>,
    stderr: Mutex<VecDeque<u8>>,
}

#[cfg(unix)]
fn shell(script: &str, group: u32) -> io::Result<Command> {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", script]).process_group(group as i32).stdin(Stdio::piped());
    Ok(shell)
}

#[cfg(not(unix))]
fn shell(_script: &str, _group: u32) -> io::Result<Command> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "running a program needs a Unix system"))
}

fn wait_briefly(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() && start.elapsed() < GRACE {
        thread::sleep(Duration::from_millis(2));
    }
}

impl Child {
    pub fn start(command: &str, timeout: Duration) -> io::Result<(Self, ChildStdin, ChildStdout)> {
        let mut guard = shell(GUARD, 0)?.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        let shared = Arc::new(Shared { lifeline: guard.stdin.take().into(), ..Shared::default() });
        let mut program =
            shell(command, guard.id())?.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let pipes = (program.stdin.take(), program.stdout.take(), program.stderr.take());
        let (Some(stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all three streams are piped")
        };
        let (for_reader, for_watchdog) = (shared.clone(), shared.clone());
        let stderr_reader = thread::spawn(move || for_reader.keep_tail(stderr));
        thread::spawn(move || for_watchdog.watch(timeout));
        Ok((Self { program, guard, shared, stderr_reader }, stdin, stdout))
    }

    /// Tells the watchdog that the program has made progress, and whether more is due.
    pub fn expect_answer(&self, due: bool) {
        self.shared.progress.fetch_add(1, Relaxed);
        self.shared.waiting.store(due, Relaxed);
    }

    pub fn stop_at(&self, stop: &Stop) {
        lock(&self.shared.stop).clone_from(stop);
    }

    pub fn killed(&self) -> Option<Killed> {
        self.shared.killed.get().copied()
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        wait_briefly(|| !matches!(self.program.try_wait(), Ok(None)));
        self.program.try_wait().ok().flatten()
    }

    /// Kills the program and returns the end of its standard error.
    pub fn kill(&mut self) -> String {
        lock(&self.shared.lifeline).take();
        self.guard.wait().ok();
        self.program.kill().and_then(|()| self.program.wait()).ok();
        wait_briefly(|| self.stderr_reader.is_finished());
        String::from_utf8_lossy(lock(&self.shared.stderr).make_contiguous()).into_owned()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // Its input has closed by now, so a well-behaved program ends by itself.
        self.exit_status();
        self.kill();
    }
}

impl Shared {
    fn keep_tail(&self, mut stderr: impl Read) {
        let mut chunk = [0; 4096];
        while let Ok(length @ 1..) = stderr.read(&mut chunk) {
            let mut tail = lock(&self.stderr);
            tail.extend(&chunk[..length]);
            let surplus = tail.len().saturating_sub(STDERR_KEPT);
            tail.drain(..surplus);
        }
    }

    /// Killing a silent program closes its pipes, which frees the thread that waits on them.
    fn watch(&self, timeout: Duration) {
        let (mut seen, mut silent, mut longest) = (0, Duration::ZERO, Duration::ZERO);
        while lock(&self.lifeline).is_some() {
            thread::sleep(POLL);
            let (progress, waiting) = (self.progress.load(Relaxed), self.waiting.load(Relaxed));
            if waiting && progress == seen {
                silent += POLL;
            } else {
                (seen, longest, silent) = (progress, longest.max(silent), Duration::ZERO);
            }
            let stopped = waiting && lock(&self.stop).as_ref().is_some_and(|it| it.interrupted());
            let (least, times) = SUSPICIOUS_SILENCE;
            let killed = match stopped {
                _ if silent > timeout => Killed::TimedOut,
                true if silent > least.max(longest * times) => Killed::StoppedInSilence(silent),
                true => Killed::Stopped,
                false => continue,
            };
            self.killed.set(killed).ok();
            lock(&self.lifeline).take();
        }
    }
}
