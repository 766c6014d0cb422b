//! The planners that find an adversary: a lower bound for every deterministic online algorithm.
//!
//! An adversary is layers of m jobs, and a packing at each point where it may stop. One planner builds
//! greedy layers for a given ratio, on any number of machines. On few machines, the other then climbs:
//! an LP chooses the sizes, and the OPT solver the packings, in turn.

mod attempt;
mod climb_planner;
mod draft;
mod exact;
mod greedy;
mod greedy_planner;
mod kick;
mod patterns;
mod repack;
mod resize;
mod tuned;
mod walk;

pub(super) use climb_planner::{ClimbPlanner, multiplied};
pub(super) use greedy_planner::GreedyPlanner;
pub(super) use tuned::greedy_share;
