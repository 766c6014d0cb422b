//! Places a run of equal jobs for ALG_α in O(log m) a job.
//!
//! With α = p/q, rank k accepts if its slack `p·S_k − q·k·(h_k + J)` is not negative. Each node
//! holds the largest slack under it, counting only the part of S_k that lies under it too, so a
//! change of one height touches one path.

use super::bulk::{BulkPlacer, Wide};
use super::profile::Profile;
use super::relay::Shifting;
use crate::subject::policy::Threshold;
use fearless_simd::Simd;

#[derive(Clone, Copy)]
struct Node<T> {
    weight: T,
    slack: T,
}

pub(super) struct SlackTree<T> {
    nodes: Vec<Node<T>>,
    heights: Vec<u64>,
    test: Threshold,
    size: u64,
    passed: u64,
}

impl<T: Wide> Shifting for SlackTree<T> {
    const PASSES_A_JOB: u64 = 40;

    fn new(profile: &Profile, test: Threshold, size: u64) -> Self {
        let m = profile.machines();
        let nodes = vec![Self::never_accepts(T::zero()); 2 * m.next_power_of_two()];
        let mut tree = Self { nodes, heights: profile.heights().collect(), test, size, passed: 0 };
        tree.refresh(0, m - 1);
        tree
    }

    fn passed(&self) -> u64 {
        self.passed
    }
}

impl<T: Wide> SlackTree<T> {
    fn never_accepts(weight: T) -> Node<T> {
        Node { weight, slack: T::min_value() >> 1 }
    }

    #[inline(always)]
    fn leaf(&self, k: usize) -> Node<T> {
        let weight = T::of(self.test.below) * T::of(self.heights[k]);
        let needed = T::of(self.test.own * k as u64) * T::of(self.heights[k] + self.size);
        if k == 0 {
            Self::never_accepts(weight)
        } else {
            Node { weight, slack: T::zero() - needed }
        }
    }

    #[inline(always)]
    fn join(left: Node<T>, right: Node<T>) -> Node<T> {
        Node {
            weight: left.weight + right.weight,
            slack: left.slack.max(left.weight + right.slack),
        }
    }

    #[inline]
    fn refresh(&mut self, first: usize, last: usize) {
        let leaves = self.nodes.len() / 2;
        for k in first..=last {
            self.nodes[leaves + k] = self.leaf(k);
        }
        let (mut at, mut last) = (leaves + first, leaves + last);
        while at != last {
            (at, last) = (at / 2, last / 2);
            for parent in at..=last {
                self.nodes[parent] = Self::join(self.nodes[2 * parent], self.nodes[2 * parent + 1]);
            }
        }
        while at > 1 {
            self.nodes[at / 2] = Self::join(self.nodes[at & !1], self.nodes[at | 1]);
            at /= 2;
        }
    }

    #[inline]
    fn tallest_accepting(&self) -> Option<usize> {
        if self.nodes[1].slack < T::zero() {
            return None;
        }
        let leaves = self.nodes.len() / 2;
        let (mut at, mut before) = (1, T::zero());
        while at < leaves {
            let with_left = before + self.nodes[2 * at].weight;
            let go_right = with_left + self.nodes[2 * at + 1].slack >= T::zero();
            before = std::hint::select_unpredictable(go_right, with_left, before);
            at = 2 * at + usize::from(go_right);
        }
        Some(at - leaves)
    }
}

impl<T: Wide> BulkPlacer for SlackTree<T> {
    /// The size must be the one that the tree was built for.
    #[inline(always)]
    fn place<S: Simd>(&mut self, _: S, size: u64) {
        // Of the machines tied for shortest, the last has the fewest to pass.
        let last_shortest = || self.heights.partition_point(|&h| h == self.heights[0]) - 1;
        let from = self.tallest_accepting().unwrap_or_else(last_shortest);
        let (height, mut to) = (self.heights[from] + size, from);
        while to + 1 < self.heights.len() && self.heights[to + 1] < height {
            self.heights[to] = self.heights[to + 1];
            to += 1;
        }
        self.heights[to] = height;
        self.refresh(from, to);
        self.passed = (to - from) as u64;
    }

    fn profile(&self) -> Profile {
        Profile::from_sorted(self.heights.iter().copied())
    }
}
