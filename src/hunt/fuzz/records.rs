//! A fuzzer's best ratios on one number of machines, and the counters that stand for them.

use super::input::MACHINES;
use crate::check::Fraction;
use crate::judge::Standard;

/// Every number that [`RatioFuzzer::run`](super::RatioFuzzer::run) returns is below this.
pub const FEEDBACK_COUNTERS: usize = 1 << 16;
const KINDS: usize = 3;
const LEVELS: usize = FEEDBACK_COUNTERS / (KINDS * MACHINES.len());

/// A strategy gains in hundreds of tiny steps, and a witness costs as much as many plays. So a record
/// must close this share of the gap to the target.
const WORTHWHILE: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-6;
/// The gap that is assumed where nothing is claimed or proved.
const USUAL_GAP: f64 = 1e-3;

/// Each kind of input has records of its own, so that an easy kind does not hide a promising one.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    PlainStrategy,
    FinishingStrategy,
    List,
}

pub(super) struct Records {
    machines: usize,
    pub standard: Standard,
    best: [f64; KINDS],
    witnessed: Fraction,
}

impl Records {
    pub fn new(machines: usize, standard: Standard) -> Self {
        Self { machines, standard, best: [0.0; KINDS], witnessed: Fraction::ZERO }
    }

    pub fn best(&self, kind: Kind) -> f64 {
        self.best[kind as usize]
    }

    /// Returns the counter for this ratio, if it is on the level of the best of its kind or above.
    pub fn note(&mut self, kind: Kind, ratio: f64) -> Option<usize> {
        let before = self.best(kind);
        self.best[kind as usize] = before.max(ratio);
        let class = match kind {
            Kind::List => self.machines.min(MACHINES.len() - 1),
            _ => MACHINES.partition_point(|&machines| machines < self.machines),
        };
        let first = (KINDS * class + kind as usize) * LEVELS;
        (level(kind, ratio) >= level(kind, before)).then_some(first + level(kind, ratio))
    }

    /// It is so of any ratio that may be a violation.
    pub fn is_worth_a_witness(&self, ratio: f64) -> bool {
        let lowest = self.standard.bounds().map(|bound| bound.ratio()).min();
        let witnessed = self.witnessed.to_f64();
        let gap = lowest.map_or(USUAL_GAP, |lowest| lowest.to_f64() - witnessed);
        let may_violate =
            lowest.is_some_and(|lowest| ratio >= lowest.to_f64() && ratio > witnessed);
        may_violate || ratio > witnessed + (WORTHWHILE * gap).max(LEAST_GAIN)
    }

    /// Returns whether it is a record.
    pub fn note_witness(&mut self, ratio: Fraction) -> bool {
        let is_record = ratio > self.witnessed;
        self.witnessed = self.witnessed.max(ratio);
        is_record
    }
}

/// Steps of 0.0005 where the best ratios of good schedulers lie, 0.01 below and 0.1 above.
fn level(kind: Kind, ratio: f64) -> usize {
    let (low, high) = if matches!(kind, Kind::List) { (1.1, 1.4) } else { (1.7, 2.0) };
    let steps = |from: f64, to: f64, step: f64| (ratio.clamp(from, to) - from) / step;
    let level = steps(1.0, low, 0.01) + steps(low, high, 0.0005) + steps(high, 1e3, 0.1);
    (level as usize).min(LEVELS - 1)
}
