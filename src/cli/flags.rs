//! Flags and value parsers that several commands share.

use crate::{Budget, Fraction};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

pub(super) use crate::algorithm::DEFAULT_ALGORITHM;
pub(super) use crate::budget::parse_seconds;

pub(super) const ALGORITHM_HELP: &str = "The algorithm: kpt:ALPHA, kpt:ALPHA,phi=PHI, \
    kpt-after:ALPHA, kpt-mean:ALPHA, list, bfkv, albers, mr or exec:COMMAND";

const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
pub(super) struct Claim {
    /// Test this ratio in place of the proved bound
    #[arg(long, value_name = "C")]
    pub claim: Option<Fraction>,
}

pub(super) fn parse_machines(text: &str) -> Result<usize, String> {
    let machines = text.parse().map_err(|_| format!("`{text}` is not a number of machines"))?;
    crate::limits::check_machines(machines).map_err(|error| error.to_string())?;
    Ok(machines)
}

pub(super) fn parse_threads(text: &str) -> Result<usize, String> {
    let threads = text.parse().ok().filter(|threads| (1..=MAX_THREADS).contains(threads));
    threads.ok_or_else(|| format!("`{text}` is not a number of threads from 1 to {MAX_THREADS}"))
}

static CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = flag.clone();
    let handler = move || {
        if raised.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        super::output::note(format_args!("warning: Ctrl-C will not save results: {error}"));
    }
    flag
});

/// A budget that the first Ctrl-C ends, so that the command can save its best. The second quits.
pub(super) fn until_ctrl_c() -> Budget {
    Budget::unlimited().with_cancel(CTRL_C.clone())
}

/// For when no budget is being watched any more.
pub(super) fn quit_on_ctrl_c() {
    CTRL_C.store(true, Ordering::Relaxed);
}
