//! The tuned numbers of these engines. The weights of the moves are beside them, in `moves.rs`.
//!
//! They were set by trial, and none by a systematic sweep: those for an offline subject on the
//! built-in heuristics, and those for a randomized one on the schedulers of the tests.
//! `benches/figures.py offline` measures a change.

use std::ops::Range;

// Which task comes next, for an offline subject.

/// Past this many machines, a list is too slow to climb, and only lifted ones are tried.
pub const MOST_CLIMBED_MACHINES: usize = 1000;
/// The next rung down has 3/4 of the machines, but above `DENSE_RUNGS` half, and at most `SECOND_RUNG`.
pub const DENSE_RUNGS: usize = 16;
pub const SECOND_RUNG: usize = 128;
/// The shares of the tasks that go to a stand-in, and to the top of a ladder.
pub const ON_STAND_IN: f64 = 0.8;
pub const ON_TOP: f64 = 0.5;
/// The shares that start from a known list, and that take it from the rung below.
pub const FROM_POOL: f64 = 0.6;
pub const FROM_BELOW: f64 = 0.3;
/// A task may make one in this many of the evaluations so far, within these limits.
pub const TASK_SHARE: u64 = 16;
pub const FEWEST_EVALUATIONS: u64 = 20;
pub const MOST_EVALUATIONS: u64 = 200_000;
/// Short climbs try more starts, so a task may be cut to as little as this share.
pub const SHORTEST_TASK: f64 = 0.05;
/// A stand-in and known sequences wait for this many evaluations, which go to the cheapest tries.
pub const CHEAP_TRIES: u64 = 400;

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
/// The share of a black box's fresh starts that are piles.
pub const PILED: f64 = 0.2;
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
/// The share of the climbs that keep machines alike.
pub const KEEPS_PATTERNS: f64 = 0.7;

// For a randomized subject.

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
