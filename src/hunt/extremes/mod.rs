//! The *extremes*: very large sizes and very long sequences, on which narrow numbers wrap.
//!
//! Every search of a user's scheduler opens with them, whatever its kind and its model. Each is an
//! ordinary list that is blown up, so it keeps that list's reference and needs no solver.

mod advice;
mod lists;
mod pace;

pub(super) use advice::flags_that_rule_out;

use crate::budget::Budget;
use crate::check::{Error, Fraction, Model, Result};
use crate::hunt::lists::{Lists, PackedList, ScoredList};
use crate::judge::Sent;
use crate::subject::{Algorithm, Question};
use pace::Pace;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;
use std::time::{Duration, Instant};

/// After one list at each edge, random ones get one in this many evaluations, up to a limit.
const RANDOM_ONE_IN: u64 = 25;
const MOST_RANDOM_LISTS: u64 = 600;
/// A long sequence counts as an evaluation for each so many jobs, up to this share of the budget.
const JOBS_AN_EVALUATION: u64 = 12;
const LONG_SHARE: f64 = 0.25;
/// A list is scaled down to this load, to see whether its ratio needs the large sizes. It does not if
/// this share of the ratio remains.
const ORDINARY_LOAD: u64 = 10_000;
const AS_BAD: f64 = 0.99;
/// One run of a randomized scheduler says little, so this many of the worst lists are kept.
const SUSPECTS: usize = 8;

/// What the extremes have shown.
#[derive(Default)]
pub(super) struct Shown {
    /// The worst first.
    pub suspects: Vec<Suspect>,
    pub evaluations: u64,
    pub sent: Sent,
    /// Where the clock set a limit.
    pub notes: Vec<String>,
}

pub(super) struct Suspect {
    pub list: PackedList,
    pub ratio: Fraction,
    /// Whether the like of it with ordinary sizes and length is less bad.
    pub is_extreme: bool,
}

struct Extremes<'a> {
    subject: &'a Algorithm,
    machines: usize,
    claim: Option<Fraction>,
    stop: &'a Budget,
    rng: ChaCha8Rng,
    pace: Pace,
    shown: Shown,
}

/// Sends the extremes, until one is above `claim`. `budget` is that of the whole search.
pub(super) fn send(
    subject: &Algorithm,
    (machines, claim): (usize, Option<Fraction>),
    budget: &Budget,
    seed: u64,
) -> Result<Shown> {
    let (rng, pace) = (ChaCha8Rng::seed_from_u64(seed), Pace::new(budget, subject.accepts()));
    let claim = claim.filter(|_| !subject.is_random());
    let mut extremes =
        Extremes { subject, machines, claim, stop: budget, rng, pace, shown: Shown::default() };
    match extremes.send_all() {
        Err(Error::Interrupted) if budget.interrupted() => Ok(extremes.shown),
        outcome => outcome.map(|()| extremes.shown),
    }
}

impl Extremes<'_> {
    fn send_all(&mut self) -> Result<()> {
        let obvious = lists::obvious(self.subject, self.machines, self.stop)?;
        let Some(first) = obvious.first() else { return Ok(()) };
        let edges = self.climb_the_edges(obvious.get(1).unwrap_or(first))?;
        for list in lists::at_the_largest_size(self.subject, &obvious, &edges) {
            self.send(list, first)?;
        }
        if let Some(&edge) = edges.last() {
            let list = lists::ragged(self.subject, first, edge, &mut self.rng);
            self.send(list, first)?;
        }
        self.lengthen(first)?;
        let count = self.stop.step_limit().map_or(u64::MAX, |evals| evals / RANDOM_ONE_IN);
        for _ in 0..count.min(MOST_RANDOM_LISTS) {
            let Some(&edge) = edges.choose(&mut self.rng).filter(|_| self.pace.has_time()) else {
                break;
            };
            let ordinary = lists::any_ordinary(self.subject, &obvious, self.stop, &mut self.rng);
            let list = lists::any_crossing(self.subject, &ordinary, edge, &mut self.rng);
            self.send(list, &ordinary)?;
        }
        Ok(())
    }

    /// Sends one list at ever larger sizes. Returns the edges at which it is worth sending more.
    fn climb_the_edges(&mut self, ordinary: &PackedList) -> Result<Vec<u64>> {
        let (mut edges, mut times) = (Vec::new(), Vec::new());
        for (edge, list) in lists::at_each_edge(self.subject, ordinary) {
            let largest = list.largest();
            let Some(time) = self.send_in_time(list, ordinary, (largest, 0.0), &times)? else {
                let reached = times.last().map_or(0, |last: &(u64, _)| last.0);
                self.shown
                    .notes
                    .push(pace::note(&format!("sizes of {reached}"), "--max-size or max_size"));
                break;
            };
            edges.push(edge);
            times.push((largest, time));
        }
        edges.truncate(pace::cheap_steps(&times));
        Ok(edges)
    }

    fn lengthen(&mut self, tail: &PackedList) -> Result<()> {
        let (mut times, mut jobs) = (Vec::new(), 0);
        for list in lists::ever_longer(self.subject, tail) {
            if self.is_done() {
                break;
            }
            let count = list.jobs.len() as u64;
            let Some(time) = self.send_in_time(list, tail, (count, 1.0), &times)? else {
                let reached = times.last().map_or(tail.jobs.len() as u64, |last: &(u64, _)| last.0);
                self.shown
                    .notes
                    .push(pace::note(&format!("{reached} jobs"), "--max-jobs or max_jobs"));
                break;
            };
            times.push((count, time));
            jobs += count;
        }
        let most = self.stop.share(LONG_SHARE).step_limit().unwrap_or(u64::MAX);
        self.shown.evaluations += (jobs / JOBS_AN_EVALUATION).min(most);
        Ok(())
    }

    /// `None` if that would take too long. The list is `step` along a series whose `times` are known,
    /// and which grow at least as that power of the step.
    fn send_in_time(
        &mut self,
        list: PackedList,
        ordinary: &PackedList,
        (step, power): (u64, f64),
        times: &[(u64, Duration)],
    ) -> Result<Option<Duration>> {
        if !self.is_done() && !self.pace.allows(times, step, power) {
            return Ok(None);
        }
        let mut time = Duration::MAX;
        let (rng, evaluations, sent) = (self.rng.clone(), self.shown.evaluations, self.shown.sent);
        for _ in 0..pace::TRIES {
            // How often the clock asks for another try must not change the search.
            (self.rng, self.shown.evaluations, self.shown.sent) = (rng.clone(), evaluations, sent);
            let Some(taken) = self.send(list.clone(), ordinary)? else { return Ok(None) };
            time = time.min(taken);
            if !pace::may_be_hiccup(times, (step, time), power) {
                break;
            }
        }
        Ok(Some(time))
    }

    fn refutes(&self, ratio: Fraction) -> bool {
        self.claim.is_some_and(|claim| ratio > self.subject.model().tolerated(claim))
    }

    fn is_done(&self) -> bool {
        self.shown.suspects.first().is_some_and(|worst| self.refutes(worst.ratio))
    }

    /// Sends a list that stems from `ordinary`. Returns the time of the answer, or `None` if it was
    /// cut off for taking too long.
    fn send(&mut self, list: PackedList, ordinary: &PackedList) -> Result<Option<Duration>> {
        if self.is_done() {
            return Ok(Some(Duration::ZERO));
        }
        self.stop.check()?;
        let mut once = self.subject.with_seed(self.rng.random())?;
        if !once.is_offline() && list.jobs.len() > lists::LONG {
            once = once.until(self.pace.deadline());
        }
        let (start, scored) = (Instant::now(), self.score(&once, list, ordinary));
        let time = start.elapsed();
        self.shown.evaluations += 1;
        self.pace.spend(time);
        match scored {
            Ok(Some(scored)) => self.consider(&once, scored, ordinary)?,
            // It is no fault of the scheduler if a ratio overflows, or the model's own code fails.
            Ok(None) | Err(Error::Limit(_) | Error::Model(_) | Error::Skipped) => {}
            Err(Error::Interrupted)
                if self.subject.check_stop().is_ok() && once.check_stop().is_err() =>
            {
                return Ok(None);
            }
            Err(error) => return Err(error),
        }
        Ok(Some(time))
    }

    /// `None` if the answer is allowed, but has no ratio or needs none.
    fn score(
        &mut self,
        once: &Algorithm,
        mut list: PackedList,
        ordinary: &PackedList,
    ) -> Result<Option<ScoredList>> {
        list.complete(once.fields());
        let (model, machines, sizes) = (once.model(), self.machines, list.job_list());
        if model.capacity().is_some_and(|capacity| list.capacity() > capacity) {
            return once.run_under(Question { model, jobs: &sizes, machines }).map(|_| None);
        } else if model.cost.is_some() && list.jobs.len() == ordinary.jobs.len() {
            // A user's measure may overflow here. It is asked only if the scale changes the answer.
            let rules = Model { cost: None, ..model.clone() };
            let allows = |schedule: &[usize]| {
                Ok::<_, Error>(rules.value(&sizes, schedule, machines)?.is_ok())
            };
            if !allows(&list.bins())? {
                return Ok(None);
            }
            let ask = |jobs| once.schedule_for(Question { model, jobs, machines });
            let (answer, small) = (ask(&sizes)?, ordinary.job_list());
            if answer == ask(&small)? && allows(&answer)? {
                return Ok(None);
            }
        }
        let mut problem = Lists::new(once, &Budget::unlimited());
        let scored = problem.send(list)?;
        self.shown.sent += problem.sent;
        Ok(Some(scored).filter(|it| !it.score.is_skipped()))
    }

    /// Keeps a list that is among the worst, or one of ordinary sizes if that is about as bad.
    fn consider(
        &mut self,
        once: &Algorithm,
        scored: ScoredList,
        ordinary: &PackedList,
    ) -> Result<()> {
        let most = if self.subject.is_random() { SUSPECTS } else { 1 };
        let mut worst =
            Suspect { ratio: scored.score.ratio(), list: scored.case.list, is_extreme: true };
        if self.shown.suspects.get(most - 1).is_some_and(|last| last.ratio >= worst.ratio) {
            return Ok(());
        }
        let is_scalable =
            worst.list.jobs.len() == ordinary.jobs.len() && once.model().capacity().is_none();
        let scaled_down = is_scalable.then(|| worst.list.scaled_to(ORDINARY_LOAD));
        for list in [ordinary.clone()].into_iter().chain(scaled_down).filter(|_| most == 1) {
            let small = Lists::new(once, &Budget::unlimited()).send(list)?;
            let is_near = small.score.ratio().to_f64() >= AS_BAD * worst.ratio.to_f64();
            if self.refutes(small.score.ratio()) || is_near && !self.refutes(worst.ratio) {
                worst = Suspect {
                    ratio: small.score.ratio(),
                    list: small.case.list,
                    is_extreme: false,
                };
                break;
            }
        }
        let suspects = &mut self.shown.suspects;
        suspects.push(worst);
        suspects.sort_by_key(|it| Reverse(it.ratio));
        suspects.truncate(most);
        Ok(())
    }
}
