//! The linear tests that the built-in rules are written in.
//!
//! The simulator evaluates them, `--trace` prints them, and the LP polish turns them into rows.

/// A quantity that a rule may look at. Ranks count from 0, shortest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    /// The size of the new job.
    Job,
    /// The height of the machine of this rank.
    Height(usize),
    /// The total height of the machines below this rank.
    Below(usize),
}

type Side = [(i128, Term); 3];

/// `left ≤ right`, where each side is a weighted sum of terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// The test as a person would write it, about the machine of rank `k`.
    pub text: &'static str,
    pub k: usize,
    /// What both sides were multiplied by to clear the fractions in `text`.
    pub scale: i128,
    left: Side,
    right: Side,
}

impl Comparison {
    #[inline(always)]
    pub fn new(
        (text, k, scale): (&'static str, usize, i128),
        left: &[(i128, Term)],
        right: &[(i128, Term)],
    ) -> Self {
        let padded = |terms: &[(i128, Term)]| {
            let mut side = [(0, Term::Job); 3];
            side[..terms.len()].copy_from_slice(terms);
            side
        };
        Self { text, k, scale, left: padded(left), right: padded(right) }
    }

    /// The values of both sides, times `scale`.
    #[inline(always)]
    pub fn sides(&self, value: impl Fn(Term) -> u64) -> (i128, i128) {
        let sum = |side: &Side| side.iter().map(|&(w, term)| w * i128::from(value(term))).sum();
        (sum(&self.left), sum(&self.right))
    }

    /// The terms of `(left − right) / scale`, which is at most 0 when the test holds.
    pub fn excess(&self) -> impl Iterator<Item = (f64, Term)> + '_ {
        let right = self.right.iter().map(|&(weight, term)| (-weight, term));
        let terms = self.left.iter().copied().chain(right).filter(|&(weight, _)| weight != 0);
        terms.map(|(weight, term)| (weight as f64 / self.scale as f64, term))
    }
}
