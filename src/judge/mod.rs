//! Sets a checked result beside the bound or claim that it is tested against.

mod adequacy;
mod command;
mod estimate;
mod evaluate;
pub(crate) mod fairness;
mod finding;
mod gauge;
mod play;
mod replay;
mod scale;
mod standard;

pub use adequacy::Sent;
pub(crate) use adequacy::{Coverage, FEWEST_TRIALS, SAY_LIMITS};
pub use estimate::Estimate;
pub use evaluate::{evaluate, evaluate_all, evaluate_randomized};
pub use finding::Finding;
pub(crate) use gauge::Gauge;
pub use replay::{Replay, Replayed};
pub(crate) use standard::Standard;
