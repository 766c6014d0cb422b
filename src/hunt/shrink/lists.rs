//! The tests that send whole lists: for an offline scheduler's ratio, and for a randomized one's mean.

use super::attempts::{Case, Part};
use super::shrinker::{Repair, StillBad, minimise};
use crate::budget::Budget;
use crate::check::{Fraction, Jobs, Result};
use crate::hunt::lists::{Job, PackedList, Racer, Sampled, Scorer, repair};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;

/// A mean is tested on ever more runs, within these limits, until it is this many standard errors
/// above the one to keep, or below it.
const RUNS: (u64, u64) = (16, 1024);
const ABOVE: f64 = 3.0;
const BELOW: f64 = 1.0;

/// The simplest list found for which `still_bad` gives a list: that one, or a repair of it.
pub(super) fn minimise_list(
    algorithm: &Algorithm,
    best: PackedList,
    budget: &Budget,
    still_bad: impl FnMut(&mut Scorer, PackedList, Repair) -> Result<Option<PackedList>>,
) -> Result<PackedList> {
    let mut test =
        ListTest { scorer: Scorer::new(algorithm, Budget::unlimited()), best, still_bad };
    minimise(&mut test, budget).map(|()| test.best)
}

pub(super) fn shrink_to_ratio(
    algorithm: &Algorithm,
    list: PackedList,
    keep: Fraction,
    budget: &Budget,
) -> Result<PackedList> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    minimise_list(algorithm, list, budget, |scorer, list, effort| {
        let mut scored = scorer.score(list)?;
        if effort == Repair::Thorough && scored.list.has_headroom() {
            scored = repair(scorer, scored, rng)?;
        }
        Ok((scored.exact() >= keep).then_some(scored.list))
    })
}

/// The budget's steps are runs.
pub(crate) fn shrink_to_mean(
    algorithm: &Algorithm,
    list: PackedList,
    keep: f64,
    budget: &Budget,
    seed: u64,
) -> Result<PackedList> {
    let (algorithm, rng) =
        (&algorithm.until_shortly_after(budget), &mut ChaCha8Rng::seed_from_u64(seed));
    minimise_list(algorithm, list, budget, |scorer, list, effort| {
        let mut racer = Racer::new(algorithm, budget.clone().without_steps(), rng.random());
        let cost = list.cost();
        let (mut sampled, mut runs, mut is_bad) = (Sampled::new(list), RUNS.0, false);
        while effort != Repair::Thorough && runs <= RUNS.1 && !is_bad {
            racer.run_up_to(&mut sampled, runs)?;
            // A mean of equal ratios may round to just below them.
            let (excess, error) =
                (sampled.mean() - keep + 1e-12, (sampled.variance() / runs as f64).sqrt());
            if sampled.runs < runs || excess < -BELOW * error {
                break;
            }
            (is_bad, runs) = (excess >= ABOVE * error || error < 1e-7 && excess >= 0.0, 2 * runs);
        }
        scorer.evaluations += racer.runs * cost;
        Ok(is_bad.then_some(sampled.list))
    })
}

struct ListTest<'a, F> {
    scorer: Scorer<'a>,
    best: PackedList,
    still_bad: F,
}

impl<F> ListTest<'_, F> {
    /// The attempt on the present scale, with each job in its old place in the packing.
    fn list(&self, attempt: &Case) -> PackedList {
        let opt = self.best.capacity().max(1) as f64;
        let jobs = |part: &Part| {
            let old = part.origin.map_or(Job { size: 0, bin: 0 }, |origin| self.best.jobs[origin]);
            let is_same = part.size == old.size as f64 / opt;
            let size = if is_same { old.size } else { (part.size * opt).round() as u64 };
            std::iter::repeat_n(Job { size, ..old }, part.count as usize)
        };
        PackedList {
            machines: attempt.machines,
            jobs: attempt.parts.iter().flat_map(jobs).collect(),
        }
    }
}

impl<F: FnMut(&mut Scorer, PackedList, Repair) -> Result<Option<PackedList>>> StillBad
    for ListTest<'_, F>
{
    fn spend(&mut self, budget: Budget) -> Result<()> {
        self.scorer = Scorer::new(self.scorer.algorithm, budget);
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.scorer.exhausted()
    }

    fn simplest(&mut self) -> Result<Case> {
        let jobs = self.best.jobs.iter().map(|job| (job.size, 1));
        Ok(Case::new(self.best.machines, self.best.capacity(), jobs))
    }

    fn adopt(&mut self, attempt: &Case, repair: Repair) -> Result<bool> {
        let (list, before) = (self.list(attempt), complexity(&self.best));
        let mut roundings = match attempt.scale == self.best.capacity().max(1) as f64 {
            true => vec![list],
            false => roundings(&list, attempt.scale, self.best.capacity()),
        };
        roundings.dedup();
        for list in roundings {
            let list = self.scorer.conformed(list);
            if list.jobs.is_empty() || Jobs::of(&list.sizes()).is_err() {
                continue;
            }
            let list = self.scorer.repacked(&list, list.capacity()).unwrap_or(list);
            if complexity(&list) < before
                && let Some(bad) = (self.still_bad)(&mut self.scorer, list, repair)?
            {
                self.best = bad;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Lower is simpler: the jobs, those of size 0, the largest, the different sizes, the total, and the
/// jobs that are larger than the one before.
fn complexity(list: &PackedList) -> [u64; 6] {
    let sizes = list.sizes();
    let zeros = sizes.iter().filter(|&&size| size == 0).count();
    let different = HashSet::<&u64>::from_iter(&sizes).len();
    let rises = sizes.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let (largest, total) = (sizes.iter().copied().max().unwrap_or(0), sizes.iter().sum());
    [sizes.len() as u64, zeros as u64, largest, different as u64, total, rises as u64]
}

/// The list on another scale: with equal sizes still equal, or else with the loads in proportion.
fn roundings(list: &PackedList, scale: f64, old_scale: u64) -> Vec<PackedList> {
    let rounded =
        |size: u64| ((size as f64 / old_scale as f64 * scale).round() as u64).max(size.min(1));
    let jobs = list.jobs.iter().map(|job| Job { size: rounded(job.size), ..*job }).collect();
    let by_load = [true, false].map(|to_nearest| list.scaled(scale as u64, to_nearest));
    [PackedList { jobs, ..*list }].into_iter().chain(by_load).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_test_of_a_list_can_be_shrunk_for() {
        let jobs = (1..=40).map(|at| Job { size: 1000 + at * at * 37 % 900, bin: 0 }).collect();
        let has_a_fall = |list: &PackedList| list.jobs.len() > 2 && !list.sizes().is_sorted();
        let still_bad = |scorer: &mut Scorer, list, _| {
            scorer.evaluations += 1;
            Ok(Some(list).filter(has_a_fall))
        };
        let (list, budget) = (PackedList { machines: 2, jobs }, Budget::steps(4000));
        let small = minimise_list(&Algorithm::default(), list, &budget, still_bad).unwrap();
        assert!(has_a_fall(&small) && small.jobs.len() == 3 && small.capacity() <= 4, "{small:?}");
    }
}
