//! The planners that work on a list of jobs with a packing of them: one for an offline subject, and
//! one for a randomized subject.
//!
//! Worst lists are mostly short, exact and perfectly packed. So a search starts from a packing,
//! and moves work inside it: OPT is then known without a solver. Faults in a
//! user's code are of every kind, so plain random lists and long ones get a share too.

mod fresh;
mod lengthen;
mod list;
mod moves;
mod patterns;
mod planner;
mod polish;
mod problem;
mod race;
mod race_planner;
mod reference;
mod starts;
mod tuned;

pub(super) use super::table::Job;
pub(super) use fresh::{fresh, random_sizes};
pub(super) use list::PackedList;
pub(super) use planner::ListPlanner;
pub(super) use polish::polish;
pub(super) use problem::{Answered, ListClimb, Lists, ScoredList};
pub(super) use race::{Racer, Sampled};
pub(super) use race_planner::RacePlanner;
pub(super) use reference::References;
pub(super) use tuned::IN_PACKING;
