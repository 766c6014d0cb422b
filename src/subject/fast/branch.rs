//! An inner node of a [`Tree`](super::tree::Tree). Each field of its children is an array of its
//! own, so that a vector takes in eight children.

pub(super) const FAN: usize = 32;
/// Stands in every unused place, so that a search may count over a whole node without a branch.
pub(super) const PAD: u64 = u64::MAX;

/// What a branch knows of one child.
#[derive(Clone, Copy)]
pub(super) struct Child<N> {
    pub node: u32,
    /// The tallest machine under it.
    pub top: u64,
    pub count: u64,
    pub sum: u64,
    /// A search's own, which is cleared when the child changes.
    pub note: Option<N>,
}

#[repr(C, align(64))]
pub(super) struct Branch<N> {
    pub tops: [u64; FAN],
    pub counts: [u64; FAN],
    pub sums: [u64; FAN],
    pub nodes: [u32; FAN],
    pub notes: [Option<N>; FAN],
    pub len: usize,
}

impl<N: Copy> Branch<N> {
    pub fn of(children: &[Child<N>]) -> Self {
        let (tops, counts, sums) = ([PAD; FAN], [0; FAN], [0; FAN]);
        let mut branch =
            Self { tops, counts, sums, nodes: [0; FAN], notes: [None; FAN], len: children.len() };
        for (at, child) in children.iter().enumerate() {
            (branch.nodes[at], branch.tops[at], branch.notes[at]) =
                (child.node, child.top, child.note);
            (branch.counts[at], branch.sums[at]) = (child.count, child.sum);
        }
        branch
    }

    #[inline(always)]
    pub fn child(&self, at: usize) -> Child<N> {
        let Self { tops, counts, sums, nodes, notes, .. } = self;
        Child { node: nodes[at], top: tops[at], count: counts[at], sum: sums[at], note: notes[at] }
    }

    pub fn children(&self) -> Vec<Child<N>> {
        (0..self.len).map(|at| self.child(at)).collect()
    }
}
