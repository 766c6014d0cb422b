use crate::shell::quote;
use crate::verdict::Verdict;
use crate::{Bound, Budget, Optimum, Witness};
use std::path::Path;

/// Enough to prove most small packings optimal, in a few milliseconds.
const TIGHTENING_NODES: u64 = 20_000;
const RUNS_SHOWN: usize = 60;

/// A witness, and the bound or claim that it was tested against.
#[derive(Clone, Debug)]
#[must_use]
pub struct Finding {
    witness: Witness,
    opt_lower: u64,
    bound: Option<Bound>,
}

impl Finding {
    pub(crate) fn new(witness: Witness, bound: Option<Bound>) -> Self {
        let opt_lower = short_solve(&witness).lower();
        Self { witness, opt_lower, bound }
    }

    pub(crate) fn with_lower_bound(witness: Witness, opt_lower: u64, bound: Option<Bound>) -> Self {
        Self { witness, opt_lower, bound }
    }

    /// Gives the exact solver a short try. Returns the better packing and a lower bound on OPT.
    pub(crate) fn tighten(witness: Witness) -> (Witness, u64) {
        let solved = short_solve(&witness);
        let lower = solved.lower();
        (witness.repacked(solved.into_packing()), lower)
    }

    /// The worst sequence found, with its packing.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// The claim if one was made, and otherwise the tightest proved bound, if there is one.
    pub fn bound(&self) -> Option<Bound> {
        self.bound
    }

    pub(crate) fn opt_lower(&self) -> u64 {
        self.opt_lower
    }

    pub(crate) fn verdict(&self) -> Verdict {
        let witness = &self.witness;
        Verdict::of(witness.alg_makespan(), self.opt_lower, witness.packing_makespan(), self.bound)
    }

    /// Whether the witness proves the bound or claim false.
    pub fn is_violation(&self) -> bool {
        self.verdict() == Verdict::Violated
    }

    /// For tests. Passing means that no counterexample was found, not that none exists.
    ///
    /// # Panics
    /// On a violation, with the witness in the message, or if there was nothing to test against.
    #[track_caller]
    pub fn assert_no_violation(&self) {
        let bound = self.bound.expect("no bound is proved for this algorithm: make a claim");
        let ratio = self.witness.ratio();
        assert!(
            !self.is_violation(),
            "the ratio {} is {}; the witness:\n{}",
            ratio.rounded_down(),
            bound.describe(ratio),
            self.witness.to_json()
        );
    }

    /// The algorithm, m, the ratio and its distance from the bound, on one line.
    pub(crate) fn summary(&self) -> String {
        let (witness, ratio) = (&self.witness, self.witness.ratio());
        let against = self.bound.map_or("no bound is proved".into(), |bound| bound.describe(ratio));
        let (algorithm, m) = (witness.algorithm(), witness.machines());
        format!("{algorithm}, m = {m}, ratio {}; {against}", ratio.rounded_down())
    }

    pub(crate) fn replay_command(&self, path: &Path) -> String {
        replay_command(&self.witness, self.bound, path)
    }

    /// The jobs on one line, if they are few enough to read.
    pub(crate) fn jobs_in_brief(&self, size_text: impl Fn(u64) -> String) -> Option<String> {
        let runs = self.witness.jobs().runs();
        let run_text = |run: &crate::Run| match run.count {
            1 => size_text(run.size),
            count => format!("{}×{count}", size_text(run.size)),
        };
        (runs.len() <= RUNS_SHOWN).then(|| runs.iter().map(run_text).collect::<Vec<_>>().join(" "))
    }
}

fn short_solve(witness: &Witness) -> Optimum {
    crate::optimum(witness.jobs(), witness.machines(), &Budget::steps(TIGHTENING_NODES))
        .expect("a witness has a valid number of machines")
}

/// The command that judges `witness`, saved at `path`, against `bound`.
pub(crate) fn replay_command(witness: &Witness, bound: Option<Bound>, path: &Path) -> String {
    let name = witness.algorithm();
    let program = name.starts_with("exec:").then(|| format!(" --alg {}", quote(name)));
    let claim = bound.filter(Bound::is_claim).map(|c| format!(" --claim {}", c.ratio()));
    let flags: String = program.into_iter().chain(claim).collect();
    format!("ratiohunt replay {}{flags}", quote(&path.to_string_lossy()))
}
