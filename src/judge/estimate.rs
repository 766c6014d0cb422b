//! The mean ratio of a randomized scheduler on fixed jobs.

use super::command::line;
use super::gauge::Gauge;
use crate::check::{Error, Fraction, Jobs, Packing, Result, Sample, Verdict};
use crate::store::{MAX_TRIALS, SavedEstimate};
use crate::subject::Algorithm;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// What fresh, independent runs of a randomized scheduler show on fixed jobs. It is statistical,
/// and not a proof. It prints as one line.
///
/// ```
/// use ratiohunt::{Algorithm, Estimate, Fraction, Jobs, Packing, Run, Scheduler};
///
/// /// Puts the second job beside the first on the toss of a coin.
/// #[derive(Clone)]
/// struct Toss(u64);
///
/// impl Scheduler for Toss {
///     fn name(&self) -> String { "toss".into() }
///     fn place(&mut self, loads: &[u64], _size: u64) -> usize { (loads[0] & self.0 & 1) as usize }
/// }
///
/// let toss = Algorithm::randomized(|seed| Algorithm::new(Toss(seed)));
/// let packing = Packing::new(vec![vec![Run { size: 1, count: 1 }]; 2]);
/// let estimate = Estimate::measure(&toss, 2, Jobs::from_sizes([1, 1])?, packing, 10_000, 0)?;
/// assert!(estimate.ratio_low() < Fraction::new(3, 2));
/// assert!(estimate.with_claim(Some("1.4".parse()?)).is_violation());
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Estimate {
    saved: SavedEstimate,
    pub(super) gauge: Arc<Gauge>,
    ratio: Fraction,
    pub(super) sample: Sample,
    pub(super) caveats: Vec<String>,
}

impl Estimate {
    /// Enough runs to bring the confidence bound within a twentieth of their standard deviation.
    pub const USUAL_TRIALS: u64 = 10_000;

    /// Checks the packing, and runs the scheduler `trials` times. `seed` fixes the seeds of an
    /// [`Algorithm::randomized`]; a program draws its own. To test a claim, use
    /// [`evaluate_randomized`](crate::evaluate_randomized), which makes as many runs as that needs.
    pub fn measure(
        algorithm: &Algorithm,
        machines: usize,
        jobs: Jobs,
        packing: Packing,
        trials: u64,
        seed: u64,
    ) -> Result<Self> {
        Self::check_request(algorithm, machines, &jobs, trials)?;
        let gauge = Gauge::new(algorithm, machines, jobs, packing)?;
        let sample = gauge.sample(algorithm, trials, seed)?;
        Self::of_sample(algorithm.name(), gauge.into(), sample)
    }

    pub(crate) fn check_request(
        algorithm: &Algorithm,
        machines: usize,
        jobs: &Jobs,
        trials: u64,
    ) -> Result<()> {
        algorithm.check_machines(machines)?;
        if jobs.total() == 0 || !(1..=MAX_TRIALS).contains(&trials) {
            let cause = format!(
                "an estimate needs a job of positive size, and from 1 to {MAX_TRIALS} trials"
            );
            return Err(Error::Invalid(cause));
        }
        algorithm.accepts().admit(0, jobs.runs()).map(drop)
    }

    pub(crate) fn of_sample(algorithm: &str, gauge: Arc<Gauge>, sample: Sample) -> Result<Self> {
        let ratio = gauge.mean(&sample)?;
        let worst =
            gauge.model.is_plain().then(|| ("worst_makespan".into(), sample.worst().into()));
        let saved = SavedEstimate {
            algorithm: algorithm.into(),
            machines: gauge.machines,
            model: gauge.model.clone(),
            jobs: gauge.jobs.clone(),
            packing: gauge.packing.clone(),
            trials: sample.trials(),
            ratio_low: gauge.low(&sample),
            claim: None,
            notes: [("ratio".into(), ratio.to_string().into())].into_iter().chain(worst).collect(),
        };
        Ok(Self { saved, gauge, ratio, sample, caveats: Vec::new() })
    }

    /// Adds this many runs.
    pub(super) fn extended(self, algorithm: &Algorithm, runs: u64, seed: u64) -> Result<Self> {
        let mut all = self.gauge.sample(algorithm, runs, seed.wrapping_add(self.trials() << 32))?;
        all.merge(&self.sample);
        Ok(Self::of_sample(algorithm.name(), self.gauge, all)?.with_claim(self.saved.claim))
    }

    pub(crate) fn with_caveat(mut self, caveat: Option<String>) -> Self {
        self.caveats.extend(caveat);
        self
    }

    /// Tests this ratio, if there is one.
    pub fn with_claim(mut self, claim: Option<Fraction>) -> Self {
        self.saved.claim = claim.or(self.saved.claim);
        self
    }

    /// Notes this release, and the words of the command that chose its jobs, if any did.
    pub fn made_by(mut self, command: Option<&[String]>) -> Self {
        let notes = &mut self.saved.notes;
        notes.remove("command");
        notes.extend(command.map(|words| ("command".into(), line(words).into())));
        notes.insert("version".into(), env!("CARGO_PKG_VERSION").into());
        self
    }

    pub(crate) fn with_seed(mut self, seed: u64) -> Self {
        self.saved.notes.insert("seed".into(), seed.into());
        self
    }

    /// Its jobs and packing, and its file.
    pub fn saved(&self) -> &SavedEstimate {
        &self.saved
    }

    /// The number of runs.
    pub fn trials(&self) -> u64 {
        self.saved.trials
    }

    /// Their mean makespan, over that of the packing.
    pub fn ratio(&self) -> Fraction {
        self.ratio
    }

    /// A 99.9% lower confidence bound on the true mean ratio, whatever the distribution.
    pub fn ratio_low(&self) -> Fraction {
        self.saved.ratio_low
    }

    /// The ratio of the worst single run.
    pub fn worst_ratio(&self) -> Fraction {
        self.gauge.worst_run(&self.sample)
    }

    /// What the packing is worth by the model's measure.
    pub fn reference_value(&self) -> Fraction {
        self.gauge.reference
    }

    /// No allowed schedule of these jobs is worth a better value, if any such bound is known.
    pub fn best_possible(&self) -> Option<Fraction> {
        self.gauge.best_possible
    }

    /// The makespan of the worst single run. This and the next two are 0 under a [`Model`](crate::Model).
    pub fn worst_makespan(&self) -> u64 {
        self.if_plain(self.sample.worst())
    }

    /// No packing of these jobs has a smaller makespan.
    pub fn opt_lower(&self) -> u64 {
        self.if_plain(self.best_possible().map_or(0, Fraction::numerator))
    }

    /// The makespan of the packing in hand.
    pub fn opt_upper(&self) -> u64 {
        self.if_plain(self.gauge.unit)
    }

    fn if_plain(&self, makespan: u64) -> u64 {
        if self.gauge.model.is_plain() { makespan } else { 0 }
    }

    /// The ratio under test.
    pub fn claim(&self) -> Option<Fraction> {
        self.saved.claim
    }

    /// How these jobs stand against the claim, with 99.9% confidence.
    pub fn verdict(&self) -> Verdict {
        match self.claim() {
            None => Verdict::NoBound,
            Some(_) if self.is_violation() => Verdict::Violated,
            Some(claim) if self.gauge.high(&self.sample, true) <= claim => Verdict::Holds,
            Some(_) => Verdict::Undecided,
        }
    }

    /// Whether even the lower confidence bound is above the claim.
    pub fn is_violation(&self) -> bool {
        self.claim().is_some_and(|claim| self.ratio_low() > claim)
    }

    /// The command that measures it again once it is saved at `path`. `None` for a Rust scheduler.
    pub fn replay_command(&self, path: &Path) -> Option<String> {
        self.saved.replay_command(path)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let SavedEstimate { algorithm, machines, model, trials, .. } = &self.saved;
        let algorithm = model.label(algorithm);
        let [ratio, low] = [self.ratio, self.ratio_low()].map(Fraction::rounded_down);
        write!(out, "{algorithm}, m = {machines}, mean ratio {ratio} in {trials} runs, ")?;
        write!(out, "at least {low} with 99.9% confidence")?;
        let side = if self.is_violation() { "above" } else { "not above" };
        self.claim().map_or(Ok(()), |claim| write!(out, ", which is {side} the claim of {claim}"))
    }
}
