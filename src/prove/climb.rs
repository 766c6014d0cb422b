//! Searching in floating point for breakpoints and thresholds. Nothing here is trusted.

use crate::check::certificate::kickstart::Options;

/// Picks the breakpoint that forces the largest job. It moves little from one step to the next.
pub(super) struct Climber {
    at: usize,
    pub chosen: Vec<usize>,
}

impl Climber {
    /// Breakpoints lie below `end`.
    pub fn below(end: usize) -> Self {
        Self { at: end - end.div_ceil(8), chosen: Vec::new() }
    }

    pub fn choose(&mut self, lowest: usize, options: Options<f64>) -> Option<usize> {
        let size = |p| options(p).map_or(f64::NEG_INFINITY, |row| row.need / row.rate.max(1e-15));
        self.at = self.at.max(lowest);
        let (mut best, mut stride, mut upward) = (size(self.at), 1, true);
        while stride > 0 {
            let step = |up| if up { self.at + stride } else { self.at.saturating_sub(stride) };
            let tries = [upward, !upward].into_iter().map(|up| (up, step(up), size(step(up))));
            match { tries }.find(|&(_, _, there)| there > best) {
                Some((up, p, there)) => {
                    (upward, self.at, best, stride) = (up, p, there, 2 * stride)
                }
                None => stride /= 2,
            }
        }
        self.chosen.push(self.at);
        Some(self.at)
    }
}

/// The least value in `low..=high` that `works`, if `high` does and success is monotone.
pub(super) fn least(mut low: u64, mut high: u64, mut works: impl FnMut(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        if works(middle) { high = middle } else { low = middle + 1 }
    }
    high
}

/// The least value that works, where each try may also estimate it. The first try is at `low`.
pub(super) fn least_guided(
    mut low: u64,
    mut high: u64,
    mut attempt: impl FnMut(u64) -> (bool, Option<u64>),
) -> u64 {
    const MOST_ESTIMATES: usize = 16;
    let (mut next, mut tries) = (low, 0);
    while low < high {
        let (works, estimate) = attempt(next);
        (low, high, tries) =
            if works { (low, next, tries + 1) } else { (next + 1, high, tries + 1) };
        let useful = |estimate: &u64| tries < MOST_ESTIMATES && (low..=high).contains(estimate);
        next = estimate.filter(useful).unwrap_or(low.midpoint(high)).min(high.saturating_sub(1));
    }
    high
}
