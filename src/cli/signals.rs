//! Ctrl-C, SIGTERM and SIGHUP. The first ends the work so that it can be saved, and the next quits.

use super::output::note;
use crate::Budget;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Signals this close together are one request: `timeout` signals the process and then its group.
const ECHO: Duration = Duration::from_secs(1);
const INTERRUPTED: i32 = 130;

static QUITS: AtomicBool = AtomicBool::new(false);

static UNTIL_CTRL_C: LazyLock<Budget> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(false));
    let (raised, mut first) = (flag.clone(), None::<Instant>);
    let handler = move || {
        if first.map_or(QUITS.load(Relaxed), |first| first.elapsed() > ECHO) {
            std::process::exit(INTERRUPTED);
        }
        first.get_or_insert_with(Instant::now);
        raised.store(true, Relaxed);
    };
    if let Err(error) = respecting_nohup(|| ctrlc::set_handler(handler)) {
        note(format_args!("warning: Ctrl-C will not save results: {error}"));
    }
    Budget::unlimited().with_cancel(flag)
});

/// A hang-up that was ignored before `install` stays ignored.
#[cfg(unix)]
#[allow(unsafe_code)]
fn respecting_nohup<T>(install: impl FnOnce() -> T) -> T {
    // SAFETY: ignoring a signal runs no handler, and touches no memory of ours.
    let ignore = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    let was_ignored = ignore() == libc::SIG_IGN;
    let outcome = install();
    if was_ignored {
        ignore();
    }
    outcome
}

#[cfg(not(unix))]
fn respecting_nohup<T>(install: impl FnOnce() -> T) -> T {
    install()
}

/// A budget that the first Ctrl-C ends. Before the first call, Ctrl-C simply kills the process.
pub(super) fn until_ctrl_c() -> Budget {
    UNTIL_CTRL_C.clone()
}

/// For when all is saved, and no budget is being watched any more.
pub(super) fn quit_on_ctrl_c() {
    QUITS.store(true, Relaxed);
}
