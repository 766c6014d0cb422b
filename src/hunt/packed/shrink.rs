//! Makes a witness of an offline scheduler simpler: fewer jobs first, then smaller numbers.

use super::polish::polish;
use super::tester::Tested;
use super::{Annealer, PackedList, Tester};
use crate::budget::Budget;
use crate::check::{CheckedWitness, Fraction, Result};
use crate::subject::Algorithm;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Lists up to this long are worth a try for every pair of jobs, and a climb after a failed one.
const SHORT: usize = 60;
const REPAIR_STEPS: u32 = 1500;

struct Shrinker<'a> {
    tester: Tester<'a>,
    keep: Fraction,
    best: PackedList,
}

pub(crate) fn simplify(
    algorithm: &Algorithm,
    witness: &mut CheckedWitness,
    keep: Fraction,
    budget: &Budget,
) -> Result<()> {
    let tester = Tester::new(algorithm, budget.share_of_time(0.75));
    let mut shrinker = Shrinker { tester, keep, best: PackedList::of(witness) };
    while shrinker.drop_stretches()? || shrinker.merge_a_pair()? || shrinker.drop_and_repair()? {}
    shrinker.tester = Tester::new(algorithm, budget.clone());
    let capacity = shrinker.best.capacity();
    let larger = std::iter::successors(Some(1000u64), |capacity| capacity.checked_mul(10));
    for smaller in (1..1000).chain(larger).take_while(|&smaller| smaller < capacity) {
        if shrinker.tester.exhausted() {
            break;
        }
        let [nearest, below] = [true, false].map(|nearest| shrinker.best.scaled(smaller, nearest));
        if shrinker.adopt(nearest)? || shrinker.adopt(below)? {
            break;
        }
    }
    *witness = shrinker.best.certify(algorithm)?;
    Ok(())
}

impl Shrinker<'_> {
    fn test(&mut self, list: PackedList) -> Result<Option<Tested>> {
        let list = list.within(self.tester.algorithm.accepts());
        if list.jobs.is_empty() || self.tester.exhausted() {
            return Ok(None);
        }
        let repacked = self.tester.repacked(&list, list.capacity());
        self.tester.test(repacked.unwrap_or(list)).map(Some)
    }

    fn keeps(&mut self, tested: Tested) -> bool {
        let is_enough = Fraction::new(tested.makespan, tested.capacity) >= self.keep;
        if is_enough {
            self.best = tested.list;
        }
        is_enough
    }

    fn adopt(&mut self, list: PackedList) -> Result<bool> {
        Ok(self.test(list)?.is_some_and(|tested| self.keeps(tested)))
    }

    fn without(&self, stretch: std::ops::Range<usize>) -> PackedList {
        let mut list = self.best.clone();
        list.jobs.drain(stretch.start..stretch.end.min(list.jobs.len()));
        list
    }

    fn drop_stretches(&mut self) -> Result<bool> {
        let before = self.best.jobs.len();
        for length in (0..=before.ilog2()).rev().map(|power| 1 << power) {
            let mut at = 0;
            while at < self.best.jobs.len() && !self.tester.exhausted() {
                at += if self.adopt(self.without(at..at + length))? { 0 } else { length };
            }
        }
        Ok(self.best.jobs.len() < before)
    }

    fn merge_a_pair(&mut self) -> Result<bool> {
        let count = Some(self.best.jobs.len()).filter(|&count| count <= SHORT).unwrap_or(0);
        for (one, other) in (0..count).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let mut merged = self.without(one..one + 1);
            merged.jobs[other].size += self.best.jobs[one].size;
            if self.adopt(merged)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Drops one job, and climbs back without adding any.
    fn drop_and_repair(&mut self) -> Result<bool> {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let count = self.best.jobs.len();
        if count > SHORT || !self.best.has_headroom() {
            return Ok(false);
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&job| self.best.jobs[job].size);
        for job in order {
            let Some(start) = self.test(self.without(job..job + 1))? else { break };
            let mut annealer = Annealer::new(start, &self.tester, count - 1, rng);
            for step in 0..REPAIR_STEPS {
                if !self.tester.exhausted() {
                    annealer.step(
                        &mut self.tester,
                        f64::from(step) / f64::from(REPAIR_STEPS),
                        rng,
                    )?;
                }
            }
            let repaired = polish(&mut self.tester, annealer.best)?;
            if self.keeps(repaired) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
