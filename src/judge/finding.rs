use super::standard::Standard;
use crate::budget::Budget;
use crate::check::{
    Bound, CheckedWitness, Fraction, ProvedBound, Simulator, Verdict, Witness, plain_opt_lower,
};
use crate::opt::{Optimum, lower_bound};
use crate::subject::Algorithm;
use std::fmt;

/// Enough to prove most small packings optimal, in a few milliseconds.
pub(super) const TIGHTENING_NODES: u64 = 20_000;
/// Past this many runs in a packing, even the solver's first packing takes too long.
const MOST_TIGHTENED_RUNS: usize = 500_000;
/// Under a model, the solver is not tried on more jobs and machines than this.
pub(super) const MOST_TIGHTENED_JOBS: u64 = 1000;

/// A checked witness, what is known of its OPT, and the bound or claim that it was tested against.
///
/// It prints as one line.
#[derive(Clone, Debug)]
#[must_use]
pub struct Finding {
    pub(super) witness: CheckedWitness,
    best_possible: Option<Fraction>,
    pub(super) standard: Standard,
    caveats: Vec<String>,
    short: Option<Box<Self>>,
    reverse: Option<Box<Self>>,
}

impl Finding {
    /// Tests a witness against `claim`, or else against the proved bound. The exact solver gets a
    /// short try at a lower bound on OPT, and a violation is confirmed by the rule's definition.
    ///
    /// # Panics
    /// If that definition contradicts the fast simulator, which would be a bug in this crate.
    pub fn new(witness: CheckedWitness, claim: Option<Fraction>) -> Self {
        let standard = Standard::of_witness(&witness, claim);
        Self::against(witness, standard)
    }

    /// A violation never rests on the fast simulator alone, unless the definition is too slow.
    pub(super) fn of(
        mut witness: CheckedWitness,
        best_possible: Option<Fraction>,
        standard: Standard,
    ) -> Self {
        let is_in_doubt =
            witness.simulator() == Simulator::Fast && standard.violated_by(&witness).is_some();
        if let Some(rule) = witness.rule().filter(|&rule| is_in_doubt && witness.is_quick_for(rule))
        {
            witness = Witness::from(witness)
                .verify(&Algorithm::new(rule))
                .expect("the fast simulator follows the rule's definition");
        }
        Self { witness, best_possible, standard, caveats: Vec::new(), short: None, reverse: None }
    }

    pub(crate) fn against(witness: CheckedWitness, standard: Standard) -> Self {
        Self::after_short_solve(witness, standard, false, Budget::unlimited())
    }

    /// Gives the solver a short try, until `stop` at most. If `may_repack`, a better packing that it
    /// finds replaces the witness's own.
    pub(crate) fn after_short_solve(
        witness: CheckedWitness,
        standard: Standard,
        may_repack: bool,
        stop: Budget,
    ) -> Self {
        let Some(solved) = short_solve(&witness, stop) else {
            let best_possible = counted_bound(&witness, false);
            return Self::of(witness, best_possible, standard);
        };
        let best_possible = solved.best_possible();
        let witness = if may_repack { witness.repacked(solved.into_packing()) } else { witness };
        Self::of(witness, best_possible, standard)
    }

    pub(crate) fn with_caveat(mut self, caveat: Option<String>) -> Self {
        self.caveats.extend(caveat);
        self
    }

    /// `stop` ends the short try at its OPT.
    pub(crate) fn with_short(self, short: Option<CheckedWitness>, stop: Budget) -> Self {
        let short = short.map(|it| Self::after_short_solve(it, self.standard, false, stop).into());
        Self { short, ..self }
    }

    pub(crate) fn with_reverse(self, reverse: Option<Self>) -> Self {
        Self { reverse: reverse.map(Box::new), ..self }
    }

    /// After a search: fewer jobs or smaller numbers, with nearly the same ratio, for a person to read.
    /// `None` if none were found, or if the ratio lost nothing by them, for they are then the result itself.
    pub fn short(&self) -> Option<&Self> {
        self.short.as_deref()
    }

    /// Against a rival: the jobs on which that did worst against the scheduler. After
    /// [`evaluate`](crate::evaluate), they are the given ones.
    pub fn reverse(&self) -> Option<&Self> {
        self.reverse.as_deref()
    }

    /// What a reader should know before relying on it, such as that little was tried.
    pub fn caveats(&self) -> Vec<String> {
        let unconfirmed = "the violation rests on the fast simulator, for the rule's definition \
            would take too long; `replay --strict` runs that all the same";
        let is_unconfirmed = self.is_violation() && self.witness.simulator() == Simulator::Fast;
        self.caveats.iter().cloned().chain(is_unconfirmed.then(|| unconfirmed.into())).collect()
    }

    /// For adding notes to the witness.
    pub(crate) fn noted(self, note: impl FnOnce(CheckedWitness) -> CheckedWitness) -> Self {
        Self { witness: note(self.witness), ..self }
    }

    /// The worst sequence found, with its packing.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// The witness, as one that is known to be true.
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

    /// No packing of these jobs has a smaller makespan. Under a [`Model`](crate::Model), see
    /// [`best_possible`](Self::best_possible).
    pub fn opt_lower(&self) -> u64 {
        match self.best_possible.filter(|_| self.witness.model().is_plain()) {
            Some(lower) => lower.numerator(),
            None => 0,
        }
    }

    /// No allowed schedule of these jobs is worth a better value, if any such bound is known.
    pub fn best_possible(&self) -> Option<Fraction> {
        self.best_possible
    }

    /// The highest that the true ratio on these jobs can be. Against a rival it is known exactly.
    fn at_most(&self) -> Fraction {
        if self.witness.against().is_some() {
            return self.witness.ratio();
        }
        let ratio = |best| self.witness.model().ratio(self.witness.alg_value(), best).ok();
        self.best_possible.and_then(ratio).unwrap_or(Fraction::INFINITY)
    }

    /// The makespan of the packing in hand.
    pub fn opt_upper(&self) -> u64 {
        self.witness.packing_makespan()
    }

    /// How these jobs stand against [`bound`](Self::bound).
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.witness, self.at_most(), self.bound())
    }

    /// Whether the witness proves the bound or claim false.
    pub fn is_violation(&self) -> bool {
        self.verdict() == Verdict::Violated
    }

    /// How far the ratio is from the bound, in words, or that the claim is undecided.
    pub fn margin(&self) -> String {
        let (Verdict::Undecided, Some(Bound::Claimed(claim))) = (self.verdict(), self.bound())
        else {
            return self.standard.margin(&self.witness);
        };
        let most = self.at_most().rounded_up();
        format!(
            "the claim of {claim} is undecided: until OPT is known, the ratio may be up to {most}"
        )
    }

    /// For tests. Passing means that no counterexample was found, not that none exists. It prints
    /// the [caveats](Self::caveats). On given jobs, call [`must_decide`](Self::must_decide) first.
    ///
    /// # Panics
    /// On a violation, with the witness in the message, or if there was nothing to test against.
    #[track_caller]
    pub fn assert_no_violation(&self) {
        assert!(self.bound().is_some(), "no bound is proved for this algorithm: make a claim");
        self.caveats().iter().for_each(|caveat| eprintln!("warning: {caveat}"));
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
        let (algorithm, m) = (self.witness.label(), self.witness.machines());
        let ratio = self.witness.ratio().rounded_down();
        write!(out, "{algorithm}, m = {m}, ratio {ratio}; {}", self.margin())
    }
}

/// A bound on OPT that needs no solver. The strict one rests on `check/` alone.
pub(super) fn counted_bound(witness: &CheckedWitness, is_strict: bool) -> Option<Fraction> {
    let (model, jobs, machines) = (witness.model(), witness.jobs(), witness.machines());
    match model.is_plain() {
        true if is_strict => Some(Fraction::new(plain_opt_lower(witness), 1)),
        true => Some(Fraction::new(lower_bound(jobs, machines), 1)),
        false => model.best_possible(&Vec::from_iter(jobs.sizes()), machines),
    }
}

/// `None` if it would take too long, or found no schedule that the model allows, or the reference is a
/// rival's.
fn short_solve(witness: &Witness, stop: Budget) -> Option<Optimum> {
    let (model, jobs, machines) = (witness.model(), witness.jobs(), witness.machines());
    let spread: usize = jobs.runs().iter().map(|run| machines.min(run.count as usize)).sum();
    let is_quick = match model.is_plain() {
        true => spread <= MOST_TIGHTENED_RUNS,
        false => jobs.count() + machines as u64 <= MOST_TIGHTENED_JOBS,
    };
    (is_quick && witness.against().is_none())
        .then(|| model.optimum(jobs, machines, &stop.with_steps(TIGHTENING_NODES)).ok())?
}
