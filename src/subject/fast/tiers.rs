//! The rules that look at a few fixed ranks: O(log m) a job, with a heap from each such rank up.

use super::bulk::BulkPlacer;
use super::profile::Profile;
use crate::subject::comparison::Term;
use crate::subject::policy::Policy;
use fearless_simd::Simd;

/// The machines from rank `first` to that of the next tier.
struct Tier {
    first: usize,
    /// The total height of the tiers below.
    below: u64,
    /// A binary heap, shortest on top, and then one height that no machine passes.
    heap: Vec<u64>,
}

pub(super) struct Tiers {
    policy: Policy,
    tiers: Vec<Tier>,
    total: u64,
    tallest: u64,
}

impl Tiers {
    pub fn new(profile: &Profile, policy: &Policy) -> Self {
        let ranks = policy.fixed_ranks();
        let ends = ranks[1..].iter().copied().chain([profile.machines()]);
        let tier = |(&first, end)| {
            let heap = (first..end).map(|rank| profile.height(rank)).chain([u64::MAX]).collect();
            Tier { first, below: profile.below(first), heap }
        };
        let tiers = ranks.iter().zip(ends).map(tier).collect();
        Self { policy: *policy, tiers, total: profile.total(), tallest: profile.makespan() }
    }

    #[inline(always)]
    fn tier_of(&self, rank: usize) -> usize {
        self.tiers.iter().filter(|tier| tier.first <= rank).count() - 1
    }

    #[inline(always)]
    fn value(&self, term: Term, size: u64) -> u64 {
        let machines = self.policy.machines();
        match term {
            Term::Job => size,
            Term::Below(rank) if rank == machines => self.total,
            Term::Height(rank) if rank == machines - 1 => self.tallest,
            Term::Height(rank) => self.tiers[self.tier_of(rank)].heap[0],
            Term::Below(rank) => match &self.tiers[self.tier_of(rank)] {
                tier if tier.first == rank => tier.below,
                tier => tier.below + tier.heap[0],
            },
        }
    }
}

impl Tier {
    /// A new height mostly belongs near the leaves, so the hole sinks all the way, with no branch to
    /// mispredict, and the height then rises.
    #[inline(always)]
    fn replace_shortest(&mut self, height: u64) {
        let (heap, mut hole) = (&mut self.heap[..], 0);
        while let Some(&[left, right]) = heap.get(2 * hole + 1..2 * hole + 3) {
            heap[hole] = left.min(right);
            hole = 2 * hole + 1 + usize::from(right < left);
        }
        while hole > 0 && heap[(hole - 1) / 2] > height {
            heap[hole] = heap[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        heap[hole] = height;
    }
}

impl BulkPlacer for Tiers {
    #[inline]
    fn place<S: Simd>(&mut self, _: S, size: u64) {
        let rank = self.policy.choose(
            #[inline(always)]
            |comparison| {
                let (left, right) = comparison.sides(|term| self.value(term, size));
                left <= right
            },
        );
        let mut home = self.tier_of(rank);
        let old = self.tiers[home].heap[0];
        let new = old + size;
        while let Some(next) = self.tiers.get(home + 1).map(|it| it.heap[0]).filter(|&it| it < new)
        {
            self.tiers[home].replace_shortest(next);
            home += 1;
            self.tiers[home].below += next - old;
        }
        self.tiers[home].replace_shortest(new);
        self.tiers[home + 1..].iter_mut().for_each(|tier| tier.below += size);
        (self.total, self.tallest) = (self.total + size, self.tallest.max(new));
    }

    fn profile(&self) -> Profile {
        let heaps = self.tiers.iter().flat_map(|tier| &tier.heap[..tier.heap.len() - 1]);
        let mut heights = Vec::from_iter(heaps.copied());
        heights.sort_unstable();
        Profile::from_sorted(heights)
    }
}
