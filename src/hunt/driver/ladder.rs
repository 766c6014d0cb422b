//! The way up to more machines.
//!
//! A candidate is cheap to improve on few machines, and a good one is a good start on more. So a
//! search works on a *ladder* of machine counts. Each count is a *rung*, and the *top* is the one
//! that was asked for. To *lift* a candidate is to take it to a higher rung.

use std::ops::{Index, IndexMut, Range};

/// A ratio above this share of the best is in the running.
const NEAR: f64 = 0.98;

pub(crate) fn is_near(ratio: f64, best: f64) -> bool {
    ratio > NEAR * best
}

/// `top`, and each count that `lower` leads to from there, fewest first.
pub(crate) fn machine_counts(top: usize, lower: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let mut counts = Vec::from_iter(std::iter::successors(Some(top), |&machines| lower(machines)));
    counts.reverse();
    counts
}

/// What a planner has found on one rung.
pub(crate) trait Known {
    /// The best ratio, or 0.
    fn best(&self) -> f64;
}

/// `below`, `above` and `top` are indices of other rungs.
pub(crate) struct Rung<K> {
    pub machines: usize,
    /// Where its candidates are lifted from.
    pub below: Option<usize>,
    /// Where they are lifted to.
    pub above: Option<usize>,
    pub top: usize,
    pub known: K,
}

/// The subject's rungs, fewest machines first. Those of a stand-in may follow.
pub(crate) struct Ladder<K>(Vec<Rung<K>>);

impl<K> Default for Ladder<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Known> Ladder<K> {
    /// Adds a rung for each of the rising `counts`, and returns their indices. A lift passes over
    /// the rungs that do not have `stride` times the machines.
    pub fn add(&mut self, counts: &[usize], stride: usize, known: impl Fn() -> K) -> Range<usize> {
        let rungs = self.0.len()..self.0.len() + counts.len();
        let (count, top) = (|at: usize| counts[at - rungs.start], rungs.end - 1);
        for at in rungs.clone() {
            let machines = count(at);
            let below = (rungs.start..at).rfind(|&lower| stride * count(lower) <= machines);
            let above = (at + 1..=top).find(|&up| count(up) >= stride * machines || up == top);
            self.0.push(Rung { machines, below, above, top, known: known() });
        }
        rungs
    }

    /// Whether a new result on the rung `from` should at once be tried on `to`. It should if it is
    /// the best of both. But a lift may fail, so while `to` lags, any result that beats it is tried.
    pub fn is_worth_lifting(&self, ratio: f64, from: usize, to: usize) -> bool {
        let (here, there) = (self[from].known.best(), self[to].known.best());
        from != to && ratio > if is_near(there, here) { here.max(there) } else { there }
    }

    /// This rung, and each one that candidates are lifted from on the way to it.
    pub fn downward(&self, at: usize) -> impl Iterator<Item = &Rung<K>> {
        std::iter::successors(Some(&self[at]), |rung| Some(&self[rung.below?]))
    }
}

impl<K> Index<usize> for Ladder<K> {
    type Output = Rung<K>;

    fn index(&self, at: usize) -> &Rung<K> {
        &self.0[at]
    }
}

impl<K> IndexMut<usize> for Ladder<K> {
    fn index_mut(&mut self, at: usize) -> &mut Rung<K> {
        &mut self.0[at]
    }
}
