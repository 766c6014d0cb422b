//! Cuts a list into stretches, one for each machine, in time O(m·n).

use super::{Answer, Limits, Solver};

/// Past this many machines times jobs, the table would take too much memory.
const MOST_CELLS: usize = 1 << 28;

impl Solver<'_> {
    pub(super) fn cut(&mut self, limits: &Limits) -> Answer {
        let jobs = self.sizes.len();
        if limits.loads.len().saturating_mul(jobs) > MOST_CELLS {
            return Answer::Unknown;
        }
        let mut before = vec![0];
        self.sizes.iter().for_each(|size| before.push(before[before.len() - 1] + size));
        let is_enough = |machine: usize, start: usize, end: usize| {
            before[end] - before[start] >= *limits.loads[machine].start()
                && (end - start) as u64 >= *limits.counts.start()
        };
        let is_within = |machine: usize, start: usize, end: usize| {
            before[end] - before[start] <= *limits.loads[machine].end()
                && (end - start) as u64 <= *limits.counts.end()
        };
        // For each machine, whether those before it can take exactly so many jobs.
        let mut can_start = vec![Vec::from_iter((0..=jobs).map(|start| start == 0))];
        for machine in 0..limits.loads.len() {
            self.steps += 1;
            if self.is_spent() {
                return Answer::Unknown;
            }
            // Of the starts that give it enough, the latest is the likeliest to be within limits.
            let (mut next, mut latest) = (0, None);
            let can_end = Vec::from_iter((0..=jobs).map(|end| {
                while next <= end && is_enough(machine, next, end) {
                    (latest, next) =
                        (can_start[machine][next].then_some(next).or(latest), next + 1);
                }
                latest.is_some_and(|start| is_within(machine, start, end))
            }));
            can_start.push(can_end);
        }
        if !can_start[limits.loads.len()][jobs] {
            return Answer::No;
        }
        let (mut schedule, mut end) = (vec![0; jobs], jobs);
        for machine in (0..limits.loads.len()).rev() {
            let start = (0..=end)
                .rfind(|&start| can_start[machine][start] && is_enough(machine, start, end));
            let start = start.expect("this end was reached from some start");
            schedule[start..end].fill(machine);
            end = start;
        }
        Answer::Yes(schedule)
    }
}
