//! The tuned numbers of this planner. The weights of the moves are beside them, in `moves/`.
//!
//! They were set by trial, and none by a systematic sweep: those for a built-in rule on ALG_α, and
//! those for a black box on the schedulers of examples/zoo.rs. The costs are rough timings.
//! `benches/figures.py search black-box` measures a change.

use crate::hunt::anneal::Temperature;
use std::ops::Range;

// The ladder.

/// Each rung has this many times the machines of the one below. A black box is dear to tune, so
/// what comes from below must be nearly right.
pub const RUNG_FACTOR: usize = 4;
pub const BLACK_BOX_RUNG_FACTOR: usize = 2;
pub const LOWEST_RUNG: usize = 8;
/// Up to this many machines, random strategies are explored.
pub const EXPLORED_MACHINES: usize = 128;
/// Up to this many, a rung starts from outlines of known sequences.
pub const OUTLINED_MACHINES: usize = 512;
/// Up to this many, new shapes are tried. Past it, only the best strategy is tuned.
pub const RESHAPED_MACHINES: usize = 1000;
/// Up to this many, sand is poured. Past it, one flat layer and tiny jobs do as well.
pub const SANDED_MACHINES: usize = 200_000;
/// Up to this many, a built-in rule is sent raw sizes too, and gets more polish.
pub const FEW_MACHINES: usize = 32;
/// A new best by this much, over m, is tuned on the next rung at once.
pub const CLEAR_GAIN: f64 = 0.01;
/// What a strategy without a last large job must gain, to be tried on more machines again.
pub const PLAIN_GAIN: f64 = 0.002;

// The weights by which activities share the effort.

pub const EXPLORE: f64 = 1.5;
/// A Rust type is steered by bisection, and can finish an exploration on few machines only.
pub const EXPLORE_TYPE_ON_LOW_RUNG: f64 = 2.5;
pub const EXPLORE_TYPE: f64 = 0.6;
pub const REFINE: f64 = 1.0;
/// On the top rung it gets one more for each `REFINE_STEP` machines, up to `REFINE_ON_TOP.1`.
pub const REFINE_ON_TOP: (f64, f64) = (2.0, 8.0);
pub const REFINE_STEP: usize = 500;
pub const POLISH: f64 = 1.0;
pub const POLISH_WHERE_IT_GAINS: f64 = 3.0;
pub const RAW: f64 = 2.0;
pub const RAW_ON_A_RULE: f64 = 0.3;

// For the fuzzer, which works on every rung alike.

/// On fewer machines, shapes that lead nowhere do too well, and on more, plays are dear.
pub const FUZZ_EXPLORED: (usize, usize) = (16, 48);
/// The weight of exploring, over that of all the refining.
pub const FUZZ_EXPLORE: f64 = 1.0;
/// Ratios rise with m, so a rung's weight for refining is m over this, up to 1.
pub const FUZZ_FULL_WEIGHT: f64 = 100.0;
/// With so many rungs, short tasks refute a false claim about twice as soon.
pub const FUZZ_EXPLORE_EVALUATIONS: u64 = 1500;
pub const FUZZ_REFINE_EVALUATIONS: u64 = 800;
pub const FUZZ_GRAINS: u32 = 1 << 8;

// Costs, in jobs placed by the quickest rule.

/// An answer of a compiled program, and a second.
pub const ANSWER_COST: f64 = 10.0;
pub const SECOND_COST: f64 = 5e6;
/// A task may have to pour a sand, which costs about this many plays.
pub const POURING_PLAYS: f64 = 30.0;

// The length of a task against a built-in rule.

pub const EXPLORE_EVALUATIONS: u64 = 3000;
/// Evaluations times machines, and the limits on the evaluations.
pub const REFINE_EFFORT: u64 = 4_000_000;
pub const REFINE_EVALUATIONS: (u64, u64) = (600, 4000);
pub const POLISH_COST: f64 = 2e5;

// The length of a task against a black box.

/// A task may use one in this many of the answers given so far, and so may a sequence.
pub const TASK_SHARE: u64 = 4;
pub const SEQUENCE_SHARE: u64 = 16;
pub const MOST_ANSWERS: u64 = 250_000;
pub const MOST_EVALUATIONS: u64 = 4000;
/// Strategies wait until a black box may be sent this many jobs a machine.
pub const STRATEGY_JOBS: u64 = 64;
/// The grains a machine of a program's sand: with the shortcut, and when every play pays for them.
pub const GRAINS_WITH_SHORTCUT: &[u64] = &[28, 28, 76, 268];
pub const GRAINS_WITHOUT: &[u64] = &[12, 12, 12, 20, 44, 140];
/// The share of the tasks whose new moves may ask where a job would go.
pub const STEER_A_PROGRAM: f64 = 0.05;
pub const STEER_A_TYPE: f64 = 0.5;

// What a task starts from, as shares of the tasks.

/// Strategies without a last large job, if one of them is the best and if not. Such a one is
/// usually sand alone, which tuning cannot improve.
pub const PLAIN_IF_BEST: f64 = 0.3;
pub const PLAIN: f64 = 0.1;
pub const REFINE_FROM_BELOW: f64 = 0.35;
/// Where no new shape is tried: the shares of the tasks that finish a strategy, and that lift one.
pub const FINISHING_ON_MANY: f64 = 0.85;
pub const FROM_BELOW_ON_MANY: f64 = 0.25;
pub const POLISH_FROM_BELOW: f64 = 0.5;
pub const RAW_FROM_POLISHED: f64 = 0.25;
pub const RAW_FROM_POOL: f64 = 0.5;
pub const RAW_FROM_PILE: f64 = 0.25;
/// A ratio this high suggests that the scheduler ignores loads at times, which a longer pile uses.
pub const PILED_RATIO: f64 = 2.5;
pub const LONGEST_PILE: f64 = 0.25;

// Annealing.

pub const STRATEGY_TEMPERATURE: Temperature =
    Temperature { start: 0.02, cooling: 0.025, is_relative: false };
/// What a move must gain to stay. Free moves pile up, and make tuning slow.
pub const MOVE_PRICE: f64 = 0.004;
/// The first temperature for raw sizes is a power of ten in this range, times the ratio.
pub const RAW_TEMPERATURES: Range<f64> = -3.7..-1.7;
pub const RAW_COOLING: f64 = 0.02;
/// The share of hopeless raw changes that are played all the same, in case a job goes elsewhere.
pub const HOPELESS_PLAYED: f64 = 0.2;
