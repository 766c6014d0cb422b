//! The schedulers under test: built-in rules made fast, users' Rust types and users' programs.

mod accepts;
mod algorithm;
mod batch;
mod comparison;
mod explain;
mod fast;
mod lookout;
mod opaque;
mod policy;
mod program;
mod random;
mod schedule;
mod scheduler;
mod simulation;
mod tape;
#[cfg(test)]
mod tests;
mod verify;

pub use accepts::Accepts;
pub use algorithm::Algorithm;
pub use batch::BatchScheduler;
pub(crate) use comparison::Term;
pub(crate) use fast::Profile;
pub(crate) use policy::Policy;
pub use schedule::{Placement, Schedule};
pub use scheduler::{FallibleScheduler, Scheduler};
pub(crate) use simulation::Simulation;
pub use simulation::makespan_by_scan;
pub use tape::{Form, Tape};
pub(crate) use tape::{Test, Topic};
pub(crate) use verify::Rigour;
