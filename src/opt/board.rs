//! The instance and the best bounds so far, shared by all stages and threads.

use super::assignment::Assignment;
use crate::check::Run;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) struct Board<'a> {
    /// One run for each size, largest first.
    pub runs: &'a [Run],
    pub machines: usize,
    pub jobs: u64,
    /// If it only matters whether a packing fits this capacity.
    pub question: Option<u64>,
    lower: AtomicU64,
    upper: AtomicU64,
    assignment: Mutex<Assignment>,
}

impl<'a> Board<'a> {
    pub fn new(
        runs: &'a [Run],
        machines: usize,
        lower: u64,
        upper: u64,
        assignment: Assignment,
    ) -> Self {
        let jobs = runs.iter().map(|run| run.count).sum();
        Self {
            runs,
            machines,
            jobs,
            question: None,
            lower: lower.into(),
            upper: upper.into(),
            assignment: assignment.into(),
        }
    }

    pub fn lower(&self) -> u64 {
        self.lower.load(Relaxed)
    }

    pub fn upper(&self) -> u64 {
        self.upper.load(Relaxed)
    }

    /// The least and the greatest capacity still in doubt, if any is.
    pub fn open(&self) -> Option<(u64, u64)> {
        let (lower, upper) = (self.lower(), self.upper());
        let is_open = self.question.map_or(lower < upper, |it| (lower..upper).contains(&it));
        is_open.then(|| (lower, upper - 1))
    }

    /// Records a proof that no packing fits `capacity`.
    pub fn refute(&self, capacity: u64) {
        self.lower.fetch_max(capacity + 1, Relaxed);
    }

    /// Keeps `assignment` if it is the best yet, and leaves scrap in its place.
    pub fn offer(&self, makespan: u64, assignment: &mut Assignment) {
        let mut best = self.assignment.lock().expect("no stage panics");
        if self.upper.fetch_min(makespan, Relaxed) > makespan {
            std::mem::swap(&mut *best, assignment);
        }
    }

    /// The jobs on each machine in the best packing.
    pub fn lists(&self) -> Vec<Vec<Run>> {
        self.assignment.lock().expect("no stage panics").lists(self.machines)
    }
}
