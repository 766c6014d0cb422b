//! The planners that work on a list of jobs with a packing of them: one for an offline subject, and
//! one for a randomized subject.
//!
//! Worst lists are mostly short, exact and perfectly packed. So a search starts from a packing,
//! and moves work inside it: OPT is then known without a solver. Faults in a
//! user's code are of every kind, so plain random lists and long ones get a share too.

mod climb;
mod lengthen;
mod list;
mod moves;
mod patterns;
mod planner;
mod polish;
mod race;
mod race_planner;
mod random;
mod scorer;
mod tuned;
mod under_model;

pub(super) use climb::repair;
pub(super) use list::{Job, PackedList};
pub(super) use moves::{change, fresh};
pub(super) use planner::ListPlanner;
pub(super) use race::{Racer, Sampled};
pub(super) use race_planner::RacePlanner;
pub(super) use random::random_sizes;
pub(super) use scorer::{ScoredList, Scorer};
pub(super) use under_model::fresh_for;
