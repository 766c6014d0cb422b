//! The tuned numbers of this engine. The weights of the kicks are beside them, in `kick.rs`.
//!
//! They were set by trial, on the machine counts of the table in docs/adversaries.md, and none by
//! a systematic sweep. `benches/figures.py adversaries` measures a change.

// The ladder.

/// On more machines than this, a search begins on half as many.
pub const FEW_MACHINES: usize = 17;
/// The share of its budget that a search spends on fewer machines.
pub const LOWER_SHARE: f64 = 0.5;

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
