//! The *subject*: the scheduler under test, which turns jobs into a schedule. It is a built-in rule
//! made fast, a user's Rust type or a user's program, and is online, offline or randomized.

mod accepts;
mod algorithm;
mod batch;
mod batch_scheduler;
mod black_box;
mod blame;
mod comparison;
mod explain;
mod fast;
mod field;
mod gate;
mod last_answer;
mod limits;
mod policy;
mod poll;
mod program;
mod random;
mod repeat;
mod rival;
mod schedule;
mod scheduler;
mod simulation;

#[cfg(test)]
mod tests;
mod tried;
mod under_model;
mod until;
mod verify;

pub use accepts::Accepts;
pub use algorithm::Algorithm;
pub use batch_scheduler::BatchScheduler;
pub use blame::Located;
pub(crate) use blame::{clipped_jobs, panic_text};
pub(crate) use comparison::Term;
pub(crate) use fast::Profile;
pub use field::Field;
pub(crate) use gate::{Excess, Gate, Question};
pub use limits::Limits;
pub(crate) use policy::Policy;
pub use repeat::{not_deterministic, two_answers};
pub use schedule::{Placement, Schedule};
pub use scheduler::{FallibleScheduler, Scheduler};
pub(crate) use simulation::Simulation;
pub use simulation::makespan_by_scan;

pub use tried::Tried;
pub(crate) use verify::Rigour;
