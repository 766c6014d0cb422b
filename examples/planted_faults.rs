//! Tests List and LPT, each with a planted fault, against the ratio that the sound one has.
//!
//! `cargo run --release --example planted_faults` prints a table of how each test ends. It fails if
//! a scheduler passes without a caveat, or passes at all on the default budget.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Algorithm, BatchScheduler, Error, Fraction, Scheduler, Search};
use std::cmp::Reverse;
use std::process::ExitCode;

const MACHINES: usize = 8;
const SEEDS: u64 = 5;
/// In evaluations. `None` is the default.
const BUDGETS: [Option<u64>; 3] = [Some(1), Some(300), None];

#[derive(Clone)]
struct Online {
    pick: fn(&mut Self, &[u64], u64) -> usize,
    /// The machine and size of each job so far.
    placed: Vec<(usize, u64)>,
    rng: ChaCha8Rng,
    is_unlucky: bool,
}

impl Scheduler for Online {
    fn name(&self) -> String {
        "online".into()
    }

    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        let machine = (self.pick)(self, loads, size);
        self.placed.push((machine, size));
        machine
    }
}

/// Puts the jobs in some order, and then each on the lightest machine.
#[derive(Clone)]
struct Offline(fn(&mut [usize], &[u64], &mut ChaCha8Rng), ChaCha8Rng);

impl BatchScheduler for Offline {
    type Error = std::convert::Infallible;

    fn name(&self) -> String {
        "offline".into()
    }

    fn assign(&mut self, sizes: &[u64], machines: usize) -> Result<Vec<usize>, Self::Error> {
        let (mut loads, mut chosen) = (vec![0; machines], vec![0; sizes.len()]);
        let mut order = Vec::from_iter(0..sizes.len());
        self.0(&mut order, sizes, &mut self.1);
        for job in order {
            chosen[job] = lightest(&loads);
            loads[chosen[job]] += sizes[job];
        }
        Ok(chosen)
    }
}

fn least_by<K: Ord>(machines: usize, key: impl Fn(usize) -> K) -> usize {
    (0..machines).min_by_key(|&machine| key(machine)).unwrap_or(0)
}

fn lightest(loads: &[u64]) -> usize {
    least_by(loads.len(), |machine| loads[machine])
}

fn online(pick: fn(&mut Online, &[u64], u64) -> usize, seed: u64) -> Algorithm {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Algorithm::new(Online { pick, placed: Vec::new(), is_unlucky: rng.random_bool(0.015), rng })
}

fn offline(order: fn(&mut [usize], &[u64], &mut ChaCha8Rng), seed: u64) -> Algorithm {
    Algorithm::batch(Offline(order, ChaCha8Rng::seed_from_u64(seed)))
}

fn deterministic() -> Vec<(&'static str, Algorithm)> {
    let list = |pick| online(pick, 0);
    let lpt = |order| offline(order, 0);
    vec![
        ("List forgets the last machine", list(|_, loads, _| lightest(&loads[1..]))),
        (
            "List keeps loads in 16 bits",
            list(|_, loads, _| least_by(loads.len(), |k| loads[k] as u16)),
        ),
        (
            "List does not yet see the latest job",
            list(|it, loads, _| {
                let (latest, size) = it.placed.last().copied().unwrap_or_default();
                least_by(loads.len(), |k| loads[k] - if k == latest { size } else { 0 })
            }),
        ),
        (
            "List sends every 50th job to machine 0",
            list(|it, loads, _| if it.placed.len() % 50 == 49 { 0 } else { lightest(loads) }),
        ),
        (
            "List puts a job beside one of exactly a third its size",
            list(|it, loads, size| {
                let latest = it.placed.last().filter(|latest| 3 * latest.1 == size);
                latest.map_or(lightest(loads), |latest| latest.0)
            }),
        ),
        ("LPT sorts the wrong way", lpt(|order, sizes, _| order.sort_by_key(|&job| sizes[job]))),
        (
            "LPT sorts sizes as text",
            lpt(|order, sizes, _| order.sort_by_cached_key(|&job| Reverse(sizes[job].to_string()))),
        ),
        (
            "LPT sorts by the number of bits",
            lpt(|order, sizes, _| order.sort_by_key(|&job| sizes[job].leading_zeros())),
        ),
        (
            "LPT sorts only the first 20 jobs",
            lpt(|order, sizes, _| {
                order[..sizes.len().min(20)].sort_by_key(|&job| Reverse(sizes[job]))
            }),
        ),
    ]
}

fn randomized() -> Vec<(&'static str, Algorithm)> {
    let list = |pick| Algorithm::randomized(move |seed| online(pick, seed));
    vec![
        (
            "List uses one machine in 1.5% of its runs",
            list(|it, loads, _| if it.is_unlucky { 0 } else { lightest(loads) }),
        ),
        (
            "List looks at two random machines",
            list(|it, loads, _| {
                let pair = [(); 2].map(|()| it.rng.random_range(0..loads.len()));
                pair[least_by(2, |at| loads[pair[at]])]
            }),
        ),
        (
            "LPT shuffles where it should sort",
            Algorithm::randomized(|seed| offline(|order, _, rng| order.shuffle(rng), seed)),
        ),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Caught,
    Refused,
    PassedWithCaveat,
    Passed,
}

fn test(
    scheduler: &Algorithm,
    is_random: bool,
    seed: u64,
    evals: Option<u64>,
) -> Result<Outcome, Error> {
    let m = MACHINES as u64;
    let sound = if scheduler.is_offline() {
        Fraction::new(4 * m - 1, 3 * m)
    } else {
        Fraction::new(2 * m - 1, m)
    };
    let search = Search::new(scheduler.clone(), MACHINES).claim(sound).seed(seed);
    let search = evals.into_iter().fold(search, Search::evals);
    let found = match is_random {
        true => search.estimate().map(|it| (it.is_violation(), it.caveats())),
        false => search.run().map(|it| (it.is_violation(), it.caveats())),
    };
    match found {
        Ok((true, _)) => Ok(Outcome::Caught),
        Ok((false, caveats)) if caveats.is_empty() => Ok(Outcome::Passed),
        Ok(_) => Ok(Outcome::PassedWithCaveat),
        Err(Error::Undecided(_)) => Ok(Outcome::Refused),
        Err(error) => Err(error),
    }
}

fn cell(outcomes: &[Outcome]) -> String {
    let words = [
        (Outcome::Caught, "caught"),
        (Outcome::Refused, "refused"),
        (Outcome::PassedWithCaveat, "warned"),
        (Outcome::Passed, "PASSED"),
    ];
    let counted = words.into_iter().filter_map(|(outcome, word)| {
        let count = outcomes.iter().filter(|&&it| it == outcome).count();
        (count > 0).then(|| format!("{count} {word}"))
    });
    Vec::from_iter(counted).join(", ")
}

fn main() -> Result<ExitCode, Error> {
    println!("m = {MACHINES}, seeds 0 to {}\n", SEEDS - 1);
    println!("| Fault | 1 evaluation | 300 | The default |\n|---|---|---|---|");
    let mut is_sound = true;
    for (is_random, faults) in [(false, deterministic()), (true, randomized())] {
        for (fault, scheduler) in faults {
            print!("| {}{fault} |", if is_random { "randomized: " } else { "" });
            for evals in BUDGETS {
                let outcomes = (0..SEEDS).map(|seed| test(&scheduler, is_random, seed, evals));
                let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
                is_sound &= !outcomes.contains(&Outcome::Passed)
                    && (evals.is_some() || !outcomes.contains(&Outcome::PassedWithCaveat));
                print!(" {} |", cell(&outcomes));
            }
            println!();
        }
    }
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
