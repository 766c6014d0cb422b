//! The planner for a randomized subject. In each round some climbs run side by side, and then their
//! lists race the leader, which is measured on fresh runs.

use super::tuned::*;
use super::{PackedList, Racer, Sampled};
use crate::budget::GRACE;
use crate::check::{Fraction, Result};
use crate::hunt::driver::{Planner, Report, Settings, Task};
use crate::judge::{Estimate, Sent};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, VecDeque};

pub(crate) struct RacePlanner {
    subject: Algorithm,
    claim: Option<Fraction>,
    rng: ChaCha8Rng,
    climbs: usize,
    leader: Sampled,
    is_racing: bool,
    /// Early races were short, so the leaders that lost them get another turn.
    former_leaders: VecDeque<PackedList>,
    /// Lists that are known to be bad for other schedulers. `None` until they are given.
    known_lists: Option<Vec<PackedList>>,
    runs: u64,
    /// The runs of each climb of this round.
    climb_runs: u64,
    /// How many climbs of this round have started, and what each has found.
    started: usize,
    challengers: BTreeMap<usize, PackedList>,
}

pub(crate) enum Outcome {
    Climbed {
        climb: usize,
        list: PackedList,
        runs: u64,
        sent: Sent,
    },
    Raced {
        leader: Sampled,
        beaten: Vec<PackedList>,
        estimate: Box<Estimate>,
        runs: u64,
        sent: Sent,
    },
}

impl RacePlanner {
    pub fn new(
        subject: &Algorithm,
        settings: &Settings,
        claim: Option<Fraction>,
        start: PackedList,
    ) -> Self {
        // A counted search has the same climbs on every computer.
        let threads = settings.evaluation_limit().map_or(settings.threads, |_| 0);
        Self {
            subject: subject.clone(),
            claim,
            rng: ChaCha8Rng::seed_from_u64(settings.seed),
            climbs: CLIMBS.max(threads),
            leader: Sampled::new(start),
            is_racing: false,
            former_leaders: VecDeque::new(),
            known_lists: None,
            runs: 0,
            climb_runs: 0,
            started: 0,
            challengers: BTreeMap::new(),
        }
    }

    /// Once the cheapest tries are made, it has no task until it is given these.
    pub fn wants_known_lists(&self) -> bool {
        self.known_lists.is_none() && self.runs >= CHEAP_TRIES && self.started == 0
    }

    /// The worst list so far.
    pub fn into_leader(self) -> PackedList {
        self.leader.list
    }

    pub fn give_known_lists(&mut self, lists: Vec<PackedList>) {
        self.known_lists = Some(lists);
    }

    /// Every other climb starts from the leader.
    fn climb(&mut self, leader: PackedList) -> Task<Outcome> {
        let (subject, seed) = (self.subject.clone(), self.rng.random());
        let (climb, runs) = (self.started, self.climb_runs);
        self.started += 1;
        Task::new(runs, move |stop| {
            let subject = subject.until(stop.clone().with_grace(GRACE / 2)).with_own_tally();
            let mut racer = Racer::new(&subject, stop.clone().with_steps(runs), seed);
            let list = racer.climb(leader.machines, (climb % 2 == 0).then_some(leader))?;
            Ok(Outcome::Climbed {
                climb,
                list,
                runs: racer.runs,
                sent: racer.sent.with(subject.tried()),
            })
        })
    }

    fn race(&mut self, allowed: u64) -> Task<Outcome> {
        let mut leader = self.leader.clone();
        let known = self.known_lists.as_mut().map(std::mem::take).unwrap_or_default();
        let found = known.into_iter().chain(std::mem::take(&mut self.challengers).into_values());
        let challengers = Vec::from_iter(found.chain(self.former_leaders.pop_front()));
        let (subject, claim, [seed, fresh_seed]) =
            (self.subject.clone(), self.claim, self.rng.random());
        let (longest_race, usual_trials) =
            (self.climb_runs / 2, (self.climb_runs / 4).max(FEWEST_RUNS));
        // A violation needs enough runs for the confidence bound to show it.
        let many_trials = (self.runs / 4).clamp(usual_trials, Estimate::USUAL_TRIALS);
        (self.started, self.is_racing) = (0, true);
        Task::new(allowed, move |stop| {
            let subject = subject.until(stop.clone().with_grace(GRACE / 2)).with_own_tally();
            let (mut racer, mut beaten) =
                (Racer::new(&subject, stop.clone().with_steps(allowed), seed), Vec::new());
            for challenger in challengers {
                beaten.extend(racer.race(&mut leader, challenger, longest_race)?);
            }
            racer.run_up_to(&mut leader, usual_trials)?;
            let is_above = claim.is_some_and(|claim| leader.mean() > claim.to_f64() + 1e-9);
            let trials = if is_above { many_trials } else { usual_trials };
            let trials = if racer.exhausted() { 1 } else { trials.min(allowed - racer.runs) };
            let (list, runs) = (&leader.list, racer.runs + trials);
            let jobs = list.to_jobs()?;
            let estimate = Estimate::measure(
                &subject,
                list.machines,
                jobs,
                list.packing(subject.model()),
                trials,
                fresh_seed,
            )?;
            racer.sent += Sent::runs(trials);
            let (estimate, sent) =
                (estimate.with_claim(claim).into(), racer.sent.with(subject.tried()));
            Ok(Outcome::Raced { leader, beaten, estimate, runs, sent })
        })
    }
}

impl Planner for RacePlanner {
    type Best = Estimate;
    type Outcome = Outcome;

    fn propose(&mut self, allowed: u64, _record: Fraction) -> Option<Task<Outcome>> {
        if self.is_racing || self.wants_known_lists() {
            return None;
        } else if self.started == 0 {
            // The race needs its share of what is left.
            let usual = (self.runs / CLIMB_SHARE).clamp(FEWEST_CLIMB_RUNS, MOST_CLIMB_RUNS);
            self.climb_runs = usual.min(allowed / (self.climbs as u64 + 1));
        }
        if self.started < self.climbs {
            Some(self.climb(self.leader.list.clone()))
        } else if self.challengers.len() == self.started {
            Some(self.race(allowed))
        } else {
            None
        }
    }

    fn learn(&mut self, outcome: Outcome) -> Result<Report<Estimate>> {
        let report = match outcome {
            Outcome::Climbed { climb, list, runs, sent } => {
                self.challengers.insert(climb, list);
                Report { sent, ..Report::new(runs, None) }
            }
            Outcome::Raced { leader, beaten, estimate, runs, sent } => {
                (self.leader, self.is_racing) = (leader, false);
                self.former_leaders.extend(beaten);
                Report { sent, ..Report::new(runs, Some(*estimate)) }
            }
        };
        self.runs += report.evaluations;
        Ok(report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::hunt::lists::Job;

    #[test]
    fn a_known_list_takes_the_lead_and_each_round_ends_with_an_estimate() {
        let list = |jobs: &[(u64, usize)]| PackedList {
            machines: 3,
            jobs: jobs.iter().map(|&(size, bin)| Job::new(size, bin)).collect(),
        };
        let graham = list(&[(1, 0), (1, 0), (1, 0), (1, 1), (1, 1), (1, 1), (3, 2)]);
        let subject = "list".parse::<Algorithm>().unwrap().random();
        let mut planner = RacePlanner::new(&subject, &Settings::new(3, 1), None, list(&[(1, 0)]));
        let mut ratios = Vec::new();
        while planner.runs < 3 * CHEAP_TRIES {
            if planner.wants_known_lists() {
                planner.give_known_lists(vec![graham.clone()]);
            }
            let task = planner.propose(u64::MAX, Fraction::ONE).unwrap();
            let report = planner.learn((task.work)(&Budget::unlimited()).unwrap()).unwrap();
            ratios.extend(report.found.map(|estimate| estimate.ratio()));
        }
        assert!(ratios.len() > 3 && ratios.is_sorted(), "{ratios:?}");
        assert_eq!(ratios.last(), Some(&Fraction::new(5, 3)));
    }
}
