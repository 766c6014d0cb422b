//! Sends lists to the subject, and counts them.

use super::PackedList;
use super::random::random_sizes;
use super::tuned::{MOST_SOLVED_JOBS, PACKING_NODES};
use super::under_model::fresh_for;
use crate::budget::Budget;
use crate::check::{Error, Fraction, Jobs, Measure, Model, Result, Run, loads};
use crate::hunt::anneal::Scored;
use crate::judge::{SAY_LIMITS, Sent};
use crate::opt::Packer;
use crate::subject::{Algorithm, Question};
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
    pub sent: Sent,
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
    /// if the packing is not allowed, or the scheduler skipped the list.
    modelled: Option<(Fraction, f64)>,
}

impl ScoredList {
    /// For a list that has no answer.
    fn worthless(list: PackedList) -> Self {
        let (capacity, modelled) = (list.capacity(), Some((Fraction::ZERO, 0.0)));
        Self { capacity, list, schedule: Vec::new(), tallest: 0, makespan: 0, modelled }
    }

    pub fn is_answered(&self) -> bool {
        !self.schedule.is_empty()
    }

    pub fn exact(&self) -> Fraction {
        self.modelled.map_or_else(|| Fraction::new(self.makespan, self.capacity.max(1)), |it| it.0)
    }

    /// The ratio of this run, as it counts toward a mean.
    pub fn outcome(&self) -> f64 {
        self.modelled.map_or_else(|| self.ratio(), |it| it.0.to_f64().min(MOST_RATIO))
    }
}

impl AsRef<Self> for ScoredList {
    fn as_ref(&self) -> &Self {
        self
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
            sent: Sent::default(),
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
        let left = self.budget.step_limit().unwrap_or(u64::MAX).saturating_sub(self.evaluations);
        self.evaluations += list.cost().min(left).max(1);
        if !self.algorithm.model().is_plain() {
            return self.score_under_model(list);
        }
        let list = list.within(self.algorithm.accepts());
        let sizes = list.sizes();
        let ask = |scheduler: &Algorithm| scheduler.assign(&sizes, list.machines);
        let Some(schedule) = self.send(&list, ask)? else { return Ok(ScoredList::worthless(list)) };
        let loads = loads(sizes.iter().copied().zip(schedule.iter().copied()), list.machines);
        let makespan = loads.iter().copied().max().unwrap_or(0);
        let tallest = loads.iter().rposition(|&load| load == makespan).unwrap_or(0);
        let capacity = list.capacity();
        let scored = ScoredList { capacity, list, schedule, tallest, makespan, modelled: None };
        self.weighed(scored, self.algorithm.model(), &sizes)
    }

    /// Shows the gate the list's own packing, which may be better than any that it finds.
    fn weighed(&self, scored: ScoredList, model: &Model, sizes: &[u64]) -> Result<ScoredList> {
        let question = Question { model, sizes, machines: scored.list.machines };
        let answer = (question, &scored.schedule[..]);
        self.algorithm.weigh(answer, || scored.exact(), || scored.list.bins()).map(|()| scored)
    }

    /// `None` if the list is empty, or the scheduler skips it.
    fn send<T>(
        &mut self,
        list: &PackedList,
        ask: impl FnOnce(&Algorithm) -> Result<T>,
    ) -> Result<Option<T>> {
        let answer = match (!list.jobs.is_empty()).then(|| ask(self.algorithm)) {
            None => return Ok(None),
            Some(Err(Error::Skipped)) => None,
            Some(answer) => Some(answer?),
        };
        self.sent += Sent::list(answer.is_none());
        Ok(answer)
    }

    /// Packs the jobs first, and sends them if the model allows that packing.
    pub fn score_sizes(&mut self, sizes: Vec<u64>, machines: usize) -> Result<ScoredList> {
        let list = self.packed(sizes, machines);
        self.score(list)
    }

    /// These jobs within the scheduler's limits, in a quick packing.
    pub fn packed(&mut self, sizes: Vec<u64>, machines: usize) -> PackedList {
        let list = PackedList::dealt(sizes, machines).within(self.algorithm.accepts());
        let nodes = if list.jobs.len() <= MOST_SOLVED_JOBS { PACKING_NODES } else { 0 };
        let list = self.repacked_plainly(&list, u64::MAX, nodes).unwrap_or(list);
        self.near_model(list)
    }

    /// A list whose packing is not allowed is not sent.
    fn score_under_model(&mut self, list: PackedList) -> Result<ScoredList> {
        if self.algorithm.model().capacity() > Some(MOST_CAPACITY) {
            return Err(Error::Limit(format!(
                "a search takes a capacity of at most {MOST_CAPACITY}"
            )));
        }
        let mut scored = ScoredList::worthless(self.conformed(list));
        let Some((model, reference)) = self.reference(&scored.list)? else { return Ok(scored) };
        let (sizes, m) = (scored.list.sizes(), scored.list.machines);
        let ask = |scheduler: &Algorithm| scheduler.run_under(&model, &sizes, m);
        let Some((schedule, value)) = self.send(&scored.list, ask)? else { return Ok(scored) };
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
        self.weighed(scored, &model, &sizes)
    }

    /// Within the scheduler's limits, and as near to its model as is easy.
    pub fn conformed(&self, list: PackedList) -> PackedList {
        list.conformed(self.algorithm.model()).within(self.algorithm.accepts())
    }

    /// The model with its speeds chosen, and what the list's packing is worth, if that is allowed.
    fn reference(&self, list: &PackedList) -> Result<Option<(Cow<'a, Model>, Fraction)>> {
        let model = self.algorithm.model_for(|| list.loads()).filter(|_| !list.jobs.is_empty());
        let Some(model) = model else { return Ok(None) };
        let packing = list.bins();
        let gap = || self.algorithm.accepts().forbidden_gap(&packing, &model, list.machines);
        if model.gains_by_idling() && gap().is_some() {
            return Ok(None);
        }
        let value =
            model.value(&list.sizes(), &packing, list.machines)?.ok().filter(|&value| match model
                .measure
            {
                Measure::Bins { .. } => {
                    !self.fills_all_bins || value.numerator() == list.machines as u64
                }
                Measure::LeastLoad => value > Fraction::ZERO,
                Measure::Makespan => value < Fraction::INFINITY,
            });
        Ok(value.map(|value| (model, value)))
    }

    /// The same jobs with a good packing that the model allows, if one is found.
    pub fn with_reference(&mut self, list: PackedList) -> Result<Option<PackedList>> {
        let list = self.near_model(list);
        Ok(self.has_reference(&list)?.then_some(list))
    }

    /// Whether the model allows the list's own packing.
    pub fn has_reference(&self, list: &PackedList) -> Result<bool> {
        Ok(self.reference(list)?.is_some())
    }

    fn near_model(&mut self, mut list: PackedList) -> PackedList {
        let (model, accepts) = (self.algorithm.model(), self.algorithm.accepts());
        list = list.within(accepts);
        if let Some(capacity) = model.capacity() {
            list = list.scaled_to(capacity).within(accepts);
        } else if !model.is_plain() {
            list = self.repacked(&list, u64::MAX).unwrap_or(list);
        }
        self.conformed(list)
    }

    /// The outcome of `send` on the first of some lists that the model allows and the scheduler
    /// does not skip. It starts with this many equal jobs.
    pub fn first_list<T>(
        &mut self,
        (jobs, machines): (usize, usize),
        mut send: impl FnMut(&PackedList) -> Result<T>,
    ) -> Result<T> {
        let (algorithm, rng) = (self.algorithm, &mut ChaCha8Rng::seed_from_u64(0));
        let mut skipped = 0;
        for tried in 0..FIRST_LIST_TRIES {
            let list = match tried {
                0 => PackedList::dealt(vec![1; jobs], machines),
                _ if skipped == 0 || tried % 2 == 0 => fresh_for(algorithm, machines, rng),
                _ => {
                    let longest = machines + tried / 2;
                    self.packed(random_sizes(algorithm.accepts(), machines, longest, rng), machines)
                }
            };
            match self.with_reference(list)?.filter(|it| it.capacity() > 0).map(|it| send(&it)) {
                Some(Err(Error::Skipped)) => skipped += 1,
                Some(Err(Error::Failure(mut failure))) if skipped == 0 => {
                    failure.notes.push(format!(
                        "it failed on the very first list. If it is not meant for such lists, \
                         {SAY_LIMITS}, or have it answer `skip`, or call ratiohunt.assume()"
                    ));
                    return Err(Error::Failure(failure));
                }
                Some(outcome) => return outcome,
                None => {}
            }
            match self.budget.check() {
                Err(_) if skipped > 0 => break,
                outcome => outcome?,
            }
        }
        let model = algorithm.model();
        Err(match skipped {
            0 => Error::Invalid(format!(
                "found no jobs within the scheduler's limits that {machines} machines can take under the model ({model})"
            )),
            _ => Error::Undecided(format!(
                "the scheduler skipped all the {skipped} lists that it was sent, so nothing was tested; {SAY_LIMITS}"
            )),
        })
    }

    /// The same jobs in a packing below `cutoff`, if a short search finds one. Under a model, it is
    /// the best that such a search finds.
    pub fn repacked(&mut self, list: &PackedList, cutoff: u64) -> Option<PackedList> {
        let model = self.algorithm.model();
        if !model.is_plain() {
            let sizes = list.sizes();
            let jobs = Jobs::of(&sizes).ok().filter(|it| it.count() > 0 && !model.any_speeds)?;
            let best = model
                .optimum(&jobs, list.machines, &self.budget.clone().with_steps(PACKING_NODES))
                .ok()?;
            let found = PackedList::new(&sizes, best.packing(), list.machines);
            let own = self.reference(list).ok().flatten();
            return own.is_none_or(|own| !model.prefers(own.1, best.value())).then_some(found);
        }
        self.repacked_plainly(list, cutoff, PACKING_NODES)
    }

    fn repacked_plainly(
        &mut self,
        list: &PackedList,
        cutoff: u64,
        nodes: u64,
    ) -> Option<PackedList> {
        let runs = Vec::from_iter(list.jobs.iter().map(|job| Run { size: job.size, count: 1 }));
        runs.iter().find(|run| run.size > 0)?;
        self.packer.makespan_below(&runs, list.machines, 0, cutoff, nodes)?;
        Some(PackedList::new(&list.sizes(), &self.packer.packing(), list.machines))
    }
}
