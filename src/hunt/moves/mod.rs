//! An adversary as a short program of moves, which plays against any algorithm on any m.
//!
//! Floats describe a strategy. Playing it yields integer jobs, an exact schedule and a packing.

mod mutate;
mod player;
mod sand;
mod sequence;
mod strategy;

pub(crate) use mutate::{COLD, HOT, Mutator, acceptance_floor, jitter};
pub(crate) use player::{Player, fluid_capacity};
pub(crate) use sand::Sand;
pub(crate) use sequence::{Score, Sequence};
pub(crate) use strategy::{Action, Count, Move, Ramp, Strategy, range::SHARE};
