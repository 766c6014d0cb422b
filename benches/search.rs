//! Ratio against time for five ways to hunt, on one thread, as the median of five seeds.
//!
//! `cargo bench --bench search -- FUZZER`, where FUZZER is the binary that
//! `cargo fuzz build --sanitizer none ratio` makes.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Algorithm, Budget, Jobs, Search, Witness};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MACHINES: [usize; 4] = [8, 32, 100, 400];
const SECONDS: [f64; 3] = [0.25, 1.0, 4.0];
const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];
const LARGEST: u64 = 1 << 20;

/// The best ratio at each of `SECONDS`.
type Curve = [f64; SECONDS.len()];

fn algorithm() -> Algorithm {
    "kpt:1.945".parse().unwrap()
}

/// Jobs in raw sizes, judged against a greedy packing. With `anneal`, each try changes one job of
/// the last; without, it draws them all afresh.
fn raw_sizes(machines: usize, seed: u64, anneal: bool) -> Curve {
    let (rng, algorithm, start) =
        (&mut ChaCha8Rng::seed_from_u64(seed), algorithm(), Instant::now());
    let (mut current, mut current_ratio, mut best) = (Vec::new(), 0.0, 0.0f64);
    SECONDS.map(|until| {
        while start.elapsed().as_secs_f64() < until {
            let mut sizes: Vec<u64> = current.clone();
            if anneal && !sizes.is_empty() {
                let (at, width) =
                    (rng.random_range(0..sizes.len()), LARGEST >> rng.random_range(0..12));
                sizes[at] =
                    (sizes[at] + rng.random_range(0..=2 * width)).saturating_sub(width).max(1);
            } else {
                let count = if anneal {
                    3 * machines + 1
                } else {
                    rng.random_range(machines + 1..=4 * machines)
                };
                sizes = (0..count).map(|_| rng.random_range(1..=LARGEST)).collect();
            }
            let jobs = Jobs::from_sizes(sizes.iter().copied()).unwrap();
            let packed = ratiohunt::optimum(&jobs, machines, &Budget::steps(0)).unwrap().upper();
            let ratio = algorithm.makespan(&jobs, machines).unwrap() as f64 / packed as f64;
            let temperature =
                0.02 / machines as f64 * 0.02f64.powf(start.elapsed().as_secs_f64() / SECONDS[2]);
            if ratio >= current_ratio + temperature * rng.random::<f64>().ln() {
                (current, current_ratio) = (sizes, ratio);
            }
            best = best.max(ratio);
        }
        best
    })
}

fn search(machines: usize, seed: u64, cold: bool) -> Curve {
    let search = Search::new(algorithm(), machines).seed(seed).cold(cold).threads(1);
    SECONDS.map(|seconds| {
        let found = search.clone().time(Duration::from_secs_f64(seconds)).run().unwrap();
        found.witness().ratio().to_f64()
    })
}

/// One run serves every m, since the fuzzer spreads itself over twenty of them.
fn fuzz(binary: &str, seed: u64) -> [Curve; MACHINES.len()] {
    let (folder, start) = (tempfile::tempdir().unwrap(), Instant::now());
    let mut fuzzer = Command::new(binary);
    fuzzer
        .arg(format!("-seed={seed}"))
        .env("RATIOHUNT_CORPUS", folder.path())
        .stderr(Stdio::null());
    let mut fuzzer = fuzzer.spawn().expect("the argument names the fuzzer's binary");
    let record = |m| Witness::read(folder.path().join(format!("kpt-1.945-m{m}.json")));
    let snapshots = SECONDS.map(|until| {
        std::thread::sleep(Duration::from_secs_f64(until).saturating_sub(start.elapsed()));
        MACHINES.map(|m| record(m).map_or(1.0, |witness| witness.ratio().to_f64()))
    });
    fuzzer.kill().and_then(|()| fuzzer.wait()).unwrap();
    std::array::from_fn(|at| snapshots.map(|snapshot| snapshot[at]))
}

fn print_row(machines: usize, method: &str, curves: [Curve; SEEDS.len()]) {
    let median = |at: usize| {
        let mut ratios = curves.map(|curve| curve[at]);
        ratios.sort_by(f64::total_cmp);
        format!(" {:.5} |", ratios[SEEDS.len() / 2])
    };
    println!("| {machines} | {method} |{}", (0..SECONDS.len()).map(median).collect::<String>());
}

fn main() {
    let binary = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let fuzzed = binary.map(|binary| SEEDS.map(|seed| fuzz(&binary, seed)));
    println!(
        "| m | Method |{}\n|---|---|---|---|---|",
        SECONDS.map(|s| format!(" {s} s |")).concat()
    );
    for (at, m) in MACHINES.into_iter().enumerate() {
        print_row(m, "uniform random", SEEDS.map(|seed| raw_sizes(m, seed, false)));
        print_row(m, "plain annealing", SEEDS.map(|seed| raw_sizes(m, seed, true)));
        if let Some(runs) = fuzzed {
            print_row(m, "fuzzer", runs.map(|run| run[at]));
        }
        print_row(m, "cold search", SEEDS.map(|seed| search(m, seed, true)));
        print_row(m, "default search", SEEDS.map(|seed| search(m, seed, false)));
    }
}
