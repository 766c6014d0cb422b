//! The sizes past which input is refused.

use crate::{Error, Result};

pub(crate) const MAX_MACHINES: usize = 1_000_000;
pub(crate) const MAX_JOBS: u64 = 1_000_000_000;

pub(crate) const MIB: u64 = 1 << 20;
/// Sizes or runs that a job file lists one by one.
pub(crate) const MAX_LISTED_SIZES: u64 = 100_000_000;
pub(crate) const MAX_FILE_BYTES: u64 = 4096 * MIB;
/// For JSON and TOML, which are held in memory whole.
pub(crate) const MAX_DOCUMENT_BYTES: u64 = 256 * MIB;
pub(crate) const MAX_BYTES_PER_JOB: u64 = 8 * MIB;
pub(crate) const MAX_WORD_BYTES: usize = 2048;
pub(crate) const MAX_DECIMAL_PLACES: u32 = 300;
/// A gzip file may unpack to this much, or to `MAX_GZIP_RATIO` times its size if that is more.
pub(crate) const GZIP_FREE_BYTES: u64 = 24 * MIB;
pub(crate) const MAX_GZIP_RATIO: u64 = 50;
pub(crate) const MAX_JSON_DEPTH: usize = 100;
pub(crate) const MAX_JSON_ITEM_BYTES: usize = 1 << 20;
/// In `jobs`, and again in `packing`, where each machine counts as one more.
pub(crate) const MAX_WITNESS_RUNS: usize = 16_000_000;
/// All of a witness's other fields together.
pub(crate) const MAX_NOTE_BYTES: usize = 1 << 20;

pub(crate) fn check_machines(machines: usize) -> Result<()> {
    match machines {
        0 => Err(Error::Invalid("there must be at least 1 machine".into())),
        1..=MAX_MACHINES => Ok(()),
        _ => Err(Error::Limit(format!("{machines} machines are past the limit of {MAX_MACHINES}"))),
    }
}
