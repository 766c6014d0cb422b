//! The search for a lower bound that holds for every deterministic online algorithm.

use crate::check::{Adversary, CheckedAdversary, Error, Result, Scope, check_machines};
use crate::hunt::driver::{
    Driver, Earlier, Ending, Goal, Progress, Saver, Settings, Stopped, damage_warning,
    settings_methods,
};
use crate::hunt::layers::{ClimbPlanner, GreedyPlanner, greedy_share, multiplied};
use crate::store::{Corpus, Offer};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

const DEFAULT_EVALUATIONS: u64 = 50_000;
/// How many stored adversaries on fewer machines a search starts from.
const NEIGHBOURS: usize = 2;

/// A search for an [`Adversary`].
///
/// Unless it has a time, its settings alone fix the result, on any number of threads.
///
/// ```
/// use ratiohunt::{AdversarySearch, Fraction};
///
/// let adversary = AdversarySearch::new(3).seed(1).run()?;
/// assert_eq!(adversary.ratio(), Fraction::new(5, 3));
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AdversarySearch {
    settings: Settings,
    warm: bool,
}

/// The best adversary of a search, and how the search went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AdversarySearched {
    /// The one with the highest ratio.
    pub adversary: CheckedAdversary,
    /// How many layers it tried, and LPs that resize a whole adversary.
    pub evaluations: u64,
    /// Why it ended. [`Stopped::Bound`] means that it met List's ratio, which none can exceed.
    pub stopped: Stopped,
    /// Whether the file given to [`AdversarySearch::out`] holds it.
    pub is_in_out: bool,
    /// What was saved where, and which damaged files were left alone.
    pub notes: Vec<String>,
}

impl AdversarySearch {
    /// A search from nothing, with seed 0 and 50,000 evaluations, on all cores.
    pub fn new(machines: usize) -> Self {
        Self { settings: Settings::new(machines, DEFAULT_EVALUATIONS), warm: false }
    }

    settings_methods!();

    /// Starts from the adversaries that ship with this crate, for this m and those near it.
    pub fn warm(self, warm: bool) -> Self {
        Self { warm, ..self }
    }

    /// Starts from this folder's records for this m and those near it, and saves a better one there.
    pub fn corpus(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.corpus = Some(folder.into());
        self
    }

    /// A rough guess at its time on one thread, which is the same on every computer. Fails if the
    /// search cannot run on its number of machines.
    pub fn estimated_time(&self) -> Result<Duration> {
        Ok(self.settings.estimated_time(100_000 + 25_000 * self.machines()?.min(400) as u64))
    }

    /// Runs the search.
    pub fn run(&self) -> Result<CheckedAdversary> {
        self.run_watched(|_, _| {}).map(|searched| searched.adversary)
    }

    /// Runs the search. `watch` sees the best so far and the evaluations made, at least five times
    /// a second while the threads are at work.
    pub fn run_watched(
        &self,
        mut watch: impl FnMut(&CheckedAdversary, u64),
    ) -> Result<AdversarySearched> {
        let (machines, settings, budget) =
            (self.machines()?, &self.settings, self.settings.budget());
        let mut saver = Saver::new(settings, AdversaryGoal { search: self, stored: Vec::new() })?;
        let in_corpus = saver.corpus().map(Corpus::adversary_machines).unwrap_or_default();
        let shipped = CheckedAdversary::shipped_machines().filter(|_| self.warm);
        let (counts, climbs) = (shipped.chain(in_corpus).collect(), greedy_share(machines) < 1.0);
        saver.goal.stored =
            near(machines, counts, climbs, |machines| self.stored(machines, &mut saver));
        let here = |stored: &CheckedAdversary| match stored.machines() == machines {
            true => Some(stored.clone()),
            false => multiplied(stored, machines),
        };
        let mut known = saver.goal.stored.clone();
        let start = known.iter().rev().filter_map(here).max_by_key(|start| start.ratio());
        let start = start.map_or_else(|| GreedyPlanner::simplest(machines), Ok)?;

        let is_optimal = |best: &CheckedAdversary| best.ratio() == Scope::One(machines).ceiling();
        let mut see = |progress: &Progress<CheckedAdversary>| {
            watch(&progress.best, progress.evaluations);
            if is_optimal(&progress.best) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let mut greedy = GreedyPlanner::new(machines, settings.seed, start.ratio());
        let mut driver = Driver::new(settings, saver, start).with_small_tasks();
        let mut outcome = driver.run(&mut greedy, &budget.share(greedy_share(machines)), &mut see);
        if climbs && outcome.is_ok() {
            known.push(driver.progress.best.clone());
            let mut climb = ClimbPlanner::new(settings, &known, driver.progress.best.ratio());
            outcome = driver.run(&mut climb, &budget, see);
        }
        let adversary = driver.saver.goal.with_provenance(driver.progress.best.clone());
        let early = is_optimal(&adversary).then_some(Stopped::Bound);
        let Ending { evaluations, stopped, is_in_out, notes, .. } =
            driver.end(&adversary, early, outcome)?;
        Ok(AdversarySearched { adversary, evaluations, stopped, is_in_out, notes })
    }

    fn machines(&self) -> Result<usize> {
        match self.settings.machines {
            ..2 => Err(Error::Invalid("an adversary needs at least 2 machines".into())),
            machines => check_machines(machines).map(|()| machines),
        }
    }

    /// The best adversary on these machines that the search may start from.
    fn stored(
        &self,
        machines: usize,
        saver: &mut Saver<AdversaryGoal>,
    ) -> Option<CheckedAdversary> {
        let slot = saver.corpus().map(|corpus| corpus.adversary_slot(machines));
        let (record, damaged) = slot.map(|slot| (slot.record, slot.damaged)).unwrap_or_default();
        saver.tell(damaged.into_iter().map(damage_warning));
        let shipped = self.warm.then(|| CheckedAdversary::shipped(machines)).flatten();
        shipped.into_iter().chain(record).max_by_key(|adversary| adversary.ratio())
    }
}

struct AdversaryGoal<'a> {
    search: &'a AdversarySearch,
    /// The adversaries that the search began with.
    stored: Vec<CheckedAdversary>,
}

impl AdversaryGoal<'_> {
    /// The words that repeat the search, given the same stored adversaries.
    fn command(&self) -> Option<Vec<String>> {
        let AdversarySearch { settings, warm } = self.search;
        let mut words = vec!["ratiohunt".into(), "adversary".into()];
        words.extend(settings.flags()?);
        words.extend(warm.then(|| "--warm".into()));
        if let Some(folder) = settings.corpus.as_ref().filter(|_| !self.stored.is_empty()) {
            words.extend(["--corpus".into(), folder.display().to_string()]);
        }
        Some(words)
    }
}

impl Goal for AdversaryGoal<'_> {
    type Best = CheckedAdversary;

    /// A stored one says already where it came from.
    fn with_provenance(&self, best: CheckedAdversary) -> CheckedAdversary {
        if self.stored.contains(&best) {
            return best;
        }
        let name =
            |it: &CheckedAdversary| format!("m = {}: {}", it.machines(), it.ratio().rounded_down());
        let starts = Some(Vec::from_iter(self.stored.iter().map(name))).filter(|it| !it.is_empty());
        best.made_by(self.command().as_deref())
            .with_note("seed", Some(self.search.settings.seed))
            .with_note("started_from", starts)
    }

    fn earlier_in(&self, path: &Path) -> Option<Earlier> {
        let old = Adversary::read(path).and_then(Adversary::verify).ok()?;
        let is_rival = old.machines() == self.search.settings.machines;
        is_rival.then_some(Earlier { ratio: old.ratio(), fits: true, has_same_claim: false })
    }

    fn offer(&self, corpus: &Corpus, best: &CheckedAdversary) -> Result<Option<Offer>> {
        corpus.offer_adversary(best).map(Some)
    }
}

/// The adversary for `machines` and that of its largest divisor, and for a search that climbs, the
/// nearest ones on each side. Only the `counts` may have one.
fn near(
    machines: usize,
    counts: BTreeSet<usize>,
    climbs: bool,
    mut stored: impl FnMut(usize) -> Option<CheckedAdversary>,
) -> Vec<CheckedAdversary> {
    let fewer = || counts.range(2..machines).rev().copied();
    let mut near = Vec::from_iter(stored(machines));
    if climbs {
        near.extend(fewer().filter_map(&mut stored).take(NEIGHBOURS));
        near.extend(counts.range(machines + 1..=2 * machines).copied().find_map(&mut stored));
    }
    let taken = |m: usize| near.iter().any(|adversary| adversary.machines() == m);
    let divisor = fewer().filter(|&m| machines.is_multiple_of(m)).find_map(&mut stored);
    let divisor = divisor.filter(|divisor| !taken(divisor.machines()));
    near.into_iter().chain(divisor).collect()
}
