//! Plays an adversary against one algorithm.

use crate::budget::Budget;
use crate::check::{Adversary, CheckedAdversary, CheckedWitness, Fraction, Jobs, Packing};
use crate::check::{Result, Run, Stop, tally};
use crate::opt::Packer;
use crate::subject::{Algorithm, Simulation};

/// What the solver may spend on a prefix that could be the worst.
const NODES: u64 = 2000;

impl CheckedAdversary {
    /// Sends the jobs to `algorithm`, and returns the prefix on which its ratio is worst.
    ///
    /// That ratio is at least the adversary's, unless the jobs had to be scaled or cut short to stay
    /// within what the algorithm [accepts](crate::Accepts).
    ///
    /// ```
    /// let adversary = ratiohunt::CheckedAdversary::shipped(8).expect("one ships for m = 8");
    /// let witness = adversary.play(&"albers".parse()?)?;
    /// assert!(witness.ratio() >= adversary.ratio());
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn play(&self, algorithm: &Algorithm) -> Result<CheckedWitness> {
        self.play_until(algorithm, None, &Budget::unlimited())
    }

    /// Stops early at a ratio of `enough`, or when `budget` ends.
    pub(crate) fn play_until(
        &self,
        algorithm: &Algorithm,
        enough: Option<Fraction>,
        budget: &Budget,
    ) -> Result<CheckedWitness> {
        let (machines, mut packer) = (self.machines(), Packer::default());
        let mut simulation = Simulation::start(algorithm, machines)?;
        let fitted = self.fitted(algorithm, simulation.room())?;
        let opt_bounds =
            Vec::from_iter(fitted.stops.iter().map(|s| (s.jobs, makespan(&s.packing))));
        let (mut sent, mut height) = (Jobs::default(), 0);
        let (mut worst, mut count, mut packing) = (Fraction::ZERO, 0, None);
        for size in fitted.jobs.first(algorithm.accepts().max_jobs).sizes() {
            simulation.place(size)?;
            sent.push(size, 1)?;
            // OPT never falls, so only a job that raises the makespan can make a worse prefix.
            if simulation.profile().makespan() > height {
                height = simulation.profile().makespan();
                let serving = opt_bounds.iter().filter(|&&(jobs, _)| jobs >= sent.count());
                let stored = serving.map(|&(_, opt)| opt).min().expect("a stop packs all the jobs");
                let cutoff =
                    stored.min(((height as f64 / worst.to_f64()) as u64).saturating_add(1));
                let solved = packer.makespan_below(sent.runs(), machines, 0, cutoff, NODES);
                let ratio = Fraction::new(height, solved.unwrap_or(stored));
                if ratio > worst {
                    (worst, count, packing) =
                        (ratio, sent.count(), solved.map(|_| packer.packing()));
                }
            }
            if enough.is_some_and(|enough| worst >= enough) || budget.interrupted() {
                break;
            }
        }
        // A program has one conversation at a time.
        drop(simulation);
        let packing = packing.unwrap_or_else(|| fitted.packing_of_first(count));
        CheckedWitness::certify(algorithm, machines, sent.first(count), packing)
    }

    /// The same with sizes that the algorithm accepts, and a total of at most `room`.
    fn fitted(&self, algorithm: &Algorithm, room: u64) -> Result<Adversary> {
        let (accepts, jobs) = (algorithm.accepts(), self.jobs());
        let sizes = || jobs.runs().iter().map(|run| run.size);
        let (smallest, largest) = (sizes().min().unwrap_or(1), sizes().max().unwrap_or(1));
        // A whole factor changes no ratio.
        let scale = Fraction::new(accepts.min_size.div_ceil(smallest), 1)
            .min(Fraction::new(accepts.max_size, largest))
            .min(Fraction::new(room.saturating_sub(jobs.count()), jobs.total()));
        let fit = |run: &Run| {
            let size = u128::from(run.size) * u128::from(scale.numerator());
            Run { size: accepts.nearest((size / u128::from(scale.denominator())) as u64), ..*run }
        };
        let stop = |Stop { jobs, packing }: &Stop| {
            let lists = packing.machines().iter().map(|runs| runs.iter().map(fit).collect());
            Stop { jobs: *jobs, packing: Packing::new(lists.collect()) }
        };
        let (jobs, stops) = (Jobs::from_runs(jobs.runs().iter().map(fit))?, self.stops.iter());
        Ok(Adversary {
            jobs,
            stops: stops.map(stop).collect(),
            notes: self.notes.clone(),
            ..**self
        })
    }
}

impl Adversary {
    /// The lowest stop that serves the first `count` jobs, without its later jobs. The stops must be
    /// sound.
    pub(crate) fn packing_of_first(&self, count: u64) -> Packing {
        let serving = self.stops.iter().filter(|stop| stop.jobs >= count);
        let stop = serving.min_by_key(|stop| makespan(&stop.packing));
        let mut lists = stop.expect("a stop packs all the jobs").packing.machines().to_vec();
        let mut left = tally(self.jobs.first(count).runs());
        for held in lists.iter_mut().flatten() {
            let wanted = left.iter_mut().find(|run| run.size == held.size);
            held.count = held.count.min(wanted.as_ref().map_or(0, |run| run.count));
            wanted.into_iter().for_each(|run| run.count -= held.count);
        }
        Packing::new(lists)
    }
}

fn makespan(packing: &Packing) -> u64 {
    let load = |runs: &Vec<Run>| runs.iter().map(|run| run.size * run.count).sum();
    packing.machines().iter().map(load).max().unwrap_or(0)
}
