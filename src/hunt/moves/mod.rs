//! What an adversary can do, in two forms.
//!
//! A *strategy* is a short program of moves, which plays on any m. Floats describe it, and playing
//! it yields integer jobs, an exact schedule and a packing. A *raw* sequence is plain sizes, with
//! the machine that each job went to, and is changed by edits that assume nothing of the rule.

mod edit;
mod mutate;
mod observe;
mod pile;
mod play;
mod player;
mod pool;
mod poured;
mod sand;
mod sequence;
mod strategy;
mod trail;
mod tuning;

pub(crate) use edit::{any_magnitude, edit, finish, fresh_sizes};
pub(crate) use mutate::{Mutator, jitter};
pub(crate) use observe::Observed;
pub(crate) use pile::pile;
pub(crate) use player::{Player, Shortcut, fluid_capacity};
pub(crate) use pool::Pool;
pub(crate) use poured::Poured;
pub(crate) use sand::Sand;
pub(crate) use sequence::{Score, Sequence, homes};
pub(crate) use strategy::{Action, Count, Move, Ramp, Strategy};
pub(crate) use tuning::{Annealing, Evolution, Pruning, Rated, Spread, Trial};
