//! Finds bad sequences. Nothing here is trusted: every result is checked.

mod adversary;
mod construct;
pub mod fuzz;
mod lp;
mod moves;
mod packed;
mod polish;
mod race;
mod search;
mod shrink;
mod stand_in;

pub use adversary::{AdversarySearch, AdversarySearched};
pub use construct::Construction;
pub use search::{Estimated, Progress, Search, Searched, Stopped};
pub use shrink::shrink;
