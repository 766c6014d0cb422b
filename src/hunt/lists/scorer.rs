//! Sends lists to the subject, and counts them.

use super::tuned::PACKING_NODES;
use super::under_model::fresh_for;
use super::{Job, PackedList};
use crate::budget::Budget;
use crate::check::{Error, Fraction, Jobs, Measure, Model, Result, Run, loads};
use crate::hunt::anneal::Scored;
use crate::opt::Packer;
use crate::subject::Algorithm;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::borrow::Cow;

/// An infinite ratio steers the search as this one does.
const MOST_RATIO: f64 = 1e9;
/// Leaves room in 64 bits for the sum of a long list.
const MOST_CAPACITY: u64 = 1 << 40;
const FIRST_LIST_TRIES: usize = 2000;

pub(crate) struct Scorer<'a> {
    pub algorithm: &'a Algorithm,
    budget: Budget,
    packer: Packer,
    /// Lists sent, and other work that costs as much.
    pub evaluations: u64,
    pub lists_sent: u64,
    /// For bins: a list counts only if its reference uses all that it may.
    fills_all_bins: bool,
}

/// A list, and how the scheduler did on it.
#[derive(Clone, Debug)]
pub(crate) struct ScoredList {
    pub list: PackedList,
    pub schedule: Vec<usize>,
    /// The scheduler's tallest machine, and its load.
    pub tallest: usize,
    pub makespan: u64,
    pub capacity: u64,
    /// Under a model: the exact ratio, and one that also rewards steps toward a higher. Both are 0
    /// if the packing is not allowed.
    modelled: Option<(Fraction, f64)>,
}

impl ScoredList {
    pub fn exact(&self) -> Fraction {
        self.modelled.map_or_else(|| Fraction::new(self.makespan, self.capacity.max(1)), |it| it.0)
    }

    /// The ratio of this run, as it counts toward a mean.
    pub fn outcome(&self) -> f64 {
        self.modelled.map_or_else(|| self.ratio(), |it| it.0.to_f64().min(MOST_RATIO))
    }
}

impl Scored for ScoredList {
    fn ratio(&self) -> f64 {
        self.modelled.map_or_else(|| self.makespan as f64 / self.capacity.max(1) as f64, |it| it.1)
    }

    /// Of equal ratios, the one with fewer jobs is the better, and then the one with smaller.
    fn beats(&self, other: &Self) -> bool {
        if self.modelled.is_some() {
            return (self.ratio(), other.list.jobs.len(), other.capacity)
                > (other.ratio(), self.list.jobs.len(), self.capacity);
        }
        let cross = |a: &Self, b: &Self| u128::from(a.makespan) * u128::from(b.capacity.max(1));
        (cross(self, other), other.list.jobs.len(), other.capacity)
            > (cross(other, self), self.list.jobs.len(), self.capacity)
    }
}

impl<'a> Scorer<'a> {
    pub fn new(algorithm: &'a Algorithm, budget: Budget) -> Self {
        Self {
            algorithm,
            budget,
            packer: Packer::default(),
            evaluations: 0,
            lists_sent: 0,
            fills_all_bins: false,
        }
    }

    /// The same, for a search. It is after the most bins against m, which a higher ratio on fewer
    /// would hide.
    pub fn on_all_machines(self) -> Self {
        Self { fills_all_bins: true, ..self }
    }

    /// The share of its evaluations that it has used.
    pub fn progress(&self) -> f64 {
        self.evaluations as f64 / self.budget.step_limit().unwrap_or(u64::MAX) as f64
    }

    pub fn exhausted(&self) -> bool {
        self.budget.is_spent(self.evaluations)
    }

    /// Brings the list within the scheduler's limits, and sends it.
    pub fn score(&mut self, list: PackedList) -> Result<ScoredList> {
        self.evaluations += 1;
        if !self.algorithm.model().is_plain() {
            return self.score_under_model(list);
        }
        let list = list.within(self.algorithm.accepts());
        self.lists_sent += u64::from(!list.jobs.is_empty());
        let schedule = match list.jobs.is_empty() {
            true => Vec::new(),
            false => self.algorithm.assign(&list.sizes(), list.machines)?,
        };
        let sizes = list.jobs.iter().map(|job| job.size);
        let loads = loads(sizes.zip(schedule.iter().copied()), list.machines);
        let makespan = loads.iter().copied().max().unwrap_or(0);
        let tallest = loads.iter().rposition(|&load| load == makespan).unwrap_or(0);
        Ok(ScoredList {
            capacity: list.capacity(),
            list,
            schedule,
            tallest,
            makespan,
            modelled: None,
        })
    }

    /// A list whose packing is not allowed is not sent.
    fn score_under_model(&mut self, list: PackedList) -> Result<ScoredList> {
        if self.algorithm.model().capacity() > Some(MOST_CAPACITY) {
            return Err(Error::Limit(format!(
                "a search takes a capacity of at most {MOST_CAPACITY}"
            )));
        }
        let list = self.conformed(list);
        let (capacity, modelled, m) = (list.capacity(), Some((Fraction::ZERO, 0.0)), list.machines);
        let mut scored =
            ScoredList { capacity, list, schedule: Vec::new(), tallest: 0, makespan: 0, modelled };
        let Some((model, reference)) = self.reference(&scored.list)? else { return Ok(scored) };
        self.lists_sent += 1;
        let sizes = scored.list.sizes();
        let (schedule, value) = self.algorithm.run_under(&model, &sizes, m)?;
        let ratio = model.ratio(value, reference)?;
        // A count of bins seldom changes, but the fuller the last one is, the sooner it overflows.
        let unused = model.capacity().map_or(0.0, |capacity| {
            let last = schedule.iter().max().copied().unwrap_or(0);
            let load: u64 =
                sizes.iter().zip(&schedule).filter(|it| *it.1 == last).map(|it| it.0).sum();
            (1.0 - load as f64 / capacity as f64) / reference.to_f64()
        });
        (scored.schedule, scored.modelled) =
            (schedule, Some((ratio, ratio.to_f64().min(MOST_RATIO) - unused)));
        Ok(scored)
    }

    /// Within the scheduler's limits, and as near to its model as is easy.
    pub fn conformed(&self, list: PackedList) -> PackedList {
        list.conformed(self.algorithm.model()).within(self.algorithm.accepts())
    }

    /// The model with its speeds chosen, and what the list's packing is worth, if that is allowed.
    fn reference(&self, list: &PackedList) -> Result<Option<(Cow<'a, Model>, Fraction)>> {
        let model = self.algorithm.model_for(|| list.loads()).filter(|_| !list.jobs.is_empty());
        let Some(model) = model else { return Ok(None) };
        let packing = Vec::from_iter(list.jobs.iter().map(|job| job.bin));
        let value =
            model.value(&list.sizes(), &packing, list.machines)?.ok().filter(|&value| match model
                .measure
            {
                Measure::Bins { .. } => {
                    !self.fills_all_bins || value.numerator() == list.machines as u64
                }
                Measure::LeastLoad => value > Fraction::ZERO,
                Measure::Makespan => true,
            });
        Ok(value.map(|value| (model, value)))
    }

    /// The same jobs with a good packing that the model allows, if one is found.
    pub fn with_reference(&mut self, mut list: PackedList) -> Result<Option<PackedList>> {
        let model = self.algorithm.model();
        if let Some(capacity) = model.capacity() {
            list = list.scaled_to(capacity).within(self.algorithm.accepts());
        } else if !model.is_plain() {
            list = self.repacked(&list, u64::MAX).unwrap_or(list);
        }
        let list = self.conformed(list);
        Ok(self.reference(&list)?.map(|_| list))
    }

    /// A short list whose packing the model allows.
    pub fn first_list(&mut self, machines: usize) -> Result<PackedList> {
        let jobs = (0..machines).map(|bin| Job { size: 1, bin }).collect();
        let (algorithm, rng) = (self.algorithm, &mut ChaCha8Rng::seed_from_u64(0));
        let others = (0..FIRST_LIST_TRIES).map(|_| fresh_for(algorithm, machines, rng));
        for list in [PackedList { machines, jobs }].into_iter().chain(others) {
            if let Some(list) = self.with_reference(list.within(algorithm.accepts()))? {
                return Ok(list);
            }
            self.budget.check()?;
        }
        let model = algorithm.model();
        Err(Error::Invalid(format!(
            "found no jobs within the scheduler's limits that {machines} machines can take under the model ({model})"
        )))
    }

    /// The same jobs in a packing below `cutoff`, if a short search finds one. Under a model, it is
    /// the best that such a search finds.
    pub fn repacked(&mut self, list: &PackedList, cutoff: u64) -> Option<PackedList> {
        let (model, sizes) = (self.algorithm.model(), list.sizes());
        if !model.is_plain() {
            let jobs = Jobs::from_sizes(sizes.iter().copied())
                .ok()
                .filter(|it| it.count() > 0 && !model.any_speeds)?;
            let best = model
                .optimum(&jobs, list.machines, &self.budget.clone().with_steps(PACKING_NODES))
                .ok()?;
            let found = PackedList::new(&sizes, best.packing(), list.machines);
            let own = self.reference(list).ok().flatten();
            return own.is_none_or(|own| !model.prefers(own.1, best.value())).then_some(found);
        }
        let runs: Vec<Run> = sizes.iter().map(|&size| Run { size, count: 1 }).collect();
        self.packer.makespan_below(&runs, list.machines, 0, cutoff, PACKING_NODES)?;
        Some(PackedList::new(&sizes, &self.packer.packing(), list.machines))
    }
}
