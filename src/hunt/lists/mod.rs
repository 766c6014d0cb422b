//! The engines that work on a list of jobs with a packing of them: one for an offline subject, and
//! one for a randomized subject.
//!
//! Worst lists are mostly short, exact and perfectly packed. So a search starts from a packing,
//! and moves work inside it: OPT is then known without a solver.

mod climb;
mod engine;
mod list;
mod moves;
mod polish;
mod race;
mod race_engine;
mod scorer;
mod tuned;
mod under_model;

pub(super) use climb::repair;
pub(super) use engine::ListEngine;
pub(super) use list::{Job, PackedList};
pub(super) use moves::{change, fresh};
pub(super) use race::{Racer, Sampled};
pub(super) use race_engine::RaceEngine;
pub(super) use scorer::{ScoredList, Scorer};
