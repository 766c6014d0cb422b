//! Raw sequences to start from, and changes to one that was observed.

use super::{Observed, Player};
use crate::hunt::draw::{any_magnitude, power_of_ten, weighted};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;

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

#[derive(Clone, Copy)]
enum Edit {
    Finish,
    Rearrange,
    Resize,
}

const EDITS: &[(Edit, u32)] = &[(Edit::Finish, 2), (Edit::Rearrange, 4), (Edit::Resize, 14)];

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

#[derive(Clone, Copy)]
enum Rearrange {
    SwapJobs,
    MoveJob,
    SortBlock,
    RepeatBlock,
    InsertJob,
    SplitJob,
    DropBlock,
}

const REARRANGEMENTS: &[(Rearrange, u32)] = &[
    (Rearrange::SwapJobs, 1),
    (Rearrange::MoveJob, 1),
    (Rearrange::SortBlock, 1),
    (Rearrange::RepeatBlock, 1),
    (Rearrange::InsertJob, 1),
    (Rearrange::SplitJob, 1),
    (Rearrange::DropBlock, 2),
];

/// Which jobs to resize.
#[derive(Clone, Copy)]
enum Pick {
    OneOnTallest,
    AllOnTallest,
    AllOffTallest,
    AllOnAMachine,
    AllOfASize,
    Block,
    EveryNth,
    One,
}

const PICKS: &[(Pick, u32)] = &[
    (Pick::OneOnTallest, 2),
    (Pick::AllOnTallest, 1),
    (Pick::AllOffTallest, 1),
    (Pick::AllOnAMachine, 1),
    (Pick::AllOfASize, 2),
    (Pick::Block, 2),
    (Pick::EveryNth, 1),
    (Pick::One, 6),
];

#[derive(Clone, Copy)]
enum Resize {
    ToSmallest,
    ToLargest,
    ToAnotherJob,
    ToRandom,
    Scale,
    Shift,
}

const RESIZINGS: &[(Resize, u32)] = &[
    (Resize::ToSmallest, 1),
    (Resize::ToLargest, 1),
    (Resize::ToAnotherJob, 1),
    (Resize::ToRandom, 1),
    (Resize::Scale, 3),
    (Resize::Shift, 5),
];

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
    match weighted(EDITS, rng) {
        _ if seen.sizes.is_empty() => finish(player, seen, rng),
        Edit::Finish => finish(player, seen, rng),
        Edit::Rearrange => rearrange(seen.sizes.clone(), player.machines(), rng),
        Edit::Resize => resize(seen, rng),
    }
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

/// Changes the order or the number of the jobs.
fn rearrange(mut sizes: Vec<u64>, machines: usize, rng: &mut impl Rng) -> Vec<u64> {
    let [at, other] = [(); 2].map(|()| rng.random_range(0..sizes.len()));
    let length = if rng.random_bool(0.2) { machines } else { any_magnitude(machines, rng) };
    let block = at..sizes.len().min(at + length);
    match weighted(REARRANGEMENTS, rng) {
        Rearrange::SwapJobs => sizes.swap(at, other),
        Rearrange::MoveJob => {
            let job = sizes.remove(at);
            sizes.insert(other, job);
        }
        Rearrange::SortBlock => sizes[block].sort_unstable(),
        Rearrange::RepeatBlock => drop(sizes.splice(at..at, sizes[block].to_vec())),
        Rearrange::InsertJob => {
            sizes.insert(at, if rng.random_bool(0.5) { 0 } else { sizes[other] })
        }
        Rearrange::SplitJob => {
            let part = rng.random_range(0..=sizes[at]);
            sizes[at] -= part;
            sizes.insert(at, part);
        }
        Rearrange::DropBlock if block.len() < sizes.len() => drop(sizes.drain(block)),
        Rearrange::DropBlock => {}
    }
    sizes
}

/// Picks jobs by their place in the sequence or in the schedule, and changes their sizes alike.
fn resize(seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    let Observed { sizes, machines, .. } = seen;
    let (m, count, tallest) = (seen.start.len(), sizes.len(), seen.peak().machine);
    let [at, other] = [(); 2].map(|()| rng.random_range(0..count));
    let stacked: Vec<usize> = (0..count).filter(|&job| machines[job] == tallest).collect();
    let picked: Vec<usize> = match weighted(PICKS, rng) {
        Pick::OneOnTallest => stacked.choose(rng).copied().into_iter().collect(),
        Pick::AllOnTallest => stacked,
        Pick::AllOffTallest => (0..count).filter(|&job| machines[job] != tallest).collect(),
        Pick::AllOnAMachine => (0..count).filter(|&job| machines[job] == machines[at]).collect(),
        Pick::AllOfASize => (0..count).filter(|&job| sizes[job] == sizes[at]).collect(),
        Pick::Block => (at..count).take(any_magnitude(2 * m, rng)).collect(),
        Pick::EveryNth => {
            let period = if rng.random_bool(0.5) { m } else { rng.random_range(1..=m + 1) };
            (at % period..count).step_by(period).collect()
        }
        Pick::One => vec![at],
    };
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let step = power_of_ten(-3.5..0.0, rng) * rng.sample::<f64, _>(StandardNormal);
    let (change, anywhere) = (weighted(RESIZINGS, rng), rng.random_range(0..=largest));
    let mut sizes = sizes.clone();
    for job in picked {
        let size = sizes[job] as f64;
        sizes[job] = match change {
            Resize::ToSmallest => 0,
            Resize::ToLargest => largest,
            Resize::ToAnotherJob => seen.sizes[other],
            Resize::ToRandom => anywhere,
            Resize::Scale => (size * step.exp()).round() as u64,
            Resize::Shift => (size + (step.abs() * largest as f64).ceil().copysign(step)) as u64,
        };
    }
    sizes
}
