//! Tries every machine for every job, largest first, and drops what cannot meet the limits.

use super::{Answer, Limits, Solver};
use std::cmp::Reverse;

/// Each job takes a frame of the stack.
const MOST_JOBS: usize = 2000;

struct Branching<'a> {
    limits: &'a Limits,
    /// Each machine's load and number of jobs.
    held: Vec<(u64, u64)>,
    schedule: Vec<usize>,
}

impl Solver<'_> {
    pub(super) fn branch(&mut self, limits: &Limits) -> Answer {
        if self.sizes.len() > MOST_JOBS {
            return Answer::Unknown;
        }
        let mut order = Vec::from_iter(0..self.sizes.len());
        order.sort_by_key(|&job| Reverse(self.sizes[job]));
        let held = vec![(0, 0); limits.loads.len()];
        let mut state = Branching { limits, held, schedule: vec![0; order.len()] };
        self.place(&mut state, &order, self.sizes.iter().sum())
    }

    /// `work` is the size of the jobs that are `left`.
    fn place(&mut self, state: &mut Branching, left: &[usize], work: u64) -> Answer {
        self.steps += 1;
        let smallest = left.last().map_or(0, |&job| self.sizes[job]);
        if !state.may_fit(left.len() as u64, work, smallest) {
            return Answer::No;
        }
        let Some((&job, rest)) = left.split_first() else {
            return Answer::Yes(state.schedule.clone());
        };
        if self.is_spent() {
            return Answer::Unknown;
        }
        let (size, Limits { loads, counts }) = (self.sizes[job], state.limits);
        let mut lightest_first = Vec::from_iter(0..loads.len());
        lightest_first.sort_by_key(|&machine| {
            (state.held[machine], loads[machine].start(), loads[machine].end())
        });
        lightest_first.dedup_by_key(|machine| (state.held[*machine], &loads[*machine]));
        for machine in lightest_first {
            let (load, count) = state.held[machine];
            if load + size <= *loads[machine].end() && count < *counts.end() {
                (state.held[machine], state.schedule[job]) = ((load + size, count + 1), machine);
                match self.place(state, rest, work - size) {
                    Answer::No => state.held[machine] = (load, count),
                    answer => return answer,
                }
            }
        }
        Answer::No
    }
}

impl Branching<'_> {
    /// Whether the machines have room for the jobs that are left, and these are enough for them.
    fn may_fit(&self, jobs: u64, work: u64, smallest: u64) -> bool {
        let (mut room, mut lacking_work, mut lacking_jobs) = (0u128, 0u128, 0);
        for (&(load, count), loads) in self.held.iter().zip(&self.limits.loads) {
            let (free, lacking) = (loads.end() - load, loads.start().saturating_sub(load));
            room += u128::from(if free >= smallest && count < *self.limits.counts.end() {
                free
            } else {
                0
            });
            lacking_work += u128::from(lacking);
            lacking_jobs +=
                self.limits.counts.start().saturating_sub(count).max((lacking > 0).into());
        }
        (lacking_work..=room).contains(&u128::from(work)) && lacking_jobs <= jobs
    }
}
