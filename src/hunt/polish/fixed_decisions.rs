//! A sequence with its decisions fixed, so that every comparison is linear in the job sizes.
//!
//! The variables are the sizes, with OPT = 1, and last a factor on the sand. The built-in rules
//! ignore scale, so the sand's schedule grows with that factor.

use super::cutting::Conditions;
use crate::check::Result;
use crate::hunt::lp::Row;
use crate::subject::{Policy, Term};
use crate::subject::{Schedule, Simulation};

/// Room left in each comparison for rounding to integers.
const MARGIN: f64 = 1e-7;

pub(super) struct FixedDecisions {
    policy: Policy,
    sand_heights: Vec<f64>,
    steps: Vec<Step>,
    tallest: usize,
}

struct Step {
    /// The machines before the job, shortest first.
    order: Vec<usize>,
    outcomes: Vec<bool>,
    rank: usize,
    to_shortest: bool,
}

/// A requirement `terms · values ≤ limit` at one job.
pub(super) struct Cut {
    job: usize,
    terms: Vec<(f64, Term)>,
    limit: f64,
}

impl FixedDecisions {
    pub fn new(start: Simulation, policy: Policy, sizes: &[u64], opt: f64) -> Result<Self> {
        let sand_heights = start.profile().heights().map(|height| height as f64 / opt).collect();
        let mut schedule = Schedule::from_here(start);
        let mut steps = Vec::new();
        for &size in sizes {
            let (profile, mut outcomes) = (schedule.simulation().profile(), Vec::new());
            let rank = profile.explain(&policy, size, |_, holds| outcomes.push(holds));
            let to_shortest = profile.height(rank) == profile.height(0);
            steps.push(Step { order: schedule.order().to_vec(), outcomes, rank, to_shortest });
            schedule.place(size)?;
        }
        let tallest = schedule.order()[schedule.order().len() - 1];
        Ok(Self { policy, sand_heights, steps, tallest })
    }

    pub fn goes_to_shortest(&self, job: usize) -> bool {
        self.steps[job].to_shortest
    }

    /// A weighted sum of the heights before `job`, as coefficients of the variables.
    fn in_sizes(&self, weights: &[f64], job: usize) -> Vec<f64> {
        let earlier = self.steps[..job].iter().map(|step| weights[step.order[step.rank]]);
        let mut coefficients: Vec<f64> = earlier.collect();
        coefficients.resize(self.steps.len(), 0.0);
        coefficients.push(weights.iter().zip(&self.sand_heights).map(|(w, h)| w * h).sum());
        coefficients
    }

    fn worst_cuts(
        &self,
        job: usize,
        least: f64,
        value: impl Fn(Term) -> f64,
    ) -> impl Iterator<Item = (f64, Cut)> {
        let step = &self.steps[job];
        let require = |worst: &mut Option<(f64, Cut)>, terms: &[(f64, Term)], limit: f64| {
            let violation = terms.iter().map(|&(w, term)| w * value(term)).sum::<f64>() - limit;
            if violation > worst.as_ref().map_or(least, |worst| worst.0) {
                *worst = Some((violation, Cut { job, terms: terms.to_vec(), limit }));
            }
        };
        let (mut of_rule, mut of_order) = (None, None);
        let (mut outcomes, mut terms) = (step.outcomes.iter(), Vec::new());
        self.policy.choose(|comparison| {
            let holds = *outcomes.next().expect("the same outcomes lead to the same comparisons");
            let sign = if holds { 1.0 } else { -1.0 };
            terms.clear();
            terms.extend(comparison.excess().map(|(weight, term)| (sign * weight, term)));
            require(&mut of_rule, &terms, -MARGIN);
            holds
        });
        // If every machine refuses a job in one order, every machine refuses it when sorted. So
        // for such a job only the shortest need keep its place, and the rest may trade places.
        let only_shortest = step.rank == 0 && self.policy.threshold().is_some();
        for rank in 1..step.order.len() {
            let lower = if only_shortest { 0 } else { rank - 1 };
            require(&mut of_order, &[(1.0, Term::Height(lower)), (-1.0, Term::Height(rank))], 0.0);
        }
        of_rule.into_iter().chain(of_order)
    }
}

impl Conditions for FixedDecisions {
    type Cut = Cut;

    fn objective(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.sand_heights.len()];
        weights[self.tallest] = 1.0;
        self.in_sizes(&weights, self.steps.len())
    }

    fn row(&self, cut: &Cut) -> Row {
        let order = &self.steps[cut.job].order;
        let (mut weights, mut own) = (vec![0.0; order.len()], 0.0);
        for &(weight, term) in &cut.terms {
            match term {
                Term::Job => own += weight,
                Term::Height(rank) => weights[order[rank]] += weight,
                Term::Below(rank) => order[..rank].iter().for_each(|&i| weights[i] += weight),
            }
        }
        let mut coefficients = self.in_sizes(&weights, cut.job);
        coefficients[cut.job] = own;
        Row { coefficients, limit: cut.limit }
    }

    fn cuts(&self, point: &[f64], least: f64) -> Vec<(f64, Cut)> {
        let sand_factor = point[self.steps.len()];
        let mut heights: Vec<f64> = self.sand_heights.iter().map(|h| h * sand_factor).collect();
        let (mut below, mut cuts) = (vec![0.0; heights.len() + 1], Vec::new());
        for (job, step) in self.steps.iter().enumerate() {
            for (rank, &machine) in step.order.iter().enumerate() {
                below[rank + 1] = below[rank] + heights[machine];
            }
            cuts.extend(self.worst_cuts(job, least, |term| match term {
                Term::Job => point[job],
                Term::Height(rank) => heights[step.order[rank]],
                Term::Below(rank) => below[rank],
            }));
            heights[step.order[step.rank]] += point[job];
        }
        cuts
    }
}
