//! The search against a randomized scheduler.
//!
//! The runs that choose the jobs are never counted in the result. The winner is measured once,
//! afterwards, so that neither its luck nor a second try can weaken the confidence bound.

use super::{Search, Stopped};
use crate::budget::{Budget, GRACE};
use crate::check::{Error, Jobs, Result, Rule, RuleKind};
use crate::hunt::construct::Construction;
use crate::hunt::packed::{self, Job, PackedList};
use crate::hunt::race::{Entrant, Track};
use crate::hunt::stand_in;
use crate::judge::Estimate;
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const FEWEST_TRIALS: u64 = 30;
/// What the measuring may take once the time is up. It is cut off after a further grace.
const OVERTIME: Duration = Duration::from_millis(1000);
/// The share of a timed search that chooses the jobs.
const CHOOSING: f64 = 0.75;
/// Climbs in a round, and the most runs of each.
const CLIMBS: usize = 4;
const CLIMB_RUNS: u64 = 20_000;
/// Known sequences and a stand-in are tried after this many runs.
const CHEAP_RUNS: u64 = 400;
const STAND_IN_EVALUATIONS: u64 = 100_000;
const LONGEST_LAYERS: u64 = 128;

/// An estimate, and how the search that chose its jobs went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimated {
    /// Fresh runs on the worst jobs found.
    pub estimate: Estimate,
    /// How many runs went into choosing the jobs.
    pub evaluations: u64,
    /// The built-in algorithm whose worst case was tried, because the two agree on most jobs.
    pub stand_in: Option<Algorithm>,
    /// Why the choosing ended.
    pub stopped: Stopped,
}

/// How far the choosing has come.
struct Choice {
    leader: Entrant,
    runs: u64,
    stand_in: Option<Algorithm>,
    stopped: Stopped,
}

impl Search {
    /// Measures the worst jobs of [`estimate`](Self::estimate) this many times. By default it is
    /// 10,000. Either is lowered if the search's time has no room for them.
    pub fn trials(self, trials: u64) -> Self {
        Self { trials: Some(trials), ..self }
    }

    /// Searches for the jobs on which a randomized scheduler has the worst mean ratio. An
    /// evaluation is one run.
    pub fn estimate(&self) -> Result<Estimate> {
        self.estimate_watched(|_, _| {}).map(|estimated| estimated.estimate)
    }

    /// The same. After each round, `watch` sees the leader's mean ratio and the runs so far.
    pub fn estimate_watched(&self, mut watch: impl FnMut(f64, u64)) -> Result<Estimated> {
        let algorithm = &self.algorithm.clone().random();
        algorithm.check_machines(self.machines)?;
        if self.corpus.is_some() {
            return Err(Error::Invalid(
                "a corpus holds only what is proved, so no estimates".into(),
            ));
        }
        self.out.as_deref().map(crate::store::files::check_writable).transpose()?;
        let whole = self.time.map_or(self.stop.clone(), |time| self.stop.clone().with_time(time));
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let jobs = (0..self.machines).map(|bin| Job { size: 1, bin }).collect();
        let list = PackedList { machines: self.machines, jobs }.within(algorithm.accepts());
        let mut choice = Choice {
            leader: Entrant::new(list),
            runs: 0,
            stand_in: None,
            stopped: Stopped::Budget,
        };
        let budget = whole.share_of_time(CHOOSING);
        let limited = algorithm.clone().until(budget.clone().with_grace(GRACE / 2));
        match self.choose(&limited, &budget, &mut choice, &mut watch, rng) {
            Err(Error::Interrupted) if budget.interrupted() => {}
            outcome => outcome?,
        }
        let Choice { leader, runs, stand_in, stopped } = choice;
        if runs == 0 {
            return Err(self.tried_nothing());
        }
        let estimate = self.measure_in_time(algorithm, &leader.list, &whole, rng)?;
        let mut command = self.command();
        command.iter_mut().for_each(|words| {
            words.extend(["--random".into(), "--trials".into(), estimate.trials().to_string()])
        });
        let estimate = estimate.found_by(command.as_deref(), self.seed);
        self.out.as_ref().map(|path| estimate.saved().write(path)).transpose()?;
        let stopped = if self.stop.interrupted() { Stopped::Interrupt } else { stopped };
        Ok(Estimated { estimate, evaluations: runs, stand_in, stopped })
    }

    fn choose(
        &self,
        algorithm: &Algorithm,
        budget: &Budget,
        Choice { leader, runs, stand_in, stopped }: &mut Choice,
        watch: &mut impl FnMut(f64, u64),
        rng: &mut impl Rng,
    ) -> Result<()> {
        let limit = self.evaluation_limit().unwrap_or(u64::MAX);
        let (mut deposed, mut has_known) = (VecDeque::new(), false);
        while *runs < limit && !budget.interrupted() && *stopped == Stopped::Budget {
            let each = (*runs / 8).clamp(16, CLIMB_RUNS).min((limit - *runs) / (CLIMBS as u64 + 1));
            let (mut rivals, spent) =
                self.round(algorithm, &leader.list, &budget.clone().with_steps(each), rng)?;
            *runs += spent;
            if *runs >= CHEAP_RUNS && !std::mem::replace(&mut has_known, true) {
                *stand_in = self.resembled(algorithm, budget)?;
                let beat = || watch(leader.mean(), *runs);
                rivals.splice(0..0, self.known_lists(stand_in.as_ref(), budget, beat)?);
            }
            let mut track =
                Track::new(algorithm, budget.clone().with_steps(limit - *runs), rng.random());
            // Early races were short, so the leaders that lost them get another turn.
            for rival in rivals.into_iter().chain(deposed.pop_front()) {
                deposed.extend(track.race(leader, rival, each / 2)?);
            }
            track.run_up_to(leader, (each / 4).max(4))?;
            *runs += track.runs.max(u64::from(!budget.interrupted()));
            watch(leader.mean(), *runs);
            if self.claim.is_some_and(|claim| leader.mean() > claim.to_f64() + 1e-9)
                && !budget.interrupted()
            {
                let trials =
                    (*runs / 4).min(Estimate::USUAL_TRIALS).min(limit.saturating_sub(*runs));
                if trials > 0 && self.measure(algorithm, &leader.list, trials, rng)?.is_violation()
                {
                    *stopped = Stopped::Violation;
                }
                *runs += trials;
            }
        }
        Ok(())
    }

    /// Climbs side by side, half of them from the leader. Returns their lists, and their runs.
    fn round(
        &self,
        algorithm: &Algorithm,
        leader: &PackedList,
        each: &Budget,
        rng: &mut impl Rng,
    ) -> Result<(Vec<PackedList>, u64)> {
        let climbs: Vec<(usize, u64)> = (0..CLIMBS).map(|climb| (climb, rng.random())).collect();
        let climb = |&(climb, seed): &(usize, u64)| {
            let mut track = Track::new(algorithm, each.clone(), seed);
            let list = track.climb(self.machines, (climb % 2 == 0).then(|| leader.clone()))?;
            Ok((list, track.runs))
        };
        let found: Vec<Result<_>> = std::thread::scope(|scope| {
            if self.threads == 0 {
                return climbs.iter().map(climb).collect();
            }
            let shares = climbs.chunks(CLIMBS.div_ceil(self.threads));
            let threads = Vec::from_iter(
                shares.map(|share| scope.spawn(|| Vec::from_iter(share.iter().map(climb)))),
            );
            let joined = threads.into_iter().map(|thread| thread.join());
            joined
                .flat_map(|found| found.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        let (lists, runs): (Vec<_>, Vec<u64>) = found.into_iter().collect::<Result<_>>()?;
        Ok((lists, runs.into_iter().sum()))
    }

    fn resembled(&self, algorithm: &Algorithm, stop: &Budget) -> Result<Option<Algorithm>> {
        let once = algorithm.with_seed(self.seed)?.random();
        Ok(match (self.stand_in, algorithm.is_offline()) {
            (false, _) => None,
            (_, true) => packed::resembling(&once, self.machines, stop)?.map(Algorithm::from),
            (_, false) => stand_in::resembling(&once, self.machines, stop)?.map(Algorithm::new),
        })
    }

    /// The named constructions for List, and the stand-in's worst case.
    fn known_lists(
        &self,
        stand_in: Option<&Algorithm>,
        stop: &Budget,
        mut beat: impl FnMut(),
    ) -> Result<Vec<PackedList>> {
        let (mut accepts, machines) = (self.algorithm.accepts(), self.machines);
        let (list, mut witnesses) = (
            Algorithm::new(Rule(RuleKind::List)).accepting(accepts)?.until(stop.clone()),
            Vec::new(),
        );
        for construction in
            Construction::cheap_for(&list, machines).into_iter().filter(|_| !self.cold)
        {
            witnesses.extend(construction.attempt(&list, machines, stop)?);
        }
        let longest = LONGEST_LAYERS * machines as u64;
        (accepts.max_jobs, accepts.machines) = (accepts.max_jobs.min(longest), None);
        if let Some(stand_in) = stand_in.filter(|_| !stop.interrupted()) {
            let search = Search::new(stand_in.clone().accepting(accepts)?, machines)
                .seed(self.seed)
                .cold(self.cold);
            let search = search
                .threads(self.threads)
                .evals(STAND_IN_EVALUATIONS)
                .until(stop.share_of_time(0.5));
            // A built-in rule fails only by running out of time, and then has nothing to offer.
            let searched = search.run_watched(|_| beat());
            witnesses.extend(searched.ok().map(|searched| searched.finding.checked().clone()));
        }
        witnesses.retain(|witness| witness.jobs().count() <= longest);
        Ok(witnesses.iter().map(|witness| PackedList::of(witness)).collect())
    }

    /// Stopping a sample part-way could bias it, so one that is interrupted is thrown away, and a
    /// small fresh one takes its place.
    fn measure_in_time(
        &self,
        algorithm: &Algorithm,
        list: &PackedList,
        whole: &Budget,
        rng: &mut impl Rng,
    ) -> Result<Estimate> {
        let algorithm = algorithm.clone().until(whole.clone().with_grace(OVERTIME + GRACE));
        if !self.stop.interrupted() {
            let patient = algorithm.clone().until(self.stop.clone());
            let trials = self.trials_that_fit(&patient, list, whole.time_left());
            match trials.and_then(|trials| self.measure(&patient, list, trials, rng)) {
                Err(Error::Interrupted) if self.stop.interrupted() => {}
                outcome => return outcome,
            }
        }
        let trials = self.trials_that_fit(&algorithm, list, Some(Duration::ZERO))?;
        self.measure(&algorithm, list, trials, rng)
    }

    /// Their number is fixed beforehand, from the time of runs that are not counted.
    fn trials_that_fit(
        &self,
        algorithm: &Algorithm,
        list: &PackedList,
        left: Option<Duration>,
    ) -> Result<u64> {
        let wanted = self.trials.unwrap_or(Estimate::USUAL_TRIALS);
        let Some(left) = left else { return Ok(wanted) };
        let (start, most) = (Instant::now(), left + OVERTIME / 2);
        let mut pilot = Track::new(algorithm, Budget::time(most / 16), 0);
        pilot.run_up_to(&mut Entrant::new(list.clone()), wanted.div_ceil(16))?;
        let each = start.elapsed().as_secs_f64() / pilot.runs.max(1) as f64;
        let fit = |time: Duration| {
            (0.8 * time.saturating_sub(start.elapsed()).as_secs_f64() / each) as u64
        };
        // Only trials that were asked for, or too few to show anything, are worth running late.
        let least = self.trials.unwrap_or(FEWEST_TRIALS).min(fit(most));
        Ok(fit(if left.is_zero() { most } else { left }).max(least).max(1).min(wanted))
    }

    fn measure(
        &self,
        algorithm: &Algorithm,
        list: &PackedList,
        trials: u64,
        rng: &mut impl Rng,
    ) -> Result<Estimate> {
        let jobs = Jobs::from_sizes(list.sizes())?;
        Ok(Estimate::measure(algorithm, self.machines, jobs, list.packing(), trials, rng.random())?
            .with_claim(self.claim))
    }
}
