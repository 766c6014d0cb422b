//! Cuts a list into stretches, one for each machine.

use super::{Answer, Limits, Solver};
use std::ops::RangeInclusive;

/// Past this many ranges of places, the table would take too much memory.
const MOST_RANGES: usize = 1 << 24;

/// The work before each job, and what a machine may hold.
struct Stretches<'a> {
    before: Vec<u64>,
    limits: &'a Limits,
}

impl Solver<'_> {
    pub(super) fn cut(&mut self, limits: &Limits) -> Answer {
        let mut before = vec![0];
        self.sizes.iter().for_each(|size| before.push(before[before.len() - 1] + size));
        let (stretches, jobs) = (Stretches { before, limits }, self.sizes.len());
        self.steps += limits.loads.len() as u64;
        let has_least = *limits.counts.start() > 0 || limits.loads.iter().any(|it| *it.start() > 0);
        let has_most = *limits.counts.end() < jobs as u64
            || limits.loads.iter().any(|it| *it.end() < u64::MAX);
        let ends = match (has_least, has_most) {
            (false, _) => stretches.greedy(Stretches::latest_end),
            (_, false) => {
                stretches.greedy(|it, machine, start| match it.earliest_end(machine, start) {
                    end if machine + 1 == limits.loads.len() => end.max(jobs),
                    end => end,
                })
            }
            _ => match stretches.by_table(&|| self.budget.interrupted()) {
                Some(ends) => ends,
                None => return Answer::Unknown,
            },
        };
        let schedule = |ends: Vec<usize>| {
            (0..jobs).map(|job| ends.partition_point(|&end| end <= job)).collect()
        };
        ends.map_or(Answer::No, |ends| Answer::Yes(schedule(ends)))
    }
}

impl Stretches<'_> {
    fn jobs(&self) -> usize {
        self.before.len() - 1
    }

    /// The first end that gives the machine enough. It may be past the list.
    fn earliest_end(&self, machine: usize, start: usize) -> usize {
        let least = *self.limits.loads[machine].start();
        let by_load =
            self.before[start..].partition_point(|work| work - self.before[start] < least);
        start + by_load.max(*self.limits.counts.start() as usize)
    }

    /// The last end that does not give it too much.
    fn latest_end(&self, machine: usize, start: usize) -> usize {
        let most = *self.limits.loads[machine].end();
        let by_load =
            self.before[start..].partition_point(|work| work - self.before[start] <= most) - 1;
        start + by_load.min(*self.limits.counts.end() as usize)
    }

    /// With limits on one side only, each machine may as well go right up to its own. Gives the end
    /// of each stretch, in time O(m log n).
    fn greedy(&self, end_of: impl Fn(&Self, usize, usize) -> usize) -> Option<Vec<usize>> {
        let (mut ends, mut start) = (Vec::new(), 0);
        for machine in 0..self.limits.loads.len() {
            start = Some(end_of(self, machine, start)).filter(|&end| end <= self.jobs())?;
            ends.push(start);
        }
        (start == self.jobs()).then_some(ends)
    }

    /// Lists, for each machine, the places at which those before it can end. `None` if that takes too
    /// much time or memory.
    fn by_table(&self, is_stopped: &dyn Fn() -> bool) -> Option<Option<Vec<usize>>> {
        let (machines, mut ranges) = (self.limits.loads.len(), 0);
        let mut starts = vec![vec![0..=0]];
        for machine in 0..machines {
            let mut ends = Vec::<RangeInclusive<usize>>::new();
            for start in starts[machine].iter().cloned().flatten() {
                let (first, last) =
                    (self.earliest_end(machine, start), self.latest_end(machine, start));
                match ends.last_mut() {
                    _ if first > last => {}
                    Some(range) if first <= range.end() + 1 => *range = *range.start()..=last,
                    _ => ends.push(first..=last),
                }
            }
            ranges += ends.len();
            if ranges > MOST_RANGES || is_stopped() {
                return None;
            }
            starts.push(ends);
        }
        if starts[machines].last().is_none_or(|range| *range.end() != self.jobs()) {
            return Some(None);
        }
        let mut ends = vec![self.jobs(); machines];
        for machine in (1..machines).rev() {
            let end = ends[machine];
            let mut places = starts[machine].iter().cloned().flatten().rev();
            let start = places.find(|&start| self.earliest_end(machine, start) <= end);
            ends[machine - 1] = start.expect("this end was reached from some start");
        }
        Some(Some(ends))
    }
}
