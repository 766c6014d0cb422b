//! Finds bad sequences. Nothing here is trusted: every result is a checked witness.

mod construct;
pub mod fuzz;
mod moves;
mod polish;
mod search;
mod shrink;
mod stand_in;

pub use construct::Construction;
pub use search::{Progress, Search, Searched, Stopped};
pub use shrink::shrink;
