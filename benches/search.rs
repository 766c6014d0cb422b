//! Ratio against time for five ways to hunt, on one thread, as the median of five seeds.
//!
//! `cargo bench --bench search -- FUZZER`, where FUZZER is the binary that
//! `cargo fuzz build --sanitizer none ratio` makes.

mod common;

use ratiohunt::{Algorithm, Search, Witness};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MACHINES: [usize; 4] = [8, 32, 100, 400];
const SECONDS: [f64; 3] = [0.25, 1.0, 4.0];
const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];

/// The best ratio at each of `SECONDS`.
type Curve = [f64; SECONDS.len()];

fn algorithm() -> Algorithm {
    "kpt:1.945".parse().unwrap()
}

fn search(machines: usize, seed: u64, cold: bool) -> Curve {
    let search = Search::new(algorithm(), machines).seed(seed).cold(cold).threads(1);
    SECONDS.map(|seconds| {
        let found = search.clone().time(Duration::from_secs_f64(seconds)).run().unwrap();
        found.witness().ratio().to_f64()
    })
}

/// One run serves every m, since the fuzzer spreads itself over many of them.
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
        let raw =
            |anneal| SEEDS.map(|seed| common::raw_sizes(&algorithm(), m, (seed, SECONDS), anneal));
        print_row(m, "uniform random", raw(None));
        print_row(m, "plain annealing", raw(Some(3 * m + 1)));
        if let Some(runs) = fuzzed {
            print_row(m, "fuzzer", runs.map(|run| run[at]));
        }
        print_row(m, "cold search", SEEDS.map(|seed| search(m, seed, true)));
        print_row(m, "default search", SEEDS.map(|seed| search(m, seed, false)));
    }
}
