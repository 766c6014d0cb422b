//! Decides whether finding no violation counts as a pass. What does not is an [`Error::Undecided`],
//! and what counts for little gets a caveat.

use super::estimate::Estimate;
use super::finding::Finding;
use crate::check::{Bound, Error, Fraction, Result, Verdict};
use crate::store::MAX_TRIALS;
use crate::subject::Tried;
use std::ops::AddAssign;

pub(crate) const SAY_LIMITS: &str = "say what it takes with --min-jobs, --max-jobs, \
    --jobs-multiple-of, --min-size, --max-size or --fixed-machines (in Python min_jobs, max_jobs, \
    jobs_multiple_of, min_size, max_size or fixed_machines)";

/// A search that sent fewer sequences says so.
const FEW_SEQUENCES: u64 = 1000;
/// Fewer runs than this are no test of a mean.
pub(crate) const FEWEST_TRIALS: u64 = 30;
/// An estimate on fewer runs says so.
const FEW_TRIALS: u64 = 1000;
/// A mean is well above a value if it is so by this many standard errors, or by this share.
const STANDARD_ERRORS: f64 = 2.5;
const EXCESS: f64 = 0.05;
/// It is worth a closer look if it is above by this many.
const SUSPECT_ERRORS: f64 = 1.0;
/// Runs are added, while there is doubt, up to this many times the first ones, or `FEW_TRIALS`.
const MORE_TRIALS: u64 = 16;
/// A search is no test if the scheduler skipped this many lists in a hundred, and has a caveat from
/// the second number on.
const NEARLY_ALL_SKIPPED: u64 = 90;
const MOSTLY_SKIPPED: u64 = 50;

/// What a search has sent the scheduler itself. It leaves out a stand-in's sequences, those that
/// were dropped unasked, and those for checking and shrinking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sent {
    /// How many sequences there were.
    pub runs: u64,
    /// How many of those the scheduler skipped.
    pub skipped: u64,
    /// The most jobs in a sequence that it answered.
    pub longest_list: u64,
    /// The range of all that it answered, for checking and shrinking too.
    pub tried: Tried,
}

impl Sent {
    pub(crate) fn runs(runs: u64) -> Self {
        Self { runs, ..Self::default() }
    }

    /// One list.
    pub(crate) fn list(is_skipped: bool) -> Self {
        Self { skipped: is_skipped.into(), ..Self::runs(1) }
    }

    /// Adds this to the range of what the scheduler has answered.
    pub(crate) fn with(self, tried: Tried) -> Self {
        let tried = self.tried.and(tried);
        Self { tried, longest_list: tried.jobs[1], ..self }
    }

    fn has_skipped(self, percent: u64) -> bool {
        self.skipped > 0 && 100 * self.skipped >= percent * self.runs
    }
}

impl AddAssign for Sent {
    fn add_assign(&mut self, more: Self) {
        (self.runs, self.skipped) = (self.runs + more.runs, self.skipped + more.skipped);
        *self = self.with(more.tried);
    }
}

/// What a search that found no violation had tried.
#[derive(Clone, Copy)]
pub(crate) struct Coverage {
    all_obvious: bool,
    sent: Sent,
    /// `None` for a problem of the user's own.
    machines: Option<usize>,
}

impl Coverage {
    pub fn of_scheduler(all_obvious: bool, sent: Sent, machines: usize) -> Self {
        Self { all_obvious, sent, machines: Some(machines) }
    }

    pub fn of_problem(sent: Sent) -> Self {
        Self { all_obvious: true, sent, machines: None }
    }

    /// The error of a hunt in which no case had a ratio.
    pub fn nothing_scored(self) -> Error {
        Error::Undecided(match self.sent.runs {
            0 => "the hunt ended before it had scored any case; give it more time or evaluations"
                .into(),
            runs => format!(
                "each of {runs} cases was skipped, or had a cost and a baseline of 0, so there is no ratio"
            ),
        })
    }

    /// Who is tested, what it is sent, and what to do if it skips much of that.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self.machines {
            Some(_) => ("the scheduler", "sequences", SAY_LIMITS),
            None => (
                "the problem",
                "cases",
                "a cost and a baseline of 0 count as a skip; narrow the fields or the number of jobs",
            ),
        }
    }

    pub fn caveat(self, claim: Option<Fraction>) -> Result<Option<String>> {
        let (Sent { runs, skipped, .. }, (who, things, advice)) = (self.sent, self.words());
        match (self.why_no_test(), claim) {
            (Some((cause, advice)), Some(claim)) => Err(Error::Undecided(format!(
                "{cause}, so it is no test of the claim of {claim}; {advice}"
            ))),
            (Some((cause, _)), None) => {
                Ok(Some(format!("{cause}, so the worst ratio may be far higher")))
            }
            _ if self.sent.has_skipped(MOSTLY_SKIPPED) => {
                Ok(Some(format!("{who} skipped {skipped} of {runs} {things}; {advice}")))
            }
            _ => Ok((claim.is_some() && runs - skipped < FEW_SEQUENCES).then(|| {
                let taken = runs - skipped;
                format!("{who} was sent only {taken} {things}, so this is a weak test")
            })),
        }
    }

    /// The cause, and what to do about it.
    fn why_no_test(self) -> Option<(String, &'static str)> {
        let (Sent { runs, skipped, longest_list, .. }, (who, things, advice)) =
            (self.sent, self.words());
        let cause = if !self.all_obvious {
            let cut = "the search ended before it had sent even the most obvious sequences";
            return Some((cut.into(), "give it more time"));
        } else if self.sent.has_skipped(NEARLY_ALL_SKIPPED) {
            format!("{who} skipped {skipped} of {runs} {things}")
        } else if skipped > 0 && Some(longest_list as usize) <= self.machines {
            "the scheduler skipped every list of more jobs than machines".into()
        } else {
            return None;
        };
        Some((cause, advice))
    }
}

impl Finding {
    /// Fails with [`Error::Undecided`] if too little is known of OPT to test the claim.
    pub fn must_decide(self) -> Result<Self> {
        match (self.verdict(), self.bound()) {
            (Verdict::Undecided, Some(Bound::Claimed(_))) => Err(Error::Undecided(self.margin())),
            _ => Ok(self),
        }
    }
}

impl Estimate {
    /// Fails with [`Error::Undecided`] unless the confidence bounds refute the claim or bear it out.
    /// A claim that is exactly the true mean is never decided.
    pub fn must_decide(self) -> Result<Self> {
        match self.verdict() {
            Verdict::Undecided => Err(Error::Undecided(format!("undecided: {self}"))),
            _ => Ok(self),
        }
    }

    /// Why these runs are no pass, though they do not refute the claim.
    fn doubt(&self) -> Option<String> {
        let claim = self.claim().filter(|_| self.verdict() == Verdict::Undecided)?;
        let (runs, mean) = (self.trials(), self.ratio());
        if runs < FEWEST_TRIALS || !self.could_refute(claim) {
            return Some(format!("{runs} runs are too few to test the claim of {claim}"));
        }
        let is_well_above =
            mean.to_f64() > claim.to_f64() * (1.0 + EXCESS) || self.is_clear_of(claim);
        is_well_above.then(|| {
            let mean = mean.rounded_down();
            format!("the mean ratio of {mean} is well above the claim of {claim}, but {runs} runs do not prove it")
        })
    }

    /// Whether as many runs, each the worst possible, would refute a claim that any can.
    fn could_refute(&self, claim: Fraction) -> bool {
        let worst = self.gauge.worst_sample(self.trials());
        self.gauge.worst_run(&worst) <= claim || self.gauge.low(&worst) > claim
    }

    /// Whether the mean ratio is above `ratio` by more than the usual noise. This proves nothing.
    pub(super) fn is_clear_of(&self, ratio: Fraction) -> bool {
        self.is_above(ratio, STANDARD_ERRORS)
    }

    fn is_above(&self, ratio: Fraction, standard_errors: f64) -> bool {
        let (mean, error) = self.gauge.mean_and_error(&self.sample);
        self.ratio() > ratio && mean - ratio.to_f64() > standard_errors * error
    }

    /// How many more runs to make, if a doubt remains after a start with `first` of them.
    pub(crate) fn trials_to_add(&self, first: u64) -> Option<u64> {
        next_trials(self.trials(), first).filter(|_| self.needs_more_runs())
    }

    pub(super) fn needs_more_runs(&self) -> bool {
        let is_suspect = self.claim().is_some_and(|claim| self.is_above(claim, SUSPECT_ERRORS));
        is_suspect && !self.is_violation() || self.doubt().is_some()
    }

    /// Fails if the runs neither refute the claim nor count as a pass.
    pub(crate) fn beyond_doubt(self) -> Result<Self> {
        let refusal = |doubt| Error::Undecided(format!("{doubt}; give it more trials or time"));
        self.doubt().map(refusal).map_or(Ok(self), Err)
    }

    /// What a reader should know before relying on it.
    pub fn caveats(&self) -> Vec<String> {
        let runs = self.trials();
        let alike = (runs > 1 && self.sample.0.len() == 1).then(|| {
            format!(
                "all {runs} runs had the same result; if the scheduler seeds its own generator, \
                 they are one run repeated, and say nothing of its mean"
            )
        });
        let few = (runs < FEW_TRIALS && self.verdict() == Verdict::Undecided)
            .then(|| format!("only {runs} runs were made, so a rare bad run may have been missed"));
        self.caveats.iter().cloned().chain(self.doubt().or(few)).chain(alike).collect()
    }
}

/// The runs that double those `made` so far, if that is allowed.
pub(super) fn next_trials(made: u64, first: u64) -> Option<u64> {
    let most = (MORE_TRIALS * first).clamp(FEW_TRIALS, MAX_TRIALS);
    (made < most).then(|| made.min(most - made))
}
