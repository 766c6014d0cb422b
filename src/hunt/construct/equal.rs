use crate::budget::Budget;
use crate::check::{CheckedWitness, Fraction, Jobs, Packing, Result, Rule, Run};
use crate::subject::Algorithm;
use crate::subject::Simulation;

/// How near ALG_α must come to its limit, αm/(m − 1 + α).
const CLOSE_ENOUGH: f64 = 8e-5;
const MOST_ROUNDS: u64 = 100_000;

/// Sends rounds of m jobs of size 1, and keeps the number of rounds with the worst ratio.
pub(super) fn build(
    algorithm: &Algorithm,
    machines: usize,
    stop: &Budget,
) -> Result<CheckedWitness> {
    let m = machines as u64;
    let alpha = algorithm.rule().and_then(Rule::plain_alpha).map(Fraction::to_f64);
    let limit = alpha.map(|alpha| alpha * m as f64 / (m as f64 - 1.0 + alpha));
    let most_jobs = match limit {
        Some(_) => crate::check::MAX_JOBS,
        None if algorithm.is_program() => 100_000,
        None => 1_000_000_000 / m,
    };
    let mut simulation = Simulation::start(algorithm, machines)?;
    let mut worst = (Fraction::ZERO, 0);
    for rounds in 1..=(most_jobs / m).clamp(4, MOST_ROUNDS) {
        simulation.feed_all(&[Run { size: 1, count: m }])?;
        let ratio = Fraction::new(simulation.profile().makespan(), rounds);
        if ratio > worst.0 {
            worst = (ratio, rounds);
        }
        if limit.is_some_and(|limit| limit - ratio.to_f64() < CLOSE_ENOUGH) || stop.interrupted() {
            break;
        }
    }
    let packing = Packing::new(vec![vec![Run { size: 1, count: worst.1 }]; machines]);
    CheckedWitness::certify(algorithm, machines, Jobs::from_runs([(1, worst.1 * m)])?, packing)
}
