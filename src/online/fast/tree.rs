//! The heights in a B-tree with counts and sums, so that moving a machine costs O(log m).

use super::lanes::LANES;
use super::profile::Profile;
use fearless_simd::{prelude::*, u64x8};

pub(super) const FAN: usize = 16;
pub(super) const LEAF: usize = 32;
/// Stands in every unused place, so that a search may count over a whole node without a branch.
const PAD: u64 = u64::MAX;
const DEEPEST: usize = 8;

#[derive(Clone)]
pub(super) struct Leaf {
    /// One more place than it holds, for the height that makes it split.
    heights: [u64; LEAF + 1],
}

/// What a branch knows of one child. `N` is a note that is cleared when the child changes.
#[derive(Clone, Copy, Default)]
pub(super) struct Child<N> {
    pub node: u32,
    pub count: u32,
    pub sum: u64,
    pub note: Option<N>,
}

#[derive(Clone)]
pub(super) struct Branch<N> {
    pub len: usize,
    /// The tallest machine under each child.
    pub tops: [u64; FAN],
    pub children: [Child<N>; FAN],
}

pub(super) struct Tree<N> {
    leaves: Vec<Leaf>,
    pub branches: Vec<Branch<N>>,
    spare_leaves: Vec<u32>,
    spare_branches: Vec<u32>,
    pub root: u32,
    /// The levels of branches.
    pub depth: usize,
    pub machines: usize,
    pub total: u64,
}

/// The branch, and the place in it, at each level from the root down.
type Path = [(u32, u32); DEEPEST];

/// The machines up to some height.
pub(super) struct Front {
    pub count: usize,
    pub sum: u64,
    pub tallest: u64,
}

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

fn stored<T>(nodes: &mut Vec<T>, spare: &mut Vec<u32>, node: T) -> u32 {
    match spare.pop() {
        Some(at) => {
            nodes[at as usize] = node;
            at
        }
        None => {
            nodes.push(node);
            nodes.len() as u32 - 1
        }
    }
}

impl<N: Copy + Default> Tree<N> {
    /// Every height must stay below `u64::MAX`.
    pub fn new(profile: &Profile) -> Self {
        let (leaves, branches, spare_leaves, spare_branches) = Default::default();
        let (machines, total) = (profile.machines(), profile.total());
        let mut tree = Self {
            leaves,
            branches,
            spare_leaves,
            spare_branches,
            root: 0,
            depth: 0,
            machines,
            total,
        };
        let heights = Vec::from_iter(profile.heights());
        let mut level = Vec::from_iter(heights.chunks(LEAF * 3 / 4).map(|it| tree.new_leaf(it)));
        while tree.depth == 0 || level.len() > 1 {
            level = level.chunks(FAN * 3 / 4).map(|entries| tree.new_branch(entries)).collect();
            tree.depth += 1;
        }
        tree.root = level[0].1.node;
        tree
    }

    fn new_leaf(&mut self, heights: &[u64]) -> (u64, Child<N>) {
        let mut leaf = Leaf { heights: [PAD; LEAF + 1] };
        leaf.heights[..heights.len()].copy_from_slice(heights);
        let node = stored(&mut self.leaves, &mut self.spare_leaves, leaf);
        let (count, sum) = (heights.len() as u32, heights.iter().sum());
        (heights[heights.len() - 1], Child { node, count, sum, note: None })
    }

    fn new_branch(&mut self, entries: &[(u64, Child<N>)]) -> (u64, Child<N>) {
        let mut branch =
            Branch { len: entries.len(), tops: [PAD; FAN], children: Default::default() };
        let (mut count, mut sum) = (0, 0);
        for (at, &(top, child)) in entries.iter().enumerate() {
            (branch.tops[at], branch.children[at]) = (top, child);
            (count, sum) = (count + child.count, sum + child.sum);
        }
        let node = stored(&mut self.branches, &mut self.spare_branches, branch);
        (entries[entries.len() - 1].0, Child { node, count, sum, note: None })
    }

    #[inline(always)]
    pub fn heights(&self, leaf: Child<N>) -> &[u64] {
        &self.leaves[leaf.node as usize].heights[..leaf.count as usize]
    }

    pub fn profile(&self) -> Profile {
        let mut level = vec![Child { node: self.root, ..Default::default() }];
        for _ in 0..self.depth {
            let branches = level.iter().map(|child| &self.branches[child.node as usize]);
            level = branches.flat_map(|it| &it.children[..it.len]).copied().collect();
        }
        Profile::from_sorted(level.into_iter().flat_map(|leaf| self.heights(leaf)).copied())
    }

    pub fn shortest(&self) -> u64 {
        let first = |node: u32, _| self.branches[node as usize].children[0].node;
        self.leaves[(0..self.depth).fold(self.root, first) as usize].heights[0]
    }

    /// The machines that are at most this tall.
    #[inline(always)]
    pub fn up_to(&self, simd: impl Simd, height: u64) -> Front {
        let (mut front, mut node) = (Front { count: 0, sum: 0, tallest: 0 }, self.root);
        for _ in 0..self.depth {
            let branch = &self.branches[node as usize];
            let at = count_below(simd, &branch.tops, height + 1).min(branch.len - 1);
            for (child, &top) in branch.children[..at].iter().zip(&branch.tops) {
                front.count += child.count as usize;
                (front.sum, front.tallest) = (front.sum + child.sum, top);
            }
            node = branch.children[at].node;
        }
        let (heights, none) = (&self.leaves[node as usize].heights, u64x8::splat(simd, 0));
        let (count, mut sums) = (count_below(simd, heights, height + 1), none);
        for chunk in heights.chunks_exact(LANES) {
            sums += load(simd, chunk).simd_le(height).select(load(simd, chunk), none);
        }
        (front.count, front.sum) = (front.count + count, front.sum + sums.reduce_sum());
        front.tallest = count.checked_sub(1).map_or(front.tallest, |last| heights[last]);
        front
    }

    /// Adds a job to a machine of this height.
    #[inline(always)]
    pub fn raise(&mut self, simd: impl Simd, height: u64, size: u64) {
        self.insert(simd, height + size);
        self.remove(simd, height);
        self.total += size;
        // Nodes are not merged, so a tree that has grown sparse is built anew.
        if self.leaves.len() - self.spare_leaves.len() > 8 + 4 * self.machines / LEAF
            || self.depth == DEEPEST
        {
            self.rebuild();
        }
    }

    #[cold]
    fn rebuild(&mut self) {
        *self = Self::new(&self.profile());
    }

    #[inline(always)]
    fn insert(&mut self, simd: impl Simd, height: u64) {
        let (mut path, mut entry) =
            (Path::default(), Child { node: self.root, ..Default::default() });
        for step in &mut path[..self.depth] {
            let branch = &mut self.branches[entry.node as usize];
            let at = count_below(simd, &branch.tops, height + 1).min(branch.len - 1) % FAN;
            let child = &mut branch.children[at];
            (child.count, child.sum, child.note) = (child.count + 1, child.sum + height, None);
            branch.tops[at] = branch.tops[at].max(height);
            (*step, entry) = ((entry.node, at as u32), *child);
        }
        let heights = &mut self.leaves[entry.node as usize].heights;
        heights[LEAF] = heights[LEAF - 1].max(height);
        let mut lower = u64x8::splat(simd, 0);
        for chunk in heights.chunks_exact_mut(LANES) {
            let own = load(simd, chunk);
            own.min(lower.slide::<7>(own).max(height)).store_slice(chunk);
            lower = own;
        }
        if entry.count as usize > LEAF {
            self.split(entry.node, &path);
        }
    }

    #[cold]
    fn split(&mut self, leaf: u32, path: &Path) {
        let heights = self.leaves[leaf as usize].heights;
        self.spare_leaves.push(leaf);
        let mut halves =
            [&heights[..LEAF / 2 + 1], &heights[LEAF / 2 + 1..]].map(|it| self.new_leaf(it));
        for &(node, at) in path[..self.depth].iter().rev() {
            let (branch, at) = (&mut self.branches[node as usize], at as usize);
            if branch.len < FAN {
                branch.tops.copy_within(at..branch.len, at + 1);
                branch.children.copy_within(at..branch.len, at + 1);
                [
                    (branch.tops[at], branch.children[at]),
                    (branch.tops[at + 1], branch.children[at + 1]),
                ] = halves;
                branch.len += 1;
                return;
            }
            let mut entries = Vec::from_iter(branch.tops.into_iter().zip(branch.children));
            entries.splice(at..=at, halves);
            self.spare_branches.push(node);
            halves = [&entries[..FAN / 2], &entries[FAN / 2..]].map(|it| self.new_branch(it));
        }
        (self.root, self.depth) = (self.new_branch(&halves).1.node, self.depth + 1);
    }

    /// A taller machine must be there.
    #[inline(always)]
    fn remove(&mut self, simd: impl Simd, height: u64) {
        let (mut path, mut entry) =
            (Path::default(), Child { node: self.root, ..Default::default() });
        for step in &mut path[..self.depth] {
            let branch = &mut self.branches[entry.node as usize];
            let at = count_below(simd, &branch.tops, height) % FAN;
            let child = &mut branch.children[at];
            (child.count, child.sum, child.note) = (child.count - 1, child.sum - height, None);
            (*step, entry) = ((entry.node, at as u32), *child);
        }
        let heights = &mut self.leaves[entry.node as usize].heights;
        let mut higher = u64x8::splat(simd, PAD);
        for chunk in heights.chunks_exact_mut(LANES).rev() {
            let own = load(simd, chunk);
            own.simd_lt(height).select(own, own.slide::<1>(higher)).store_slice(chunk);
            higher = own;
        }
        let mut top = (entry.count > 0).then(|| heights[entry.count as usize - 1]);
        self.spare_leaves.extend(top.is_none().then_some(entry.node));
        for &(node, at) in path[..self.depth].iter().rev() {
            let (branch, at) = (&mut self.branches[node as usize], at as usize);
            match top {
                Some(top) if branch.tops[at] == top => return,
                Some(top) => branch.tops[at] = top,
                None => {
                    branch.tops.copy_within(at + 1.., at);
                    branch.children.copy_within(at + 1.., at);
                    (branch.tops[FAN - 1], branch.len) = (PAD, branch.len - 1);
                }
            }
            top = branch.len.checked_sub(1).map(|last| branch.tops[last]);
            self.spare_branches.extend(top.is_none().then_some(node));
        }
    }
}
