//! The search against a deterministic scheduler, which ends with a witness.

use super::Search;
use super::opening::{ExtremeOpening, Opening, for_opening};
use crate::budget::{Budget, GRACE};
use crate::check::{CheckedAdversary, CheckedWitness, Error, Fraction, Result, Witness};
use crate::hunt::driver::{
    Driver, Earlier, Ending, Goal, Progress, Saver, Stopped, damage_warning,
};
use crate::hunt::extremes::flags_that_rule_out;
use crate::hunt::lists::{ListPlanner, References};
use crate::hunt::moves::{Player, Sand, Score, Sequence};
use crate::hunt::shrink::{short_version, shrink_violation};
use crate::hunt::strategies::{Options, StrategyPlanner, Work};
use crate::judge::{Coverage, Finding, Sent, Standard, fairness};
use crate::store::{Corpus, Offer};
use crate::subject::{Algorithm, Rigour};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// A ratio this close to a proved bound has met it.
const CLOSE_ENOUGH: f64 = 1e-6;
const SHRINK_EVALUATIONS: u64 = 4000;
/// A list may have as many as the search had, up to this.
const MOST_FOR_A_LIST: u64 = 20_000;
/// The evaluations for the short version of a list, if only the time limits them.
const MOST_FOR_A_SHORT_LIST: u64 = 200_000;
/// The share of an online scheduler's search that sends whole lists, if a limit of its needs them.
const LISTS_SHARE: f64 = 0.25;
/// Where no clock limits the shrinking, this limits its evaluations times machines.
const SHRINK_EFFORT: u64 = 1_000_000;
/// For an extreme sequence that is steered, this limits the evaluations times jobs.
const SHRINK_ANSWERS: u64 = 8_000_000;
/// Asking whether the comparison is fair may take this share of the time for shrinking.
const FAIRNESS_SHARE: f64 = 0.15;
/// After a search's time, the shipped adversary may play this long, and be checked within the grace.
const ADVERSARY_OVERTIME: Duration = Duration::from_millis(800);

/// A finding, and how the search that made it went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOutcome {
    /// The worst sequence found.
    pub finding: Finding,
    /// How many evaluations it made.
    pub evaluations: u64,
    /// How many sequences the scheduler itself was sent, leaving out a stand-in's, those that were
    /// dropped unasked, and those for checking and shrinking.
    pub scheduler_runs: u64,
    /// What the scheduler was sent, and what it answered.
    pub sent: Sent,
    /// Whether it was cut off with the ratio still rising in the last quarter of them.
    pub still_rising: bool,
    /// The built-in algorithm that was searched beside a black box, because the two agree on most jobs.
    pub stand_in: Option<Algorithm>,
    /// Why it ended.
    pub stopped: Stopped,
    /// Whether the file given to [`Search::out`] holds the finding.
    pub is_in_out: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
    #[doc(hidden)]
    pub save_error: Option<Arc<Error>>,
}

impl Search {
    /// Runs the search. A violation is shrunk before it is returned. It is an error if the time
    /// ends before any sequence has been tried, or with a claim, before the most obvious ones have.
    pub fn run(&self) -> Result<Finding> {
        self.run_watched(|_| {}).map(|searched| searched.finding)
    }

    /// Runs the search. `watch` sees each result, and is called at least five times a second while
    /// the threads are at work.
    ///
    /// ```
    /// use ratiohunt::{Budget, Fraction, Search, Stopped};
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let cancel = Arc::new(AtomicBool::new(false));
    /// let search = Search::new("kpt:1.945".parse()?, 40).evals(u64::MAX);
    /// let search = search.until(Budget::unlimited().with_cancel(cancel.clone()));
    /// let searched = search.run_watched(|progress| {
    ///     cancel.store(progress.best.ratio() > Fraction::new(19, 10), Ordering::Relaxed);
    /// })?;
    /// assert_eq!(searched.stopped, Stopped::Interrupt);
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn run_watched(&self, watch: impl FnMut(&Progress)) -> Result<SearchOutcome> {
        self.shrinking_failures(|search| match search.algorithm.reversed() {
            Some(reversed) => search.find_both_ways(reversed, watch),
            None => search.find_witness(watch),
        })
    }

    pub(super) fn find_witness(&self, watch: impl FnMut(&Progress)) -> Result<SearchOutcome> {
        let (algorithm, machines) = (&self.algorithm, self.settings.machines);
        algorithm.check_machines(machines)?;
        algorithm.check_deterministic()?;
        let budget = self.settings.budget();
        let mut driver = self.driver(&budget).map_err(|error| self.too_soon(error))?;
        let mut opening = Opening::new(algorithm, machines, self.further_jobs.clone());
        let mut extremes = ExtremeOpening::new(self, &budget);
        let (standard, outcome) =
            self.drive(&mut driver, (&mut opening, &mut extremes), &budget, watch);
        let (mut best, sent, saver) =
            (driver.progress.best.clone(), driver.progress.sent, &mut driver.saver);
        let has_ended = early_end(standard, &best).is_some();
        if sent.runs == 0 && !has_ended {
            outcome?;
            return Err(self.tried_nothing());
        }
        let outcome = outcome.and_then(|()| match has_ended {
            false => self.play_adversary(&mut best, &budget).map(|warning| saver.tell(warning)),
            true => Ok(()),
        });
        saver.tell(extremes.notes);
        let worst = extremes.worst.filter(|worst| worst.ratio() > best.ratio() || *worst == best);
        let is_extreme = worst.map(|worst| best = worst).is_some() && extremes.is_extreme;
        let (mut short, mut doubt) = (None, None);
        let outcome = outcome.and_then(|()| self.shorten(&mut best, standard).map(|it| short = it));
        let outcome = outcome.and_then(|()| self.adopt_excess(&mut best).map(|it| doubt = it));
        // The solver would be free to leave a machine empty.
        let may_repack = !(algorithm.accepts().no_empty_machine && best.model().gains_by_idling());
        let finding = Finding::after_short_solve(best, standard, may_repack, self.solving());
        let finding = finding.noted(|best| saver.goal.with_provenance(best));
        let shrunk = outcome.and_then(|()| {
            self.shrunk_if_violation((&finding, is_extreme), standard, saver, &budget)
        });
        let (finding, outcome) = match shrunk {
            Ok(shrunk) => (shrunk.unwrap_or(finding), Ok(())),
            Err(error) => (finding, Err(error)),
        };
        if is_extreme {
            let advice = flags_that_rule_out(finding.witness().jobs(), machines, algorithm.model());
            saver.tell(advice.into_iter().map(|advice| format!("note: {advice}")));
        }
        let early = early_end(standard, finding.checked());
        let Ending {
            evaluations,
            stand_in,
            stopped,
            still_rising,
            is_in_out,
            notes,
            save_error,
            ..
        } = driver.end(finding.checked(), early, outcome)?;
        let coverage =
            Coverage::of_scheduler(opening.is_complete(), sent.with(algorithm.tried()), machines);
        let caveat = if early.is_none() { coverage.caveat(self.claim)? } else { None };
        let is_a_pass = self.claim.is_some() && !finding.is_violation();
        let asked =
            algorithm.clone().until(self.settings.shrinking(0).share_of_time(FAIRNESS_SHARE));
        let unfair = (!is_a_pass)
            .then(|| fairness::caveat(&asked, &finding, fairness::FURTHER_LISTS))
            .flatten();
        let short =
            short.filter(|it| !finding.is_violation() && it.ratio() < finding.witness().ratio());

        let finding = finding
            .with_short(short, self.solving())
            .with_caveat(caveat)
            .with_caveat(doubt)
            .with_caveat(unfair);
        let (scheduler_runs, sent) = (sent.runs, sent.with(algorithm.tried()));
        Ok(SearchOutcome {
            finding,
            evaluations,
            scheduler_runs,
            sent,
            still_rising,
            stand_in,
            stopped,
            is_in_out,
            notes,
            save_error,
        })
    }

    /// Returns the short version of `best`, unless that is as bad, and so takes its place. A violation is
    /// shrunk instead.
    fn shorten(
        &self,
        best: &mut CheckedWitness,
        standard: Standard,
    ) -> Result<Option<CheckedWitness>> {
        if standard.violated_by(best).is_some() {
            return Ok(None);
        }
        let most =
            if self.algorithm.takes_lists() { MOST_FOR_A_SHORT_LIST } else { SHRINK_EVALUATIONS };
        match short_version(&self.algorithm, best, &self.settings.shortening(most))? {
            Some(short) if short.ratio() >= best.ratio() => {
                *best = short;
                Ok(None)
            }
            short => Ok(short),
        }
    }

    /// It starts from the stored record, or else from as few jobs as the model allows.
    fn driver(&self, budget: &Budget) -> Result<Driver<WitnessGoal<'_>>> {
        let (limited, machines) =
            (self.algorithm.until_shortly_after(budget), self.settings.machines);
        let goal = WitnessGoal { search: self, checker: limited.clone(), stored: None };
        let mut saver = Saver::new(&self.settings, goal)?;
        if let Some(slot) = saver.corpus().map(|corpus| corpus.slot(&limited, machines)) {
            saver.tell(slot.damaged.into_iter().map(damage_warning));
            let stored = slot.record.and_then(|record| record.checked());
            saver.goal.stored = stored.filter(|stored| !self.cold && self.fits(stored.jobs()));
        }
        let first_list = || {
            let jobs = if limited.has_format_1() { 1 } else { machines };
            References::new(&limited, budget)
                .filling_all_bins()
                .first_list((jobs, machines), |list| list.certify(&limited))
        };
        let start = saver.goal.stored.clone().map_or_else(first_list, Ok)?;
        Ok(Driver::new(&self.settings, saver, start))
    }

    /// Runs the opening and then the planner that suits the subject, while another thread proves its bound.
    fn drive(
        &self,
        driver: &mut Driver<WitnessGoal>,
        (opening, extremes): (&mut Opening, &mut ExtremeOpening),
        budget: &Budget,
        mut watch: impl FnMut(&Progress),
    ) -> (Standard, Result<()>) {
        let (algorithm, machines, proof) =
            (&self.algorithm, self.settings.machines, OnceLock::new());
        let prove =
            || *proof.get_or_init(|| Standard::of_algorithm(algorithm, machines, self.claim));
        let mut see = |progress: &Progress| {
            watch(progress);
            // Only a counted search waits for the bound, for it must always stop at one point.
            let can_tell = proof.get().is_some() || budget.step_limit().is_some();
            match can_tell && early_end(prove(), &progress.best).is_some() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let outcome = std::thread::scope(|scope| {
            scope.spawn(prove);
            let steered = algorithm.job_by_job();
            let options =
                steered.as_ref().map(|it| self.strategy_options(it, &driver.saver.goal, budget));
            let options = options.transpose().map_err(|error| self.too_soon(error))?;
            driver.run(opening, &for_opening(budget), &mut see)?;
            driver.run(extremes, &for_opening(budget), &mut see)?;
            let Some((steered, options)) = steered.zip(options) else {
                return self.send_lists(driver, budget, see);
            };
            if algorithm.takes_lists() {
                self.send_lists(driver, &budget.share(LISTS_SHARE), &mut see)?;
            }
            match driver.run(
                &mut StrategyPlanner::new(&steered, machines, options),
                budget,
                &mut see,
            ) {
                // Steering needs an answer to every job.
                Err(Error::Skipped) => {
                    driver.progress.sent += Sent::list(true);
                    self.send_lists(driver, budget, see)
                }
                outcome => outcome,
            }
        });
        (prove(), outcome)
    }

    fn send_lists(
        &self,
        driver: &mut Driver<WitnessGoal>,
        budget: &Budget,
        see: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<()> {
        let (machines, seed) = (self.settings.machines, self.settings.seed);
        let stored = driver.saver.goal.stored.as_ref();
        let mut planner = ListPlanner::new(&self.algorithm, machines, seed, self.stand_in, stored)
            .with_claim(self.claim)
            .timed(budget.step_limit().is_none());
        driver.run(&mut planner, budget, see)?;
        driver.saver.tell(planner.note());
        Ok(())
    }

    fn strategy_options(
        &self,
        steered: &Algorithm,
        goal: &WitnessGoal,
        budget: &Budget,
    ) -> Result<Options> {
        let timed = budget.step_limit().is_none();
        let stored = goal.stored.as_ref().filter(|stored| !stored.jobs().has_zero());
        let stored =
            stored.map(|stored| polish_of(&steered.until_shortly_after(budget), stored, budget));
        // A user's scheduler may be too slow for the overtime, so it meets the adversary in the
        // last quarter of a timed search.
        let plays_early = timed && !self.cold && self.algorithm.rule().is_none();
        let wait =
            self.settings.time.filter(|_| plays_early).map(|time| Budget::time(time / 4 * 3));
        Ok(Options {
            seed: self.settings.seed,
            cold: self.cold,
            stand_in: self.stand_in,
            timed,
            stored: stored.transpose()?,
            adversary_wait: wait,
        })
    }

    /// Raises `best` to the ratio of the shipped adversary, which no deterministic online scheduler
    /// escapes. Returns a warning if there was no time to.
    fn play_adversary(&self, best: &mut CheckedWitness, spent: &Budget) -> Result<Option<String>> {
        let stop = &self.settings.stop;
        let steered = self.algorithm.job_by_job().filter(|_| !self.cold && !stop.interrupted());
        let Some(steered) = steered else { return Ok(None) };
        let shipped = CheckedAdversary::shipped(self.settings.machines);
        let Some(adversary) = shipped.filter(|it| it.ratio() > best.ratio()) else {
            return Ok(None);
        };
        let budget = spent.clone().with_grace(ADVERSARY_OVERTIME).and(stop);
        let (algorithm, forced) =
            (steered.until(budget.clone().with_grace(GRACE)), adversary.ratio());
        match adversary.play_until(&algorithm, Some(forced), &budget) {
            Ok(witness) if witness.ratio() > best.ratio() => *best = witness,
            Ok(_) | Err(Error::Interrupted | Error::Skipped) => {}
            Err(error) => return Err(error),
        }
        Ok((best.ratio() < forced && budget.interrupted()).then(|| {
            let forced = forced.rounded_down();
            format!("warning: there was no time to play out the adversary that forces {forced}")
        }))
    }

    /// `whole` is the budget of the search. The violation is saved first, in case the shrinking is killed.
    fn shrunk_if_violation(
        &self,
        (finding, is_extreme): (&Finding, bool),
        standard: Standard,
        saver: &mut Saver<WitnessGoal>,
        whole: &Budget,
    ) -> Result<Option<Finding>> {
        let found = finding.checked();
        let Some(bound) = standard.violated_by(found) else { return Ok(None) };
        saver.save_for_now(found);
        let most = if self.settings.time.is_some() {
            u64::MAX
        } else {
            SHRINK_EFFORT / found.machines() as u64
        };
        let budget = if self.algorithm.is_offline() {
            let wanted = whole.step_limit().unwrap_or(u64::MAX);
            self.settings.shrinking_with_rest_of(
                whole,
                wanted.clamp(SHRINK_EVALUATIONS, MOST_FOR_A_LIST).min(most),
            )
        } else {
            let is_steered = self.algorithm.job_by_job().is_some();
            let affordable =
                (is_extreme && is_steered).then(|| SHRINK_ANSWERS / found.jobs().count() + 1);
            self.settings
                .shrinking(affordable.into_iter().fold(SHRINK_EVALUATIONS.min(most), u64::min))
        };
        let shrunk = shrink_violation(&self.algorithm, found, bound, &budget)?;
        self.confirm(&shrunk)?;
        let shrunk = saver.goal.with_provenance(shrunk);
        Ok(Some(Finding::after_short_solve(shrunk, standard, false, self.solving())))
    }
}

/// A claim above the proved bound asks for a test of that proof, so the search goes on.
fn early_end(standard: Standard, best: &CheckedWitness) -> Option<Stopped> {
    let trusted =
        standard.proved.filter(|it| standard.claim.is_none_or(|claim| claim <= it.ratio()));
    let gap = trusted.map(|proved| proved.ratio().to_f64() - best.ratio().to_f64());
    let is_highest =
        gap.is_some_and(|gap| gap < CLOSE_ENOUGH) || best.ratio() == Fraction::INFINITY;
    let met = is_highest.then_some(Stopped::Bound);
    standard.violated_by(best).map(|_| Stopped::Violation).or(met)
}

/// The work that starts from a stored record.
fn polish_of(algorithm: &Algorithm, stored: &CheckedWitness, stop: &Budget) -> Result<Work> {
    let (runs, machines) = (stored.jobs().runs(), stored.machines());
    let score = Score { makespan: stored.alg_makespan(), capacity: stored.packing_makespan() };
    if algorithm.rule().is_none() {
        let (runs, bins) = (runs.to_vec(), stored.packing().machines().to_vec());
        return Ok(Work::PolishJobs(Sequence { machines, sand: None, runs, bins, score }));
    }
    let sand = Sand::leading(runs, machines);
    let rest = &runs[sand.map_or(0, |sand| sand.halvings as usize + 1)..];
    let mut player = Player::new(algorithm, machines, stop.clone())?;
    player.retrace(sand, rest, score).map(Work::Polish)
}

struct WitnessGoal<'a> {
    search: &'a Search,
    /// Checks the witnesses that files hold, for as long as the search has time.
    checker: Algorithm,
    /// The record that the search starts from.
    stored: Option<CheckedWitness>,
}

impl Goal for WitnessGoal<'_> {
    type Best = CheckedWitness;

    /// The stored one says already where it came from.
    fn with_provenance(&self, best: CheckedWitness) -> CheckedWitness {
        if self.stored.as_ref() == Some(&best) {
            return best;
        }
        best.made_by(self.search.command().as_deref())
            .with_note("seed", Some(self.search.settings.seed))
            .with_claim(self.search.claim)
            .with_note("started_from", self.stored.as_ref().map(|it| it.ratio().to_string()))
    }

    fn earlier_in(&self, path: &Path) -> Option<Earlier> {
        let (old, checker) = (Witness::read(path).ok()?, &self.checker);
        let is_false =
            || matches!(old.clone().verify_by(checker, Rigour::Fast), Err(Error::Mismatch { .. }));
        let is_ours = (old.algorithm(), old.against(), old.machines())
            == (checker.name(), checker.rival_name(), self.search.settings.machines)
            && old.jobs().has_fields() != checker.fields().is_empty()
            && old.model().as_asked() == checker.model().as_asked();
        (is_ours && !is_false())
            .then(|| self.search.earlier(old.ratio(), old.jobs(), old.claim().ok().flatten()))
    }

    fn offer(&self, corpus: &Corpus, best: &CheckedWitness) -> Result<Option<Offer>> {
        corpus.offer(&self.checker, best).map(Some)
    }

    fn keep_violation(&self, corpus: &Corpus, best: &CheckedWitness) -> Result<Option<PathBuf>> {
        corpus.keep_violation(&self.checker, best).map(Some)
    }
}
