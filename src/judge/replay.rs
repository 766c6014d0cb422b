use super::adequacy::next_trials;
use super::estimate::Estimate;
use super::finding::{Finding, counted_bound};
use super::standard::Standard;
use crate::budget::Budget;
use crate::check::{Adversary, CheckedAdversary};
use crate::check::{Certificate, CheckedCertificate, Error, Fraction, Result, Verdict, Witness};
use crate::store::{Document, SavedEstimate};
use crate::subject::{Algorithm, Rigour};
use std::path::Path;

/// A replay makes at least this many runs, however few the file states.
const FEWEST_REPLAYED: u64 = 100;

/// Checks saved witnesses, certificates and adversaries again. It starts no program that it was not given.
///
/// ```
/// use ratiohunt::{Replay, Simulator, Witness};
///
/// let text = r#"{"format": 1, "algorithm": "list", "machines": 2, "jobs": [[1, 2], [2, 1]],
///     "packing": [[[1, 2]], [[2, 1]]], "alg_makespan": 3, "packing_makespan": 2}"#;
/// let finding = Replay::new().strict(true).witness(text.parse()?)?;
/// assert_eq!(finding.checked().simulator(), Simulator::Definition);
///
/// let hostile: Witness = text.replace("list", "exec:./anything").parse()?;
/// assert!(Replay::new().witness(hostile).is_err());
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Replay {
    allowed: Vec<Algorithm>,
    substitute: Option<Algorithm>,
    claim: Option<Fraction>,
    strict: bool,
    must_decide: bool,
    stop: Budget,
}

/// What a file that checks has shown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Replayed {
    /// A lower bound, and its verdict.
    Witness(Finding),
    /// An upper bound, and how the claim stands: it holds if the bound proves it, and is otherwise
    /// undecided.
    Certificate(CheckedCertificate, Verdict),
    /// A lower bound for every algorithm, and how the claim stands: it is violated if it is lower,
    /// and is otherwise undecided.
    Adversary(CheckedAdversary, Verdict),
    /// New runs of a randomized scheduler. This alone is statistical.
    Estimate(Estimate),
}

impl Replay {
    /// A replay of built-in rules only.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also runs this program or Rust scheduler, for the witnesses that name it.
    pub fn allow(mut self, algorithm: Algorithm) -> Self {
        self.allowed.push(algorithm);
        self
    }

    /// Runs this algorithm whatever a witness names, as [`Witness::verify`] does. An adversary is
    /// played against it, and gives a witness.
    pub fn using(self, algorithm: Algorithm) -> Self {
        Self { substitute: Some(algorithm), ..self }
    }

    /// Tests this ratio. Without it, a witness is tested against the claim that it carries.
    pub fn claim(self, claim: Fraction) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Trusts the checker alone, however long it takes: no fast simulator, and no solver.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Makes a claim that stays [undecided](Verdict::Undecided) an [`Error::Undecided`].
    pub fn must_decide(self, must_decide: bool) -> Self {
        Self { must_decide, ..self }
    }

    /// Runs each algorithm under `stop`, as [`Algorithm::until`] does.
    pub fn until(self, stop: Budget) -> Self {
        Self { stop, ..self }
    }

    /// Checks a file of any kind. An untrue one is an [`Error::Mismatch`].
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Replayed> {
        self.document(Document::read(path)?)
    }

    /// Checks what a file held.
    pub fn document(&self, document: Document) -> Result<Replayed> {
        match document {
            Document::Witness(witness) => self.witness(witness).map(Replayed::Witness),
            Document::Certificate(certificate) => self.certificate(certificate),
            Document::Adversary(adversary) => self.adversary(adversary),
            Document::Estimate(saved) => self.estimate(saved).map(Replayed::Estimate),
        }
    }

    /// Checks a witness, and tests its ratio.
    pub fn witness(&self, witness: Witness) -> Result<Finding> {
        let algorithm =
            self.algorithm_for(witness.algorithm())?.against_allowed(&witness, &self.allowed)?;
        let claim = if self.claim.is_some() { self.claim } else { witness.claim()? };
        let rigour = if self.strict { Rigour::Always } else { Rigour::WhereQuick };
        let witness = witness.verify_by(&algorithm, rigour)?;
        let standard = Standard::of_witness(&witness, claim);
        if self.must_decide && !self.strict {
            return Finding::against(witness, standard).must_decide();
        }
        let best_possible = counted_bound(&witness, self.strict);
        let finding = Finding::of(witness, best_possible, standard);
        if self.must_decide { finding.must_decide() } else { Ok(finding) }
    }

    /// Measures an estimate again, on as many new runs as it takes. It is a mismatch if they rule
    /// out what it states, and undecided if they do not bear that out.
    pub fn estimate(&self, mut saved: SavedEstimate) -> Result<Estimate> {
        let algorithm =
            self.algorithm_for(saved.algorithm())?.under_stated(saved.model())?.random();
        saved.claim = self.claim.or(saved.claim);
        let estimate = measure_again(saved, &algorithm)?;
        if self.must_decide { estimate.must_decide() } else { Ok(estimate) }
    }

    /// The verdict of a file that does not settle the claim.
    fn undecided(&self, kind: &str, claim: Fraction) -> Result<Verdict> {
        let cause = format!("the {kind} leaves the claim of {claim} undecided");
        if self.must_decide { Err(Error::Undecided(cause)) } else { Ok(Verdict::Undecided) }
    }

    fn algorithm_for(&self, name: &str) -> Result<Algorithm> {
        let named = || Algorithm::named(name, &self.allowed);
        Ok(self.substitute.clone().map_or_else(named, Ok)?.until(self.stop.clone()))
    }

    fn adversary(&self, adversary: Adversary) -> Result<Replayed> {
        let checked = adversary.verify()?;
        if let Some(algorithm) = &self.substitute {
            let played = checked.play(&algorithm.clone().until(self.stop.clone()))?;
            return self.witness(played.into()).map(Replayed::Witness);
        }
        let verdict = match self.claim {
            None => Verdict::NoBound,
            Some(claim) if checked.ratio() > claim => Verdict::Violated,
            Some(claim) => self.undecided("adversary", claim)?,
        };
        Ok(Replayed::Adversary(checked, verdict))
    }

    fn certificate(&self, certificate: Certificate) -> Result<Replayed> {
        let checked = certificate.verify()?;
        let (rule, ratio) = (checked.rule(), checked.bound().ratio());
        if let Some(other) = self.substitute.as_ref().filter(|other| other.rule() != Some(rule)) {
            return Err(Error::Invalid(format!("the certificate is about {rule}, not {other}")));
        }
        let verdict = match self.claim {
            None => Verdict::NoBound,
            Some(claim) if ratio <= claim => Verdict::Holds,
            Some(claim) => self.undecided("certificate", claim)?,
        };
        Ok(Replayed::Certificate(checked, verdict))
    }
}

/// Measures a saved estimate again, until the new runs bear out its `ratio_low` or rule it out.
fn measure_again(saved: SavedEstimate, algorithm: &Algorithm) -> Result<Estimate> {
    let SavedEstimate { machines, jobs, packing, trials, ratio_low, claim, .. } = saved;
    // A seed or a number of runs that the file could fix would let a forger pick lucky runs.
    let (first, said) = (trials.max(FEWEST_REPLAYED), ratio_low.rounded_down());
    let fresh = Estimate::measure(algorithm, machines, jobs, packing, first, rand::random())?;
    let mut fresh = fresh.with_claim(claim);
    loop {
        let (runs, high) = (fresh.trials(), fresh.gauge.high(&fresh.sample, false));
        if ratio_low > high {
            let most = high.rounded_up();
            let detail = format!("it is {said}, but {runs} new runs put the mean below {most}");
            return Err(Error::Mismatch { claim: "ratio_low", detail });
        }
        let is_borne_out = ratio_low <= fresh.ratio_low() || fresh.is_clear_of(ratio_low);
        match next_trials(runs, first).filter(|_| !is_borne_out || fresh.needs_more_runs()) {
            Some(more) => fresh = fresh.extended(algorithm, more, rand::random())?,
            None if ratio_low <= fresh.ratio() => return fresh.beyond_doubt(),
            None => {
                let mean = fresh.ratio().rounded_down();
                return Err(Error::Undecided(format!(
                    "`ratio_low` is {said}, but {runs} new runs have a mean of only {mean}"
                )));
            }
        }
    }
}
