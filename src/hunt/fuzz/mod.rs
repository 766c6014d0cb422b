//! The logic of the `ratio` fuzz target. [`ratio_fuzz_target!`](crate::ratio_fuzz_target) makes a
//! target of your own from it.
//!
//! ```
//! use ratiohunt::fuzz::{self, RatioFuzzer};
//!
//! let mut fuzzer = RatioFuzzer::new("list".parse()?).claim("2".parse()?);
//! let mut bytes = Vec::new();
//! for seed in 0..100 {
//!     bytes = fuzz::mutate(&bytes, seed);
//!     fuzzer.run(&bytes)?;
//! }
//! assert!(fuzzer.best().is_some());
//! # Ok::<(), ratiohunt::Error>(())
//! ```

mod constants;
mod edits;
mod fuzzer;
mod input;
mod invariants;
mod mutation;
mod records;
mod search_steps;
mod settings;
mod target;

pub use fuzzer::RatioFuzzer;
pub use mutation::{cross, mutate, mutate_within};
pub use records::FEEDBACK_COUNTERS;
