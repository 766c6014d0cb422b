//! Finds bad sequences. Nothing here is trusted: every result is checked.
//!
//! A *planner* proposes candidates and learns from their scores: `strategies` for an online
//! subject, `lists` for an offline or a randomized one, and `layers` for an adversary. The `driver`
//! runs any of them. `search` is the public face of that, and `fuzz` a second caller of the planners.

mod anneal;
mod construct;
mod draw;
mod driver;
mod extremes;
pub mod fuzz;
mod layers;
mod lists;
mod lp;
mod moves;
mod polish;
mod search;
mod shrink;
mod stand_in;
mod strategies;

pub use construct::Construction;
pub use driver::{Progress, Stopped};
pub use search::{AdversarySearch, AdversarySearched, Estimated, Search, SearchOutcome};
pub use shrink::shrink;
