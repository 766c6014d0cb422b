//! Getters, conversions and shorthands of the basic types. The witness check uses none of them.

use super::adversary::{Group, Stop};
use super::error::{Error, Result};
use super::fraction::Fraction;
use super::jobs::{Jobs, Run};
use super::model::Model;
use super::packing::{Packing, tally};
use super::rule::{Rule, RuleKind};
use super::witness::Witness;

impl Fraction {
    /// The numerator in lowest terms.
    pub fn numerator(self) -> u64 {
        *self.0.numer()
    }

    /// The denominator in lowest terms.
    pub fn denominator(self) -> u64 {
        *self.0.denom()
    }
}

impl From<(u64, u64)> for Run {
    fn from((size, count): (u64, u64)) -> Self {
        Self { size, count }
    }
}

impl From<Run> for (u64, u64) {
    fn from(run: Run) -> Self {
        (run.size, run.count)
    }
}

impl Jobs {
    /// One job for each size.
    ///
    /// ```
    /// let jobs = ratiohunt::Jobs::from_sizes([1, 1, 1, 1, 2, 2, 2, 2, 4])?;
    /// assert_eq!((jobs.count(), jobs.total(), jobs.runs().len()), (9, 16, 3));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn from_sizes(sizes: impl IntoIterator<Item = u64>) -> Result<Self> {
        Self::from_runs(sizes.into_iter().map(|size| (size, 1)))
    }

    /// Jobs from [`Run`]s or `(size, count)` pairs.
    pub fn from_runs(runs: impl IntoIterator<Item = impl Into<Run>>) -> Result<Self> {
        let mut jobs = Self::default();
        for run in runs {
            let Run { size, count } = run.into();
            jobs.push(size, count)?;
        }
        Ok(jobs)
    }

    /// Jobs from runs whose size may be 0. A witness of such jobs has format 2.
    pub fn with_zeros(runs: impl IntoIterator<Item = impl Into<Run>>) -> Result<Self> {
        let mut jobs = Self::default();
        runs.into_iter().map(Into::into).try_for_each(|run| jobs.push_any(run.size, run.count))?;
        Ok(jobs)
    }

    /// The runs, in order of arrival. Neighbours differ in size.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// How many jobs there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The sum of all sizes.
    pub fn total(&self) -> u64 {
        self.total
    }
}

impl Packing {
    /// The runs on each machine, largest size first.
    pub fn machines(&self) -> &[Vec<Run>] {
        &self.0
    }

    pub(crate) fn remembered_schedule(&self) -> Option<&[usize]> {
        self.1.as_deref()
    }
}

impl Stop {
    /// From how many machines hold each list of runs. Equal machines are joined.
    pub fn new(jobs: u64, lists: impl IntoIterator<Item = (u64, Vec<Run>)>) -> Self {
        let mut lists =
            Vec::from_iter(lists.into_iter().map(|(machines, runs)| (machines, tally(&runs))));
        lists.sort_by(|(_, one), (_, other)| other.cmp(one));
        Self::in_order(jobs, lists)
    }

    /// From how many machines hold each list of runs. Only equal neighbours are joined, so that a
    /// file is written as it was read.
    pub fn in_order(jobs: u64, lists: impl IntoIterator<Item = (u64, Vec<Run>)>) -> Self {
        let mut groups = Vec::<Group>::new();
        for (machines, runs) in lists.into_iter().filter(|(machines, _)| *machines > 0) {
            let runs = tally(&runs);
            match groups.last_mut().filter(|last| last.runs == runs) {
                Some(last) => last.machines = last.machines.saturating_add(machines),
                None => groups.push(Group { runs, machines }),
            }
        }
        Self { jobs, groups }
    }
}

impl Rule {
    /// The makespan of the rule's schedule, by its definition alone. It takes O(m) a job.
    pub fn makespan(self, jobs: &Jobs, machines: usize) -> Result<u64> {
        Ok(self.heights(jobs, machines, &mut |_| Ok(()))?[machines - 1])
    }

    /// ALG_α. Fails if α is below 1.
    pub fn kpt(alpha: Fraction) -> Result<Self> {
        Self::default().with_alpha(alpha)
    }

    /// The parameter α, if the rule has one.
    pub fn alpha(self) -> Option<Fraction> {
        use RuleKind::*;
        match self.0 {
            Kpt { alpha, .. } | KptAfter { alpha } | KptMean { alpha } => Some(alpha),
            List | Bfkv | Albers | Mr => None,
        }
    }

    /// α and φ, if this is a case of ALG_{α,φ}. Those are the rules that certificates are about.
    pub fn alpha_and_phi(self) -> Option<(Fraction, Fraction)> {
        match self.0 {
            RuleKind::Kpt { alpha, phi } => Some((alpha, phi)),
            RuleKind::KptMean { alpha } => Some((alpha, Fraction::ONE)),
            _ => None,
        }
    }

    /// Gives the rule another α. Fails if it has none, or α is below 1.
    pub fn with_alpha(self, alpha: Fraction) -> Result<Self> {
        if alpha < Fraction::ONE {
            return Err(Error::Invalid(format!("alpha must be at least 1, not {alpha}")));
        }
        match self.0 {
            RuleKind::Kpt { phi, .. } => Ok(Self(RuleKind::Kpt { alpha, phi })),
            RuleKind::KptAfter { .. } => Ok(Self(RuleKind::KptAfter { alpha })),
            RuleKind::KptMean { .. } => Ok(Self(RuleKind::KptMean { alpha })),
            _ => Err(Error::Invalid(format!("`{self}` has no parameter alpha"))),
        }
    }

    /// α, if this is plain ALG_α.
    pub(crate) fn plain_alpha(self) -> Option<Fraction> {
        self.alpha_and_phi().filter(|&(_, phi)| phi == Fraction::ZERO).map(|(alpha, _)| alpha)
    }
}

/// `kpt:1.945`, the algorithm of the paper.
impl Default for Rule {
    fn default() -> Self {
        Self(RuleKind::Kpt { alpha: Fraction::new(1945, 1000), phi: Fraction::ZERO })
    }
}

impl Witness {
    /// The name of the algorithm.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// The number of machines.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The jobs, in order of arrival.
    pub fn jobs(&self) -> &Jobs {
        &self.jobs
    }

    /// The offline packing of the jobs.
    pub fn packing(&self) -> &Packing {
        &self.packing
    }

    /// The makespan of the algorithm's schedule.
    pub fn alg_makespan(&self) -> u64 {
        self.alg_makespan
    }

    /// The makespan of the packing, which is at least OPT.
    pub fn packing_makespan(&self) -> u64 {
        self.packing_makespan
    }

    /// The algorithm's makespan over the packing's. If the witness is true, the competitive
    /// ratio is at least this.
    pub fn ratio(&self) -> Fraction {
        let plain = || Fraction::new(self.alg_makespan, self.packing_makespan);
        self.modelled.as_ref().map_or_else(plain, |modelled| modelled.ratio)
    }

    /// What both schedules respect, and what is measured.
    pub fn model(&self) -> Model {
        self.modelled.as_ref().map(|modelled| modelled.model.clone()).unwrap_or_default()
    }

    /// The name of the rival, if the reference is its schedule.
    pub fn against(&self) -> Option<&str> {
        self.modelled.as_ref()?.against.as_deref()
    }

    /// What it is about: the algorithm, any rival, and the model unless that is plain.
    pub fn label(&self) -> String {
        self.model().label_against(&self.algorithm, self.against())
    }

    /// The machine of each job in the scheduler's schedule and in the reference. A witness of format 1
    /// does not list them.
    pub fn schedules(&self) -> Option<(&[usize], &[usize])> {
        self.modelled.as_ref().map(|modelled| (&modelled.schedule[..], &modelled.reference[..]))
    }
}
