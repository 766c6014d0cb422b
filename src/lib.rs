//! Finds the job sequences on which an online scheduler does worst, and proves what it finds.
//!
//! An online scheduler puts each job on one of m machines before it sees the next. Its *ratio* is
//! its heaviest load over that of the best packing in hindsight.
//!
//! ```
//! use ratiohunt::{Algorithm, Replay, Scheduler, Search, Verdict};
//!
//! #[derive(Clone)]
//! struct LeastLoaded;
//!
//! impl Scheduler for LeastLoaded {
//!     fn name(&self) -> String { "least-loaded".into() }
//!     fn place(&mut self, loads: &[u64], _size: u64) -> usize {
//!         (0..loads.len()).min_by_key(|&machine| loads[machine]).unwrap()
//!     }
//! }
//!
//! let mine = Algorithm::new(LeastLoaded);
//! let finding = Search::new(mine.clone(), 8).claim("1.8".parse()?).run()?;
//! assert_eq!(finding.verdict(), Verdict::Violated);
//!
//! // The witness is a text that anyone can check, with no search and no solver.
//! let text = finding.witness().to_string();
//! assert!(Replay::new().allow(mine).witness(text.parse()?)?.is_violation());
//! # Ok::<(), ratiohunt::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | name what is tested | an [`Algorithm`]: a built-in [`Rule`], a program, a [`Scheduler`] or a [`FallibleScheduler`] |
//! | name an offline one | a built-in [`Heuristic`], or a [`BatchScheduler`] |
//! | test a randomized one | [`Algorithm::randomized`], [`Search::estimate`], [`evaluate_randomized`], [`Estimate`] |
//! | judge it by its own rules | a [`Model`], given to [`Algorithm::under`]; a [`Cost`] or [`Constraint`] of your own |
//! | compare it with another | [`Algorithm::against`], [`Finding::reverse`] |
//! | give its jobs more than a size | [`Algorithm::with_fields`], [`Field`], [`Record`] |
//! | find the worst case of anything else | a [`Problem`], or [`Records`], given to a [`Hunt`] |
//! | limit what it is sent | [`Accepts`] |
//! | find its worst case | [`Search`], [`Construction`], [`shrink`], [`fuzz`] |
//! | watch or cancel a search | [`Search::run_watched`], [`Search::until`] |
//! | stop any other long run | [`Algorithm::until`], [`Replay::until`] |
//! | run it on given jobs | [`read_jobs`], [`optimum`], [`evaluate`], [`Schedule`] |
//! | read the result | [`Finding`]: the [`Verdict`], the [`Bound`], and both bounds on OPT |
//! | prove an upper bound | [`prove`] |
//! | prove a lower bound for every algorithm | [`AdversarySearch`], [`CheckedAdversary::shipped`], [`CheckedAdversary::play`] |
//! | check a saved result | [`Replay`], which starts no program unless it is given one |
//! | keep records | [`Corpus`] |
//!
//! # What the types promise
//!
//! | Only read, or only said | Known to be true |
//! |---|---|
//! | [`Witness`] | [`CheckedWitness`], from [`Witness::verify`] |
//! | [`Certificate`] | [`CheckedCertificate`], from [`Certificate::verify`] |
//! | [`Adversary`] | [`CheckedAdversary`], from [`Adversary::verify`] |
//! | [`Bound::Claimed`] | [`Bound::Proved`], which holds a [`ProvedBound`] |
//!
//! Integers and rationals decide every placement, ratio and verdict, and overflow is an [`Error`].
//! A search that finds no violation proves nothing, and one that could not have found any is an
//! [`Error::Undecided`].
//!
//! The default feature `cli` adds only the command line and its dependencies.

#![forbid(unstable_features)]
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod budget;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod hunt;
mod judge;
mod opt;
pub mod prove;
mod store;
mod subject;

pub use budget::Budget;
pub use check::{Adversary, CheckedAdversary};
pub use check::{Bound, Certificate, CheckedCertificate, CheckedWitness, ProvedBound, Witness};
pub use check::{Constraint, Cost, Measure, Model};
pub use check::{Error, FailingJobs, Fraction, Jobs, MAX_MACHINES, Packing, Result, Rule, Run};
pub use check::{FieldValue, Record};
pub use check::{Heuristic, Scope, Simulator, Verdict};
pub use hunt::{AdversarySearch, AdversarySearched};
pub use hunt::{Construction, Estimated, Progress, Search, SearchOutcome, Stopped, fuzz, shrink};
pub use hunt::{Hunt, HuntOutcome, Huntable, Problem, Random, Records, Score, Trial};
pub use judge::{
    Estimate, Finding, Replay, Replayed, Sent, evaluate, evaluate_all, evaluate_randomized,
};
pub use opt::{Optimum, optimum, optimum_parallel};
pub use prove::proved_bound;
pub use store::{
    Clock, Comma, Corpus, Document, Format, JobFile, Offer, ReadOptions, SavedEstimate, Unit,
    files, read_jobs,
};
pub use subject::{
    Accepts, Algorithm, BatchScheduler, FallibleScheduler, Field, Placement, Schedule, Scheduler,
    Tried,
};

/// Another name for [`FailingJobs`].
pub type Failure = FailingJobs;
/// Another name for [`SearchOutcome`].
pub type Searched = SearchOutcome;

// For this project's own command line, Python package, fuzz targets and benchmarks.
#[doc(hidden)]
pub use {
    budget::parse_seconds, store::fuzz_readers, store::fuzz_witness, subject::Limits,
    subject::Located, subject::makespan_by_scan, subject::not_deterministic, subject::two_answers,
};
