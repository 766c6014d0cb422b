//! Places a run of equal jobs for ALG_α in O(log m) a job.
//!
//! With α = p/q, rank k accepts if its slack `p·S_k − q·k·(h_k + J)` is not negative. Each node
//! holds the largest slack under it, counting only the part of S_k that lies under it too, so a
//! change of one height touches one path.

use super::profile::Profile;
use crate::online::policy::Threshold;
use num_traits::{AsPrimitive, PrimInt};

#[derive(Clone, Copy)]
struct Node<T> {
    weight: T,
    slack: T,
}

struct SlackTree<T> {
    nodes: Vec<Node<T>>,
    heights: Vec<u64>,
    test: Threshold,
    size: u64,
}

/// Places up to `count` jobs and returns how many. It stops early when a machine would pass so
/// many others that the plain profile is faster.
pub(super) fn place_run(profile: &mut Profile, test: Threshold, size: u64, count: u64) -> u64 {
    let weight = u128::from(test.own * profile.machines() as u64) + u128::from(test.below);
    if weight * u128::from(profile.total() + size * count) < 1 << 62 {
        SlackTree::<i64>::new(profile, test, size).run(profile, count)
    } else {
        SlackTree::<i128>::new(profile, test, size).run(profile, count)
    }
}

impl<T: PrimInt + 'static> SlackTree<T>
where
    u64: AsPrimitive<T>,
{
    fn new(profile: &Profile, test: Threshold, size: u64) -> Self {
        let m = profile.machines();
        let nodes = vec![Self::never_accepts(T::zero()); 2 * m.next_power_of_two()];
        let mut tree = Self { nodes, heights: profile.heights().collect(), test, size };
        tree.refresh(0, m - 1);
        tree
    }

    fn never_accepts(weight: T) -> Node<T> {
        Node { weight, slack: T::min_value() >> 1 }
    }

    #[inline(always)]
    fn leaf(&self, k: usize) -> Node<T> {
        let weight = self.test.below.as_() * self.heights[k].as_();
        let needed = (self.test.own * k as u64).as_() * (self.heights[k] + self.size).as_();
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

    fn run(mut self, profile: &mut Profile, count: u64) -> u64 {
        let m = self.heights.len();
        let mut placed = 0;
        while placed < count {
            // Of the machines tied for shortest, the last has the fewest to pass.
            let last_shortest = || self.heights.partition_point(|&h| h == self.heights[0]) - 1;
            let from = self.tallest_accepting().unwrap_or_else(last_shortest);
            let height = self.heights[from] + self.size;
            if self.heights.get(from + m / 8).is_some_and(|&far| far < height) {
                break;
            }
            let mut to = from;
            while to + 1 < m && self.heights[to + 1] < height {
                self.heights[to] = self.heights[to + 1];
                to += 1;
            }
            self.heights[to] = height;
            self.refresh(from, to);
            placed += 1;
        }
        *profile = Profile::from_sorted(self.heights);
        placed
    }
}
