//! ALG_{α,φ} on a [`Tree`], which passes over each subtree that is known to refuse the job.
//!
//! Rank k accepts if its *slack*, `below·S_k − k·(own·h_k + D)`, is not negative. The *demand* D is
//! all that depends on the job. A subtree notes the most slack that it had when last searched. While
//! its own machines stay, the slack of each changes only with D, and with the count and the sum of
//! those below the subtree, so the note still bounds it.

use super::branch::{Child, FAN};
use super::bulk::{BulkPlacer, Wide};
use super::profile::Profile;
use super::tree::Tree;
use crate::subject::policy::Threshold;
use fearless_simd::Simd;

#[derive(Clone, Copy)]
struct Note<W> {
    /// At least the most slack, less `below` times the sum of the machines below the subtree.
    slack: W,
    demand: W,
    first_rank: u64,
}

/// The ranks from `rank` up, above machines whose heights come to `below`.
#[derive(Clone, Copy)]
struct Edge {
    rank: u64,
    below: u64,
}

pub(super) struct TreeSearch<W> {
    tree: Tree<Note<W>>,
    own: W,
    below: W,
    all: W,
}

/// The height of the tallest machine that accepts, or else at least the most slack.
type Found<W> = Result<u64, W>;

impl<W: Wide> TreeSearch<W> {
    pub fn new(profile: &Profile, Threshold { own, below, all }: Threshold) -> Self {
        Self { tree: Tree::new(profile), own: W::of(own), below: W::of(below), all: W::of(all) }
    }

    #[inline(always)]
    fn in_leaf(&self, leaf: Child<Note<W>>, end: Edge, demand: W) -> Found<W> {
        let (mut rank, mut allowed) = (W::of(end.rank), self.below * W::of(end.below));
        let mut most = W::min_value();
        for &height in self.tree.heights(leaf).iter().rev() {
            (rank, allowed) = (rank - W::one(), allowed - self.below * W::of(height));
            let slack = allowed - rank * (self.own * W::of(height) + demand);
            if slack >= W::zero() {
                return Ok(height);
            }
            most = most.max(slack);
        }
        Err(most)
    }

    /// At least the most slack of the ranks from `start` to `end`, of which `top` is the tallest.
    #[inline(always)]
    fn bound(&self, note: Note<W>, (start, end): (Edge, Edge), top: u64, demand: W) -> W {
        // Machines only rise, so ranks only fall.
        let fallen = W::of(note.first_rank - start.rank);
        let eased = note.demand - demand;
        let rank = std::hint::select_unpredictable(eased > W::zero(), end.rank, start.rank);
        note.slack
            + self.below * W::of(start.below)
            + fallen * (self.own * W::of(top) + note.demand)
            + W::of(rank) * eased
    }

    fn in_branch(&mut self, node: u32, depth: usize, mut end: Edge, demand: W) -> Found<W> {
        let mut most = W::min_value();
        for at in (0..self.tree.branches.all[node as usize].len.min(FAN)).rev() {
            let child = self.tree.branches.all[node as usize].child(at);
            let start = Edge { rank: end.rank - child.count, below: end.below - child.sum };
            let known = child.note.map(|note| self.bound(note, (start, end), child.top, demand));
            let slack = match known.filter(|&slack| slack < W::zero()) {
                Some(slack) => slack,
                None => {
                    let found = match depth {
                        1 => self.in_leaf(child, end, demand),
                        _ => self.in_branch(child.node, depth - 1, end, demand),
                    };
                    let Err(slack) = found else { return found };
                    let own = slack - self.below * W::of(start.below);
                    let note = Note { slack: own, demand, first_rank: start.rank };
                    self.tree.branches.all[node as usize].notes[at] = Some(note);
                    slack
                }
            };
            (most, end) = (most.max(slack), start);
        }
        Err(most)
    }
}

impl<W: Wide> BulkPlacer for TreeSearch<W> {
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, size: u64) {
        let Tree { root, depth, machines, total, .. } = self.tree;
        let demand = self.own * W::of(size) - self.all * W::of(total + size);
        let found = self.in_branch(root, depth, Edge { rank: machines, below: total }, demand);
        self.tree.raise(simd, found.ok().expect("rank 0 has a slack of 0"), size);
    }

    fn profile(&self) -> Profile {
        self.tree.profile()
    }
}
