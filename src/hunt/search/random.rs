//! The search against a randomized scheduler.
//!
//! The runs that choose the jobs are never counted in the result. The winner is measured once,
//! afterwards, so that neither its luck nor a second try can weaken the confidence bound.

use super::{Search, Stopped};
use crate::budget::Budget;
use crate::check::{Error, Jobs, Result, Rule, RuleKind};
use crate::hunt::construct::Construction;
use crate::hunt::packed::{self, Job, PackedList};
use crate::hunt::race::{Entrant, Track};
use crate::hunt::stand_in;
use crate::judge::Estimate;
use crate::online::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const FEWEST_TRIALS: u64 = 30;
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

impl Search {
    /// Measures the worst jobs of [`estimate`](Self::estimate) this many times. By default it is
    /// 10,000, or fewer if a search's time has no room for them.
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
        let (budget, limit) =
            (whole.share_of_time(CHOOSING), self.evaluation_limit().unwrap_or(u64::MAX));
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let jobs = (0..self.machines).map(|bin| Job { size: 1, bin }).collect();
        let mut leader =
            Entrant::new(PackedList { machines: self.machines, jobs }.within(algorithm.accepts()));
        let (mut runs, mut stand_in, mut has_known, mut stopped) =
            (0, None, false, Stopped::Budget);
        let mut deposed = VecDeque::new();
        while runs < limit && !budget.interrupted() && stopped == Stopped::Budget {
            let each = (runs / 8).clamp(16, CLIMB_RUNS).min((limit - runs) / (CLIMBS as u64 + 1));
            let (mut rivals, spent) =
                self.round(algorithm, &leader.list, &budget.clone().with_steps(each), rng)?;
            runs += spent;
            if runs >= CHEAP_RUNS && !std::mem::replace(&mut has_known, true) {
                stand_in = self.resembled(algorithm, &budget)?;
                let beat = || watch(leader.mean(), runs);
                rivals.splice(0..0, self.known_lists(stand_in.as_ref(), &budget, beat)?);
            }
            let mut track =
                Track::new(algorithm, budget.clone().with_steps(limit - runs), rng.random());
            // Early races were short, so the leaders that lost them get another turn.
            for rival in rivals.into_iter().chain(deposed.pop_front()) {
                deposed.extend(track.race(&mut leader, rival, each / 2)?);
            }
            track.run_up_to(&mut leader, (each / 4).max(4))?;
            runs += track.runs.max(u64::from(!budget.interrupted()));
            watch(leader.mean(), runs);
            if self.claim.is_some_and(|claim| leader.mean() > claim.to_f64() + 1e-9)
                && !budget.interrupted()
            {
                let trials = (runs / 4).min(Estimate::USUAL_TRIALS).min(limit.saturating_sub(runs));
                if trials > 0 && self.measure(algorithm, &leader.list, trials, rng)?.is_violation()
                {
                    stopped = Stopped::Violation;
                }
                runs += trials;
            }
        }
        if runs == 0 {
            return Err(self.tried_nothing());
        } else if self.stop.interrupted() {
            stopped = Stopped::Interrupt;
        }
        let trials =
            self.trials.map_or_else(|| self.trials_that_fit(algorithm, &leader, &whole), Ok)?;
        let mut command = self.command();
        command.iter_mut().for_each(|words| {
            words.extend(["--random".into(), "--trials".into(), trials.to_string()])
        });
        let estimate = self
            .measure(algorithm, &leader.list, trials, rng)?
            .found_by(command.as_deref(), self.seed);
        self.out.as_ref().map(|path| estimate.saved().write(path)).transpose()?;
        Ok(Estimated { estimate, evaluations: runs, stand_in, stopped })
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
        let (list, mut witnesses) =
            (Algorithm::new(Rule(RuleKind::List)).accepting(accepts)?, Vec::new());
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

    /// Their number is fixed beforehand, from the time of a run that is not counted.
    fn trials_that_fit(
        &self,
        algorithm: &Algorithm,
        leader: &Entrant,
        whole: &Budget,
    ) -> Result<u64> {
        let left =
            if self.stop.interrupted() { Some(Duration::from_secs(1)) } else { whole.time_left() };
        let Some(left) = left else { return Ok(Estimate::USUAL_TRIALS) };
        let (start, mut pilot) =
            (Instant::now(), Track::new(algorithm, Budget::time(left / 16), 0));
        pilot.run_up_to(&mut Entrant::new(leader.list.clone()), Estimate::USUAL_TRIALS / 16)?;
        let fit = pilot.runs as f64 * 0.9 * left.as_secs_f64() / start.elapsed().as_secs_f64();
        Ok((fit as u64).clamp(FEWEST_TRIALS, Estimate::USUAL_TRIALS))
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
