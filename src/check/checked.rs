//! A witness that is known to be true. Only this file can make one.

use super::error::{Error, Result, Watch};
use super::fraction::Fraction;
use super::heuristic::{BuiltIn, listed};
use super::jobs::{Jobs, check_machines};
use super::model::{Model, makespan};
use super::modelled::{Modelled, Values};
use super::packing::Packing;
use super::witness::Witness;
use serde_json::Value;
use std::collections::BTreeMap;

/// What placed the jobs when a witness was checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// The rule as its definition reads: [`Rule::makespan`](super::Rule::makespan).
    Definition,
    /// The search's optimised version of the rule.
    Fast,
    /// The user's own program or type.
    Scheduler,
}

/// A [`Witness`] whose packing was added up and whose algorithm was run. Its ratio is proved, and
/// it names the algorithm that ran.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckedWitness {
    witness: Witness,
    simulator: Simulator,
    values: Values,
}

impl Witness {
    /// Checks a witness of a built-in rule or heuristic by its definition, and trusts nothing else.
    pub fn verify_strictly(self) -> Result<CheckedWitness> {
        self.verify_strictly_watched(&mut |_| Ok(()))
    }

    pub(crate) fn verify_strictly_watched(self, watch: Watch) -> Result<CheckedWitness> {
        let built_in: BuiltIn = self.algorithm.parse()?;
        let (name, model) = (built_in.to_string(), self.model());
        built_in.check_model(&name, &model)?;
        if self.modelled.is_some() {
            let m = self.machines;
            let run = |sizes: &[u64]| built_in.schedule(&model, sizes, m, watch);
            return CheckedWitness::confirm_modelled(self, &name, Simulator::Definition, run);
        } else if let BuiltIn::Offline(heuristic) = built_in {
            return CheckedWitness::confirm(self, &name, |Self { jobs, machines, .. }| {
                let chosen = heuristic.assign_sizes(&listed(jobs)?, *machines, watch)?;
                Ok((makespan(jobs.sizes(), &chosen, *machines), Simulator::Definition))
            });
        }
        self.check_by_definition(watch)?;
        Ok(CheckedWitness::plain(Self { algorithm: name, ..self }, Simulator::Definition))
    }
}

impl CheckedWitness {
    fn plain(witness: Witness, simulator: Simulator) -> Self {
        let values =
            [witness.alg_makespan, witness.packing_makespan].map(|it| Fraction::new(it, 1));
        Self { witness, simulator, values: values.into() }
    }

    /// Confirms both makespans of a witness of format 1. `run` runs `algorithm` on its jobs.
    pub(crate) fn confirm(
        witness: Witness,
        algorithm: &str,
        run: impl FnOnce(&Witness) -> Result<(u64, Simulator)>,
    ) -> Result<Self> {
        assert!(witness.modelled.is_none(), "a makespan confirms no other measure");
        witness.check_packing()?;
        let (makespan, simulator) = run(&witness)?;
        witness.check_makespan(algorithm, makespan)?;
        Ok(Self::plain(Witness { algorithm: algorithm.into(), ..witness }, simulator))
    }

    /// Confirms both schedules of a witness of format 2. `run` gives the schedule of `algorithm`.
    pub(crate) fn confirm_modelled(
        mut witness: Witness,
        algorithm: &str,
        simulator: Simulator,
        run: impl FnOnce(&[u64]) -> Result<Vec<usize>>,
    ) -> Result<Self> {
        let modelled = witness.modelled.as_mut().expect("it is of format 2");
        let values = modelled.check(&witness.jobs, witness.machines)?;
        modelled.ratio = modelled.model.ratio(values.0, values.1)?;
        modelled.check_schedule(algorithm, &run(&listed(&witness.jobs)?)?)?;
        Ok(Self { witness: Witness { algorithm: algorithm.into(), ..witness }, simulator, values })
    }

    /// Makes a new witness of format 2. `algorithm` gave `schedule`, under `model`.
    pub(crate) fn of_schedules(
        (algorithm, simulator): (&str, Simulator),
        (model, machines): (Model, usize),
        jobs: Jobs,
        [schedule, reference]: [Vec<usize>; 2],
    ) -> Result<Self> {
        let mut modelled = Modelled { model, schedule, reference, ratio: Fraction::ONE };
        let values = modelled.values(&listed(&jobs)?, machines)?;
        modelled.ratio = modelled.model.ratio(values.0, values.1)?;
        Ok(Self {
            witness: modelled.into_witness(algorithm.into(), machines, jobs),
            simulator,
            values,
        })
    }

    /// Makes a new witness, by measuring both makespans.
    pub(crate) fn measure(
        algorithm: &str,
        machines: usize,
        (jobs, packing): (Jobs, Packing),
        run: impl FnOnce(&Jobs) -> Result<(u64, Simulator)>,
    ) -> Result<Self> {
        check_machines(machines)?;
        if jobs.count == 0 {
            return Err(Error::Invalid("a witness needs at least one job".into()));
        }
        assert!(!jobs.has_zero(), "a size of 0 needs format 2");
        let packing_makespan = packing.check(&jobs, machines)?;
        let (alg_makespan, simulator) = run(&jobs)?;
        let (algorithm, notes) = (algorithm.to_owned(), BTreeMap::new());
        let witness = Witness {
            algorithm,
            machines,
            jobs,
            packing,
            alg_makespan,
            packing_makespan,
            modelled: None,
            notes,
        };
        Ok(Self::plain(witness, simulator))
    }

    /// Adopts another packing if it is allowed and better.
    pub(crate) fn repacked(mut self, packing: Packing) -> Self {
        let Ok(makespan) = packing.check(&self.jobs, self.machines) else { return self };
        let Some(Modelled { model, schedule, .. }) = self.modelled.as_deref().cloned() else {
            if makespan < self.packing_makespan {
                (self.witness.packing, self.witness.packing_makespan) = (packing, makespan);
            }
            return Self::plain(self.witness, self.simulator);
        };
        let schedules = [schedule, packing.schedule(&Vec::from_iter(self.jobs.sizes()))];
        let by = (self.algorithm.as_str(), self.simulator);
        match Self::of_schedules(by, (model, self.machines), self.jobs.clone(), schedules) {
            Ok(other) if other.ratio() > self.ratio() => {
                Self { witness: Witness { notes: self.witness.notes, ..other.witness }, ..other }
            }
            _ => self,
        }
    }

    /// What the scheduler's schedule is worth by the model's measure.
    pub fn alg_value(&self) -> Fraction {
        self.values.0
    }

    /// What the reference is worth.
    pub fn reference_value(&self) -> Fraction {
        self.values.1
    }

    /// The fields that prove nothing, and so may change.
    pub(crate) fn notes_mut(&mut self) -> &mut BTreeMap<String, Value> {
        &mut self.witness.notes
    }

    /// What placed the jobs in the check.
    pub fn simulator(&self) -> Simulator {
        self.simulator
    }
}

impl std::ops::Deref for CheckedWitness {
    type Target = Witness;

    fn deref(&self) -> &Witness {
        &self.witness
    }
}

impl From<CheckedWitness> for Witness {
    fn from(checked: CheckedWitness) -> Self {
        checked.witness
    }
}
