//! The tuned numbers of these planners.
//!
//! They were set by trial, and none by a systematic sweep: those for an offline subject on the
//! built-in heuristics, and those for a randomized one on the schedulers of the tests.
//! `benches/figures.py offline` measures a change.

use crate::check::Model;
use crate::hunt::table::{Change, Mix, Move, Pick};
use crate::subject::Algorithm;
use std::ops::Range;
use std::time::Duration;

/// A kind of list to start from.
#[derive(Clone, Copy)]
pub enum Fresh {
    /// Full machines, each cut in its own way.
    Packing,
    Patterns,
    RandomLists,
    Piles,
}

/// The numbers that differ from one model to another.
pub struct Tuning {
    /// Whether the exact solver and the polish apply. A climb may then change any job, and pack again.
    pub has_solver: bool,
    pub starts: &'static [(Fresh, u32)],
    /// The share of the climbs that start from a known list.
    pub from_pool: f64,
    pub most_evaluations: u64,
    /// The share of a climb that chooses a fresh start is a power of ten in this range.
    pub fresh_shares: Range<f64>,
    /// The share of the fresh packings whose jobs are of like sizes, with one more than an even share.
    pub even_share: f64,
    pub moves: Mix,
    /// The first temperature is a power of ten in this range, times the ratio.
    pub temperatures: Range<f64>,
    pub pattern_temperatures: Range<f64>,
    pub cooling: f64,
}

const IDENTICAL_MACHINES: Tuning = Tuning {
    has_solver: true,
    starts: &[
        (Fresh::Packing, 3),
        (Fresh::Patterns, 2),
        (Fresh::RandomLists, 4),
        (Fresh::Piles, 1),
    ],
    from_pool: 0.6,
    most_evaluations: 200_000,
    fresh_shares: -7.0..-6.0,
    even_share: 1.0,
    moves: IN_PACKING,
    temperatures: -2.8..-1.8,
    pattern_temperatures: -2.8..-2.3,
    cooling: 0.2,
};

/// No polish follows, so the climb itself must end cold.
const OTHER_MODELS: Tuning = Tuning {
    has_solver: false,
    starts: &[(Fresh::Packing, 8), (Fresh::RandomLists, 1)],
    fresh_shares: -3.0..-0.3,
    even_share: 0.2,
    moves: ANY_LOADS,
    temperatures: -3.5..-1.5,
    cooling: 0.005,
    ..IDENTICAL_MACHINES
};

/// A count of bins is flat nearly everywhere, so many short climbs do best. These were set on `ffd`
/// and `first-fit` with 6 and 7 bins.
const BINS: Tuning = Tuning {
    starts: &[(Fresh::Packing, 5), (Fresh::Patterns, 10), (Fresh::RandomLists, 1)],
    from_pool: 0.2,
    most_evaluations: 600,
    temperatures: -3.0..-1.0,
    pattern_temperatures: -3.0..-1.0,
    ..OTHER_MODELS
};

impl Tuning {
    pub fn of(model: &Model) -> &'static Self {
        match model.capacity() {
            Some(_) => &BINS,
            None if model.is_plain() => &IDENTICAL_MACHINES,
            None => &OTHER_MODELS,
        }
    }
}

/// The worst lists of a built-in rule against OPT are perfectly packed. Those of a user's code, or
/// against a rival, may be of any kind.
pub fn is_irregular(algorithm: &Algorithm) -> bool {
    algorithm.runs_user_code() || algorithm.rival_name().is_some()
}

// The weights of the moves.

/// These leave no machine above the capacity, or else move the capacity a little.
pub const IN_PACKING: Mix = &[
    (Move::Shift, 9),
    (Move::Merge, 1),
    (Move::ShiftToMatch, 2),
    (Move::ShiftAllEqual, 2),
    (Move::CopyGroup, 1),
    (Move::FillGap, 1),
    (Move::NudgeAllGroups(1), 1),
    (Move::Split, 3),
    (Move::Swap, 2),
    (Move::Reinsert, 1),
    (Move::SortBlock, 1),
];
const ANY_LOADS: Mix = &[
    (Move::AnyOf(IN_PACKING), 10),
    (Move::Edit(Pick::One, Change::Nudge), 6),
    (Move::Edit(Pick::AllEqual, Change::Nudge), 3),
    (Move::ShiftInLikeGroups, 3),
    (Move::Edit(Pick::One, Change::ToAnother), 1),
    (Move::Regroup, 1),
    (Move::TradeGroups, 1),
    (Move::Drop, 1),
    (Move::Copy, 1),
    (Move::CopyGroup, 1),
];
/// Here a group is one of the scheduler's machines, and the tallest decides.
pub const LOOSE_MOVES: Mix = &[
    (Move::Edit(Pick::OneDeciding, Change::Grow), 4),
    (Move::Edit(Pick::OneElsewhere, Change::Shrink), 4),
    (Move::Edit(Pick::One, GROW_OR_SHRINK), 3),
    (Move::Edit(Pick::AllEqual, GROW_OR_SHRINK), 3),
    (Move::Edit(Pick::One, Change::ToAnother), 2),
    (Move::Drop, 2),
    (Move::Copy, 2),
    (Move::Swap, 1),
];
const GROW_OR_SHRINK: Change = Change::AnyOf(&[(Change::Grow, 1), (Change::Shrink, 1)]);
pub const PATTERN_MOVES: Mix = &[
    (Move::Shift, 7),
    (Move::ShiftAllEqual, 2),
    (Move::Merge, 1),
    (Move::Split, 1),
    (Move::Swap, 1),
    (Move::NudgeAllGroups(3), 3),
];
/// The share of the moves that change a field, if the jobs have any, and that make a size 0, if
/// that is allowed.
pub const FIELD_SHARE: f64 = 0.35;
pub const ZERO_SHARE: f64 = 0.03;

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
/// The share of the known lists that are taken from the rung below.
pub const FROM_BELOW: f64 = 0.3;
pub const MOST_EVALUATIONS_FOR_PATTERNS: u64 = 8000;
/// The fresh starts of a built-in rule on identical machines.
pub const FOR_BUILT_INS: &[(Fresh, u32)] =
    &[(Fresh::Packing, 12), (Fresh::Patterns, 3), (Fresh::RandomLists, 1)];
/// From this many machines on, there are enough copies of each pattern for them to pay.
pub const MANY_MACHINES: usize = 8;
pub const FOR_BUILT_INS_ON_MANY: &[(Fresh, u32)] =
    &[(Fresh::Packing, 6), (Fresh::Patterns, 40), (Fresh::RandomLists, 1)];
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

/// One step in this many looks for another packing of the same jobs.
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
/// Patterns were tuned on `multifit` with 11 to 16 machines.
pub const PATTERN_CAPACITIES: Range<u64> = 20..120;
pub const MOST_PATTERN_CAPACITY: u64 = 300;
/// The share of the patterns that may start with fillers. Those let `multifit` on 14 to 16 machines
/// reach its worst case, but they slow the search of `slack` on 16.
pub const WITH_FILLERS: f64 = 0.3;

/// The share of a climb that is left for the polish.
pub const POLISH_SHARE: f64 = 0.05;
/// How far the polish may move a size, as a share of OPT. It tries each in turn.
pub const POLISH_REACHES: [f64; 3] = [0.2, 0.05, 0.01];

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
/// A challenger that costs this many times as much as the leader gets no benefit of the doubt.
pub const COSTLY: u64 = 16;
/// Fewer runs than this say nothing of the spread.
pub const FEWEST_RUNS: u64 = 4;
/// The share of the changes that keep the packing, for an offline and for an online subject.
pub const IN_PLACE_OFFLINE: f64 = 0.8;
pub const IN_PLACE_ONLINE: f64 = 0.2;
/// The share of the fresh sequences that end with jobs as large as OPT.
pub const FINISHED: f64 = 0.7;
