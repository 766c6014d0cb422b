//! Exact solves a second on cases of the size that the search meets, beside two plainer methods.
//!
//! `cargo bench --bench opt_small`

#[path = "../src/opt/tests/oracles.rs"]
#[allow(dead_code)]
mod oracles;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ratiohunt::{Budget, Jobs, Optimum, optimum};
use std::time::{Duration, Instant};

const CASES: usize = 20_000;
/// Each solver takes the cases of a row in order, until this much time has gone.
const ROW_TIME: Duration = Duration::from_secs(4);
/// A case that needs more counts as unsolved, and its time still counts.
const CASE_TIME: Duration = Duration::from_secs(1);

fn main() {
    println!("m\tn\tratiohunt\tjob by job\tMILP");
    for (machines, jobs) in [4, 6, 10].into_iter().flat_map(|m| [2, 3, 4].map(|k| (m, k * m))) {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let case = |_| (0..jobs).map(|_| rng.random_range(1..=1000)).collect();
        let cases: Vec<Vec<u64>> = (0..CASES).map(case).collect();
        let mut known = vec![None; CASES];
        print!("{machines}\t{jobs}");
        for solver in [ours, job_by_job, milp] {
            let (start, mut tried, mut solved) = (Instant::now(), 0, 0);
            while tried < CASES && start.elapsed() < ROW_TIME {
                if let Some(best) = solver(&cases[tried], machines) {
                    assert_eq!(*known[tried].get_or_insert(best), best, "{:?}", cases[tried]);
                    solved += 1;
                }
                tried += 1;
            }
            print!("\t{:.1} ({solved}/{tried})", f64::from(solved) / start.elapsed().as_secs_f64());
        }
        println!();
    }
}

fn solve(sizes: &[u64], machines: usize, budget: &Budget) -> Optimum {
    optimum(&Jobs::from_sizes(sizes.iter().copied()).unwrap(), machines, budget).unwrap()
}

fn ours(sizes: &[u64], machines: usize) -> Option<u64> {
    let best = solve(sizes, machines, &Budget::time(CASE_TIME));
    best.is_optimal().then(|| best.upper())
}

fn milp(sizes: &[u64], machines: usize) -> Option<u64> {
    oracles::milp(sizes, machines, CASE_TIME)
}

/// The counting bounds and greedy packings, then branch and bound on one job at a time.
fn job_by_job(sizes: &[u64], machines: usize) -> Option<u64> {
    let deadline = Instant::now() + CASE_TIME;
    let first = solve(sizes, machines, &Budget::steps(0));
    let mut sizes = sizes.to_vec();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let mut upper = first.upper();
    while first.lower() < upper {
        let mut search = JobByJob { gaps: vec![upper - 1; machines], nodes: 0, deadline };
        if !search.place(&sizes, sizes.iter().sum())? {
            break;
        }
        upper -= 1 + search.gaps.iter().min()?;
    }
    Some(upper)
}

struct JobByJob {
    gaps: Vec<u64>,
    nodes: u64,
    deadline: Instant,
}

impl JobByJob {
    /// Whether the jobs fit the gaps, or `None` at the deadline.
    fn place(&mut self, sizes: &[u64], work: u64) -> Option<bool> {
        let (Some(&size), Some(&smallest)) = (sizes.first(), sizes.last()) else {
            return Some(true);
        };
        self.nodes += 1;
        if self.nodes.is_multiple_of(1 << 12) && Instant::now() > self.deadline {
            return None;
        }
        if self.gaps.iter().filter(|&&gap| gap >= smallest).sum::<u64>() < work {
            return Some(false);
        }
        for machine in 0..self.gaps.len() {
            let gap = self.gaps[machine];
            if gap >= size && !self.gaps[..machine].contains(&gap) {
                self.gaps[machine] -= size;
                if self.place(&sizes[1..], work - size)? {
                    return Some(true);
                }
                self.gaps[machine] = gap;
            }
        }
        Some(false)
    }
}
