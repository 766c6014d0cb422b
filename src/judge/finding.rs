use super::standard::Standard;
use crate::budget::Budget;
use crate::check::{Bound, CheckedWitness, Fraction, ProvedBound, Verdict, Witness};
use crate::opt::{Optimum, lower_bound, optimum};
use std::fmt;

/// Enough to prove most small packings optimal, in a few milliseconds.
const TIGHTENING_NODES: u64 = 20_000;
/// Past this many runs in a packing, even the solver's first packing takes too long.
const MOST_TIGHTENED_RUNS: usize = 500_000;

/// A checked witness, what is known of its OPT, and the bound or claim that it was tested against.
///
/// It prints as one line.
#[derive(Clone, Debug)]
#[must_use]
pub struct Finding {
    pub(super) witness: CheckedWitness,
    pub(super) opt_lower: u64,
    pub(super) standard: Standard,
}

impl Finding {
    /// Tests a witness against `claim`, or else against the proved bound. The exact solver gets a
    /// short try at a lower bound on OPT.
    pub fn new(witness: CheckedWitness, claim: Option<Fraction>) -> Self {
        let standard = Standard::new(witness.algorithm(), witness.machines(), claim);
        Self::against(witness, standard)
    }

    pub(crate) fn against(witness: CheckedWitness, standard: Standard) -> Self {
        let counted = || lower_bound(witness.jobs(), witness.machines());
        let opt_lower = short_solve(&witness).map_or_else(counted, |solved| solved.lower());
        Self { opt_lower, witness, standard }
    }

    /// The same, but it also takes the solver's packing if that is lower.
    pub(crate) fn tightened(witness: CheckedWitness, standard: Standard) -> Self {
        let Some(solved) = short_solve(&witness) else { return Self::against(witness, standard) };
        Self {
            opt_lower: solved.lower(),
            witness: witness.repacked(solved.into_packing()),
            standard,
        }
    }

    /// For adding notes to the witness.
    pub(crate) fn noted(self, note: impl FnOnce(CheckedWitness) -> CheckedWitness) -> Self {
        Self { witness: note(self.witness), ..self }
    }

    /// The worst sequence found, with its packing.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// The same witness, as one that is known to be true.
    pub fn checked(&self) -> &CheckedWitness {
        &self.witness
    }

    /// What the verdict is about: the claim if one was made, and otherwise the tightest proved
    /// bound, if there is one. A claim never hides a ratio above the proved bound.
    pub fn bound(&self) -> Option<Bound> {
        self.standard.bound_for(&self.witness)
    }

    /// The tightest proved bound, whatever was claimed.
    pub fn proved_bound(&self) -> Option<ProvedBound> {
        self.standard.proved
    }

    /// No packing of these jobs has a smaller makespan.
    pub fn opt_lower(&self) -> u64 {
        self.opt_lower
    }

    /// The makespan of the packing in hand.
    pub fn opt_upper(&self) -> u64 {
        self.witness.packing_makespan()
    }

    /// How these jobs stand against [`bound`](Self::bound).
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.witness, self.opt_lower, self.bound())
    }

    /// Whether the witness proves the bound or claim false.
    pub fn is_violation(&self) -> bool {
        self.verdict() == Verdict::Violated
    }

    /// How far the ratio is from the bound, in words.
    pub fn margin(&self) -> String {
        self.standard.margin(&self.witness)
    }

    /// For tests. Passing means that no counterexample was found, not that none exists.
    ///
    /// # Panics
    /// On a violation, with the witness in the message, or if there was nothing to test against.
    #[track_caller]
    pub fn assert_no_violation(&self) {
        assert!(self.bound().is_some(), "no bound is proved for this algorithm: make a claim");
        let (witness, ratio) = (self.witness(), self.witness.ratio().rounded_down());
        assert!(
            !self.is_violation(),
            "the ratio {ratio} is {}; the witness:\n{witness}",
            self.margin()
        );
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (algorithm, m) = (self.witness.algorithm(), self.witness.machines());
        let ratio = self.witness.ratio().rounded_down();
        write!(out, "{algorithm}, m = {m}, ratio {ratio}; {}", self.margin())
    }
}

fn short_solve(witness: &Witness) -> Option<Optimum> {
    let (jobs, machines) = (witness.jobs(), witness.machines());
    let spread: usize = jobs.runs().iter().map(|run| machines.min(run.count as usize)).sum();
    (spread <= MOST_TIGHTENED_RUNS).then(|| {
        optimum(jobs, machines, &Budget::steps(TIGHTENING_NODES))
            .expect("a witness has a valid number of machines")
    })
}
