//! The planner for a deterministic online subject on identical machines.
//!
//! Most of its work is on *strategies*, which are short programs of [moves](super::moves). It also
//! polishes the jobs that they send, and anneals raw sizes.

mod answer_budget;
mod effort;
mod evolution;
mod found;
mod improve;
mod next_work;
mod opening;
mod planner;
mod polishing;
mod raw;
mod task;
#[cfg(test)]
mod tests;
mod tuned;

pub(super) use evolution::ScoredStrategy;
pub(super) use found::play_cost;
pub(super) use planner::{Options, StrategyPlanner};
pub(super) use task::Work;
pub(super) use tuned::FUZZ_GRAINS;
