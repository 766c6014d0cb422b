//! A *draft* is an adversary with real sizes, as the search holds it. The last job has size 1.

use super::patterns::{Pattern, Patterns};
use crate::hunt::anneal::Scored;
use std::sync::Arc;

/// Runs of one layer whose sizes are this close are one run.
const SAME_SIZE: f64 = 1e-9;
/// What a run takes off the score.
const RUN_PENALTY: f64 = 1e-8;

/// `count` jobs of one size, within one layer.
#[derive(Clone, Copy)]
pub(super) struct RealRun {
    pub size: f64,
    pub count: usize,
}

/// The runs of one layer, for editing. The last job is a layer of its own.
#[derive(Clone)]
pub(super) struct Layer {
    pub runs: Vec<RealRun>,
    /// The layer of the edited draft whose places in the packings it takes over.
    pub origin: Option<usize>,
}

impl Layer {
    pub fn flat(size: f64, count: usize) -> Self {
        Self { runs: vec![RealRun { size, count }], origin: None }
    }

    pub fn first(&self) -> f64 {
        self.runs[0].size
    }
}

/// Each run ends in a stop, so these lists are all indexed by run.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub machines: usize,
    pub sizes: Vec<f64>,
    /// The number of jobs up to the end of the run.
    pub ends: Vec<usize>,
    pub stops: Vec<Arc<Patterns>>,
}

impl Scored for Draft {
    fn ratio(&self) -> f64 {
        Draft::ratio(self)
    }

    fn beats(&self, other: &Self) -> bool {
        self.score() > other.score()
    }
}

impl Draft {
    pub fn runs(&self) -> usize {
        self.sizes.len()
    }

    pub fn jobs_of(&self, run: usize) -> std::ops::Range<usize> {
        run.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[run]
    }

    pub fn layer_of(&self, run: usize) -> usize {
        (self.ends[run] - 1) / self.machines
    }

    pub fn opens_layer(&self, run: usize) -> bool {
        self.jobs_of(run).start.is_multiple_of(self.machines)
    }

    /// The runs whose sizes add up to the algorithm's makespan, if the game ends with `run`.
    pub fn stacked(&self, run: usize) -> impl Iterator<Item = usize> {
        let doubled = (run + 1 < self.runs()).then_some(run);
        (0..=run).filter(|&earlier| self.opens_layer(earlier)).chain(doubled)
    }

    pub fn height(&self, run: usize) -> f64 {
        self.stacked(run).map(|stacked| self.sizes[stacked]).sum()
    }

    pub fn makespan(&self, run: usize) -> f64 {
        self.stops[run].makespan(&self.sizes)
    }

    pub fn ratio(&self) -> f64 {
        (0..self.runs()).map(|run| self.height(run) / self.makespan(run)).fold(f64::MAX, f64::min)
    }

    /// The ratio, less a little for each run, so that the simpler of two equals wins.
    pub fn score(&self) -> f64 {
        self.ratio() - RUN_PENALTY * self.runs() as f64
    }

    pub fn layers(&self) -> Vec<Layer> {
        let mut layers: Vec<Layer> = Vec::new();
        for (run, &size) in self.sizes.iter().enumerate() {
            if self.opens_layer(run) {
                layers.push(Layer { runs: Vec::new(), origin: Some(layers.len()) });
            }
            layers[self.layer_of(run)].runs.push(RealRun { size, count: self.jobs_of(run).len() });
        }
        layers
    }

    /// A draft of these layers, which keeps as much of each packing as it can.
    pub fn with_layers(&self, layers: &[Layer]) -> Self {
        let machines = layers[0].runs.iter().map(|run| run.count).sum();
        let mut draft = Self { machines, ..Self::default() };
        layers.iter().for_each(|layer| draft.push(&layer.runs));
        let places: Vec<_> =
            (0..draft.runs()).map(|run| self.places_for(&draft, run, layers)).collect();
        let stop = |run| Arc::new(self.inherited(&draft, &places[..=run]));
        Self { stops: (0..draft.runs()).map(stop).collect(), ..draft }
    }

    /// The runs whose places a run of `edited` takes over, and how many of each.
    fn places_for(&self, edited: &Self, run: usize, layers: &[Layer]) -> Vec<(usize, usize)> {
        let Some(origin) = layers[edited.layer_of(run)].origin else { return Vec::new() };
        let start = edited.layer_of(run) * edited.machines;
        let (first, last) = (edited.jobs_of(run).start - start, edited.ends[run] - start);
        let place = |job: usize| {
            let scaled = ((job - origin * self.machines) * edited.machines).div_ceil(self.machines);
            scaled.clamp(first, last)
        };
        let overlap = |old| (old, place(self.ends[old]) - place(self.jobs_of(old).start));
        let in_layer = (0..self.runs()).filter(|&old| self.layer_of(old) == origin);
        in_layer.map(overlap).filter(|&(_, jobs)| jobs > 0).collect()
    }

    /// A packing of the first runs of `edited`, which have these places. It follows the first stop that
    /// holds them all, and jobs that have no place go to the shortest machines.
    fn inherited(&self, edited: &Self, places: &[Vec<(usize, usize)>]) -> Patterns {
        let runs = places.len();
        let Some(old) = places.iter().flatten().map(|&(old, _)| old).max() else {
            let mut patterns =
                Patterns(vec![Pattern { counts: vec![0; runs], machines: edited.machines }]);
            (0..runs)
                .rev()
                .for_each(|run| patterns.pour(run, edited.jobs_of(run).len(), &edited.sizes));
            return patterns.tidied();
        };
        // The old counts stand behind the new ones until they are handed over.
        let (mut before, mut patterns) = (0, Patterns(Vec::new()));
        for pattern in &self.stops[old].0 {
            let scaled = |machines| machines * edited.machines / self.machines;
            let machines = scaled(before + pattern.machines) - scaled(before);
            let counts = std::iter::repeat_n(0, runs).chain(pattern.counts.iter().copied());
            patterns
                .0
                .extend((machines > 0).then(|| Pattern { counts: counts.collect(), machines }));
            before += pattern.machines;
        }
        let mut unplaced = |run: usize| {
            let placed =
                places[run].iter().map(|&(old, jobs)| patterns.replace(runs + old, run, jobs));
            edited.jobs_of(run).len() - placed.sum::<usize>()
        };
        let unplaced: Vec<usize> = (0..runs).map(&mut unplaced).collect();
        patterns.0.iter_mut().for_each(|pattern| pattern.counts.truncate(runs));
        (0..runs).rev().for_each(|run| patterns.pour(run, unplaced[run], &edited.sizes));
        patterns.tidied()
    }

    /// Moves the shape to another number of machines. Counts are scaled, and rounded up from a
    /// fraction of `1 - rounding`. On a multiple, the ratio does not fall.
    pub fn lifted(&self, machines: usize, rounding: f64) -> Self {
        let (mut layers, rounding) = (self.layers(), (rounding * self.machines as f64) as usize);
        for layer in layers.iter_mut().rev().skip(1) {
            let (mut old_end, mut end) = (0, 0);
            for run in &mut layer.runs {
                old_end += run.count;
                run.count = (old_end * machines + rounding) / self.machines - end;
                end += run.count;
            }
        }
        self.with_layers(&layers)
    }

    /// Joins equal runs, which makes the LP smaller.
    pub fn joined(self) -> Self {
        let equal = |run: usize| self.sizes[run] <= self.sizes[run - 1] * (1.0 + SAME_SIZE);
        match (0..self.runs()).any(|run| !self.opens_layer(run) && equal(run)) {
            true => self.with_layers(&self.layers()),
            false => self,
        }
    }

    /// Appends a layer. A run joins the one before it unless it is larger, and a first job needs a
    /// second beside it, because no game ends there.
    fn push(&mut self, runs: &[RealRun]) {
        let start = self.ends.last().copied().unwrap_or(0);
        let mut end = start;
        for run in runs.iter().filter(|run| run.count > 0) {
            let rises = self.sizes.last().is_some_and(|last| run.size > last * (1.0 + SAME_SIZE));
            if end == start || (rises && end > start + 1) {
                self.sizes.push(run.size);
            } else {
                self.ends.pop();
            }
            end += run.count;
            self.ends.push(end);
        }
    }
}
