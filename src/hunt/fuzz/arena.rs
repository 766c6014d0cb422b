//! What a fuzzer knows for one number of machines.

use super::genome::USUAL_MACHINES;
use crate::budget::Budget;
use crate::check::{Fraction, Result};
use crate::hunt::moves::{Mutator, Player};
use crate::judge::Standard;
use crate::subject::Algorithm;

/// A climb gains in hundreds of tiny steps, and a witness costs as much as many plays. So a record
/// must close this share of the gap to the target.
const WORTHWHILE: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-6;
/// The gap that is assumed where nothing is claimed or proved.
const USUAL_GAP: f64 = 1e-3;

pub(super) struct Arena {
    pub player: Player,
    pub standard: Standard,
    /// Keeps the sand to what can be poured on this many machines.
    pub mutator: Mutator,
    /// The best ratios so far, without and with a last large job.
    pub records: [f64; 2],
    witnessed: Fraction,
}

impl Arena {
    pub fn new(algorithm: &Algorithm, machines: usize, claim: Option<Fraction>) -> Result<Self> {
        let is_huge = machines > USUAL_MACHINES;
        Ok(Self {
            player: Player::new(algorithm, machines, Budget::unlimited())?,
            standard: Standard::new(algorithm.name(), machines, claim),
            mutator: if is_huge {
                Mutator::suited_to(algorithm, machines)
            } else {
                Mutator::FINEST
            },
            records: [0.0; 2],
            witnessed: Fraction::ZERO,
        })
    }

    /// The claim, or else the proved bound.
    pub fn target(&self) -> Option<f64> {
        self.standard.bounds().next().map(|bound| bound.ratio().to_f64())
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
