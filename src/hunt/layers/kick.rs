//! Random first drafts, and *kicks*: random changes that take a draft off its local best.

use super::draft::{Draft, Layer, RealRun};
use super::tuned;
use crate::hunt::draw::any_magnitude;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// Changes the layers at or below `at`, and returns the first whose packings no longer suit it.
type Change = fn(&mut Kick, at: usize) -> usize;

/// Each change, and how often it is tried.
const CHANGES: [(Change, u32); 9] = [
    (|kick, at| kick.split_run(at), 30),
    (|kick, at| kick.scale_runs(at), 20),
    (|kick, at| kick.move_border(at), 12),
    (|kick, at| kick.shake_sizes(at), 10),
    (|kick, at| kick.graft_early_layers(at), 8),
    (|kick, at| kick.scale_early_layers(at), 5),
    (|kick, at| kick.drop_layer(at), 4),
    (|kick, _| kick.add_early_layer(), 4),
    (|kick, _| kick.repeat_layers(), 4),
];

struct Kick<'a> {
    machines: usize,
    layers: Vec<Layer>,
    partner: &'a Draft,
    rng: &'a mut ChaCha8Rng,
}

pub(super) fn fresh(machines: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (nothing, layers) = (Draft::default(), vec![Layer::flat(1.0, 1)]);
    let mut kick = Kick { machines, layers, partner: &nothing, rng };
    for _ in 0..kick.rng.random_range(1..=tuned::MOST_FIRST_LAYERS) {
        kick.add_layer_below(1.7, 4.0);
    }
    nothing.with_layers(&kick.layers)
}

/// A changed draft with no early layer below `smallest`, and the first layer to pack anew. Its early
/// layers may come from `partner`.
pub(super) fn kicked(
    draft: &Draft,
    partner: &Draft,
    smallest: f64,
    rng: &mut ChaCha8Rng,
) -> (Draft, usize) {
    let mut kick = Kick { machines: draft.machines, layers: draft.layers(), partner, rng };
    let mut first_changed = kick.change();
    while kick.rng.random_bool(tuned::KICK_AGAIN) {
        first_changed = first_changed.min(kick.change());
    }
    let early = &kick.layers[..kick.depth() - 1];
    let tiny = early.iter().take_while(|layer| layer.first() < smallest).count();
    (draft.with_layers(&kick.layers[tiny..]), first_changed.saturating_sub(tiny))
}

fn scale(layers: &mut [Layer], factor: f64) {
    layers.iter_mut().flat_map(|layer| &mut layer.runs).for_each(|run| run.size *= factor);
}

fn unpacked(layers: &[Layer]) -> Vec<Layer> {
    layers.iter().map(|layer| Layer { origin: None, ..layer.clone() }).collect()
}

impl Kick<'_> {
    /// The number of layers, without the last job.
    fn depth(&self) -> usize {
        self.layers.len() - 1
    }

    /// Evenly spread over the orders of magnitude from `low` to `high`.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.rng.random())
    }

    /// From 1 to `most`, and more often few than many.
    fn some(&mut self, most: usize) -> usize {
        any_magnitude(most, self.rng)
    }

    fn factor(&mut self, strength: f64) -> f64 {
        (strength * self.rng.random_range(-1.0..1.0)).exp()
    }

    fn any_run(&mut self, at: usize) -> usize {
        self.rng.random_range(0..self.layers[at].runs.len())
    }

    fn change(&mut self) -> usize {
        let depth = self.depth();
        // The late layers decide most of the ratio.
        let late = depth - self.some(depth);
        let at = if self.rng.random() { late } else { self.rng.random_range(0..depth) };
        let (change, _) = CHANGES.choose_weighted(self.rng, |c| c.1).expect("weights are positive");
        change(self, at)
    }

    /// Makes the last jobs of a run larger.
    fn split_run(&mut self, at: usize) -> usize {
        let run = self.any_run(at);
        if let RealRun { size, count: count @ 2.. } = self.layers[at].runs[run] {
            let size = size * (1.0 + self.between(0.03, 1.0));
            let tail = RealRun { size, count: self.some(count - 1) };
            self.layers[at].runs[run].count -= tail.count;
            self.layers[at].runs.insert(run + 1, tail);
        }
        at
    }

    fn scale_runs(&mut self, at: usize) -> usize {
        let (run, runs, strength) = (self.any_run(at), self.some(4), self.between(0.02, 0.5));
        let factor = self.factor(strength);
        self.layers[at].runs[run..].iter_mut().take(runs).for_each(|run| run.size *= factor);
        at
    }

    fn move_border(&mut self, at: usize) -> usize {
        let runs = self.layers[at].runs.len();
        if runs == 1 {
            return self.split_run(at);
        }
        let right = self.rng.random_range(1..runs);
        let (from, to) = if self.rng.random() { (right, right - 1) } else { (right - 1, right) };
        let moved = self.some(self.layers[at].runs[from].count);
        self.layers[at].runs[from].count -= moved;
        self.layers[at].runs[to].count += moved;
        self.layers[at].runs.retain(|run| run.count > 0);
        at
    }

    fn shake_sizes(&mut self, at: usize) -> usize {
        let strength = self.between(0.002, 0.2);
        for layer in 0..self.depth() {
            for run in 0..self.layers[layer].runs.len() {
                self.layers[layer].runs[run].size *= self.factor(strength);
            }
        }
        at
    }

    fn scale_early_layers(&mut self, at: usize) -> usize {
        let strength = self.between(0.02, 0.7);
        let factor = self.factor(strength);
        scale(&mut self.layers[..=at], factor);
        at
    }

    fn graft_early_layers(&mut self, at: usize) -> usize {
        let partner = self.partner.layers();
        let as_deep = (partner.len() + at + 1).saturating_sub(self.layers.len()).max(1);
        let cut = if self.rng.random() { as_deep } else { self.rng.random_range(1..partner.len()) };
        let mut early = unpacked(&partner[..cut]);
        scale(&mut early, self.layers[at + 1].first() / partner[cut].first());
        self.layers.splice(..=at, early);
        0
    }

    fn drop_layer(&mut self, at: usize) -> usize {
        let at = if self.rng.random() { 0 } else { at };
        if self.depth() > 1 {
            let factor = self.layers[at].first() / self.layers[at.saturating_sub(1)].first();
            self.layers.remove(at);
            scale(&mut self.layers[..at], factor);
        }
        at
    }

    fn add_early_layer(&mut self) -> usize {
        self.add_layer_below(2.0, 12.0);
        0
    }

    fn add_layer_below(&mut self, least_step: f64, most_step: f64) {
        let size = self.layers[0].first() / self.between(least_step, most_step);
        self.layers.insert(0, Layer::flat(size, self.machines));
        if self.rng.random() {
            self.split_run(0);
        }
    }

    /// Good sequences often repeat a few layers on ever smaller scales.
    fn repeat_layers(&mut self) -> usize {
        let count = self.rng.random_range(1..=self.depth().min(3));
        let end = self.rng.random_range(count..=self.depth());
        let step = self.layers[end - count].first() / self.layers[end].first();
        let factor = step * self.between(0.3, 1.2);
        self.layers.splice(end..end, unpacked(&self.layers[end - count..end]));
        scale(&mut self.layers[..end], factor);
        0
    }
}
