//! One algorithm on one number of machines, and what may be spent on it.

use super::checkpoints::{MoveCheckpoints, SizeCheckpoints};
use super::{Sand, SandCache, Score, Sequence, Strategy};
use crate::budget::Budget;
use crate::check::{Result, Run};
use crate::opt::Packer;
use crate::subject::{Accepts, Algorithm, Profile, Simulation, Tried};

/// Long runs are sent in pieces of this many jobs, with a look at the clock between them.
pub(super) const PIECE: u64 = 4096;
/// Sizes are free enough for a strategy's own unit if they may span this range.
const FREE_SIZES: (u64, u64) = (1 << 6, 1 << 34);

pub(crate) struct Player {
    pub(super) empty: Simulation,
    pub is_program: bool,
    /// A black box's state is this player's alone. A rule's heights may be shared with others.
    states: SandCache<Simulation>,
    pub sand_cache: SandCache<Profile>,
    /// A program cannot take a job back, so it leaves no checkpoints.
    pub(super) move_checkpoints: MoveCheckpoints,
    pub(super) size_checkpoints: SizeCheckpoints,
    packer: Packer,
    /// The jobs of the latest play, after its sand.
    pub(super) runs: Vec<Run>,
    /// The sums that the latest play moved in memory.
    pub(super) shifted: u64,
    budget: Budget,
    pub accepts: Accepts,
    /// Plays and LP solves so far.
    pub evaluations: u64,
    /// The plays that have run to their end, but for those that asked a black box nothing new.
    pub plays: u64,
    answers_at_last_play: u64,
    /// The range of a built-in rule's plays, which take shortcuts past the gate.
    pub tried: Tried,
    /// Nodes of branch and bound for each packing.
    pub nodes: u64,
    /// It is exhausted once a black box has given this many answers.
    pub most_answers: u64,
    pub shortcut: Shortcut,
}

/// A program must be sent the sand again for every play. If it looks only at the loads, one job
/// for each machine brings it to the same state. That is a guess, which a full play has to confirm.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shortcut {
    Off,
    On,
    /// The program did not put those jobs on separate machines.
    Refused,
}

impl Player {
    pub fn new(algorithm: &Algorithm, machines: usize, budget: Budget) -> Result<Self> {
        Ok(Self {
            empty: Simulation::start(algorithm, machines)?,
            is_program: algorithm.is_program(),
            states: SandCache::default(),
            sand_cache: SandCache::default(),
            move_checkpoints: MoveCheckpoints::default(),
            size_checkpoints: SizeCheckpoints::default(),
            packer: Packer::default(),
            runs: Vec::new(),
            shifted: 0,
            budget,
            accepts: algorithm.accepts(),
            evaluations: 0,
            plays: 0,
            answers_at_last_play: 0,
            tried: Tried::default(),
            nodes: 0,
            most_answers: u64::MAX,
            shortcut: Shortcut::Off,
        })
    }

    pub fn machines(&self) -> usize {
        self.empty.profile().machines()
    }

    pub fn is_black_box(&self) -> bool {
        self.empty.policy().is_none()
    }

    pub fn answers(&self) -> u64 {
        self.empty.answers()
    }

    /// What a play of these runs after this sand has tried, unless the gate has seen it.
    pub(super) fn range_of(&self, sand: Option<Sand>, runs: impl Iterator<Item = Run>) -> Tried {
        if self.is_black_box() {
            return Tried::default();
        }
        let (m, mut jobs) = (self.machines(), 0);
        let all = sand.into_iter().flat_map(|sand| sand.runs(m)).chain(runs);
        let tried = Tried::sequence(m, 1, all.inspect(|run| jobs += run.count).map(|run| run.size));
        Tried { jobs: [tried.jobs[0], jobs], ..tried }
    }

    pub(super) fn count_play(&mut self, tried: Tried) {
        self.tried = self.tried.and(tried);
        let answers = self.answers();
        self.plays += u64::from(!self.is_black_box() || answers > self.answers_at_last_play);
        self.answers_at_last_play = answers;
    }

    pub fn interrupted(&self) -> bool {
        self.budget.interrupted()
    }

    /// From here on it plays to the end, whatever its budget says, and takes no shortcut.
    /// Returns how the shortcut stood.
    pub fn play_to_the_end(&mut self) -> Shortcut {
        self.budget = Budget::unlimited();
        if self.shortcut != Shortcut::Off {
            self.states = SandCache::default();
        }
        std::mem::replace(&mut self.shortcut, Shortcut::Off)
    }

    /// The share of its evaluations or answers that it has used.
    pub fn progress(&self) -> f64 {
        let steps = self.budget.step_limit().unwrap_or(u64::MAX);
        (self.evaluations as f64 / steps as f64)
            .max(self.answers() as f64 / self.most_answers as f64)
    }

    pub fn exhausted(&self) -> bool {
        self.budget.is_spent(self.evaluations) || self.answers() >= self.most_answers
    }

    /// Whether the limits on sizes leave no room for [`Sand`] and the usual unit.
    pub(super) fn has_narrow_sizes(&self) -> bool {
        self.accepts.min_size > FREE_SIZES.0 || self.accepts.max_size < FREE_SIZES.1
    }

    /// A size for the large jobs of a sequence, as far above the smallest as is of any use.
    pub fn large(&self) -> u64 {
        let ample = self.accepts.min_size.saturating_mul(1 << 16).min(1 << 36);
        self.accepts.nearest(ample.max(Strategy::PLAIN_UNIT as u64))
    }

    /// How many jobs may follow this sand.
    pub(super) fn room_after(&self, sand: Option<Sand>) -> u64 {
        self.accepts.max_jobs.saturating_sub(sand.map_or(0, |sand| sand.jobs(self.machines())))
    }

    /// The schedule after the sand. `None` if time ran out, or the limits leave no room after it.
    pub fn after_sand(&mut self, sand: Option<Sand>) -> Result<Option<Simulation>> {
        let Some(sand) = sand else { return Ok(Some(self.empty.clone())) };
        let heights = self.sand_cache.after(sand).map(|profile| self.empty.at(profile));
        if let Some(simulation) = heights.or_else(|| self.states.after(sand)) {
            return Ok(Some(simulation));
        }
        if self.has_narrow_sizes() || self.room_after(Some(sand)) == 0 {
            return Ok(None);
        }
        let mut simulation = self.empty.clone();
        // A rule builds a planner for each piece.
        let m = self.machines();
        let piece = if self.is_black_box() { PIECE } else { 16 * PIECE + m as u64 };
        for Run { size, count } in sand.runs(m) {
            for done in (0..count).step_by(piece as usize) {
                if self.interrupted() {
                    return Ok(None);
                }
                simulation.feed_all(&[Run { size, count: piece.min(count - done) }])?;
            }
        }
        if self.shortcut != Shortcut::Off {
            simulation = self.condensed(simulation)?;
        }
        match self.is_black_box() {
            true => self.states.keep(sand, simulation.clone(), m),
            false => self.sand_cache.keep(sand, simulation.profile().clone(), m),
        }
        Ok(Some(simulation))
    }

    fn condensed(&mut self, poured: Simulation) -> Result<Simulation> {
        let loads = poured.profile().heights().filter(|&height| height > 0);
        let mut jobs: Vec<Run> = loads.map(|size| Run { size, count: 1 }).collect();
        for _ in ["rising", "falling"] {
            let mut short = self.empty.clone();
            short.feed_all(&jobs)?;
            if short.profile().heights().eq(poured.profile().heights()) {
                return Ok(short);
            }
            jobs.reverse();
        }
        self.shortcut = Shortcut::Refused;
        Ok(poured)
    }

    /// A height at which `bins` machines hold `runs` and, in the gaps, the sand. `total` is the
    /// size of both. `None` if it finds none up to `cutoff`.
    pub(super) fn pack(
        &mut self,
        bins: usize,
        (total, sand): (u64, Option<Sand>),
        cutoff: f64,
    ) -> Option<u64> {
        let (fluid, cutoff) =
            (fluid_capacity(total, bins, sand), (cutoff as u64).saturating_add(2));
        let capacity = match self.runs.len() {
            _ if fluid >= cutoff => None,
            0 => Some(fluid),
            _ => self.packer.makespan_below(&self.runs, bins, fluid, cutoff, self.nodes),
        };
        capacity.map(|found| found.max(fluid))
    }

    /// The latest play. Its first `packed` runs were packed last, and the rest get the last machine.
    pub(super) fn sequence(&self, sand: Option<Sand>, packed: usize, score: Score) -> Sequence {
        let machines = self.machines();
        let mut bins = if packed > 0 { self.packer.packing().machines().to_vec() } else { vec![] };
        bins.resize(machines, Vec::new());
        bins[machines - 1].extend(&self.runs[packed..]);
        Sequence { machines, sand, runs: self.runs.clone(), bins, score }
    }
}

/// A height at which `bins` machines have room for `total`, as far as the sand is concerned.
pub(crate) fn fluid_capacity(total: u64, bins: usize, sand: Option<Sand>) -> u64 {
    total.div_ceil(bins as u64) + sand.map_or(0, Sand::finest)
}
