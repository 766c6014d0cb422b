//! Raw sequences to start from, and changes to one that was observed.

use super::{Observed, Player};
use crate::hunt::draw::{any_magnitude, weighted};
use crate::hunt::table::{Change, Job, Mix, Move, Pick, View};
use rand::Rng;

// The weights in these tables were set by trial, on the schedulers of examples/zoo.rs.

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Equal,
    FewSizes,
    GrowingLayers,
    MostlySmall,
    Uniform,
}

const SHAPES: &[(Shape, u32)] = &[
    (Shape::Equal, 1),
    (Shape::FewSizes, 1),
    (Shape::GrowingLayers, 1),
    (Shape::MostlySmall, 1),
    (Shape::Uniform, 2),
];

/// The share of the changes that end the sequence anew.
const FINISHING: f64 = 0.1;

/// Where to cut a sequence before its last jobs.
#[derive(Clone, Copy)]
enum Cut {
    Nowhere,
    BeforeLastRun,
    NearTheEnd,
    Anywhere,
}

const CUTS: &[(Cut, u32)] =
    &[(Cut::Nowhere, 1), (Cut::BeforeLastRun, 1), (Cut::NearTheEnd, 1), (Cut::Anywhere, 1)];

/// A group is one of the scheduler's machines, and the one with the peak decides.
const MOVES: Mix = &[
    (Move::Edit(PICKS, CHANGES), 28),
    (Move::Swap, 1),
    (Move::Reinsert, 1),
    (Move::SortBlock, 1),
    (Move::RepeatBlock, 1),
    (Move::AnyOf(&[(Move::Copy, 1), (Move::InsertLeast, 1)]), 1),
    (Move::Split, 1),
    (Move::DropBlock, 2),
];
const PICKS: Pick = Pick::AnyOf(&[
    (Pick::OneDeciding, 2),
    (Pick::AllDeciding, 1),
    (Pick::AllElsewhere, 1),
    (Pick::Group, 1),
    (Pick::AllEqual, 2),
    (Pick::Block, 2),
    (Pick::EveryNth, 1),
    (Pick::One, 6),
]);
const CHANGES: Change = Change::AnyOf(&[
    (Change::ToLeast, 1),
    (Change::ToLargest, 1),
    (Change::ToAnother, 1),
    (Change::ToRandom, 1),
    (Change::Scale, 3),
    (Change::Offset, 5),
]);

/// At most `longest` sizes, in one of a few plain patterns. Short ones are the likeliest.
pub(crate) fn fresh_sizes(player: &Player, longest: usize, rng: &mut impl Rng) -> Vec<u64> {
    let (m, large) = (player.machines(), player.large());
    // Most schedulers ignore scale, but one with a threshold of its own does not.
    let top = match rng.random_bool(0.8) {
        true => large,
        false => any_magnitude(large as usize, rng) as u64,
    };
    let shape = weighted(SHAPES, rng);
    let layers = any_magnitude(if shape == Shape::Equal { 4 * m } else { 6 }, rng);
    let count = (m * layers + usize::from(shape != Shape::Equal)).min(longest);
    let (steps, growth) = (rng.random_range(2..=8), rng.random_range(1.2..3.0f64));
    let mut size = |job: usize| match shape {
        Shape::Equal => (top / (4 * layers as u64)).max(1),
        Shape::FewSizes => top / steps * rng.random_range(1..=steps),
        Shape::GrowingLayers => (top as f64 * growth.powi((job / m) as i32 - layers as i32)) as u64,
        Shape::MostlySmall => (top as f64 * rng.random::<f64>().powi(4)) as u64,
        Shape::Uniform => rng.random_range(0..=top),
    };
    let mut sizes: Vec<u64> = (0..count).map(&mut size).collect();
    if rng.random_bool(0.4) {
        sizes.sort_unstable();
    }
    sizes
}

/// The sizes after one change.
pub(crate) fn edit(player: &mut Player, seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    if seen.sizes.is_empty() || rng.random_bool(FINISHING) {
        return finish(player, seen, rng);
    }
    let jobs = Vec::from_iter(
        seen.sizes.iter().zip(&seen.machines).map(|(&size, &on)| Job::new(size, on)),
    );
    let view = View {
        deciding: seen.peak().machine as u64,
        ..View::of_sizes(u64::MAX, player.machines())
    };
    view.moved(&jobs, MOVES, rng).iter().map(|job| job.size).collect()
}

/// Cuts the sequence, and ends it with k jobs, each as large as the packing of the others on
/// m − k machines.
pub(crate) fn finish(player: &mut Player, seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    let (m, sizes) = (player.machines(), &seen.sizes);
    let equal_at_end = sizes.iter().rev().take_while(|&size| Some(size) == sizes.last()).count();
    let cut = match weighted(CUTS, rng) {
        Cut::Nowhere => sizes.len(),
        Cut::BeforeLastRun if equal_at_end < m => sizes.len() - equal_at_end,
        Cut::BeforeLastRun | Cut::NearTheEnd => sizes.len().saturating_sub(any_magnitude(m, rng)),
        Cut::Anywhere => rng.random_range(0..=sizes.len()),
    };
    let k = any_magnitude(m - 1, rng);
    let size = player.pack_front(seen, cut, (m - k).max(1), f64::INFINITY).unwrap_or(0);
    sizes[..cut].iter().copied().chain(std::iter::repeat_n(size, k)).collect()
}
