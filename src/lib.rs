//! Finds the job sequences on which an online scheduler does worst, and proves what it finds.

#![forbid(unstable_features)]
#![deny(unsafe_code)]
#![warn(missing_docs)]
// Some internals serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod adversary;
mod algorithm;
mod bound;
mod budget;
#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod construct;
mod corpus;
mod error;
mod exec;
mod files;
mod finding;
mod fraction;
pub mod fuzz;
mod input;
mod jobs;
mod limits;
mod opt;
mod packing;
mod polish;
#[cfg(feature = "cli")]
mod report;
mod search;
mod shell;
mod shrink;
mod simulate;
mod table;
mod verdict;
mod witness;

pub use algorithm::{Algorithm, Rule, Scheduler};
pub use budget::Budget;
pub use error::{Error, Result};
pub use finding::Finding;
pub use fraction::Fraction;
pub use input::{Comma, Format, JobFile, ReadOptions, Unit, read_jobs};
#[doc(hidden)]
pub use input::{fuzz_readers, fuzz_witness};
pub use jobs::{Jobs, Run};
pub use opt::{Optimum, optimum, optimum_parallel};
pub use packing::Packing;
pub use search::Search;
pub use shrink::shrink;
pub use verdict::{Bound, proved_bound};
pub use witness::Witness;
