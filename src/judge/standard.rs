use crate::check::{Bound, CheckedWitness, Fraction, ProvedBound};
use crate::prove;

/// What the ratios of one algorithm on one number of machines are tested against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standard {
    pub claim: Option<Fraction>,
    pub proved: Option<ProvedBound>,
}

impl Standard {
    pub fn new(algorithm: &str, machines: usize, claim: Option<Fraction>) -> Self {
        Self { claim, proved: prove::bound_by_name(algorithm, machines) }
    }

    fn bounds(self) -> impl DoubleEndedIterator<Item = Bound> {
        self.claim.map(Bound::Claimed).into_iter().chain(self.proved.map(Bound::Proved))
    }

    /// A breach of the proved bound is the graver, so it is the one reported.
    pub fn violated_by(self, witness: &CheckedWitness) -> Option<Bound> {
        self.bounds().rfind(|bound| bound.is_violated_by(witness))
    }

    /// A claim takes the proved bound's place, but never hides a breach of it.
    pub fn bound_for(self, witness: &CheckedWitness) -> Option<Bound> {
        self.violated_by(witness).or_else(|| self.bounds().next())
    }
}
