//! Runs an algorithm for a witness's check, by the most trusted means that is affordable.

use super::algorithm::Algorithm;
use super::simulation::Simulation;
use crate::check::{BuiltIn, Witness, makespan};
use crate::check::{CheckedWitness, Error, Jobs, Packing, Result, Rule, RuleKind, Simulator};

/// The definition is quick up to this many steps, which take a few tenths of a second.
const QUICK_STEPS: u64 = 100_000_000;

const BETWEEN_PROCESSES: &str = "If the scheduler has not changed, it may differ between \
    processes, as Python code that walks a set does unless PYTHONHASHSEED is fixed";

/// When a built-in rule is run by its definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rigour {
    /// Never: the search's own bookkeeping.
    Fast,
    WhereQuick,
    Always,
}

impl Witness {
    /// Checks the packing, runs the algorithm, and records both makespans.
    ///
    /// ```
    /// use ratiohunt::{Algorithm, Budget, Fraction, Jobs, Witness};
    ///
    /// let algorithm: Algorithm = "kpt:1.945".parse()?;
    /// let jobs = Jobs::from_runs([(1, 4), (2, 4), (4, 1)])?;
    /// let packing = ratiohunt::optimum(&jobs, 4, &Budget::unlimited())?.into_packing();
    /// let witness = Witness::certify(&algorithm, 4, jobs, packing)?;
    /// assert_eq!(witness.ratio(), Fraction::new(7, 4));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn certify(
        algorithm: &Algorithm,
        machines: usize,
        jobs: Jobs,
        packing: Packing,
    ) -> Result<Self> {
        CheckedWitness::certify(algorithm, machines, jobs, packing).map(Self::from)
    }

    /// Confirms every claim by running `algorithm`. A false one is an [`Error::Mismatch`].
    ///
    /// A built-in rule is run by its definition where that is quick. If the witness names another
    /// built-in rule, it must be true of that rule too. The result names `algorithm`.
    pub fn verify(self, algorithm: &Algorithm) -> Result<CheckedWitness> {
        self.verify_by(algorithm, Rigour::WhereQuick)
    }

    /// Confirms every claim by running `algorithm`, and keeps nothing.
    pub fn check(&self, algorithm: &Algorithm) -> Result<()> {
        self.clone().verify(algorithm).map(drop)
    }

    pub(crate) fn verify_by(self, algorithm: &Algorithm, rigour: Rigour) -> Result<CheckedWitness> {
        let algorithm = &algorithm.under_stated(&self.model())?.against_stated(&self)?;
        let is_built_in = algorithm.has_spec()
            && !algorithm.runs_user_code()
            && self.against() == algorithm.rival_name();
        let witness = match (self.built_in(), rigour) {
            (Some(named), Rigour::Always) if Some(named) == algorithm.built_in() && is_built_in => {
                return self.verify_strictly_watched(&mut algorithm.watch());
            }
            (Some(named), _) if Some(named) != algorithm.built_in() => {
                let named = Algorithm::from(named)
                    .stopping_with(algorithm)
                    .under(algorithm.model().clone())?;
                let named = algorithm.rival().into_iter().try_fold(named, Algorithm::against)?;
                self.verify_by(&named, rigour)?.into()
            }
            _ => self,
        };
        let checked = match witness.modelled {
            Some(_) => algorithm.verify_under_model(witness),
            None => CheckedWitness::confirm(witness, algorithm.name(), |witness| {
                run(algorithm, witness.jobs(), witness.machines(), rigour)
            }),
        };
        match checked {
            Err(Error::Mismatch { claim: claim @ ("alg_makespan" | "schedule"), detail })
                if algorithm.built_in().is_none() =>
            {
                Err(Error::Mismatch { claim, detail: format!("{detail}. {BETWEEN_PROCESSES}") })
            }
            checked => checked,
        }
    }

    /// The built-in rule that it names, if any.
    pub fn rule(&self) -> Option<Rule> {
        self.algorithm().parse().ok()
    }

    pub(crate) fn is_quick_for(&self, rule: Rule) -> bool {
        is_quick(rule, self.jobs(), self.machines())
    }

    pub(crate) fn built_in(&self) -> Option<BuiltIn> {
        self.algorithm().parse().ok()
    }
}

impl CheckedWitness {
    pub(crate) fn check_name(&self, algorithm: &Algorithm) -> Result<()> {
        match self.algorithm() {
            name if name == algorithm.name() => Ok(()),
            name => Err(Error::Invalid(format!("a witness for {name} is not one for {algorithm}"))),
        }
    }

    pub(crate) fn certify(
        algorithm: &Algorithm,
        machines: usize,
        jobs: Jobs,
        packing: Packing,
    ) -> Result<Self> {
        if !algorithm.has_format_1() || !jobs.are_bare() {
            return algorithm.certify_listing(machines, jobs, Some(&packing));
        }
        Self::measure(algorithm.name(), machines, (jobs, packing), |jobs| {
            algorithm.run_quickly(jobs, machines)
        })
    }
}

impl Algorithm {
    /// The makespan for a new witness, and what found it.
    pub(crate) fn run_quickly(&self, jobs: &Jobs, machines: usize) -> Result<(u64, Simulator)> {
        self.accepts().admit(0, jobs.runs())?;
        run(self, jobs, machines, Rigour::Fast)
    }
}

fn run(
    algorithm: &Algorithm,
    jobs: &Jobs,
    machines: usize,
    rigour: Rigour,
) -> Result<(u64, Simulator)> {
    algorithm.check_deterministic()?;
    let Some(rule) = algorithm.rule() else {
        let makespan = match rigour {
            Rigour::Always if !algorithm.is_offline() => {
                Ok(makespan(jobs.sizes(), &choices(algorithm, jobs, machines)?, machines))
            }
            _ => algorithm.makespan(jobs, machines),
        };
        return Ok((
            makespan?,
            algorithm.heuristic().map_or(Simulator::Scheduler, |_| Simulator::Definition),
        ));
    };
    if rigour == Rigour::Always || rigour == Rigour::WhereQuick && is_quick(rule, jobs, machines) {
        match rule.heights(jobs, machines, &mut algorithm.watch()) {
            // The fast simulator has room for a few more digits.
            Err(Error::Limit(_)) if rigour == Rigour::WhereQuick => {}
            outcome => return Ok((outcome?[machines - 1], Simulator::Definition)),
        }
    }
    Ok((algorithm.makespan(jobs, machines)?, Simulator::Fast))
}

fn is_quick(rule: Rule, jobs: &Jobs, machines: usize) -> bool {
    let m = machines as u64;
    let steps_a_job = match rule.0 {
        RuleKind::List => m / 8 + 10,
        RuleKind::Kpt { .. } | RuleKind::KptMean { .. } => m + 20,
        RuleKind::KptAfter { .. } => 4 * m + 20,
        // These build big rationals for every job.
        RuleKind::Bfkv | RuleKind::Albers | RuleKind::Mr => m + 2000,
    };
    jobs.count() * steps_a_job <= QUICK_STEPS
}

/// The machine that a user's scheduler names for each job.
fn choices(algorithm: &Algorithm, jobs: &Jobs, machines: usize) -> Result<Vec<usize>> {
    let mut simulation = Simulation::start(algorithm, machines)?;
    let named =
        jobs.sizes().filter_map(|size| simulation.place_naming(size).map(|p| p.2).transpose());
    let chosen = named.collect::<Result<_>>()?;
    simulation.confirm().map(|()| chosen)
}
