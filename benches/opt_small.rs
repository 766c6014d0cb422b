//! Exact solves a CPU second on cases of the size that the search meets, beside the MILP.
//!
//! `cargo bench --bench opt_small`

#[path = "../src/opt/tests/oracles.rs"]
#[allow(dead_code)]
mod oracles;

use cpu_time::ProcessTime;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Budget, Jobs, optimum};
use std::time::Duration;

const CASES: usize = 200;
/// A case that needs more counts as unsolved, and its time still counts.
const STEPS: u64 = 20_000;
/// The MILP is given cases until this much time has gone on them.
const MILP_TIME: Duration = Duration::from_millis(500);
/// With more jobs, one case can take the MILP minutes.
const MILP_JOBS: usize = 12;

fn main() {
    println!("m\tn\tproved\tsolves/s\tMILP solves/s");
    for (machines, jobs) in
        [(4, 8), (4, 12), (4, 16), (6, 12), (6, 24), (10, 20), (10, 30), (10, 40)]
    {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let case = |_| (0..jobs).map(|_| rng.random_range(1..=1000)).collect();
        let cases: Vec<Vec<u64>> = (0..CASES).map(case).collect();
        let solve = |sizes: &Vec<u64>| {
            let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap();
            optimum(&jobs, machines, &Budget::steps(STEPS)).unwrap()
        };
        let start = ProcessTime::now();
        let results: Vec<_> = cases.iter().map(solve).collect();
        let proved = results.iter().filter(|best| best.is_optimal()).count();
        let rate = proved as f64 / start.elapsed().as_secs_f64();
        let (start, mut solved) = (ProcessTime::now(), 0);
        while jobs <= MILP_JOBS && solved < CASES && start.elapsed() < MILP_TIME {
            assert_eq!(oracles::milp(&cases[solved], machines), results[solved].upper());
            solved += 1;
        }
        let milp = format!("{:.1}", solved as f64 / start.elapsed().as_secs_f64());
        println!(
            "{machines}\t{jobs}\t{proved}/{CASES}\t{rate:.0}\t{}",
            if solved > 0 { &milp } else { "-" }
        );
    }
}
