//! Runs any planner. It owns the budget, the threads, the best result, the way up to more
//! machines, saving and progress.

mod ladder;
mod out_file;
mod planner;
mod pool;
mod run;
mod saver;
mod settings;
#[cfg(test)]
mod tests;

pub(super) use ladder::{Known, Ladder, Rung, is_near, machine_counts};
pub(super) use out_file::{Earlier, OutFile};
pub(super) use planner::{Best, Planner, Report, Task};
pub(super) use pool::Pool;
pub use run::Progress;
pub(super) use run::{Driver, Ending};
pub(super) use saver::{Goal, Saver, damage_warning};
pub use settings::Stopped;
pub(super) use settings::{Settings, settings_methods};
