//! Plays strategies against one algorithm on one number of machines.

use super::{Action, Count, Move, Sand, Score, Sequence, Strategy};
use crate::budget::Budget;
use crate::check::{Result, Run};
use crate::offline::Packer;
use crate::online::Algorithm;
use crate::online::Simulation;

/// Sand is poured in pieces of this many jobs, with a look at the clock between them.
const POUR: u64 = 4096;
const CACHED_SANDS: usize = 24;
/// Moving this many sums for each machine costs as much as the rest of a play.
const USUAL_SHIFTS: u64 = 500;
/// No job is steered past this many units.
const LARGEST_JOB: f64 = 4.0;

pub(crate) struct Player {
    empty: Simulation,
    is_program: bool,
    poured: Vec<(Sand, Simulation)>,
    packer: Packer,
    runs: Vec<Run>,
    budget: Budget,
    /// The sums that the latest play moved in memory.
    shifted: u64,
    /// Plays and LP solves so far.
    pub evaluations: u64,
    /// Nodes of branch and bound for each packing.
    pub nodes: u64,
}

/// The outcome of a play. `packed` counts the runs that the packer holds.
struct Played {
    score: Score,
    packed: usize,
}

impl Player {
    pub fn new(algorithm: &Algorithm, machines: usize, budget: Budget) -> Result<Self> {
        Ok(Self {
            empty: Simulation::start(algorithm, machines)?,
            is_program: algorithm.is_program(),
            poured: Vec::new(),
            packer: Packer::default(),
            runs: Vec::new(),
            budget,
            shifted: 0,
            evaluations: 0,
            nodes: 0,
        })
    }

    pub fn machines(&self) -> usize {
        self.empty.profile().machines()
    }

    pub fn interrupted(&self) -> bool {
        self.budget.interrupted()
    }

    /// From here on it plays to the end, whatever the clock says.
    pub fn lift_budget(&mut self) {
        self.budget = Budget::unlimited();
    }

    pub fn exhausted(&self) -> bool {
        self.budget.step_limit().is_some_and(|steps| self.evaluations >= steps)
            || self.interrupted()
    }

    /// The schedule after the sand, or `None` if time ran out.
    pub fn after_sand(&mut self, sand: Option<Sand>) -> Result<Option<Simulation>> {
        let Some(sand) = sand else { return Ok(Some(self.empty.clone())) };
        if let Some((_, simulation)) = self.poured.iter().find(|(known, _)| *known == sand) {
            return Ok(Some(simulation.clone()));
        }
        let mut simulation = self.empty.clone();
        for Run { size, count } in sand.runs(self.machines()) {
            for done in (0..count).step_by(POUR as usize) {
                if self.interrupted() {
                    return Ok(None);
                }
                simulation.feed_all(&[Run { size, count: POUR.min(count - done) }])?;
            }
        }
        if self.poured.len() == CACHED_SANDS {
            self.poured.remove(0);
        }
        self.poured.push((sand, simulation.clone()));
        Ok(Some(simulation))
    }

    /// The strategy's ratio, or 0 if it is plainly below `floor`.
    pub fn estimate(&mut self, strategy: &Strategy, floor: f64) -> Result<f64> {
        let played = self.play(strategy, floor)?;
        // On many machines, some shapes cost O(m) a job. They count as several evaluations, and
        // lose a tie to a shape that does not.
        let surcharge =
            if self.is_slow() { self.shifted / (USUAL_SHIFTS * self.machines() as u64) } else { 0 };
        self.evaluations += 1 + surcharge;
        Ok(played.map_or(0.0, |played| played.score.estimate() - surcharge.min(3) as f64 * 3e-6))
    }

    /// The jobs and the packing of a strategy. `None` if it sends no job, or time ran out.
    pub fn record(&mut self, strategy: &Strategy) -> Result<Option<Sequence>> {
        let Some(Played { score, packed }) = self.play(strategy, 0.0)? else { return Ok(None) };
        let machines = self.machines();
        let mut bins = if packed > 0 { self.packer.packing().machines().to_vec() } else { vec![] };
        bins.resize(machines, Vec::new());
        bins[machines - 1].extend(&self.runs[packed..]);
        Ok(Some(Sequence { machines, sand: strategy.sand, runs: self.runs.clone(), bins, score }))
    }

    fn play(&mut self, strategy: &Strategy, floor: f64) -> Result<Option<Played>> {
        let Some(mut simulation) = self.after_sand(strategy.sand)? else { return Ok(None) };
        self.runs.clear();
        let (mut sent, before) = (0, simulation.profile().shifted());
        for step in &strategy.moves {
            sent = self.act(&mut simulation, step, strategy.unit, sent)?;
        }
        let profile = simulation.profile();
        self.shifted = profile.shifted().saturating_sub(before);
        if profile.total() == 0 || (self.is_slow() && self.interrupted()) {
            return Ok(None);
        }
        let finish = strategy.finish && self.machines() > 1;
        let bins = self.machines() - usize::from(finish);
        let fluid = fluid_capacity(profile.total(), bins, strategy.sand);
        let cutoff = match finish {
            true if floor > 1.0 => profile.height(0) as f64 / (floor - 1.0),
            false if floor > 0.0 => profile.makespan() as f64 / floor,
            _ => f64::INFINITY,
        };
        let cutoff = (cutoff as u64).saturating_add(2);
        let packed = self.runs.len();
        let capacity = match packed {
            _ if fluid >= cutoff => None,
            0 => Some(fluid),
            _ => self.packer.makespan_below(&self.runs, bins, fluid, cutoff, self.nodes),
        };
        let Some(capacity) = capacity.map(|found| found.max(fluid)) else { return Ok(None) };
        if finish {
            simulation.place(capacity)?;
            self.runs.push(Run { size: capacity, count: 1 });
        }
        let score = Score { makespan: simulation.profile().makespan(), capacity };
        Ok(Some(Played { score, packed }))
    }

    /// Whether one play can take long enough to need a look at the clock.
    fn is_slow(&self) -> bool {
        self.is_program || self.machines() > 1000
    }

    /// Makes one move. Takes and returns the number of jobs that the latest move sent.
    fn act(
        &mut self,
        simulation: &mut Simulation,
        step: &Move,
        unit: f64,
        sent: u64,
    ) -> Result<u64> {
        let m = self.machines() as u64;
        let count = match step.count {
            Count::Share(share) => (share * m as f64).round() as u64,
            Count::Rest => m.saturating_sub(sent),
            Count::Exactly(count) => count,
        };
        let scaled = |level: f64| (level * unit + 0.5) as u64;
        if let (Action::Repeat, None) = (step.action, step.ramp) {
            let run = Run { size: scaled(step.level), count };
            if run.size > 0 && count > 0 {
                simulation.feed_all(&[run])?;
                self.runs.push(run);
            }
            return Ok(count);
        }
        let (first, slow, mut enlarged) = (self.runs.len(), self.is_slow(), 0);
        for index in 0..count {
            if slow && (self.is_program || index % 64 == 0) && self.interrupted() {
                break;
            }
            let level = scaled(step.level_at(index, count));
            let gap = level.saturating_sub(simulation.profile().height(0));
            let least = match step.action {
                Action::Repeat => level,
                Action::Raise | Action::Steer => gap,
                Action::Smallest => level.max(1),
                Action::Largest => self.smallest(simulation, 1, unit)?.map_or(0, |size| size - 1),
            };
            let size = match step.action {
                _ if least == 0 => continue,
                Action::Steer | Action::Smallest if self.is_program => {
                    // Each miss costs a replay, so start from the size that last worked.
                    let first_step = unit * if count > 1 { 0.01 } else { 1e-4 };
                    let size = gallop(simulation, least.max(enlarged), first_step, unit)?;
                    enlarged = if size > least { size } else { 0 };
                    size
                }
                Action::Steer | Action::Smallest => self.steer(simulation, least, unit)?,
                _ => simulation.place(least).map(|_| least)?,
            };
            self.runs.push(Run { size, count: 1 });
        }
        Ok((self.runs.len() - first) as u64)
    }

    fn smallest(&self, simulation: &mut Simulation, least: u64, unit: f64) -> Result<Option<u64>> {
        let tolerance = unit * if self.is_program { 0.02 } else { 1e-7 };
        simulation.smallest_for_shortest(least, (unit * LARGEST_JOB) as u64, tolerance as u64)
    }

    /// Places the smallest job from `least` up that goes to the shortest machine, or else `least`.
    pub fn steer(&self, simulation: &mut Simulation, least: u64, unit: f64) -> Result<u64> {
        match self.smallest(simulation, least, unit)? {
            Some(size) => simulation.place_on_shortest(size).map(|()| size),
            None => simulation.place(least).map(|_| least),
        }
    }

    /// The strategy that sends these jobs again, aiming each lone job that went to the shortest
    /// machine at the height that it reached. So it stays on course when an earlier job changes.
    pub fn retrace(&mut self, sand: Option<Sand>, runs: &[Run], score: Score) -> Result<Strategy> {
        let unit = score.capacity as f64;
        let finish = runs.last().is_some_and(|last| last.size as f64 > unit * (1.0 - 1e-5));
        let mut strategy = Strategy { unit, sand, moves: Vec::new(), finish };
        let Some(mut simulation) = self.after_sand(sand)? else { return Ok(strategy) };
        let m = self.machines() as u64;
        for (index, &Run { size, count }) in runs.iter().enumerate() {
            let count = count - u64::from(finish && index + 1 == runs.len());
            let repeat =
                |count| Move::new(Action::Repeat, Count::Exactly(count), size as f64 / unit);
            if count > m {
                simulation.feed_all(&[Run { size, count }])?;
                strategy.moves.push(repeat(count));
                continue;
            }
            for _ in 0..count {
                let shortest = simulation.profile().height(0);
                let (_, rank) = simulation.place(size)?;
                let reached = simulation.profile().height(rank);
                strategy.moves.push(match reached - size == shortest {
                    true => Move::new(Action::Steer, Count::Exactly(1), reached as f64 / unit),
                    false => repeat(1),
                });
            }
        }
        Ok(strategy)
    }
}

/// A height at which `bins` machines have room for `total`, as far as the sand is concerned.
pub(crate) fn fluid_capacity(total: u64, bins: usize, sand: Option<Sand>) -> u64 {
    total.div_ceil(bins as u64) + sand.map_or(0, Sand::finest)
}

/// Steers a program, which cannot take a job back: tries growing sizes and keeps the first hit.
fn gallop(simulation: &mut Simulation, least: u64, mut step: f64, unit: f64) -> Result<u64> {
    let mut size = least;
    while size as f64 <= unit * LARGEST_JOB {
        let mut trial = simulation.clone();
        let (rank, _) = trial.place(size)?;
        if simulation.profile().height(rank) == simulation.profile().height(0) {
            *simulation = trial;
            return Ok(size);
        }
        size += step.ceil() as u64;
        step *= 3.0;
    }
    simulation.place(least).map(|_| least)
}
