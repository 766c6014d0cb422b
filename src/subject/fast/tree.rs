//! The heights in a B-tree with counts and sums, so that moving a machine costs O(log m).

use super::branch::{Branch, Child, FAN, PAD};
use super::lanes::LANES;
use super::profile::Profile;
use fearless_simd::{prelude::*, u64x8};

const LEAF: usize = 56;
const DEEPEST: usize = 8;

/// It has one more place than it holds, for the height that makes it split.
#[repr(align(64))]
struct Leaf([u64; LEAF + 1]);

pub(super) struct Tree<N> {
    leaves: Nodes<Leaf>,
    pub branches: Nodes<Branch<N>>,
    pub root: u32,
    /// The levels of branches.
    pub depth: usize,
    pub machines: u64,
    pub total: u64,
    pub tallest: u64,
}

pub(super) struct Nodes<T> {
    pub all: Vec<T>,
    spare: Vec<u32>,
}

/// The branch, and the place in it, at each level from the root down.
type Path = [(u32, u32); DEEPEST];

#[inline(always)]
fn load<S: Simd>(simd: S, numbers: &[u64]) -> u64x8<S> {
    u64x8::from_slice(simd, &numbers[..LANES])
}

#[inline(always)]
fn count_below<const N: usize>(simd: impl Simd, heights: &[u64; N], height: u64) -> usize {
    let mut bits = 0;
    for at in (0..N / LANES).map(|chunk| chunk * LANES) {
        bits |= load(simd, &heights[at..]).simd_lt(height).to_bitmask() << at;
    }
    bits.count_ones() as usize
}

impl<T> Nodes<T> {
    fn new() -> Self {
        Self { all: Vec::new(), spare: Vec::new() }
    }

    fn add(&mut self, node: T) -> u32 {
        let Some(at) = self.spare.pop() else {
            self.all.push(node);
            return self.all.len() as u32 - 1;
        };
        self.all[at as usize] = node;
        at
    }
}

impl<N: Copy> Tree<N> {
    /// Every height must stay below `u64::MAX`.
    pub fn new(profile: &Profile) -> Self {
        let (leaves, branches) = (Nodes::new(), Nodes::new());
        let (machines, total, tallest) =
            (profile.machines() as u64, profile.total(), profile.makespan());
        let mut tree = Self { leaves, branches, root: 0, depth: 0, machines, total, tallest };
        let heights = Vec::from_iter(profile.heights());
        let mut level = Vec::from_iter(heights.chunks(LEAF * 3 / 4).map(|it| tree.new_leaf(it)));
        while tree.depth == 0 || level.len() > 1 {
            level = level.chunks(FAN * 3 / 4).map(|children| tree.new_branch(children)).collect();
            tree.depth += 1;
        }
        tree.root = level[0].node;
        tree
    }

    fn new_leaf(&mut self, heights: &[u64]) -> Child<N> {
        let mut leaf = Leaf([PAD; LEAF + 1]);
        leaf.0[..heights.len()].copy_from_slice(heights);
        let (top, count, sum) =
            (heights[heights.len() - 1], heights.len() as u64, heights.iter().sum());
        Child { node: self.leaves.add(leaf), top, count, sum, note: None }
    }

    fn new_branch(&mut self, children: &[Child<N>]) -> Child<N> {
        let branch = Branch::of(children);
        let (top, count, sum) =
            (branch.tops[branch.len - 1], branch.counts.iter().sum(), branch.sums.iter().sum());
        Child { node: self.branches.add(branch), top, count, sum, note: None }
    }

    #[inline(always)]
    pub fn heights(&self, leaf: Child<N>) -> &[u64] {
        &self.leaves.all[leaf.node as usize].0[..leaf.count as usize]
    }

    pub fn profile(&self) -> Profile {
        let children = |node: u32| self.branches.all[node as usize].children();
        let below =
            |level: Vec<Child<N>>, _| level.iter().flat_map(|it| children(it.node)).collect();
        let leaves = (1..self.depth).fold(children(self.root), below);
        Profile::from_sorted(leaves.into_iter().flat_map(|leaf| self.heights(leaf)).copied())
    }

    pub fn shortest(&self) -> u64 {
        let first = |node: u32, _| self.branches.all[node as usize].nodes[0];
        self.leaves.all[(0..self.depth).fold(self.root, first) as usize].0[0]
    }

    /// The count and the sum of the machines that are at most this tall.
    #[inline(always)]
    pub fn up_to(&self, simd: impl Simd, height: u64) -> (u64, u64) {
        if height >= self.tallest {
            return (self.machines, self.total);
        }
        let none = u64x8::splat(simd, 0);
        let (mut counts, mut sums, mut node) = (none, none, self.root);
        for _ in 0..self.depth {
            let branch = &self.branches.all[node as usize];
            for at in (0..FAN).step_by(LANES) {
                let is_within = load(simd, &branch.tops[at..]).simd_le(height);
                counts += is_within.select(load(simd, &branch.counts[at..]), none);
                sums += is_within.select(load(simd, &branch.sums[at..]), none);
            }
            node = branch.nodes[count_below(simd, &branch.tops, height + 1) % FAN];
        }
        let heights = &self.leaves.all[node as usize].0;
        for chunk in heights.chunks_exact(LANES) {
            sums += load(simd, chunk).simd_le(height).select(load(simd, chunk), none);
        }
        (counts.reduce_sum() + count_below(simd, heights, height + 1) as u64, sums.reduce_sum())
    }

    /// The tallest machine that is at most `height` tall, which must be less than the tallest of all.
    #[inline(always)]
    pub fn tallest_up_to(&self, simd: impl Simd, height: u64) -> Option<u64> {
        let (mut tallest, mut node) = (PAD, self.root);
        let mut pass = |heights: &[u64], count: usize| {
            tallest =
                std::hint::select_unpredictable(count > 0, heights[count.max(1) - 1], tallest);
        };
        for _ in 0..self.depth {
            let branch = &self.branches.all[node as usize];
            let at = count_below(simd, &branch.tops, height + 1) % FAN;
            pass(&branch.tops, at);
            node = branch.nodes[at];
        }
        let heights = &self.leaves.all[node as usize].0;
        pass(heights, count_below(simd, heights, height + 1));
        (tallest != PAD).then_some(tallest)
    }

    /// Adds a job to a machine of this height.
    #[inline(always)]
    pub fn raise(&mut self, simd: impl Simd, height: u64, size: u64) {
        self.insert(simd, height + size);
        self.remove(simd, height);
        (self.total, self.tallest) = (self.total + size, self.tallest.max(height + size));
        // Nodes are not merged, so a tree that has grown sparse is built anew.
        let leaves = self.leaves.all.len() - self.leaves.spare.len();
        if leaves > 8 + 4 * self.machines as usize / LEAF || self.depth == DEEPEST {
            *self = Self::new(&self.profile());
        }
    }

    #[inline(always)]
    fn insert(&mut self, simd: impl Simd, height: u64) {
        let (mut path, mut node, mut count) = (Path::default(), self.root, 0);
        for step in &mut path[..self.depth] {
            let branch = &mut self.branches.all[node as usize];
            let at = count_below(simd, &branch.tops, height + 1).min(branch.len - 1) % FAN;
            (branch.tops[at], branch.notes[at]) = (branch.tops[at].max(height), None);
            branch.counts[at] += 1;
            branch.sums[at] += height;
            (*step, node, count) = ((node, at as u32), branch.nodes[at], branch.counts[at]);
        }
        let (heights, mut lower) = (&mut self.leaves.all[node as usize].0, u64x8::splat(simd, 0));
        heights[LEAF] = heights[LEAF - 1].max(height);
        for chunk in heights.chunks_exact_mut(LANES) {
            let own = load(simd, chunk);
            own.min(lower.slide::<7>(own).max(height)).store_slice(chunk);
            lower = own;
        }
        if count as usize > LEAF {
            self.split(node, &path);
        }
    }

    #[cold]
    fn split(&mut self, leaf: u32, path: &Path) {
        let heights = self.leaves.all[leaf as usize].0;
        self.leaves.spare.push(leaf);
        let mut halves = <[_; 2]>::from(heights.split_at(LEAF / 2 + 1)).map(|it| self.new_leaf(it));
        for &(node, at) in path[..self.depth].iter().rev() {
            let mut children = self.branches.all[node as usize].children();
            children.splice(at as usize..=at as usize, halves);
            if children.len() <= FAN {
                self.branches.all[node as usize] = Branch::of(&children);
                return;
            }
            self.branches.spare.push(node);
            halves = <[_; 2]>::from(children.split_at(FAN / 2)).map(|it| self.new_branch(it));
        }
        (self.root, self.depth) = (self.new_branch(&halves).node, self.depth + 1);
    }

    /// A taller machine must be there.
    #[inline(always)]
    fn remove(&mut self, simd: impl Simd, height: u64) {
        let (mut path, mut node, mut count) = (Path::default(), self.root, 0);
        for step in &mut path[..self.depth] {
            let branch = &mut self.branches.all[node as usize];
            let at = count_below(simd, &branch.tops, height) % FAN;
            branch.notes[at] = None;
            branch.counts[at] -= 1;
            branch.sums[at] -= height;
            (*step, node, count) = ((node, at as u32), branch.nodes[at], branch.counts[at]);
        }
        let (heights, mut higher) =
            (&mut self.leaves.all[node as usize].0, u64x8::splat(simd, PAD));
        for chunk in heights.chunks_exact_mut(LANES).rev() {
            let own = load(simd, chunk);
            own.simd_lt(height).select(own, own.slide::<1>(higher)).store_slice(chunk);
            higher = own;
        }
        let mut top = count.checked_sub(1).map(|last| heights[last as usize]);
        self.leaves.spare.extend(top.is_none().then_some(node));
        for &(node, at) in path[..self.depth].iter().rev() {
            let (branch, at) = (&mut self.branches.all[node as usize], at as usize);
            match top {
                Some(top) if branch.tops[at] == top => return,
                Some(top) => branch.tops[at] = top,
                None => {
                    let mut children = branch.children();
                    children.remove(at);
                    *branch = Branch::of(&children);
                }
            }
            top = branch.len.checked_sub(1).map(|last| branch.tops[last]);
            self.branches.spare.extend(top.is_none().then_some(node));
        }
    }
}
