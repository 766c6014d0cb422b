//! Simpler versions of a retraced witness, boldest first.

use crate::hunt::moves::{Action, Count, Move, Strategy};

/// Made one at a time, for each is as long as the witness.
pub(super) type Attempts<'a> = Box<dyn Iterator<Item = Strategy> + 'a>;

fn count_of(step: &Move) -> u64 {
    if let Count::Exactly(count) = step.count { count } else { 0 }
}

fn repeat(count: u64, size: f64) -> Move {
    Move::new(Action::Repeat, Count::Exactly(count), size)
}

fn replacing(traced: &Strategy, range: std::ops::Range<usize>, new: &[Move]) -> Strategy {
    let mut attempt = traced.clone();
    attempt.moves.splice(range, new.iter().copied());
    attempt
}

/// Replaces the small jobs at the start by fewer and larger ones of about the same total.
pub(super) fn coarser_sand(traced: &Strategy, machines: usize) -> Attempts<'_> {
    let is_large = |step: &Move| step.level > 0.2 && step.action == Action::Steer;
    let end = traced.moves.iter().position(is_large).unwrap_or(traced.moves.len());
    let sand = &traced.moves[..end];
    let jobs: u64 = sand.iter().map(count_of).sum();
    let poured = sand.iter().filter(|step| step.action == Action::Repeat);
    let volume: f64 = poured.map(|step| step.level * count_of(step) as f64).sum();
    let m = machines as u64;
    let mut sands = Vec::new();
    let coarse_counts =
        std::iter::successors(Some(m), |count| Some(count + m.max(count / 3) / 2 + 1));
    for coarse in coarse_counts.take_while(|&coarse| coarse < jobs) {
        for halvings in [0, 1, 2, 4, 7, 11].into_iter().filter(|h| coarse + h * m < jobs) {
            let grain = volume / (coarse as f64 + m as f64 * (1.0 - 0.5f64.powi(halvings as i32)));
            let finer = (1..=halvings).map(|halved| repeat(m, grain / f64::from(1 << halved)));
            sands.push([repeat(coarse, grain)].into_iter().chain(finer).collect::<Vec<_>>());
        }
    }
    sands.sort_by_key(|sand| sand.iter().map(count_of).sum::<u64>());
    // Shrinking repeats, so a thin spread over the sizes loses little.
    let stride = sands.len() / 40 + 1;
    Box::new(sands.into_iter().step_by(stride).map(move |sand| replacing(traced, 0..end, &sand)))
}

/// Drops the moves of one stretch. A single move may also lose jobs, or merge them.
pub(super) fn cuts(traced: &Strategy, at: usize, stretch: usize) -> Vec<Strategy> {
    let end = traced.moves.len().min(at + stretch);
    let mut attempts = vec![replacing(traced, at..end, &[])];
    let step = traced.moves[at];
    if stretch > 1 || step.action != Action::Repeat {
        return attempts;
    }
    let count = count_of(&step);
    let volume = step.level * count as f64;
    let mut fewer = vec![count / 2, count - count.div_ceil(8), count - 1];
    fewer.dedup();
    for left in fewer.into_iter().filter(|&left| left > 0) {
        attempts.push(replacing(traced, at..end, &[repeat(left, volume / left as f64)]));
        attempts.push(replacing(traced, at..end, &[repeat(left, step.level)]));
    }
    if let Some(next) = traced.moves.get(end).filter(|next| next.action == Action::Repeat) {
        let merged = repeat(count_of(next), next.level + volume / count_of(next) as f64);
        attempts.push(replacing(traced, at..end + 1, &[merged]));
    }
    attempts
}

/// The same moves with OPT at a smaller integer: small ones, round ones, and those that keep the
/// finest grain whole.
pub(super) fn rounder(traced: &Strategy, _machines: usize) -> Attempts<'_> {
    let finest = traced.moves.iter().map(|step| step.level).fold(1.0, f64::min);
    let decades = (1..17).map(|power| 10f64.powi(power));
    let round =
        decades.flat_map(|decade| [2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|lead| lead * decade));
    let whole_grains = (1..8).chain((3..20).map(|power| 1 << power)).map(|k| f64::from(k) / finest);
    let small = (1..=if traced.moves.len() < 100 { 240 } else { 0 }).map(f64::from);
    let mut units: Vec<f64> = small.chain(round).chain(whole_grains).collect();
    units.retain(|&unit| unit < traced.unit * 0.9 && unit * finest >= 0.5);
    units.sort_by(f64::total_cmp);
    units.dedup();
    Box::new(units.into_iter().map(|unit| Strategy { unit, ..traced.clone() }))
}
