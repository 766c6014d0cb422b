//! The sizes past which a file is refused.

pub(super) const MIB: u64 = 1 << 20;
/// Sizes or runs that a job file lists one by one.
pub(super) const MAX_LISTED_SIZES: u64 = 100_000_000;
pub(super) const MAX_FILE_BYTES: u64 = 4096 * MIB;
/// For JSON and TOML, which are held in memory whole.
pub(super) const MAX_DOCUMENT_BYTES: u64 = 256 * MIB;
pub(super) const MAX_BYTES_PER_JOB: u64 = 8 * MIB;
pub(super) const MAX_WORD_BYTES: usize = 2048;
pub(super) const MAX_DECIMAL_PLACES: u32 = 300;
/// A gzip file may unpack to this much, or to `MAX_GZIP_RATIO` times its size if that is more.
pub(super) const GZIP_FREE_BYTES: u64 = 24 * MIB;
pub(super) const MAX_GZIP_RATIO: u64 = 50;
pub(super) const MAX_JSON_DEPTH: usize = 100;
pub(super) const MAX_JSON_ITEM_BYTES: usize = 1 << 20;
/// In `jobs`, and again in `packing`, where each machine counts as one more.
pub(super) const MAX_WITNESS_RUNS: usize = 16_000_000;
/// All of a witness's other fields together.
pub(super) const MAX_NOTE_BYTES: usize = 1 << 20;
pub(super) const MAX_ADVERSARY_LAYERS: u64 = 10_000;
/// The check of an adversary goes through its runs once for each stop.
pub(super) const MAX_STOPS_TIMES_RUNS: usize = 100_000_000;
