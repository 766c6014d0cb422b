//! What an adversary can do, in two forms.
//!
//! A *strategy* is a short program of moves, which plays on any m. Floats describe it, and playing
//! it yields integer jobs, an exact schedule and a packing. A *raw* sequence is plain sizes, with
//! the machine that each job went to, and is changed by edits that assume nothing of the rule.

mod checkpoints;
mod edit;
mod mutate;
mod observe;
mod pile;
mod play;
mod player;
mod sand;
mod sand_cache;
mod sequence;
mod strategy;

pub(crate) use edit::{edit, finish, fresh_sizes};
pub(crate) use mutate::Mutator;
pub(crate) use observe::Observed;
pub(crate) use pile::pile;
pub(crate) use player::{Player, Shortcut, fluid_capacity};
pub(crate) use sand::Sand;
pub(crate) use sand_cache::SandCache;
pub(crate) use sequence::{Score, Sequence, bins_of};
pub(crate) use strategy::{Action, Count, Move, Ramp, Strategy, range};
