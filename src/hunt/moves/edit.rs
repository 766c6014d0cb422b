//! Raw sequences to start from, and changes to one that was observed.

use super::{Observed, Player};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;

/// A number from 1 to `most`, with each order of magnitude as likely as the next.
pub(crate) fn any_magnitude(most: usize, rng: &mut impl Rng) -> usize {
    (((most + 1) as f64).powf(rng.random()) as usize).clamp(1, most.max(1))
}

/// At most `longest` sizes, in one of a few plain patterns. Short ones are the likeliest.
pub(crate) fn fresh_sizes(player: &Player, longest: usize, rng: &mut impl Rng) -> Vec<u64> {
    let (m, large) = (player.machines(), player.large());
    // Most schedulers ignore scale, but one with a threshold of its own does not.
    let top = match rng.random_bool(0.8) {
        true => large,
        false => any_magnitude(large as usize, rng) as u64,
    };
    let pattern = rng.random_range(0..6);
    let layers = any_magnitude(if pattern == 0 { 4 * m } else { 6 }, rng);
    let count = (m * layers + usize::from(pattern > 0)).min(longest);
    let (steps, growth) = (rng.random_range(2..=8), rng.random_range(1.2..3.0f64));
    let mut size = |job: usize| match pattern {
        0 => (top / (4 * layers as u64)).max(1),
        1 => top / steps * rng.random_range(1..=steps),
        2 => (top as f64 * growth.powi((job / m) as i32 - layers as i32)) as u64,
        3 => (top as f64 * rng.random::<f64>().powi(4)) as u64,
        _ => rng.random_range(0..=top),
    };
    let mut sizes: Vec<u64> = (0..count).map(&mut size).collect();
    if rng.random_bool(0.4) {
        sizes.sort_unstable();
    }
    sizes
}

/// The sizes after one change.
pub(crate) fn edit(player: &mut Player, seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    match rng.random_range(0..20) {
        _ if seen.sizes.is_empty() => finish(player, seen, rng),
        0..=1 => finish(player, seen, rng),
        2..=5 => rearrange(seen.sizes.clone(), player.machines(), rng),
        _ => resize(seen, rng),
    }
}

/// Cuts the sequence, and ends it with k jobs, each as large as the packing of the others on
/// m − k machines.
pub(crate) fn finish(player: &mut Player, seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    let (m, sizes) = (player.machines(), &seen.sizes);
    let equal_at_end = sizes.iter().rev().take_while(|&size| Some(size) == sizes.last()).count();
    let cut = match rng.random_range(0..4) {
        0 => sizes.len(),
        1 if equal_at_end < m => sizes.len() - equal_at_end,
        1 | 2 => sizes.len().saturating_sub(any_magnitude(m, rng)),
        _ => rng.random_range(0..=sizes.len()),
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
    match rng.random_range(0..8) {
        0 => sizes.swap(at, other),
        1 => {
            let job = sizes.remove(at);
            sizes.insert(other, job);
        }
        2 => sizes[block].sort_unstable(),
        3 => drop(sizes.splice(at..at, sizes[block].to_vec())),
        4 => sizes.insert(at, if rng.random_bool(0.5) { 0 } else { sizes[other] }),
        5 => {
            let part = rng.random_range(0..=sizes[at]);
            sizes[at] -= part;
            sizes.insert(at, part);
        }
        _ if block.len() < sizes.len() => drop(sizes.drain(block)),
        _ => {}
    }
    sizes
}

/// Picks jobs by their place in the sequence or in the schedule, and changes their sizes alike.
fn resize(seen: &Observed, rng: &mut impl Rng) -> Vec<u64> {
    let Observed { sizes, machines, .. } = seen;
    let (m, count, tallest) = (seen.start.len(), sizes.len(), seen.peak().machine);
    let [at, other] = [(); 2].map(|()| rng.random_range(0..count));
    let stacked: Vec<usize> = (0..count).filter(|&job| machines[job] == tallest).collect();
    let picked: Vec<usize> = match rng.random_range(0..16) {
        0..=1 => stacked.choose(rng).copied().into_iter().collect(),
        2 => stacked,
        3 => (0..count).filter(|&job| machines[job] != tallest).collect(),
        4 => (0..count).filter(|&job| machines[job] == machines[at]).collect(),
        5..=6 => (0..count).filter(|&job| sizes[job] == sizes[at]).collect(),
        7..=8 => (at..count).take(any_magnitude(2 * m, rng)).collect(),
        9 => {
            let period = if rng.random_bool(0.5) { m } else { rng.random_range(1..=m + 1) };
            (at % period..count).step_by(period).collect()
        }
        _ => vec![at],
    };
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let step = 10f64.powf(rng.random_range(-3.5..0.0)) * rng.sample::<f64, _>(StandardNormal);
    let (change, anywhere) = (rng.random_range(0..12), rng.random_range(0..=largest));
    let mut sizes = sizes.clone();
    for job in picked {
        let size = sizes[job] as f64;
        sizes[job] = match change {
            0 => 0,
            1 => largest,
            2 => seen.sizes[other],
            3 => anywhere,
            4..=6 => (size * step.exp()).round() as u64,
            _ => (size + (step.abs() * largest as f64).ceil().copysign(step)) as u64,
        };
    }
    sizes
}
