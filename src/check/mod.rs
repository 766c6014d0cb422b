//! All that a referee must trust. It imports nothing else from the crate, and searches for nothing.
//!
//! The witness check is `witness.rs` and the six files that it rests on: `error.rs`,
//! `fraction.rs`, `jobs.rs`, `packing.rs`, `rule.rs` and `placement.rs`. Under a
//! model, against a rival or with records, add `record.rs`, `modelled.rs`, `model/` and `under_model.rs`. The check of an
//! adversary is `adversary.rs` and the first four of those.

mod access;
mod adversary;
mod bound;
pub(crate) mod certificate;
mod checked;
mod error;
mod fraction;
mod heuristic;
mod jobs;
mod model;
mod model_bounds;
mod modelled;
mod packing;
mod placement;
mod print;
mod record;
mod record_access;
mod rule;
mod sample;
mod scope;
mod under_model;
mod witness;

pub use adversary::{Adversary, CheckedAdversary};
pub(crate) use adversary::{Group, Stop};
pub(crate) use bound::plain_opt_lower;
pub use bound::{Bound, ProvedBound, Verdict};
pub use certificate::{Certificate, CheckedCertificate};
pub use checked::{CheckedWitness, Simulator};
pub(crate) use error::OwnError;
pub use error::{Error, FailingJobs, Result};
pub use fraction::Fraction;
pub use heuristic::Heuristic;
pub(crate) use heuristic::{BuiltIn, Fit};
pub use jobs::{Jobs, MAX_MACHINES, Run};
pub(crate) use jobs::{MAX_JOBS, check_machines};
pub use model::{Constraint, Cost, Measure, Model};
pub(crate) use model::{Own, groups, loads, makespan, quotient, tolerated};
pub(crate) use modelled::{Modelled, reference_value};
pub use packing::Packing;
pub(crate) use packing::tally;
pub(crate) use placement::{MR_RATIO, mr_ranks};
pub(crate) use print::{decimal, fingerprint};
pub use record::{FieldValue, Record};
pub(crate) use record::{JobList, MAX_LISTED_JOBS, SIZE, TOLD, listed};
pub use rule::Rule;
pub(crate) use rule::RuleKind;
pub(crate) use sample::Sample;
pub use scope::Scope;
pub(crate) use witness::Flaw;
pub use witness::Witness;
