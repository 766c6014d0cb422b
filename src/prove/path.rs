//! One path of claims for one m, which follows a shape.

use super::shape::Shape;
use crate::check::certificate::claims::{Ledger, PARTS, Step};

/// The path that starts when `first` machines are short. Each claim makes the job's size cancel.
pub(super) fn follow(shape: &Shape, ledger: &Ledger<f64>, first: usize) -> Vec<Step> {
    let mut cut = ledger.machines as u64 * PARTS;
    let step = |short: usize| {
        let p = breakpoint(shape, ledger, short, cut);
        let claim = cancelling(ledger, short, p, cut);
        cut = cut.saturating_sub(claim + PARTS);
        (p, claim)
    };
    (1..=first).rev().map(step).collect()
}

fn breakpoint(shape: &Shape, ledger: &Ledger<f64>, short: usize, cut: u64) -> usize {
    let (m, rank) = (ledger.machines as f64, cut as f64 / PARTS as f64 - 1.0);
    let p = shape.breakpoint(short as f64 / m, rank / m) * m;
    (p.round().min(rank) as usize).max(short)
}

/// The slope is linear in the claim between whole ranks, and falls by 1 or more for each rank.
fn cancelling(ledger: &Ledger<f64>, short: usize, p: usize, cut: u64) -> u64 {
    let slope = |claim: u64| ledger.gain(short, p, cut, claim.min(cut)).slope;
    let corner = cut % PARTS;
    let (other, at_corner) = (corner + PARTS, slope(corner));
    let other = if at_corner < 0.0 { 0 } else { other };
    let part = (at_corner / (at_corner - slope(other))).clamp(0.0, 1.0);
    (corner as f64 + part * (other as f64 - corner as f64)) as u64
}
