use crate::subject::comparison::{Comparison, Term};
use crate::subject::policy::Policy;

/// The machines' heights, shortest first, held as prefix sums so that any mean costs O(1).
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// The sums of the k shortest, from `start` on, each offset by `sums[start]`.
    sums: Vec<u64>,
    /// Moves up when the shortest machine leaves the front, which saves shifting the others.
    start: usize,
    /// How many sums `add` has touched: a measure of time that is the same on every computer.
    shifted: u64,
}

/// With so few machines, a walk beats a binary search.
const FEW: usize = 16;

impl Profile {
    pub fn empty(machines: usize) -> Self {
        Self { sums: vec![0; machines + 1], start: 0, shifted: 0 }
    }

    pub fn from_sorted(heights: impl IntoIterator<Item = u64>) -> Self {
        let running = heights.into_iter().scan(0, |sum, height| {
            *sum += height;
            Some(*sum)
        });
        Self { sums: std::iter::once(0).chain(running).collect(), start: 0, shifted: 0 }
    }

    #[inline]
    pub(super) fn sums(&self) -> &[u64] {
        &self.sums[self.start..]
    }

    #[inline]
    pub fn machines(&self) -> usize {
        self.sums.len() - self.start - 1
    }

    #[inline]
    pub fn height(&self, rank: usize) -> u64 {
        self.sums[self.start + rank + 1] - self.sums[self.start + rank]
    }

    #[inline]
    pub fn below(&self, rank: usize) -> u64 {
        self.sums[self.start + rank] - self.sums[self.start]
    }

    pub fn heights(&self) -> impl Iterator<Item = u64> + '_ {
        self.sums().windows(2).map(|pair| pair[1] - pair[0])
    }

    pub fn shifted(&self) -> u64 {
        self.shifted
    }

    pub fn total(&self) -> u64 {
        self.below(self.machines())
    }

    pub fn makespan(&self) -> u64 {
        self.height(self.machines() - 1)
    }

    /// How many machines are at most this tall.
    #[inline]
    pub fn count_up_to(&self, height: u64) -> usize {
        let (mut low, mut high) = (0, self.machines());
        if self.makespan() <= height {
            return high;
        }
        while low < high {
            let middle = (low + high) / 2;
            if self.height(middle) <= height { low = middle + 1 } else { high = middle }
        }
        low
    }

    #[inline(always)]
    pub fn sides(&self, comparison: &Comparison, size: u64) -> (i128, i128) {
        comparison.sides(|term| match term {
            Term::Job => size,
            Term::Height(rank) => self.height(rank),
            Term::Below(rank) => self.below(rank),
        })
    }

    /// Finds a job's rank without shortcuts, and shows every comparison and its outcome.
    pub fn explain(
        &self,
        policy: &Policy,
        size: u64,
        mut see: impl FnMut(&Comparison, bool),
    ) -> usize {
        policy.choose(
            #[inline(always)]
            |comparison| {
                let (left, right) = self.sides(comparison, size);
                see(comparison, left <= right);
                left <= right
            },
        )
    }

    /// Adds a job to the machine of `rank`, and returns that machine's new rank.
    /// The new total must fit 64 bits.
    #[inline]
    pub fn add(&mut self, rank: usize, size: u64) -> usize {
        let old = self.height(rank);
        let new = old + size;
        if self.machines() > FEW {
            let has_room = |sums: &[u64]| sums[sums.len() - 1].checked_add(new).is_some();
            if self.start > self.machines() || !has_room(&self.sums) {
                self.compact();
            }
            if rank == 0 && has_room(&self.sums) {
                return self.move_shortest(new);
            }
        }
        let sums = &mut self.sums[self.start + rank + 1..];
        self.shifted += sums.len() as u64;
        let mut passed = 0;
        while passed + 1 < sums.len() && sums[passed + 1] - sums[passed] < new {
            sums[passed] = sums[passed + 1] - old;
            passed += 1;
        }
        sums[passed..].iter_mut().for_each(|sum| *sum += size);
        rank + passed
    }

    /// Costs one step for each machine above the new place: none when the job is large.
    fn move_shortest(&mut self, height: u64) -> usize {
        let rank = self.count_up_to(height) - 1;
        self.shifted += (self.machines() - rank) as u64;
        self.start += 1;
        let at = self.start + rank;
        self.sums.insert(at + 1, self.sums[at]);
        self.sums[at + 1..].iter_mut().for_each(|sum| *sum += height);
        rank
    }

    fn compact(&mut self) {
        let offset = self.sums[self.start];
        self.sums.drain(..self.start);
        self.sums.iter_mut().for_each(|sum| *sum -= offset);
        self.start = 0;
    }
}
