//! The tests that send whole lists: for an offline scheduler's ratio, and for a randomized one's mean.

use super::by_size::{fewer_jobs, smaller_numbers};
use super::parts::{Part, Parts};
use super::problem::{Shrinking, Test, keeps_ratio};
use super::shrinker::{Repair, StillBad, minimise};
use crate::budget::Budget;
use crate::check::{Fraction, Result};
use crate::hunt::lists::{Answered, Job, ListClimb, Lists, PackedList, Racer, Sampled, polish};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;

/// A mean is tested on ever more runs, within these limits, until it is this many standard errors
/// above the one to keep, or below it.
const RUNS: (u64, u64) = (16, 1024);
const ABOVE: f64 = 3.0;
const BELOW: f64 = 1.0;

/// The simplest list found that passes the test.
pub(super) fn minimise_list<'a>(
    algorithm: &'a Algorithm,
    list: PackedList,
    budget: &Budget,
    still_bad: impl Test<Lists<'a>>,
) -> Result<PackedList> {
    let mut test = BySize(Shrinking::new(Lists::new(algorithm, budget), list.into(), still_bad));
    minimise(&mut test, budget, [fewer_jobs, |it| Ok(it.0.sweep()? | smaller_numbers(it)?)])?;
    Ok(test.0.best.list)
}

pub(super) fn shrink_to_ratio(
    algorithm: &Algorithm,
    list: PackedList,
    keep: Fraction,
    budget: &Budget,
) -> Result<PackedList> {
    let mut test = keeps_ratio(keep, polish);
    minimise_list(algorithm, list, budget, |climb: &mut _, case: Answered, repair| {
        // A repair may enlarge jobs.
        test(climb, case.clone(), if case.list.has_headroom() { repair } else { Repair::None })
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
    minimise_list(
        algorithm,
        list,
        budget,
        |climb: &mut ListClimb, Answered { list, .. }, effort| {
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
                (is_bad, runs) =
                    (excess >= ABOVE * error || error < 1e-7 && excess >= 0.0, 2 * runs);
            }
            climb.evaluations += racer.runs * cost;
            Ok(is_bad.then(|| sampled.list.into()))
        },
    )
}

/// Shows a list to the stages that go by sizes.
struct BySize<'a, F>(Shrinking<Lists<'a>, F>);

/// The attempt on the scale of `best`, with each job in its old place in the packing.
fn list_of(attempt: &Parts, best: &PackedList) -> PackedList {
    let opt = best.capacity().max(1) as f64;
    let jobs = |part: &Part| {
        let old = part.origin.map_or_else(Job::default, |origin| best.jobs[origin].clone());
        let is_same = part.size == old.size as f64 / opt;
        let size = if is_same { old.size } else { (part.size * opt).round() as u64 };
        std::iter::repeat_n(Job { size, ..old }, part.count as usize)
    };
    PackedList { machines: attempt.machines, jobs: attempt.parts.iter().flat_map(jobs).collect() }
}

impl<'a, F: Test<Lists<'a>>> StillBad for BySize<'a, F> {
    type Case = Parts;

    fn spend(&mut self, budget: Budget) -> Result<()> {
        self.0.spend(budget)
    }

    fn is_spent(&self) -> bool {
        self.0.is_spent()
    }

    fn simplest(&mut self) -> Result<Parts> {
        let best = &self.0.best.list;
        Ok(Parts::new(best.machines, best.capacity(), best.jobs.iter().map(|job| (job.size, 1))))
    }

    fn adopt(&mut self, attempt: &Parts, repair: Repair) -> Result<bool> {
        let best = &self.0.best.list;
        let (list, before) = (list_of(attempt, best), complexity(best));
        let mut roundings = match attempt.scale == best.capacity().max(1) as f64 {
            true => vec![list],
            false => roundings(&list, attempt.scale, best.capacity()),
        };
        roundings.dedup();
        for list in roundings.into_iter().filter(|list| {
            list.jobs.iter().try_fold(0u64, |sum, job| sum.checked_add(job.size)).is_some()
        }) {
            let problem = &mut self.0.climb.problem;
            let list = list.conformed(problem.algorithm);
            if list.jobs.is_empty() || list.to_jobs().is_err() || complexity(&list) >= before {
                continue;
            }
            let list = problem.references.repacked(&list, list.capacity()).unwrap_or(list);
            if self.0.adopt(&list.into(), repair)? {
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
    let jobs = list.jobs.iter().map(|job| job.resized(rounded(job.size))).collect();
    let by_load = [true, false].map(|to_nearest| list.scaled(scale as u64, to_nearest));
    [PackedList { jobs, ..*list }].into_iter().chain(by_load).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_test_of_a_list_can_be_shrunk_for() {
        let jobs = (1..=40).map(|at| Job::new(1000 + at * at * 37 % 900, 0)).collect();
        let has_a_fall = |list: &PackedList| list.jobs.len() > 2 && !list.sizes().is_sorted();
        let still_bad = |climb: &mut ListClimb, case: Answered, _| {
            climb.evaluations += 1;
            Ok(Some(case).filter(|case| has_a_fall(&case.list)))
        };
        let (list, budget) = (PackedList { machines: 2, jobs }, Budget::steps(4000));
        let small = minimise_list(&Algorithm::default(), list, &budget, still_bad).unwrap();
        assert!(has_a_fall(&small) && small.jobs.len() == 3 && small.capacity() <= 4, "{small:?}");
    }
}
