//! Few patterns, many copies. A worst list is often two or three kinds of full machine, each copied
//! many times. A change to one job at a time spoils that, so the moves are made on a short list with
//! one machine of each kind.

use super::fresh::capacity_within;
use super::moves::moved;
use super::problem::Answered;
use super::tuned::{
    MANY_MACHINES, MOST_PATTERN_CAPACITY, PATTERN_CAPACITIES, PATTERN_MOVES, WITH_FILLERS,
};
use super::{Job, PackedList};
use crate::hunt::draw::weighted;
use crate::hunt::table::{Move, View};
use crate::subject::Algorithm;
use rand::Rng;
use rand::seq::{IndexedMutRandom, IndexedRandom, SliceRandom};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MOST_PATTERNS: usize = 3;
const MOST_JOBS_A_MACHINE: usize = 6;
/// On a tiny capacity, it may be that no change applies.
const MOST_TRIES: usize = 100;
const LEAST_CAPACITY: u64 = 4;

/// A perfect packing.
#[derive(Clone, Debug)]
pub(super) struct Patterns {
    /// One machine of each kind.
    kinds: PackedList,
    /// How many machines there are of each kind.
    copies: Vec<usize>,
    /// The machines that hold one job each, which fills them. A worst case on fewer machines stays one
    /// beside them.
    fillers: usize,
    order: Order,
}

/// The order of the list.
#[derive(Clone, Copy, Debug)]
enum Order {
    ByMachine,
    /// Each job of a pattern, in all its copies, before the next.
    ByJob,
    Rising,
    Falling,
}

const ORDERS: [Order; 4] = [Order::ByMachine, Order::ByJob, Order::Rising, Order::Falling];

#[derive(Clone, Copy)]
enum Step {
    MoveJobs,
    /// One machine becomes a copy of another kind.
    Reassign,
    /// A copy becomes a filler, or the reverse.
    Refill,
    NewPattern,
    Rescale,
}

const STEPS: &[(Step, u32)] = &[
    (Step::MoveJobs, 15),
    (Step::Reassign, 3),
    (Step::Refill, 1),
    (Step::NewPattern, 2),
    (Step::Rescale, 1),
];

/// A few jobs that fill this machine.
fn cut(capacity: u64, bin: usize, rng: &mut impl Rng) -> Vec<Job> {
    let weights = Vec::from_iter((0..rng.random_range(2..=4)).map(|_| rng.random_range(300..1300)));
    PackedList::dealt(weights, 1).scaled_to(capacity).jobs.iter().map(|job| job.on(bin)).collect()
}

/// That of the bins, or else a small one.
fn any_capacity(algorithm: &Algorithm, rng: &mut impl Rng) -> u64 {
    let small = capacity_within(algorithm.accepts(), rng.random_range(PATTERN_CAPACITIES));
    algorithm.model().capacity().unwrap_or(small)
}

fn most_fillers(algorithm: &Algorithm, machines: usize) -> usize {
    let has_some = algorithm.model().capacity().is_none() && machines >= MANY_MACHINES;
    if has_some { machines / 5 } else { 0 }
}

fn any_fillers(algorithm: &Algorithm, machines: usize, rng: &mut impl Rng) -> usize {
    let most = most_fillers(algorithm, machines);
    if rng.random_bool(WITH_FILLERS) { rng.random_range(0..=most) } else { 0 }
}

impl Patterns {
    pub fn fresh(algorithm: &Algorithm, machines: usize, rng: &mut impl Rng) -> Self {
        let fillers = any_fillers(algorithm, machines, rng);
        let machines = machines - fillers;
        let (capacity, first) =
            (any_capacity(algorithm, rng), rng.random_range(1..machines.max(2)));
        let jobs = [cut(capacity, 0, rng), cut(capacity, 1, rng)].concat();
        let order = *ORDERS.choose(rng).expect("there is an order");
        Self {
            kinds: PackedList { machines: 2, jobs },
            copies: vec![first, machines - first],
            fillers,
            order,
        }
        .tidied(algorithm)
    }

    /// The commonest machines of a list, filled up, and copied in place of all the others.
    pub fn of(algorithm: &Algorithm, list: &PackedList, rng: &mut impl Rng) -> Self {
        let (mut held, mut counted) = (vec![Vec::new(); list.machines], BTreeMap::new());
        list.jobs.iter().for_each(|job| held[job.bin].push((job.size, job.fields.clone())));
        for mut jobs in
            held.into_iter().filter(|jobs| jobs.len() > 1 && jobs.iter().any(|job| job.0 > 0))
        {
            jobs.sort_unstable();
            *counted.entry(jobs).or_insert(0) += 1;
        }
        let mut commonest = Vec::from_iter(counted);
        commonest.shuffle(rng);
        commonest.sort_by_key(|&(_, copies)| Reverse(copies));
        let (held, mut copies): (Vec<_>, Vec<usize>) =
            commonest.into_iter().take(MOST_PATTERNS).unzip();
        if held.is_empty() {
            return Self::fresh(algorithm, list.machines, rng);
        }
        let fillers = any_fillers(algorithm, list.machines, rng)
            .min(list.machines - copies.iter().sum::<usize>());
        for _ in copies.iter().sum()..list.machines - fillers {
            *copies.choose_mut(rng).expect("there is a pattern") += 1;
        }
        let capacity = any_capacity(algorithm, rng);
        let filled = |(bin, jobs): (usize, Vec<_>)| {
            let jobs =
                jobs.into_iter().map(|(size, fields)| Job { size, bin: 0, fields }).collect();
            PackedList { machines: 1, jobs }
                .scaled_to(capacity)
                .jobs
                .into_iter()
                .map(move |job| job.on(bin))
        };
        let kinds = PackedList {
            machines: copies.len(),
            jobs: held.into_iter().enumerate().flat_map(filled).collect(),
        };
        Self { kinds, copies, fillers, order: *ORDERS.choose(rng).expect("there is an order") }
            .tidied(algorithm)
    }

    pub fn into_case(self, algorithm: &Algorithm) -> Answered {
        let (mut jobs, mut bins) = (Vec::new(), Vec::new());
        for copies in &self.copies {
            let first = bins.last().map_or(0, |last: &std::ops::Range<usize>| last.end);
            bins.push(first..first + copies);
        }
        self.kinds
            .jobs
            .iter()
            .for_each(|job| jobs.extend(bins[job.bin].clone().map(|bin| job.on(bin))));
        let first = bins.last().map_or(0, |last| last.end);
        if self.fillers > 0 {
            let filler =
                self.kinds.jobs.first().cloned().unwrap_or_default().resized(self.kinds.capacity());
            jobs.splice(0..0, (first..first + self.fillers).map(|bin| filler.on(bin)));
        }
        match self.order {
            _ if !algorithm.minds_order() => {}
            Order::ByJob => {}
            Order::ByMachine => jobs.sort_by_key(|job| job.bin),
            Order::Rising => jobs.sort_by_key(|job| job.size),
            Order::Falling => jobs.sort_by_key(|job| Reverse(job.size)),
        }
        let list = PackedList { machines: first + self.fillers, jobs };
        Answered { patterns: Some(self), ..list.into() }
    }

    pub fn changed(&self, algorithm: &Algorithm, rng: &mut impl Rng) -> Self {
        let capacities = match algorithm.model().capacity() {
            Some(fixed) => fixed..=fixed,
            None => LEAST_CAPACITY..=capacity_within(algorithm.accepts(), MOST_PATTERN_CAPACITY),
        };
        let is_sound = |next: &Self| {
            let (loads, jobs) = (next.kinds.loads(), next.kinds.jobs.len());
            capacities.contains(&loads[0])
                && jobs <= (MOST_JOBS_A_MACHINE * loads.len()).max(self.kinds.jobs.len())
        };
        let next = (0..MOST_TRIES)
            .find_map(|_| self.after(weighted(STEPS, rng), algorithm, rng).filter(is_sound));
        next.map_or_else(|| self.clone(), |next| next.tidied(algorithm))
    }

    /// `None` if the step does not apply.
    fn after(&self, step: Step, algorithm: &Algorithm, rng: &mut impl Rng) -> Option<Self> {
        let (kinds, mut copies, mut fillers) = (&self.kinds, self.copies.clone(), self.fillers);
        let [one, other] = [(); 2].map(|()| rng.random_range(0..kinds.machines));
        let view = View::of_sizes(u64::MAX, kinds.machines);
        let jobs = match step {
            Step::MoveJobs => moved(algorithm, (view, PATTERN_MOVES), &kinds.jobs, rng),
            Step::Reassign if one != other => {
                (copies[one], copies[other]) = (copies[one] - 1, copies[other] + 1);
                kinds.jobs.clone()
            }
            Step::Refill => {
                let most = most_fillers(algorithm, fillers + copies.iter().sum::<usize>());
                let change = if rng.random_bool(0.5) { 1 } else { -1 };
                fillers = fillers.checked_add_signed(change).filter(|&it| it <= most)?;
                copies[one] = copies[one].checked_add_signed(-change).filter(|&it| it > 0)?;
                kinds.jobs.clone()
            }
            Step::NewPattern if kinds.machines < MOST_PATTERNS && copies[one] > 1 => {
                let taken = rng.random_range(1..copies[one]).min(rng.random_range(1..=3));
                let new = match rng.random_bool(0.25) {
                    true => cut(kinds.capacity(), 0, rng),
                    false => {
                        let old =
                            kinds.jobs.iter().filter(|job| job.bin == one).map(|job| job.on(0));
                        view.moved(&Vec::from_iter(old), &[(Move::Shift, 1)], rng)
                    }
                };
                copies[one] -= taken;
                copies.push(taken);
                kinds
                    .jobs
                    .iter()
                    .cloned()
                    .chain(new.iter().map(|job| job.on(kinds.machines)))
                    .collect()
            }
            Step::Rescale => {
                kinds.scaled_to((kinds.capacity() as f64 * rng.random_range(0.7..1.4)) as u64).jobs
            }
            _ => return None,
        };
        Some(Self {
            kinds: PackedList { machines: copies.len(), jobs },
            copies,
            fillers,
            order: self.order,
        })
    }

    /// Without the jobs of size 0 and the kinds that no machine is of, and with all its fields.
    fn tidied(mut self, algorithm: &Algorithm) -> Self {
        let Self { kinds, copies, .. } = &mut self;
        kinds.jobs.retain(|job| job.size > 0 && copies[job.bin] > 0);
        kinds
            .jobs
            .iter_mut()
            .for_each(|job| job.bin -= copies[..job.bin].iter().filter(|&&it| it == 0).count());
        copies.retain(|&copies| copies > 0);
        kinds.machines = copies.len();
        kinds.complete(algorithm.fields());
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_change_leaves_a_perfect_packing_of_few_patterns() {
        let rng = &mut crate::hunt::draw::seeded(1);
        let bins = |capacity| format!("--measure bins --capacity {capacity}");
        for (machines, spec, model) in
            [(1, "first-fit", bins(1)), (2, "ffd", bins(60)), (13, "list", String::new())]
        {
            let algorithm =
                &spec.parse::<Algorithm>().unwrap().under(model.parse().unwrap()).unwrap();
            let mut patterns = Patterns::fresh(algorithm, machines, rng);
            for _ in 0..3000 {
                patterns = patterns.changed(algorithm, rng);
                let (list, now) =
                    (patterns.clone().into_case(algorithm).list, patterns.kinds.capacity());
                assert_eq!(list.loads(), vec![now; machines], "{patterns:?}");
                assert!(
                    algorithm
                        .model()
                        .capacity()
                        .map_or(now <= MOST_PATTERN_CAPACITY, |it| it == now)
                );
                assert!(patterns.copies.len() <= MOST_PATTERNS);
            }
        }
    }
}
