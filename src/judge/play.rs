//! Plays an adversary against one algorithm.

use crate::budget::Budget;
use crate::check::{Adversary, CheckedAdversary, CheckedWitness, Fraction, Jobs, Packing};
use crate::check::{Group, Result, Run, Stop, tally};
use crate::opt::Packer;
use crate::subject::{Algorithm, Simulation};

/// What the solver may spend on a prefix that could be the worst.
const NODES: u64 = 2000;
/// On more machines, the solver would take far longer than the play.
const MOST_SOLVED_MACHINES: usize = 1000;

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
        let opt_bounds = Vec::from_iter(fitted.stops.iter().map(|s| (s.jobs, s.makespan())));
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
                let solve = || packer.makespan_below(sent.runs(), machines, 0, cutoff, NODES);
                let solved = (machines <= MOST_SOLVED_MACHINES).then(solve).flatten();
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
        let packing = packing.unwrap_or_else(|| fitted.stop_after(count).packing());
        CheckedWitness::certify(algorithm, machines, sent.first(count), packing)
    }

    /// The adversary with sizes that the algorithm accepts, and a total of at most `room`.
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
        let group = |group: &Group| (group.machines, group.runs.iter().map(fit).collect());
        let stop = |stop: &Stop| Stop::new(stop.jobs, stop.groups.iter().map(group));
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
    pub(crate) fn stop_after(&self, count: u64) -> Stop {
        let serving = self.stops.iter().filter(|stop| stop.jobs >= count);
        let stop = serving.min_by_key(|stop| stop.makespan()).expect("a stop packs all the jobs");
        let (mut groups, wanted) = (stop.groups.clone(), tally(self.jobs.first(count).runs()));
        for Run { size, count: held } in tally(self.jobs.first(stop.jobs).runs()) {
            let kept = wanted.iter().find(|run| run.size == size).map_or(0, |run| run.count);
            remove(&mut groups, size, held - kept);
        }
        Stop::new(count, groups.into_iter().map(|group| (group.machines, group.runs)))
    }
}

/// Takes out this many jobs of one size.
fn remove(groups: &mut Vec<Group>, size: u64, mut jobs: u64) {
    for at in 0..groups.len() {
        let Group { runs, machines } = &mut groups[at];
        let Some(held) = runs.iter().position(|run| run.size == size) else { continue };
        let each = runs[held].count.min(jobs / *machines);
        (runs[held].count, jobs) = (runs[held].count - each, jobs - each * *machines);
        if jobs > 0 && runs[held].count > 0 {
            // Too few are left for each machine to lose one more.
            let mut lighter = Group { runs: runs.clone(), machines: jobs };
            (lighter.runs[held].count, *machines) = (runs[held].count - 1, *machines - jobs);
            return groups.push(lighter);
        }
    }
}

impl Stop {
    /// With a list for each machine.
    fn packing(&self) -> Packing {
        let lists =
            |group: &Group| std::iter::repeat_n(group.runs.clone(), group.machines as usize);
        Packing::new(self.groups.iter().flat_map(lists).collect())
    }
}
