//! The progress bar of a search.

use indicatif::{ProgressBar, ProgressStyle};
use std::time::{Duration, Instant};

/// Gives `run` a way to show a message and its evaluations so far, if standard error is a terminal.
/// The bar counts up to `evals`, or else to `time`.
pub(super) fn with_bar<T>(
    evals: Option<u64>,
    time: Duration,
    run: impl FnOnce(&dyn Fn(String, u64)) -> T,
) -> T {
    let style = ProgressStyle::with_template("{bar:24} {elapsed:>4} {wide_msg}");
    let bar = ProgressBar::new(evals.unwrap_or(time.as_millis() as u64))
        .with_style(style.expect("the template is valid"));
    let start = Instant::now();
    let outcome = run(&|message, evaluations| {
        let elapsed = start.elapsed().as_millis() as u64;
        bar.set_position(if evals.is_some() { evaluations } else { elapsed });
        bar.set_message(message);
    });
    bar.finish_and_clear();
    outcome
}
