//! Holds a search's best adversary, and saves it as it goes, so that a kill costs little.

use super::AdversarySearch;
use super::draft::Draft;
use crate::check::{Adversary, CheckedAdversary, Fraction, Result};
use crate::store::Corpus;
use crate::store::files::{check_writable, is_stream};
use std::time::{Duration, Instant};

const LEAST_PAUSE: Duration = Duration::from_secs(1);
/// A smaller gain is the LP's rounding, and not worth a new record.
const LEAST_GAIN: f64 = 1e-8;
/// How many stored adversaries on fewer machines a search starts from.
const NEIGHBOURS: usize = 2;

pub(super) struct Keeper<'a> {
    search: &'a AdversarySearch,
    corpus: Option<Corpus>,
    /// The stored adversaries that the search began with, in words.
    starts: Vec<String>,
    best: Option<CheckedAdversary>,
    stored_ratio: f64,
    /// The ratio of the sound adversary for this m that the output file held at the start.
    earlier: Option<Fraction>,
    /// The merit of the last draft that was offered.
    seen: Option<f64>,
    /// When to save next, if there is something to save.
    due: Option<Instant>,
    pause: Duration,
    warnings: Vec<String>,
    record_note: Option<String>,
}

impl<'a> Keeper<'a> {
    /// Also returns the stored adversaries to start from. Fails at once if a path cannot be written.
    pub fn new(search: &'a AdversarySearch) -> Result<(Self, Vec<CheckedAdversary>)> {
        search.out.as_deref().map(check_writable).transpose()?;
        let corpus = search.corpus.as_ref().map(Corpus::new);
        corpus.as_ref().map(Corpus::check_writable).transpose()?;
        let mut warnings = Vec::new();
        let stored = near(search.machines, |machines| {
            let slot = corpus.as_ref().map(|corpus| corpus.adversary_slot(machines));
            let (record, damaged) = slot.map(|s| (s.record, s.damaged)).unwrap_or_default();
            let warn = |error| format!("warning: a damaged record was left alone: {error}");
            warnings.extend(damaged.into_iter().map(warn));
            let shipped = search.warm.then(|| CheckedAdversary::shipped(machines)).flatten();
            shipped.into_iter().chain(record).max_by_key(|adversary| adversary.ratio())
        });
        warnings.sort();
        warnings.dedup();
        let name =
            |a: &CheckedAdversary| format!("m = {}: {}", a.machines(), a.ratio().rounded_down());
        let own = stored.iter().find(|start| start.machines() == search.machines);
        let earlier = search.out.as_ref().filter(|path| !is_stream(path));
        let earlier =
            earlier.and_then(|path| Adversary::read(path).and_then(Adversary::verify).ok());
        let keeper = Self {
            earlier: earlier.filter(|old| old.machines() == search.machines).map(|old| old.ratio()),
            search,
            corpus,
            starts: stored.iter().map(name).collect(),
            best: own.cloned(),
            stored_ratio: own.map_or(0.0, |own| own.ratio().to_f64()),
            seen: None,
            due: None,
            pause: LEAST_PAUSE,
            warnings,
            record_note: None,
        };
        Ok((keeper, stored))
    }

    /// Keeps `draft`, lifted to the search's machines, if it is the best yet. Returns the best.
    pub fn offer(&mut self, draft: &Draft) -> Result<&CheckedAdversary> {
        if self.seen.replace(draft.merit()) != Some(draft.merit()) {
            let found = draft.lifted(self.search.machines, 0.5).checked()?;
            if found.ratio().to_f64() > self.stored_ratio + LEAST_GAIN
                && self.best.as_ref().is_none_or(|best| found.ratio() > best.ratio())
            {
                self.best = Some(self.signed(found));
                self.due = self.due.or(Some(Instant::now() + self.pause));
            }
        }
        let start = Instant::now();
        if self.due.take_if(|due| start >= *due).is_some() {
            self.save(false)?;
            self.pause = LEAST_PAUSE.max(start.elapsed() * 10);
        }
        Ok(self.best())
    }

    pub fn finish(mut self) -> Result<(CheckedAdversary, Vec<String>)> {
        self.save(true)?;
        if let (Some(path), Some(higher)) = (&self.search.out, self.higher_in_out()) {
            let (path, ratio) = (path.display(), higher.rounded_down());
            self.warnings.push(format!("note: {path} holds a higher ratio, {ratio}, and was kept"));
        }
        Ok((self.best().clone(), self.warnings.into_iter().chain(self.record_note).collect()))
    }

    fn best(&self) -> &CheckedAdversary {
        self.best.as_ref().expect("the first draft that is offered is kept")
    }

    fn signed(&self, adversary: CheckedAdversary) -> CheckedAdversary {
        let mut command = self.search.command();
        let starts = Some(self.starts.clone()).filter(|starts| !starts.is_empty());
        if let Some(folder) = self.search.corpus.as_ref().filter(|_| starts.is_some()) {
            command.extend(["--corpus".into(), folder.display().to_string()]);
        }
        let adversary = adversary.made_by(&command).with_note("seed", Some(self.search.seed));
        adversary.with_note("started_from", starts)
    }

    pub fn higher_in_out(&self) -> Option<Fraction> {
        self.earlier.filter(|&earlier| earlier > self.best().ratio())
    }

    /// A stream cannot take an adversary back, so it gets only the last.
    fn save(&mut self, is_last: bool) -> Result<()> {
        if let Some(path) = &self.search.out
            && self.higher_in_out().is_none()
            && (is_last || !is_stream(path))
        {
            self.best().write(path)?;
        }
        if let Some(corpus) = &self.corpus {
            corpus.offer_adversary(self.best())?.tell(&mut self.record_note);
        }
        Ok(())
    }
}

/// The adversary for `machines`, the nearest ones on each side, and that of its largest divisor.
fn near(
    machines: usize,
    mut stored: impl FnMut(usize) -> Option<CheckedAdversary>,
) -> Vec<CheckedAdversary> {
    let mut near = Vec::from_iter(stored(machines));
    near.extend((2..machines).rev().filter_map(&mut stored).take(NEIGHBOURS));
    near.extend((machines + 1..=2 * machines).find_map(&mut stored));
    let taken = |m: usize| near.iter().any(|adversary| adversary.machines() == m);
    let divisor = (2..machines).rev().filter(|&m| machines.is_multiple_of(m)).find_map(&mut stored);
    let divisor = divisor.filter(|divisor| !taken(divisor.machines()));
    near.into_iter().chain(divisor).collect()
}
