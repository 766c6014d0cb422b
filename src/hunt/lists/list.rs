use super::tuned::JOBS_A_MACHINE_IN_ONE;
use crate::check::{CheckedWitness, Jobs, Model, Packing, Result, Witness, loads};
use crate::subject::{Accepts, Algorithm};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Job {
    pub size: u64,
    /// Its machine in the packing.
    pub bin: usize,
}

/// Jobs in the order in which the scheduler gets them, and a packing of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PackedList {
    pub machines: usize,
    pub jobs: Vec<Job>,
}

impl PackedList {
    /// `packing` must hold exactly these jobs.
    pub fn new(sizes: &[u64], packing: &Packing, machines: usize) -> Self {
        Self::placed(sizes, packing.schedule(sizes), machines)
    }

    /// `bins` has the machine of each job.
    pub fn placed(sizes: &[u64], bins: Vec<usize>, machines: usize) -> Self {
        let placed = sizes.iter().zip(bins);
        Self { machines, jobs: placed.map(|(&size, bin)| Job { size, bin }).collect() }
    }

    /// With the jobs dealt out in turn.
    pub fn dealt(sizes: impl IntoIterator<Item = u64>, machines: usize) -> Self {
        let job = |(at, size)| Job { size, bin: at % machines };
        Self { machines, jobs: sizes.into_iter().enumerate().map(job).collect() }
    }

    pub fn of(witness: &Witness) -> Self {
        Self::new(&Vec::from_iter(witness.jobs().sizes()), witness.packing(), witness.machines())
    }

    /// Whether its sums stay within 64 bits, however it is changed or lifted.
    pub fn has_headroom(&self) -> bool {
        self.capacity() <= 1 << 43
    }

    pub fn sizes(&self) -> Vec<u64> {
        self.jobs.iter().map(|job| job.size).collect()
    }

    pub fn largest(&self) -> u64 {
        self.jobs.iter().map(|job| job.size).max().unwrap_or(0)
    }

    pub fn total(&self) -> u64 {
        self.jobs.iter().map(|job| job.size).sum()
    }

    /// The evaluations that it counts as, for a long list takes longer.
    pub fn cost(&self) -> u64 {
        (self.jobs.len() / JOBS_A_MACHINE_IN_ONE / self.machines.max(4)).max(1) as u64
    }

    /// The machine of each job in the packing.
    pub fn bins(&self) -> Vec<usize> {
        self.jobs.iter().map(|job| job.bin).collect()
    }

    /// Those of the packing.
    pub fn loads(&self) -> Vec<u64> {
        loads(self.jobs.iter().map(|job| (job.size, job.bin)), self.machines)
    }

    /// The makespan of the packing.
    pub fn capacity(&self) -> u64 {
        self.loads().into_iter().max().unwrap_or(0)
    }

    pub fn without_zeros(mut self) -> Self {
        self.jobs.retain(|job| job.size > 0);
        self
    }

    /// Brings the jobs within the limits. Those of size 0 are dropped, unless they are allowed.
    pub fn within(mut self, accepts: Accepts) -> Self {
        self.jobs.retain(|job| job.size > 0 || accepts.takes_zero);
        let count = if self.jobs.is_empty() { 0 } else { accepts.nearest_count(self.jobs.len()) };
        self.jobs.truncate(count);
        if count > self.jobs.len() {
            self = self.split_into(count);
        }
        for job in self.jobs.iter_mut().filter(|job| job.size > 0) {
            job.size = accepts.nearest(job.size);
        }
        self
    }

    /// Makes up this many jobs on the machines that have fewest, by splitting their largest.
    fn split_into(self, count: usize) -> Self {
        let counts = loads(self.jobs.iter().map(|job| (1, job.bin)), self.machines);
        let mut fewest = BinaryHeap::from_iter(counts.into_iter().zip(0..).map(Reverse));
        let mut added = vec![0; self.machines];
        for _ in self.jobs.len()..count {
            let Reverse((held, bin)) = &mut *fewest.peek_mut().expect("there is a machine");
            (*held, added[*bin]) = (*held + 1, added[*bin] + 1);
        }
        let mut largest = vec![0; self.machines];
        self.jobs.iter().for_each(|job| largest[job.bin] = job.size.max(largest[job.bin]));
        let mut jobs = Vec::with_capacity(count);
        for Job { size, bin } in self.jobs {
            let parts = 1 + if size == largest[bin] { std::mem::take(&mut added[bin]) } else { 0 };
            let part = |at: u64| Job { size: ((size + at) / parts).max(size.min(1)), bin };
            jobs.extend((0..parts).rev().map(part));
        }
        let idle = added.into_iter().enumerate();
        jobs.extend(idle.flat_map(|(bin, added)| (0..added).map(move |_| Job { size: 1, bin })));
        Self { machines: self.machines, jobs }
    }

    /// The same in proportion, with this capacity. No machine's load is rounded by 1 or more.
    pub fn scaled_to(&self, capacity: u64) -> Self {
        self.scaled(capacity, true)
    }

    /// As `scaled_to`, but rounding down unless `to_nearest`, so that a near tie stays no tie.
    pub fn scaled(&self, capacity: u64, to_nearest: bool) -> Self {
        let (old, mut loads) = (u128::from(self.capacity().max(1)), vec![0; self.machines]);
        let half = if to_nearest { old / 2 } else { 0 };
        let scaled = |load: u64| ((u128::from(load) * u128::from(capacity) + half) / old) as u64;
        let job = |&Job { size, bin }: &Job| {
            loads[bin] += size;
            Job { size: scaled(loads[bin]) - scaled(loads[bin] - size), bin }
        };
        Self { machines: self.machines, jobs: self.jobs.iter().map(job).collect() }
    }

    /// The same jobs on this many machines, in a packing that may be poor.
    pub fn on(mut self, machines: usize) -> Self {
        self.jobs.iter_mut().for_each(|job| job.bin %= machines);
        Self { machines, ..self }
    }

    /// On more machines. Each new one holds a copy of a machine, or one job that fills it.
    pub fn lifted(mut self, machines: usize, mut copied: impl FnMut() -> Option<usize>) -> Self {
        let capacity = self.capacity();
        let (mut fillers, mut held) = (Vec::new(), vec![Vec::new(); self.machines]);
        self.jobs.iter().for_each(|job| held[job.bin].push(job.size));
        for bin in self.machines..machines {
            match copied().map(|source| source % self.machines) {
                Some(source) => {
                    self.jobs.extend(held[source].iter().map(|&size| Job { size, bin }))
                }
                None => fillers.push(Job { size: capacity, bin }),
            }
        }
        self.jobs.splice(0..0, fillers.into_iter().rev());
        Self { machines, ..self }
    }

    pub fn packing(&self, model: &Model) -> Packing {
        Packing::under(model, self.jobs.iter().map(|job| job.size), &self.bins(), self.machines)
    }

    pub fn certify(&self, algorithm: &Algorithm) -> Result<CheckedWitness> {
        CheckedWitness::certify(
            algorithm,
            self.machines,
            Jobs::of(&self.sizes())?,
            self.packing(algorithm.model()),
        )
    }
}
