//! Seconds to prove hard instances, on one thread and on all cores.
//!
//! `cargo bench --bench opt_threads`

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Budget, Jobs, optimum_parallel};
use std::time::{Duration, Instant};

/// Machines, jobs and the largest size. The tree settles the first three, and the LP the last.
const SHAPES: [(usize, usize, u64); 4] =
    [(4, 32, 1_000_000_000_000), (8, 36, 1_000_000), (10, 40, 100_000), (50, 150, 10_000)];
const CASES: usize = 8;
const CASE_TIME: Duration = Duration::from_secs(10);

fn main() -> ratiohunt::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("m\tn\tlargest\t1 thread\t{cores} threads\ttimes faster");
    for (machines, count, largest) in SHAPES {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let (mut seconds, mut proved) = ([0.0; 2], [0; 2]);
        for _ in 0..CASES {
            let jobs = Jobs::from_sizes((0..count).map(|_| rng.random_range(1..=largest)))?;
            let mut bounds = Vec::new();
            for (side, threads) in [1, cores].into_iter().enumerate() {
                let start = Instant::now();
                let best = optimum_parallel(&jobs, machines, &Budget::time(CASE_TIME), threads)?;
                seconds[side] += start.elapsed().as_secs_f64();
                proved[side] += usize::from(best.is_optimal());
                bounds.push(best);
            }
            assert!(
                bounds[0].lower() <= bounds[1].upper() && bounds[1].lower() <= bounds[0].upper()
            );
        }
        let [one, all] = [0, 1].map(|at| format!("{:.1} s ({}/{CASES})", seconds[at], proved[at]));
        println!("{machines}\t{count}\t{largest}\t{one}\t{all}\t{:.1}", seconds[0] / seconds[1]);
    }
    Ok(())
}
