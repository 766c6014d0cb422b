//! From a draft to a checked adversary in whole numbers, and back.

use super::draft::Draft;
use super::patterns::{Pattern, Patterns};
use crate::check::{Adversary, CheckedAdversary, Fraction, Jobs, Packing, Result, Run, Stop};
use std::sync::Arc;

/// What rounding the sizes may cost.
const LOSS: f64 = 1e-9;
/// The last job gets any size up to this if that is enough, and otherwise a power of ten.
const SMALL_SCALES: u64 = 100;
/// Below this, every load is exact even for a scheduler that adds floats.
const MOST_WORK: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// The LP of a stored adversary with more runs would be too slow.
const MOST_RUNS: u64 = 400;

impl Draft {
    /// Rounds the sizes, to as few digits as keep the ratio, and has the result checked.
    pub fn checked(&self) -> Result<CheckedAdversary> {
        let total: f64 =
            (0..self.runs()).map(|r| self.sizes[r] * self.jobs_of(r).len() as f64).sum();
        let scales = (1..SMALL_SCALES).chain((2..=15).map(|digits| 10u64.pow(digits)));
        let (mut rounded, wanted) = (self.rounded(1.0), self.ratio() - LOSS);
        for scale in scales.map(|scale| scale as f64).take_while(|scale| scale * total < MOST_WORK)
        {
            if rounded.ratio() < wanted {
                rounded = self.rounded(scale);
            }
        }
        let run = |size: &f64, count: usize| Run { size: *size as u64, count: count as u64 };
        let list = |pattern: &Pattern| {
            let runs = rounded.sizes.iter().zip(&pattern.counts).map(|(size, &n)| run(size, n));
            vec![Vec::from_iter(runs.filter(|run| run.count > 0)); pattern.machines]
        };
        let stop = |(patterns, &end): (&Arc<Patterns>, &usize)| Stop {
            jobs: end as u64,
            packing: Packing::new(patterns.0.iter().flat_map(list).collect()),
        };
        let runs = rounded.sizes.iter().enumerate();
        Adversary {
            machines: self.machines,
            ratio: Fraction::ZERO,
            jobs: Jobs::from_runs(runs.map(|(at, size)| run(size, self.jobs_of(at).len())))?,
            stops: self.stops.iter().zip(&self.ends).map(stop).collect(),
            notes: Default::default(),
        }
        .verify()
    }

    fn rounded(&self, scale: f64) -> Self {
        let sizes = self.sizes.iter().map(|size| (size * scale).round().max(1.0)).collect();
        Self { sizes, ..self.clone() }
    }

    /// `None` if it has no layer, or is too long to work on.
    pub fn of(adversary: &CheckedAdversary) -> Option<Self> {
        let (machines, jobs) = (adversary.machines(), adversary.jobs());
        let layers = jobs.count() / machines as u64;
        if layers == 0 || layers + jobs.runs().len() as u64 > MOST_RUNS {
            return None;
        }
        let (mut draft, mut runs) = (Self { machines, ..Self::default() }, Vec::new());
        let (last, mut end) = (jobs.runs().last()?.size, 0);
        for &Run { size, count } in jobs.runs() {
            let run_end = end + count as usize;
            while end < run_end {
                let start = end;
                end = run_end.min((start / machines + 1) * machines);
                runs.push(Run { size, count: (end - start) as u64 });
                draft.sizes.push(size as f64 / last as f64);
                draft.ends.push(end);
                let packing = adversary.packing_of_first(end as u64);
                draft.stops.push(Arc::new(Patterns::of(&packing, &runs, machines)));
            }
        }
        Some(draft.with_layers(&draft.layers()))
    }
}
