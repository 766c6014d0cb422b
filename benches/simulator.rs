//! The simulator beside its own skipping scan, a plain scan of all machines, and the checker's
//! definition, in one run. Then how the time of each rule grows with the machines.
//!
//! `cargo bench --bench simulator -- [WITNESS...]`

use rand::{Rng, SeedableRng};
use ratiohunt::{Algorithm, Fraction, Jobs, Result, Rule, Witness};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The baseline: Definition 2.2 on a sorted array, tallest machine first, with no overflow check.
fn plain_scan(alpha: Fraction, machines: usize, jobs: &Jobs) -> u64 {
    let (p, q) = (alpha.numerator(), alpha.denominator());
    let (mut heights, mut total) = (vec![0u64; machines], 0);
    for run in jobs.runs() {
        for _ in 0..run.count {
            let (mut k, mut below) = (machines - 1, total);
            while k > 0 {
                below -= heights[k];
                let left = u128::from(heights[k] + run.size) * u128::from(k as u64 * q);
                if left <= u128::from(below) * u128::from(p) {
                    break;
                }
                k -= 1;
            }
            let height = heights[k] + run.size;
            while k + 1 < machines && heights[k + 1] < height {
                heights[k] = heights[k + 1];
                k += 1;
            }
            heights[k] = height;
            total += run.size;
        }
    }
    heights[machines - 1]
}

/// The result, and the fastest of as many repeats as fit in a second.
fn fastest(work: impl Fn() -> u64) -> (u64, Duration) {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = black_box(work());
        best = best.min(start.elapsed());
        if begun.elapsed() > Duration::from_secs(1) {
            return (result, best);
        }
    }
}

fn compare(label: &str, spec: &str, machines: usize, jobs: &Jobs) -> Result<()> {
    let rule: Rule = spec.parse()?;
    let (algorithm, alpha) = (Algorithm::new(rule), spec.trim_start_matches("kpt:").parse()?);
    let runs = [
        fastest(|| algorithm.makespan(jobs, machines).expect("valid jobs")),
        fastest(|| ratiohunt::makespan_by_scan(rule, jobs, machines).expect("valid jobs")),
        fastest(|| plain_scan(alpha, black_box(machines), jobs)),
        fastest(|| rule.makespan(jobs, machines).expect("valid jobs")),
    ];
    assert!(runs.iter().all(|run| run.0 == runs[0].0), "they disagree on {label}");
    let times = runs.map(|(_, time)| time.as_nanos() as f64 / jobs.count() as f64);
    let cells = times.map(|time| format!(" {time:.1} |")).concat();
    println!("| {label} | {machines} | {} |{cells} {:.1} |", jobs.count(), times[2] / times[0]);
    Ok(())
}

fn main() -> Result<()> {
    println!(
        "| Jobs | m | Count | Simulator | Skipping scan alone | Plain scan | Definition | Times faster |"
    );
    println!("{}|", "|---".repeat(8));
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let witness = Witness::read(&path)?;
        let name = path.rsplit('/').next().unwrap_or(&path);
        compare(name, witness.algorithm(), witness.machines(), witness.jobs())?;
    }
    for machines in [8, 100, 1000, 10_000, 100_000] {
        let equal = Jobs::from_runs([(1, (4 * machines as u64).max(200_000))])?;
        compare("equal", "kpt:1.945", machines, &equal)?;
    }
    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut random = |count| Jobs::from_sizes((0..count).map(|_| rng.random_range(1..=1000)));
    let jobs = random(200_000)?;
    for machines in [8, 100, 300, 1000, 10_000] {
        compare("random", "kpt:1.945", machines, &jobs)?;
    }
    growth(&random(1_000_000)?)
}

fn growth(jobs: &Jobs) -> Result<()> {
    println!("\n| Rule | m = 300 | 1,000 | 10,000 | 1,000,000 | Growth from 300 to 10,000 |");
    println!("{}|", "|---".repeat(6));
    for spec in ["list", "bfkv", "albers", "mr", "kpt:1.945", "kpt-after:1.945"] {
        let algorithm: Algorithm = spec.parse()?;
        let times = [300, 1000, 10_000, 1_000_000].map(|machines| {
            let (_, time) = fastest(|| algorithm.makespan(jobs, machines).expect("valid jobs"));
            time.as_nanos() as f64 / jobs.count() as f64
        });
        let cells = times.map(|time| format!(" {time:.0} |")).concat();
        println!("| `{spec}` |{cells} {:.1} |", times[2] / times[0]);
    }
    Ok(())
}
