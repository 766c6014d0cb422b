//! The search beside plain annealing and Hypothesis, on the schedulers of `examples/zoo.rs`: one
//! thread and equal time each. It shows the median of three seeds for the search, and the best of
//! three for the others.
//!
//! `cargo bench --bench black_box -- SECONDS PYTHON`, where PYTHON is one that has Hypothesis.

mod common;
#[path = "../examples/zoo.rs"]
mod zoo;

use clap::ValueEnum;
use ratiohunt::{Algorithm, Scheduler, Search};
use std::error::Error;
use std::process::Command;
use std::time::Duration;
use zoo::{Kind, Zoo};

const SEEDS: [u64; 3] = [1, 2, 3];
/// The annealer's length is fixed, so each seed has another, in jobs a machine.
const ANNEALED_JOBS: [usize; SEEDS.len()] = [2, 3, 12];

fn hypothesis(python: &str, command: &str, machines: usize, seed: u64, seconds: f64) -> f64 {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/hypothesis_target.py");
    let numbers = [machines.to_string(), seed.to_string(), seconds.to_string()];
    let output = Command::new(python).args([script, command]).args(numbers).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim().parse().unwrap()
}

fn sorted(mut ratios: [f64; SEEDS.len()]) -> [f64; SEEDS.len()] {
    ratios.sort_by(f64::total_cmp);
    ratios
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let [seconds, python] = &arguments[..] else { return zoo::main() };
    let (seconds, own) = (seconds.parse()?, std::env::current_exe()?.display().to_string());
    println!("| Scheduler | m | Search | Annealing | Hypothesis |\n|---|---|---|---|---|");
    for &kind in Kind::value_variants() {
        let m = match kind {
            Kind::Kpt => 48,
            Kind::FirstFit | Kind::BestFit | Kind::Median => 24,
            _ => 12,
        };
        let name = Zoo::new(kind).name();
        let command = shlex::try_join([own.as_str(), &name])?;
        let search = Search::new(format!("exec:{command}").parse()?, m).threads(1);
        let search = search.cold(true).stand_in(false).time(Duration::from_secs_f64(seconds));
        let searched =
            SEEDS.map(|seed| search.clone().seed(seed).run().unwrap().witness().ratio().to_f64());
        let direct = Algorithm::new(Zoo::new(kind));
        let annealed = std::array::from_fn(|at| {
            common::raw_sizes(&direct, m, (SEEDS[at], [seconds]), Some(ANNEALED_JOBS[at] * m + 1))
                [0]
        });
        let targeted = SEEDS.map(|seed| hypothesis(python, &command, m, seed, seconds));
        let ([_, searched, _], [.., annealed], [.., targeted]) =
            (sorted(searched), sorted(annealed), sorted(targeted));
        println!("| `{name}` | {m} | {searched:.4} | {annealed:.4} | {targeted:.4} |");
    }
    Ok(())
}
