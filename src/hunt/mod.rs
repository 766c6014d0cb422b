//! Finds bad sequences. Nothing here is trusted: every result is checked.
//!
//! A `problem` says what a case is, how it changes and what it scores. A `climb` anneals the cases of any
//! problem, and `shrink` makes one simpler. `lists` is the problem of a scheduler, and `own` hunts a
//! user's. Both change their jobs by the moves of a `table`. Beside them stand two specialists for
//! identical machines: `strategies` for an online scheduler, and `layers` for an adversary.
//!
//! Each has a *planner*, which proposes tasks and learns from their outcomes. The `driver` runs any
//! planner. `search` is the public face of that, and `fuzz` a second caller of the planners.

mod anneal;
mod climb;
mod construct;
mod draw;
mod driver;
mod extremes;
pub mod fuzz;
mod layers;
mod lists;
mod lp;
mod moves;
mod own;
mod polish;
mod problem;
mod search;
mod shrink;
mod stand_in;
mod strategies;
mod table;

pub use construct::Construction;
pub use driver::{Progress, Stopped};
pub use own::{Hunt, HuntOutcome, Huntable};
pub use problem::{Problem, Random, Score, Trial};
pub use search::{AdversarySearch, AdversarySearched, Estimated, Search, SearchOutcome};
pub use shrink::shrink;
pub use table::Records;
