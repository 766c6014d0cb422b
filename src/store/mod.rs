//! Files: job files, witnesses, certificates, adversaries and the corpus.

mod adversary_file;
mod case_file;
mod certificate_file;
mod coq_file;
mod corpus;
mod document;
mod estimate_file;
mod failure_file;
mod fault;
mod fields;
pub mod files;
mod job_files;
mod kind;
mod limits;
mod model_text;
mod modelled_file;
mod notes;
mod oracles;
mod outline;
mod records_file;
mod source;
mod unit;
mod witness_file;

pub(crate) use case_file::SavedCase;
pub use corpus::{Corpus, Offer};
pub use document::Document;
pub(crate) use estimate_file::MAX_TRIALS;
pub use estimate_file::SavedEstimate;
pub(crate) use failure_file::holds_failing_jobs;
pub use job_files::{Clock, Comma, Format, JobFile, ReadOptions, read_jobs};
pub use oracles::{fuzz_readers, fuzz_witness};
pub use unit::Unit;
