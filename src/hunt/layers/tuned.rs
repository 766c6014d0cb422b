//! The tuned numbers of these planners. The weights of the kicks are beside them, in `kick.rs`.
//!
//! They were set by trial, on the machine counts of the table in docs/adversaries.md, and none by
//! a systematic sweep. `benches/figures.py adversaries` measures a change.

use std::ops::Range;

/// The share of a search's budget that goes to greedy layers. The rest goes to climbing.
pub fn greedy_share(machines: usize) -> f64 {
    match machines {
        ..=12 => 0.1,
        13..=32 => 0.5,
        _ => 1.0,
    }
}

// Which ratio is attempted.

/// It is this share of the way from the record to the lowest failure.
pub const BOLDNESS: Range<f64> = 0.2..0.6;
/// When those are nearer than the first number, they are set apart by the second over m, where m
/// counts as `MANY_MACHINES` at most.
pub const NARROWEST_GAP: f64 = 2e-5;
pub const REOPENED_GAP: f64 = 0.06;
pub const MANY_MACHINES: f64 = 100.0;
/// The layers that an attempt may try, at first and in the end.
pub const FIRST_PATIENCE: u64 = 120;
pub const MOST_PATIENCE: u64 = 3000;

// One attempt.

/// The ranges that it draws from: for the least share of a size, as a power of ten, and for the most
/// that the logarithm of the growth falls in one layer.
pub const LEAST_SHARES: Range<f64> = -2.2..-1.7;
pub const STEEPEST_FALLS: Range<f64> = 0.15..0.3;
pub const STEEPEST_RISE: f64 = 0.01;
/// Growths whose logarithms are this near compete for one place.
pub const GROWTH_STEP: f64 = 0.01;
/// What each digit of the base adds to a stack's burden.
pub const DIGIT_COST: f64 = 2e-4;
/// The share of the layers that are built on a new first layer, whose size is this times a number
/// up to `FIRST_SIZE_RANGE`. A smaller one leaves digits for more layers, but makes the next coarse.
pub const FROM_NOTHING: f64 = 0.03;
pub const LEAST_FIRST_SIZE: u64 = 10;
pub const FIRST_SIZE_RANGE: usize = 30;
/// The share of the last layers whose growth is lowered, and by which power of ten.
pub const LOWER_LAST: f64 = 0.2;
pub const LAST_LOWERINGS: Range<f64> = -3.0..-1.0;

// One greedy layer.

/// The LP has the jobs of this many layers. Earlier ones are filled into the gaps.
pub const EXACT_LAYERS: usize = 3;
/// The exact layers of each try at a packing. Tries end once this share of the jobs, or less, is lacking.
pub const PACKING_TRIES: [usize; 4] = [3, 3, 4, 5];
pub const NEGLIGIBLE: f64 = 1e-4;
/// The next size is found to this share of the capacity. Where the LP cannot tell it, it is
/// `BLIND_STEPS` of those higher.
pub const PRECISION: f64 = 1e-4;
pub const BLIND_STEPS: u64 = 20;

// The walkers.

/// Coldest first, times m: what one job can change falls as m grows.
pub const TEMPERATURES: [f64; 8] = [1e-6, 1e-4, 1e-3, 4e-3, 0.012, 0.04, 0.12, 0.4];
pub const FIRST_DRAFTS_PER_WALKER: usize = 3;
pub const MOST_FIRST_LAYERS: u32 = 6;
/// The walkers start again after this many evaluations without a gain of `RESTART_GAIN`. The cold
/// ones then hold a shape that a better but unpolished one cannot displace.
pub const PATIENCE: u64 = 50_000;
pub const RESTART_GAIN: f64 = 1e-5;

// One walker's turn.

/// A turn ends once its kicked drafts have had this many runs, so small drafts get more kicks.
pub const RUNS_PER_TURN: usize = 100;
/// The LPs that a turn is expected to solve, for the driver's bookkeeping.
pub const EVALUATIONS_PER_TURN: u64 = 10;
/// The chance that a kick is followed by another. Some gains need several changes at once.
pub const KICK_AGAIN: f64 = 0.4;
/// What one more run must gain, and the smallest size that is kept, per degree of temperature. So
/// a hot walker has small drafts, which are quick to climb.
pub const RUN_COST: f64 = 0.02;
pub const SMALLEST: f64 = 0.5;
/// Below this, rounding a layer to whole numbers costs more than the layer gains.
pub const TOO_SMALL_TO_ROUND: f64 = 3e-7;

// One climb.

pub const MOST_STEPS: usize = 30;
/// One step changes a size by at most this factor.
pub const REACH: f64 = 2.0;
/// A smaller gain is the LP's rounding.
pub const LEAST_GAIN: f64 = 1e-8;
/// A climb goes on while this many times its last gain would be enough.
pub const OPTIMISM: f64 = 1.5;
/// How far above the wanted ratio a stop is left alone: by the solver after a kick, by the solver
/// in a climb, and by levelling.
pub const FIRST_MARGIN: f64 = 0.01;
pub const MARGIN: f64 = 0.003;
pub const LEVEL_MARGIN: f64 = 0.025;
/// The share of stops that a step gives to the solver. All are levelled.
pub const REPACKED: f64 = 0.3;
/// What the solver may spend on one stop.
pub const NODES_PER_MACHINE: u64 = 100;
pub const MOST_NODES: u64 = 3000;

// Levelling, which evens out pairs of machines.

pub const LEVELLINGS_PER_PATTERN: usize = 2;
/// A tall machine is tried with this many of the shortest patterns.
pub const PARTNERS: usize = 4;
/// Choices that sharing out the jobs of two machines may try.
pub const SHARING_NODES: u32 = 100;
