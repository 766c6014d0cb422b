//! The search against a randomized scheduler, which ends with an estimate.
//!
//! The runs that choose the jobs are never counted in the result. The jobs are measured once,
//! afterwards, so that neither their luck nor a second try can weaken the confidence bound.

use super::Search;
use super::opening::{as_list, for_opening};
use super::sampling::Sampling;
use crate::budget::{Budget, GRACE};
use crate::check::{Error, Fraction, Result, Rule, RuleKind};
use crate::hunt::construct::{Construction, obvious};
use crate::hunt::driver::{
    Driver, Earlier, Ending, Goal, Progress, Saver, Stopped, damage_warning,
};
use crate::hunt::extremes::{self, flags_that_rule_out};
use crate::hunt::lists::{Lists, PackedList, RacePlanner, Racer, References, Sampled};
use crate::hunt::shrink::shrink_to_mean;
use crate::hunt::stand_in;
use crate::judge::{Coverage, Estimate, FEWEST_TRIALS, Sent};
use crate::store::{Corpus, Offer, SavedEstimate};
use crate::subject::Algorithm;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The most runs of a race between two of the obvious sequences.
const OBVIOUS_RUNS: u64 = 32;
/// The worst extremes race for this share of the time, if one run puts them this share ahead. The
/// winner is measured on this many runs.
const RACING_EXTREMES: f64 = 0.25;
const LEAST_LEAD: f64 = 0.01;
const EXTREME_TRIALS: u64 = 256;
/// Unless the user names the trials, a long list gets only as many as make this many jobs in all.
const MOST_MEASURED_JOBS: u64 = 10_000_000;
/// Shrinking can tell means apart about as well as this many runs do.
const SHRINK_RESOLUTION: f64 = 256.0;
/// What the measuring may take once the time is up. It is cut off after a further grace.
const OVERTIME: Duration = Duration::from_millis(1000);
/// The share of a timed search that chooses the jobs.
const CHOOSING: f64 = 0.75;
/// What shrinking a violation may cost: in runs, and as a share of the time that is left.
const SHRINK_RUNS: u64 = 20_000;
const SHRINKING: f64 = 0.25;
const STAND_IN_EVALUATIONS: u64 = 100_000;
/// A known sequence is too slow to race if it has more jobs a machine than this.
const MOST_KNOWN_JOBS: u64 = 128;

/// An estimate, and how the search that chose its jobs went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimated {
    /// Fresh runs on the worst jobs found.
    pub estimate: Estimate,
    /// How many runs went into choosing the jobs.
    pub evaluations: u64,
    /// How many times the scheduler was run.
    pub scheduler_runs: u64,
    /// What the scheduler was sent, and what it answered.
    pub sent: Sent,
    /// The built-in algorithm whose worst case was tried, because the two agree on most jobs.
    pub stand_in: Option<Algorithm>,
    /// Why the choosing ended.
    pub stopped: Stopped,
    /// Whether the file given to [`Search::out`] holds the estimate.
    pub is_in_out: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
    #[doc(hidden)]
    pub save_error: Option<Arc<Error>>,
}

/// One search or shrinking under way.
struct Estimating<'a, W> {
    search: &'a Search,
    subject: Algorithm,
    budget: Budget,
    driver: Driver<EstimateGoal<'a>>,
    /// Seeds the runs that are not the planner's.
    rng: ChaCha8Rng,
    has_sent_obvious: bool,
    watch: W,
}

impl Search {
    /// Searches for the jobs on which a randomized scheduler has the worst mean ratio. An
    /// evaluation is one run. The jobs of a violation are shrunk before they are measured.
    ///
    /// It is an [`Error::Undecided`] if the runs are too few to test the claim, or their mean is well
    /// above it without proving that.
    pub fn estimate(&self) -> Result<Estimate> {
        self.estimate_watched(|_, _| {}).map(|estimated| estimated.estimate)
    }

    /// Searches for the worst mean ratio. `watch` sees the mean ratio of the worst jobs so far and the runs made, at least
    /// five times a second while the threads are at work.
    pub fn estimate_watched(&self, watch: impl FnMut(f64, u64)) -> Result<Estimated> {
        let random = Self { algorithm: self.algorithm.clone().random(), ..self.clone() };
        random.shrinking_failures(|search| search.find_estimate(watch))
    }

    fn find_estimate(&self, watch: impl FnMut(f64, u64)) -> Result<Estimated> {
        let machines = self.settings.machines;
        self.algorithm.check_machines(machines)?;
        let budget = self.settings.budget();
        let once =
            self.algorithm.with_seed(self.settings.seed)?.random().until_shortly_after(&budget);
        let send = |list: &PackedList| {
            let scored = Lists::new(&once, &Budget::unlimited()).send(list.clone())?;
            (!scored.score.is_skipped()).then_some(scored.case.list).ok_or(Error::Skipped)
        };
        let first = References::new(&once, &budget).first_list((machines, machines), send);
        let first = first.map_err(|error| self.too_soon(error))?;
        let mut estimating = Estimating::new(self, &first, watch)?;
        let outcome = estimating.search(first);
        let all_obvious = estimating.has_sent_obvious;
        let mut found = estimating.finish(outcome)?;
        if !found.estimate.is_violation() {
            let coverage = Coverage::of_scheduler(all_obvious, found.sent, machines);
            found.estimate =
                found.estimate.with_caveat(coverage.caveat(self.claim)?).beyond_doubt()?;
        }
        Ok(found)
    }

    /// Looks for fewer and smaller jobs than those of `saved`, on which the mean ratio is still at
    /// least `keep`, and measures them on fresh runs. An evaluation is one run.
    ///
    /// By default `keep` is the confidence bound that 256 runs would give, or more if it takes that to
    /// go on refuting the claim. Runs are noisy, so the new estimate says how well that was kept.
    pub fn shrink_estimate(
        &self,
        saved: &SavedEstimate,
        keep: Option<Fraction>,
    ) -> Result<Estimate> {
        let (machines, mean) = (self.settings.machines, saved.ratio());
        self.algorithm.check_machines(machines)?;
        self.algorithm.accepts().admit(0, saved.jobs.runs())?;
        saved.packing.check(&saved.jobs, machines)?;
        if let Some(keep) = keep.filter(|&keep| keep > mean) {
            let mean = mean.rounded_down();
            return Err(Error::Invalid(format!("cannot keep {keep}: the estimate is only {mean}")));
        }
        let algorithm = self.algorithm.under_stated(&saved.model.as_asked())?;
        let search = Self { algorithm, claim: self.claim.or(saved.claim), ..self.clone() };
        let refuting = search.claim.and_then(|claim| mean_that_refutes(claim, saved));
        let widening = (saved.trials as f64 / SHRINK_RESOLUTION).sqrt().max(1.0);
        let usual = mean.to_f64() - widening * (mean.to_f64() - saved.ratio_low.to_f64());
        let keep = keep.map_or(usual.max(refuting.unwrap_or(0.0)), Fraction::to_f64);
        let list = list_of(saved, machines)?;
        let mut estimating = Estimating::new(&search, &list, |_, _| {})?;
        let budget = estimating.budget.share_of_time(CHOOSING);
        let outcome = estimating.shrunk(list, keep, &budget).and_then(|it| estimating.measure(&it));
        Ok(estimating.finish(outcome.map(|()| Stopped::Budget))?.estimate)
    }
}

fn list_of(saved: &SavedEstimate, machines: usize) -> Result<PackedList> {
    PackedList::new(&saved.jobs, &saved.packing, machines)
}

/// For an estimate that refutes the claim: a lower mean that gives up half of the excess.
fn mean_that_refutes(claim: Fraction, saved: &SavedEstimate) -> Option<f64> {
    let excess = saved.ratio_low.to_f64() - claim.to_f64();
    (saved.ratio_low > claim).then(|| saved.ratio().to_f64() - excess / 2.0)
}

impl<'a, W: FnMut(f64, u64)> Estimating<'a, W> {
    fn new(search: &'a Search, start: &PackedList, watch: W) -> Result<Self> {
        let (settings, subject) = (&search.settings, search.algorithm.clone().random());
        let (budget, saver) =
            (settings.budget(), Saver::new(settings, EstimateGoal { search, first_trials: None })?);
        let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
        rng.set_stream(1);
        let (limited, jobs) = (subject.until_shortly_after(&budget), start.to_jobs()?);
        let one_run = Estimate::measure(
            &limited,
            start.machines,
            jobs,
            start.packing(subject.model()),
            1,
            rng.random(),
        );
        let driver = Driver::new(settings, saver, one_run.map_err(|error| search.too_soon(error))?);
        Ok(Self { search, subject, budget, driver, rng, has_sent_obvious: false, watch })
    }

    fn search(&mut self, start: PackedList) -> Result<Stopped> {
        let (search, budget) = (self.search, self.budget.share_of_time(CHOOSING));
        let start = self.worst_obvious(start, &budget)?;
        let extreme = self.worst_extreme(&start, &budget)?;
        let mut planner = RacePlanner::new(&self.subject, &search.settings, search.claim, start);
        if !self.driver.progress.best.is_violation() {
            match self.choose(&mut planner, &budget) {
                Err(Error::Interrupted) if budget.interrupted() => {}
                outcome => outcome?,
            }
        }
        let Progress { best, sent, .. } = &mut self.driver.progress;
        if sent.runs == 0 {
            return Err(search.tried_nothing());
        }
        let extreme =
            extreme.filter(|(_, it)| it.ratio_low() > best.ratio() || it.saved() == best.saved());
        let is_extreme = extreme.is_some();
        let mut list = extreme.map_or_else(
            || planner.into_leader(),
            |(list, estimate)| {
                *best = estimate;
                list
            },
        );
        let keep = search.claim.and_then(|claim| mean_that_refutes(claim, best.saved()));
        if let Some(keep) = keep {
            let budget =
                search.settings.shrinking(SHRINK_RUNS).and(&self.budget.share_of_time(SHRINKING));
            list = self.shrunk(list, keep, &budget)?;
        }
        self.measure(&list)?;
        if is_extreme {
            let advice = flags_that_rule_out(&list.to_jobs()?, list.machines, self.subject.model());
            self.driver.saver.tell(advice.into_iter().map(|advice| format!("note: {advice}")));
        }
        Ok(match search.settings.cut_off() {
            Stopped::Budget if keep.is_some() => Stopped::Violation,
            cut_off => cut_off,
        })
    }

    /// The worst of the obvious sequences.
    fn worst_obvious(&mut self, start: PackedList, budget: &Budget) -> Result<PackedList> {
        let (subject, machines) = (self.subject.clone().until(budget.clone()), start.machines);
        let mut racer = Racer::new(&subject, for_opening(budget), self.rng.random());
        let mut worst = Sampled::new(start);
        let outcome = obvious::sequences(&subject, machines).into_iter().try_for_each(|jobs| {
            let Some(list) = as_list(&subject, machines, &jobs, budget)? else { return Ok(()) };
            let before = racer.runs;
            racer.race(&mut worst, list, OBVIOUS_RUNS)?;
            (self.watch)(worst.mean(), racer.runs);
            if racer.runs == before || racer.exhausted() { Err(Error::Interrupted) } else { Ok(()) }
        });
        let progress = &mut self.driver.progress;
        (progress.evaluations, progress.sent) = (racer.runs, racer.sent);
        self.has_sent_obvious = outcome.is_ok();
        match outcome {
            Ok(()) | Err(Error::Interrupted) => Ok(worst.list),
            Err(error) => Err(error),
        }
    }

    /// The worst of the extremes, and an estimate for it, if it is worse than the `ordinary` list. No
    /// climb can start from such jobs. If they refute the claim, they are the best result at once.
    fn worst_extreme(
        &mut self,
        ordinary: &PackedList,
        budget: &Budget,
    ) -> Result<Option<(PackedList, Estimate)>> {
        if self.subject.built_in().is_some() || !self.has_sent_obvious {
            return Ok(None);
        }
        let (subject, machines) = (self.subject.until_shortly_after(budget), ordinary.machines);
        let [seed, race_seed, fresh_seed] =
            ChaCha8Rng::seed_from_u64(self.search.settings.seed).random();
        let shown = extremes::send(&subject, (machines, None), budget, seed)?;
        let mut racer =
            Racer::new(&subject, for_opening(&budget.share_of_time(RACING_EXTREMES)), race_seed);
        let mut worst = Sampled::new(ordinary.clone());
        let mut suspects = shown.suspects.into_iter().filter(|it| it.ratio > Fraction::ONE);
        let raced = suspects.try_for_each(|it| {
            racer.run_up_to(&mut worst, OBVIOUS_RUNS)?;
            let is_in_the_running = it.ratio.to_f64() > worst.mean() * (1.0 + LEAST_LEAD);
            is_in_the_running
                .then(|| racer.race(&mut worst, it.list, OBVIOUS_RUNS))
                .transpose()
                .map(drop)
        });
        let (list, progress) = (worst.list, &mut self.driver.progress);
        progress.evaluations += shown.evaluations + racer.runs;
        progress.sent += shown.sent;
        progress.sent += racer.sent;
        self.driver.saver.tell(shown.notes);
        let measured = raced.and_then(|()| {
            let (jobs, trials) = (list.to_jobs()?, affordable(&list, EXTREME_TRIALS));
            let measure = || {
                Estimate::measure(
                    &subject,
                    machines,
                    jobs,
                    list.packing(subject.model()),
                    trials,
                    fresh_seed,
                )
            };
            (list != *ordinary).then(measure).transpose()
        });
        let estimate = match measured {
            Ok(Some(estimate)) => estimate.with_claim(self.search.claim),
            Ok(None) | Err(Error::Interrupted | Error::Limit(_) | Error::Model(_)) => {
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        if estimate.is_violation() {
            progress.best = estimate.clone();
        }
        Ok(Some((list, estimate)))
    }

    fn choose(&mut self, planner: &mut RacePlanner, budget: &Budget) -> Result<()> {
        loop {
            self.driver.run(planner, budget, |Progress { best, evaluations, .. }| {
                (self.watch)(best.ratio().to_f64(), *evaluations);
                if best.is_violation() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            let Progress { best, evaluations, .. } = &self.driver.progress;
            if !planner.wants_known_lists() || best.is_violation() || budget.is_spent(*evaluations)
            {
                return Ok(());
            }
            planner.give_known_lists(self.known_lists(&budget.clone().without_steps())?);
        }
    }

    /// The named constructions for List, a stand-in's worst case, and the stored record.
    fn known_lists(&mut self, stop: &Budget) -> Result<Vec<PackedList>> {
        let (search, machines) = (self.search, self.search.settings.machines);
        let longest = MOST_KNOWN_JOBS * machines as u64;
        let list = Algorithm::new(Rule(RuleKind::List))
            .accepting(self.subject.accepts().job_by_job())?
            .until(stop.clone());
        let mut witnesses = Vec::new();
        let has_format_1 = self.subject.has_format_1();
        for construction in Construction::cheap_for(&list, machines)
            .into_iter()
            .filter(|_| !search.cold && has_format_1)
        {
            witnesses.extend(construction.attempt(&list, machines, stop)?);
        }
        let progress = &mut self.driver.progress;
        if search.stand_in && has_format_1 {
            let once = self.subject.with_seed(search.settings.seed)?.random();
            progress.stand_in = stand_in::find(&once.until_shortly_after(stop), machines, stop)?;
        }
        if let Some(stand_in) = progress.stand_in.clone().filter(|_| !stop.interrupted()) {
            let mut accepts = stand_in.accepts();
            accepts.max_jobs = accepts.max_jobs.min(longest.max(accepts.fewest_jobs()));
            let inner = Search::new(stand_in.accepting(accepts)?, machines)
                .seed(search.settings.seed)
                .cold(search.cold)
                .threads(search.settings.threads)
                .evals(STAND_IN_EVALUATIONS)
                .until(stop.share_of_time(0.5));
            let searched = inner.run_watched(|_| {
                (self.watch)(progress.best.ratio().to_f64(), progress.evaluations)
            });
            // A built-in rule fails only by running out of time, and then has nothing to offer.
            witnesses.extend(searched.ok().map(|searched| searched.finding.checked().clone()));
        }
        witnesses.retain(|witness| witness.jobs().count() <= longest);
        let mut lists =
            Vec::from_iter(witnesses.iter().filter_map(|witness| PackedList::of(witness).ok()));
        let saver = &mut self.driver.saver;
        if let Some(slot) = saver.corpus().map(|corpus| {
            corpus.estimate_slot((self.subject.name(), self.subject.model()), machines)
        }) {
            saver.tell(slot.damaged.into_iter().map(damage_warning));
            let stored = slot.record.filter(|stored| !search.cold && search.fits(&stored.jobs));
            lists.extend(
                stored
                    .and_then(|stored| list_of(&stored, machines).ok())
                    .filter(PackedList::has_headroom),
            );
        }
        Ok(lists)
    }

    fn shrunk(&mut self, list: PackedList, keep: f64, budget: &Budget) -> Result<PackedList> {
        shrink_to_mean(&self.subject, list, keep, budget, self.rng.random())
    }

    /// Makes fresh runs on the list the best result. Stopping a sample part-way could bias it, so
    /// one that is interrupted is thrown away, and a small fresh one takes its place.
    fn measure(&mut self, list: &PackedList) -> Result<()> {
        let subject = self.subject.clone().until(self.budget.clone().with_grace(OVERTIME + GRACE));
        let stop = &self.search.settings.stop;
        if !stop.interrupted() {
            match self.sample(&subject, list, self.budget.time_left(), stop) {
                Err(Error::Interrupted) if stop.interrupted() => {}
                outcome => return outcome,
            }
        }
        self.sample(&subject, list, Some(Duration::ZERO), &Budget::unlimited())
    }

    fn sample(
        &mut self,
        subject: &Algorithm,
        list: &PackedList,
        left: Option<Duration>,
        stop: &Budget,
    ) -> Result<()> {
        let trials =
            trials_that_fit(&subject.clone().until(stop.clone()), list, self.search.trials, left)?;
        let (asked, overtime) =
            ((trials, self.search.claim), self.budget.clone().with_grace(OVERTIME / 2));
        let mut sampling = Sampling::new(subject, list, asked, overtime, self.rng.random())?;
        self.driver.saver.goal.first_trials = Some(trials);
        let outcome = self.driver.run(&mut sampling, stop, |progress| {
            (self.watch)(progress.best.ratio().to_f64(), progress.evaluations);
            ControlFlow::Continue(())
        });
        match outcome {
            Ok(()) | Err(Error::Interrupted) if sampling.has_result() => Ok(()),
            outcome => outcome.and(Err(Error::Interrupted)),
        }
    }

    /// After an error, the latest estimate is saved all the same, unless nothing was run.
    fn finish(self, outcome: Result<Stopped>) -> Result<Estimated> {
        let Progress { best, sent, .. } = &self.driver.progress;
        let outcome = if sent.runs == 0 { Ok(outcome?) } else { outcome };
        let estimate = self.driver.saver.goal.with_provenance(best.clone());
        let early = (outcome.is_ok() && estimate.is_violation()).then_some(Stopped::Violation);
        let stopped = *outcome.as_ref().unwrap_or(&Stopped::Budget);
        let Ending { evaluations, sent, stand_in, is_in_out, notes, save_error, .. } =
            self.driver.end(&estimate, early, outcome.map(drop))?;
        let (scheduler_runs, sent) = (sent.runs, sent.with(self.subject.tried()));
        Ok(Estimated {
            estimate,
            evaluations,
            scheduler_runs,
            sent,
            stand_in,
            stopped,
            is_in_out,
            notes,
            save_error,
        })
    }
}

fn affordable(list: &PackedList, trials: u64) -> u64 {
    trials.min((MOST_MEASURED_JOBS / list.jobs.len().max(1) as u64).max(2 * FEWEST_TRIALS))
}

/// Their number is fixed beforehand, from the time of runs that are not counted.
fn trials_that_fit(
    subject: &Algorithm,
    list: &PackedList,
    asked: Option<u64>,
    left: Option<Duration>,
) -> Result<u64> {
    let wanted = asked.unwrap_or_else(|| affordable(list, Estimate::USUAL_TRIALS));
    let Some(left) = left else { return Ok(wanted) };
    let (start, most) = (Instant::now(), left + OVERTIME / 2);
    let mut pilot = Racer::new(subject, Budget::time(most / 16), 0);
    pilot.run_up_to(&mut Sampled::new(list.clone()), wanted.div_ceil(16))?;
    let each = start.elapsed().as_secs_f64() / pilot.runs.max(1) as f64;
    let fit =
        |time: Duration| (0.8 * time.saturating_sub(start.elapsed()).as_secs_f64() / each) as u64;
    // Only trials that were asked for, or too few to show anything, are worth running late.
    let least = asked.unwrap_or(FEWEST_TRIALS).min(fit(most));
    Ok(fit(if left.is_zero() { most } else { left }).max(least).max(1).min(wanted))
}

struct EstimateGoal<'a> {
    search: &'a Search,
    /// The runs that the measuring started with, which a repeat of the search must be given.
    first_trials: Option<u64>,
}

impl Goal for EstimateGoal<'_> {
    type Best = Estimate;

    fn with_provenance(&self, best: Estimate) -> Estimate {
        let trials = [
            "--random".into(),
            "--trials".into(),
            self.first_trials.unwrap_or(best.trials()).to_string(),
        ];
        let command = self.search.command().map(|words| [&words[..], &trials].concat());
        best.with_claim(self.search.claim)
            .made_by(command.as_deref())
            .with_seed(self.search.settings.seed)
    }

    /// Only new runs could show that its figure is false, so it is taken at its word.
    fn earlier_in(&self, path: &Path) -> Option<Earlier> {
        let old = SavedEstimate::read_for(
            path,
            (self.search.algorithm.name(), self.search.algorithm.model()),
            self.search.settings.machines,
        )
        .ok()?;
        Some(self.search.earlier(old.ratio_low, &old.jobs, old.claim))
    }

    fn offer(&self, corpus: &Corpus, best: &Estimate) -> Result<Option<Offer>> {
        corpus.offer_estimate(best.saved()).map(Some)
    }

    fn keep_violation(&self, corpus: &Corpus, best: &Estimate) -> Result<Option<PathBuf>> {
        corpus.keep_estimated_violation(best.saved()).map(Some)
    }
}
