//! The public searches. Each picks a planner, and has the driver run it.

mod adversary;
mod estimate;
mod excess;
mod failure;
mod opening;
mod rival;
mod sampling;
mod setup;
mod witness;

pub use adversary::{AdversarySearch, AdversarySearched};
pub use estimate::Estimated;
pub use setup::Search;
pub use witness::SearchOutcome;
