//! The progress of a search, and of a long run of an algorithm.

use super::output::note;
use crate::{Budget, Document, Replay, Replayed, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(200);
/// A run shows nothing at first. A log then gets a line whenever the time has doubled.
const QUIET: Duration = Duration::from_secs(2);
const LONGEST_GAP: Duration = Duration::from_secs(300);

fn bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {elapsed:>4} {wide_msg}");
    ProgressBar::new(length).with_style(style.expect("the template is valid"))
}

/// Gives `run` a way to show a message and its evaluations so far, if standard error is a terminal.
/// The bar counts up to `evals`, or else to `time`.
pub(super) fn with_bar<T>(
    evals: Option<u64>,
    time: Duration,
    run: impl FnOnce(&dyn Fn(String, u64)) -> T,
) -> T {
    let bar = bar(evals.unwrap_or(time.as_millis() as u64));
    let start = Instant::now();
    let outcome = run(&|message, evaluations| {
        let elapsed = start.elapsed().as_millis() as u64;
        bar.set_position(if evals.is_some() { evaluations } else { elapsed });
        bar.set_message(message);
    });
    bar.finish_and_clear();
    outcome
}

/// Gives `run` the budget `stop`, and shows how many of `jobs` an algorithm has placed under it.
pub(super) fn placing<T>(name: &str, jobs: u64, stop: Budget, run: impl FnOnce(Budget) -> T) -> T {
    let (placed, (running, ended)) = (Arc::new(AtomicU64::new(0)), channel::<()>());
    let stop = stop.with_progress(placed.clone());
    let show = move || {
        let (start, bar, mut next_line) = (Instant::now(), bar(jobs), QUIET);
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            let (elapsed, placed) = (start.elapsed(), placed.load(Relaxed));
            let message = match placed {
                0 => format!("{name}: still at work on {jobs} jobs"),
                _ => format!("{name}: {placed} of {jobs} jobs placed"),
            };
            if !bar.is_hidden() && elapsed >= QUIET {
                bar.set_position(placed);
                bar.set_message(message);
            } else if elapsed >= next_line {
                note(format_args!("progress: {message} after {} s", elapsed.as_secs()));
                next_line = elapsed + elapsed.min(LONGEST_GAP);
            }
        }
        bar.finish_and_clear();
    };
    std::thread::scope(|scope| {
        let _running = running;
        std::thread::Builder::new().spawn_scoped(scope, show).ok();
        run(stop)
    })
}

/// Checks the document of the file `path`. A small witness can hold hours of work.
pub(super) fn replaying(replay: &Replay, document: Document, path: &Path) -> Result<Replayed> {
    let jobs = match &document {
        Document::Witness(witness) => witness.jobs().count(),
        Document::Estimate(saved) => saved.jobs().count(),
        _ => return replay.document(document),
    };
    placing(&path.display().to_string(), jobs, Budget::unlimited(), |stop| {
        replay.clone().until(stop).document(document)
    })
}
