//! The tuned numbers of these planners. The weights of the moves are beside them, in `moves.rs`.
//!
//! They were set by trial, and none by a systematic sweep: those for an offline subject on the
//! built-in heuristics, and those for a randomized one on the schedulers of the tests.
//! `benches/figures.py offline` measures a change.

use super::climb::Fresh;
use std::ops::Range;
use std::time::Duration;

// Which task comes next, for an offline subject.

/// Past this many machines, a list is too slow to climb, and only lifted ones are tried.
pub const MOST_CLIMBED_MACHINES: usize = 1000;
/// The next rung down has 3/4 of the machines, but above `DENSE_RUNGS` half, and at most `SECOND_RUNG`.
pub const DENSE_RUNGS: usize = 16;
pub const SECOND_RUNG: usize = 128;
/// A stand-in gets half of the budget. It is quick, so this many of its evaluations count as one.
pub const STAND_IN_DISCOUNT: u64 = 16;
/// The share of the tasks that go to the top of a ladder.
pub const ON_TOP: f64 = 0.5;
/// The shares that start from a known list, and that take it from the rung below.
pub const FROM_POOL: f64 = 0.6;
pub const FROM_BELOW: f64 = 0.3;
/// A task may make one in this many of the evaluations so far, within these limits.
pub const TASK_SHARE: u64 = 16;
pub const FEWEST_EVALUATIONS: u64 = 20;
pub const MOST_EVALUATIONS: u64 = 200_000;
pub const MOST_EVALUATIONS_FOR_PATTERNS: u64 = 8000;
/// Short climbs try more starts, so a task may be cut to as little as this share.
pub const SHORTEST_TASK: f64 = 0.05;
/// What the other tasks start from. Those for patterns are shorter than the rest.
pub const FOR_BUILT_INS: &[(Fresh, u32)] =
    &[(Fresh::Packing, 12), (Fresh::Patterns, 3), (Fresh::RandomLists, 1)];
/// From this many machines on, there are enough copies of each pattern for them to pay.
pub const MANY_MACHINES: usize = 8;
pub const FOR_BUILT_INS_ON_MANY: &[(Fresh, u32)] =
    &[(Fresh::Packing, 6), (Fresh::Patterns, 40), (Fresh::RandomLists, 1)];
pub const FOR_BLACK_BOXES: &[(Fresh, u32)] =
    &[(Fresh::Packing, 3), (Fresh::Patterns, 2), (Fresh::RandomLists, 4), (Fresh::Piles, 1)];
pub const UNDER_MODEL: &[(Fresh, u32)] = &[(Fresh::Packing, 8), (Fresh::RandomLists, 1)];
pub const FOR_BINS: &[(Fresh, u32)] =
    &[(Fresh::Packing, 5), (Fresh::Patterns, 10), (Fresh::RandomLists, 1)];
/// A stand-in is looked for after this many evaluations. It then gets this many of its own at once,
/// on up to `BURST_MACHINES`, so that a slow scheduler is sent only the worst of its lists.
pub const BEFORE_STAND_IN: u64 = 40;
pub const STAND_IN_BURST: u64 = 300_000;
pub const BURST_MACHINES: usize = 4;

// The length of a list, in jobs for each machine unless it is said otherwise.

/// A user's scheduler starts with short lists. After this many evaluations, every other task makes
/// them longer by one part in `GROWTH` at a step.
pub const FIRST_LENGTH: usize = 4;
pub const BEFORE_LONGER: u64 = 80;
pub const GROWTH: usize = 8;
/// Where that ends, but within this range of jobs in all. A user's own model is slow to pack for.
pub const LAST_LENGTH: usize = 64;
pub const LAST_LENGTH_FOR_OWN_CODE: usize = 8;
pub const LAST_JOBS: (usize, usize) = (500, 5000);
/// It also ends where a job costs this many times as much as in a short list, and an answer takes
/// this long. A search that counts its evaluations should repeat, so it is slower to heed the clock.
pub const SLOWDOWN: u32 = 8;
pub const PATIENCE_WHEN_TIMED: Duration = Duration::from_millis(5);
pub const PATIENCE_WHEN_COUNTED: Duration = Duration::from_millis(100);
/// A list counts as one more evaluation for each such length.
pub const JOBS_A_MACHINE_IN_ONE: usize = 8;
/// A fresh list of more jobs than this in all gets only a greedy packing.
pub const MOST_SOLVED_JOBS: usize = 24;

// One climb.

/// The first temperature is a power of ten in this range, times the ratio.
pub const TEMPERATURES: Range<f64> = -2.8..-1.8;
pub const COOLING: f64 = 0.2;
/// Under a model no LP follows, so the climb itself must end cold.
pub const TEMPERATURES_UNDER_MODEL: Range<f64> = -3.5..-1.5;
pub const COOLING_UNDER_MODEL: f64 = 0.005;
/// There, the share of a climb that chooses a fresh start is a power of ten in this range.
pub const FRESH_SHARES: Range<f64> = -3.0..-0.3;
/// One step in this many looks for another packing of the same jobs, which has other neighbours.
pub const REPACK_ONE_IN: u32 = 100;
pub const PACKING_NODES: u64 = 50;
/// The share of the known lists that first get another capacity, and the range of the factor.
pub const RESCALED: f64 = 0.5;
pub const RESCALING: Range<f64> = 0.7..2.5;
/// The share of a black box's known lists whose climb may change any job.
pub const LOOSE: f64 = 0.4;
/// The shares of a climb that go to drawing random lists, or piles, before the best is improved.
pub const RANDOM_SHARE: f64 = 0.5;
pub const PILE_SHARE: f64 = 0.2;
/// Patterns were tuned on `multifit` with 11 to 13 machines.
pub const PATTERN_CAPACITIES: Range<u64> = 20..120;
pub const MOST_PATTERN_CAPACITY: u64 = 300;
pub const TEMPERATURES_FOR_PATTERNS: Range<f64> = -2.8..-2.3;
/// The share of a climb that is left for the polish.
pub const POLISH_SHARE: f64 = 0.05;
/// How far the polish may move a size, as a share of OPT. It tries each in turn.
pub const POLISH_REACHES: [f64; 3] = [0.2, 0.05, 0.01];
/// The steps of the climb that mends a list while it is shrunk.
pub const REPAIR_STEPS: u32 = 1500;

// For bins. Their count is flat nearly everywhere, so many short climbs do best. These were set on
// `ffd` and `first-fit` with 6 and 7 bins.

pub const FROM_POOL_FOR_BINS: f64 = 0.2;
pub const MOST_EVALUATIONS_FOR_BINS: u64 = 600;
pub const TEMPERATURES_FOR_BINS: Range<f64> = -3.0..-1.0;

// For a randomized subject.

/// Known sequences wait for this many runs, which go to the cheapest tries.
pub const CHEAP_TRIES: u64 = 400;
/// The climbs of a round, unless a timed search has more threads.
pub const CLIMBS: usize = 4;
/// A climb may make one in this many of the runs so far, within these limits.
pub const CLIMB_SHARE: u64 = 8;
pub const FEWEST_CLIMB_RUNS: u64 = 16;
pub const MOST_CLIMB_RUNS: u64 = 20_000;
/// A challenger is dropped this many standard errors behind, and wins this many ahead.
pub const BEHIND: f64 = 1.0;
pub const AHEAD: f64 = 2.5;
/// Fewer runs than this say nothing of the spread.
pub const FEWEST_RUNS: u64 = 4;
/// The share of the changes that keep the packing, for an offline and for an online subject.
pub const IN_PLACE_OFFLINE: f64 = 0.8;
pub const IN_PLACE_ONLINE: f64 = 0.2;
/// The share of the fresh sequences that end with jobs as large as OPT.
pub const FINISHED: f64 = 0.7;
