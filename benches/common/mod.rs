//! The baseline that the searches are measured against.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Algorithm, Budget, Jobs};
use std::time::Instant;

const LARGEST: u64 = 1 << 20;

/// Jobs in raw sizes, judged against a greedy packing. `anneal` is a number of jobs, of which each
/// try changes one; without it, each try draws them all afresh.
/// Returns the best ratio at each of `seconds`.
pub fn raw_sizes<const N: usize>(
    algorithm: &Algorithm,
    machines: usize,
    (seed, seconds): (u64, [f64; N]),
    anneal: Option<usize>,
) -> [f64; N] {
    let (rng, start) = (&mut ChaCha8Rng::seed_from_u64(seed), Instant::now());
    let (mut current, mut current_ratio, mut best) = (Vec::new(), 0.0, 0.0f64);
    seconds.map(|until| {
        while start.elapsed().as_secs_f64() < until {
            let mut sizes: Vec<u64> = current.clone();
            if anneal.is_some() && !sizes.is_empty() {
                let (at, width) =
                    (rng.random_range(0..sizes.len()), LARGEST >> rng.random_range(0..12));
                sizes[at] =
                    (sizes[at] + rng.random_range(0..=2 * width)).saturating_sub(width).max(1);
            } else {
                let count = anneal.unwrap_or_else(|| rng.random_range(machines + 1..=4 * machines));
                sizes = (0..count).map(|_| rng.random_range(1..=LARGEST)).collect();
            }
            let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap();
            let packed = ratiohunt::optimum(&jobs, machines, &Budget::steps(0)).unwrap().upper();
            let ratio = algorithm.makespan(&jobs, machines).unwrap() as f64 / packed as f64;
            let temperature = 0.02 / machines as f64
                * 0.02f64.powf(start.elapsed().as_secs_f64() / seconds[N - 1]);
            if ratio >= current_ratio + temperature * rng.random::<f64>().ln() {
                (current, current_ratio) = (sizes, ratio);
            }
            best = best.max(ratio);
        }
        best
    })
}
