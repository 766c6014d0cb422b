use super::tuned::JOBS_A_MACHINE_IN_ONE;
use crate::budget::Budget;
use crate::check::{CheckedWitness, JobList, Jobs, Model, Packing, Result, Witness, listed, loads};
use crate::hunt::problem::Random;
use crate::hunt::table::{Job, complete};
use crate::subject::{Accepts, Algorithm, Field};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Enough to find a perfect packing of a short list.
const SOLVER_NODES: u64 = 20_000;

/// Jobs in the order in which the scheduler gets them, and a packing of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PackedList {
    pub machines: usize,
    pub jobs: Vec<Job>,
}

impl PackedList {
    /// `packing` must hold exactly these jobs.
    pub fn new(jobs: &Jobs, packing: &Packing, machines: usize) -> Result<Self> {
        Ok(Self::unpacked(listed(jobs)?, machines).in_packing(packing))
    }

    /// With all the jobs on the first machine.
    pub fn unpacked(JobList { sizes, fields }: JobList, machines: usize) -> Self {
        let fields = fields.into_iter().chain(std::iter::repeat_with(Default::default));
        Self {
            machines,
            jobs: sizes
                .into_iter()
                .zip(fields)
                .map(|(size, fields)| Job { size, bin: 0, fields })
                .collect(),
        }
    }

    /// With the jobs dealt out in turn.
    pub fn dealt(sizes: impl IntoIterator<Item = u64>, machines: usize) -> Self {
        let job = |(at, size)| Job::new(size, at % machines);
        Self { machines, jobs: sizes.into_iter().enumerate().map(job).collect() }
    }

    /// The jobs of a witness, packed as its reference is. A rival may have used more bins than there
    /// are machines, and the list then has as many.
    pub fn of(witness: &Witness) -> Result<Self> {
        let (model, jobs) = (witness.model(), witness.jobs());
        // Speeds that a search chose are the loads of a packing, which a rival need not have found.
        let lost = witness.against().filter(|_| model.any_speeds);
        let found = lost.and_then(|_| {
            model.optimum(jobs, witness.machines(), &Budget::steps(SOLVER_NODES)).ok()
        });
        let packing = found.as_ref().map_or(witness.packing(), |best| best.packing());
        Self::new(jobs, packing, witness.machines().max(packing.machines().len()))
    }

    /// `bins` has the new machine of each job, or is empty.
    pub fn in_bins(mut self, bins: &[usize]) -> Self {
        self.jobs.iter_mut().zip(bins).for_each(|(job, &bin)| job.bin = bin);
        self
    }

    /// `packing` must hold exactly these jobs.
    pub fn in_packing(self, packing: &Packing) -> Self {
        let bins = packing.schedule(&self.sizes());
        self.in_bins(&bins)
    }

    /// The jobs as a scheduler gets them.
    pub fn job_list(&self) -> JobList {
        let has_fields = self.jobs.first().is_some_and(|job| !job.fields.is_empty());
        let fields = self.jobs.iter().take_while(|_| has_fields).map(|job| job.fields.clone());
        JobList { sizes: self.sizes(), fields: fields.collect() }
    }

    pub fn to_jobs(&self) -> Result<Jobs> {
        Jobs::of(&self.job_list())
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

    /// Brings the jobs within the scheduler's limits, and gives them its fields.
    pub fn within(mut self, algorithm: &Algorithm) -> Self {
        self.limit(algorithm.accepts());
        self.complete(algorithm.fields());
        self
    }

    /// Jobs of size 0 are dropped, unless they are allowed.
    pub fn limit(&mut self, accepts: Accepts) {
        self.jobs.retain(|job| job.size > 0 || accepts.takes_zero);
        let count = if self.jobs.is_empty() { 0 } else { accepts.nearest_count(self.jobs.len()) };
        self.jobs.truncate(count);
        if count > self.jobs.len() {
            self.split_into(count);
        }
        for job in self.jobs.iter_mut().filter(|job| job.size > 0) {
            job.size = accepts.nearest(job.size);
        }
    }

    /// Gives these fields to the jobs that were made without any. The list alone fixes their values.
    pub fn complete(&mut self, fields: &[Field]) {
        if !fields.is_empty() && self.jobs.iter().any(|job| job.fields.is_empty()) {
            let seed = self.jobs.iter().fold(0u64, |seed, job| seed.rotate_left(7) ^ job.size);
            complete(&mut self.jobs, fields, self.machines, &mut Random::new(seed));
        }
    }

    /// Brings it within the scheduler's limits, and its packing nearer to the model where there is a plain
    /// way to.
    pub fn conform(&mut self, algorithm: &Algorithm) {
        let model = algorithm.model();
        if model.speeds.is_some() && !model.any_speeds {
            self.jobs.retain(|job| model.speed(job.bin) > 0);
        }
        if model.contiguous {
            self.jobs.sort_by_key(|job| job.bin);
        }
        if let Some(capacity) = model.capacity().filter(|&capacity| self.capacity() > capacity) {
            *self = self.scaled(capacity, false);
        }
        self.limit(algorithm.accepts());
        self.complete(algorithm.fields());
    }

    pub fn conformed(mut self, algorithm: &Algorithm) -> Self {
        self.conform(algorithm);
        self
    }

    /// Makes up this many jobs on the machines that have fewest, by splitting their largest.
    fn split_into(&mut self, count: usize) {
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
        for job @ &Job { size, bin, .. } in &self.jobs {
            let parts = 1 + if size == largest[bin] { std::mem::take(&mut added[bin]) } else { 0 };
            let part = |at: u64| job.resized(((size + at) / parts).max(size.min(1)));
            jobs.extend((0..parts).rev().map(part));
        }
        let idle = added.into_iter().enumerate();
        jobs.extend(idle.flat_map(|(bin, added)| (0..added).map(move |_| Job::new(1, bin))));
        self.jobs = jobs;
    }

    /// The list in proportion, with this capacity. No machine's load is rounded by 1 or more.
    pub fn scaled_to(&self, capacity: u64) -> Self {
        self.scaled(capacity, true)
    }

    /// The list in proportion. Its loads are rounded down unless `to_nearest`, so a near tie stays no tie.
    pub fn scaled(&self, capacity: u64, to_nearest: bool) -> Self {
        let (old, mut loads) = (u128::from(self.capacity().max(1)), vec![0; self.machines]);
        let half = if to_nearest { old / 2 } else { 0 };
        let scaled = |load: u64| ((u128::from(load) * u128::from(capacity) + half) / old) as u64;
        let job = |job @ &Job { size, bin, .. }: &Job| {
            loads[bin] += size;
            job.resized(scaled(loads[bin]) - scaled(loads[bin] - size))
        };
        Self { machines: self.machines, jobs: self.jobs.iter().map(job).collect() }
    }

    /// Its jobs on this many machines, in a packing that may be poor.
    pub fn on(mut self, machines: usize) -> Self {
        self.jobs.iter_mut().for_each(|job| job.bin %= machines);
        Self { machines, ..self }
    }

    /// On more machines. Each new one holds a copy of a machine, or one job that fills it.
    pub fn lifted(mut self, machines: usize, mut copied: impl FnMut() -> Option<usize>) -> Self {
        if machines <= self.machines {
            return self.on(machines);
        }
        let capacity = self.capacity();
        let (mut fillers, mut held) = (Vec::new(), vec![Vec::new(); self.machines]);
        self.jobs.iter().for_each(|job| held[job.bin].push(job.clone()));
        for bin in self.machines..machines {
            match copied().map(|source| source % self.machines) {
                Some(source) => self.jobs.extend(held[source].iter().map(|job| job.on(bin))),
                None => fillers.push(Job::new(capacity, bin)),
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
            self.to_jobs()?,
            self.packing(algorithm.model()),
        )
    }
}
