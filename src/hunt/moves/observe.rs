//! Sends plain sizes, and sees where each job goes.

use super::player::PIECE;
use super::{Player, Sand, Score, Sequence};
use crate::check::{Result, Run};
use crate::subject::Schedule;

/// A sequence has about this many checkpoints, at least so many jobs apart.
const MARKS: usize = 6;
const LEAST_MARKED: usize = 16;

/// Jobs, and the machine of each.
#[derive(Clone, Debug)]
pub(crate) struct Observed {
    pub sand: Option<Sand>,
    /// The loads after the sand.
    pub start: Vec<u64>,
    pub sizes: Vec<u64>,
    pub machines: Vec<usize>,
}

/// Where a schedule first reaches its makespan. The jobs after that can only raise OPT.
#[derive(Clone, Copy)]
pub(crate) struct Peak {
    pub jobs: usize,
    pub machine: usize,
    pub makespan: u64,
}

impl Observed {
    /// Each job's machine, with its load before the job.
    pub fn landings(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        let mut loads = self.start.clone();
        self.machines.iter().zip(&self.sizes).map(move |(&machine, size)| {
            loads[machine] += size;
            (machine, loads[machine] - size)
        })
    }

    pub fn peak(&self) -> Peak {
        let tallest = self.start.iter().enumerate().max_by_key(|(_, load)| **load);
        let (machine, &makespan) = tallest.expect("there is a machine");
        let mut peak = Peak { jobs: 0, machine, makespan };
        for (job, (machine, before)) in self.landings().enumerate() {
            if before + self.sizes[job] > peak.makespan {
                peak = Peak { jobs: job + 1, machine, makespan: before + self.sizes[job] };
            }
        }
        peak
    }
}

impl Player {
    /// Sends the jobs, after bringing them within the limits. `None` if time ran out.
    pub fn observe(&mut self, sand: Option<Sand>, mut sizes: Vec<u64>) -> Result<Option<Observed>> {
        self.evaluations += 1;
        let Some(simulation) = self.after_sand(sand)? else { return Ok(None) };
        sizes.truncate(usize::try_from(self.room_after(sand)).unwrap_or(usize::MAX));
        let most = self.large().saturating_mul(1 << 7);
        sizes.iter_mut().for_each(|size| *size = self.accepts.nearest(most.min(*size)));
        let start = simulation.loads();
        let (done, (mut schedule, mut machines)) = self
            .size_checkpoints
            .resume(sand, &sizes)
            .unwrap_or((0, (Schedule::from_here(simulation), Vec::new())));
        let stride = (sizes.len() / MARKS).max(LEAST_MARKED).max(self.machines() / 4);
        let is_marked = !self.is_program && stride <= PIECE as usize;
        for piece in sizes[done..].chunks(if is_marked { stride } else { PIECE as usize }) {
            if self.interrupted() {
                return Ok(None);
            }
            schedule.place_all(piece, &mut machines)?;
            if is_marked && machines.len() < sizes.len() {
                self.size_checkpoints.mark(machines.len(), (schedule.clone(), machines.clone()));
            }
        }
        self.count_play(self.range_of(sand, sizes.iter().map(|&size| Run { size, count: 1 })));
        Ok(Some(Observed { sand, start, sizes, machines }))
    }

    /// The ratio at the peak, or 0 if it is plainly below `threshold`. It asks the algorithm nothing.
    pub fn rate(&mut self, seen: &Observed, threshold: f64) -> f64 {
        self.score(seen, threshold).map_or(0.0, Score::estimate)
    }

    /// The jobs up to the peak, with their packing.
    pub fn packed(&mut self, seen: &Observed) -> Option<Sequence> {
        self.score(seen, 0.0).map(|score| self.sequence(seen.sand, self.runs.len(), score))
    }

    fn score(&mut self, seen: &Observed, threshold: f64) -> Option<Score> {
        let Peak { jobs, makespan, .. } = Some(seen.peak()).filter(|peak| peak.makespan > 0)?;
        let cutoff = makespan as f64 / threshold.max(0.0);
        let capacity = self.pack_front(seen, jobs, self.machines(), cutoff)?;
        Some(Score { makespan, capacity })
    }

    /// Packs only the sand and the first `jobs` after it.
    pub(super) fn pack_front(
        &mut self,
        seen: &Observed,
        jobs: usize,
        bins: usize,
        cutoff: f64,
    ) -> Option<u64> {
        let front = &seen.sizes[..jobs];
        let run = |equal: &[u64]| Run { size: equal[0], count: equal.len() as u64 };
        self.runs.clear();
        self.runs.extend(front.chunk_by(|a, b| a == b).map(run));
        self.pack(bins, (seen.start.iter().chain(front).sum(), seen.sand), cutoff)
    }
}
