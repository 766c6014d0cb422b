//! A witness that is known to be true. Only this file can make one.

use super::error::{Error, Result, Watch};
use super::fraction::Fraction;
use super::heuristic::BuiltIn;
use super::jobs::{Jobs, check_machines};
use super::model::makespan;
use super::modelled::{Answer, Modelled, Values, check_schedule};
use super::packing::Packing;
use super::record::{JobList, listed};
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
            let mut run = |name: &str, jobs: &JobList| {
                let built_in: BuiltIn = name.parse()?;
                built_in.check_model(name, &model)?;
                Ok((built_in.to_string(), built_in.schedule(&model, jobs, m, watch)?))
            };
            return CheckedWitness::confirm_modelled(self, Simulator::Definition, |jobs, rival| {
                run(rival.unwrap_or(&name), jobs)
            });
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

    /// Confirms both schedules of a witness that lists them. `run` runs the algorithm, or the rival if
    /// it is given that one's name. The result names those that ran.
    pub(crate) fn confirm_modelled(
        mut witness: Witness,
        simulator: Simulator,
        mut run: impl FnMut(&JobList, Option<&str>) -> Result<Answer>,
    ) -> Result<Self> {
        let modelled = witness.modelled.as_mut().expect("it lists both schedules");
        let (values, jobs) =
            (modelled.check(&witness.jobs, witness.machines)?, listed(&witness.jobs)?);
        modelled.ratio = modelled.model.ratio(values.0, values.1)?;
        let answer = run(&jobs, None)?;
        check_schedule("schedule", &modelled.schedule, &answer)?;
        if let Some(rival) = &mut modelled.against {
            let answer = run(&jobs, Some(rival))?;
            check_schedule("reference", &modelled.reference, &answer)?;
            *rival = answer.0;
        }
        Ok(Self { witness: Witness { algorithm: answer.0, ..witness }, simulator, values })
    }

    /// Makes a new witness that lists both schedules. `algorithm` and any rival gave them.
    pub(crate) fn of_schedules(
        (algorithm, simulator): (&str, Simulator),
        machines: usize,
        jobs: Jobs,
        mut modelled: Modelled,
    ) -> Result<Self> {
        let values = modelled.values(&listed(&jobs)?, machines)?;
        modelled.ratio = modelled.model.ratio(values.0, values.1)?;
        Ok(Self {
            witness: modelled.into_witness(algorithm.into(), machines, jobs),
            simulator,
            values,
        })
    }

    /// If it has a rival: the same jobs, as a witness of that one against this algorithm.
    pub(crate) fn reversed(&self) -> Option<Self> {
        let Modelled { model, schedule, reference, against, .. } =
            self.modelled.as_deref()?.clone();
        let swapped = Modelled {
            against: Some(self.algorithm.clone()),
            ..Modelled::new(model, reference, schedule)
        };
        Self::of_schedules((&against?, self.simulator), self.machines, self.jobs.clone(), swapped)
            .ok()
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
        assert!(!jobs.has_zero() && jobs.fields.is_empty(), "format 1 has bare sizes only");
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

    /// Adopts another packing if it is allowed and better. A rival's schedule stays.
    pub(crate) fn repacked(mut self, packing: Packing) -> Self {
        let Ok(makespan) = packing.check(&self.jobs, self.machines) else { return self };
        let Some(Modelled { model, schedule, against, .. }) = self.modelled.as_deref().cloned()
        else {
            if makespan < self.packing_makespan {
                (self.witness.packing, self.witness.packing_makespan) = (packing, makespan);
            }
            return Self::plain(self.witness, self.simulator);
        };
        let other =
            Modelled::new(model, schedule, packing.schedule(&Vec::from_iter(self.jobs.sizes())));
        let by = (self.algorithm.as_str(), self.simulator);
        match Self::of_schedules(by, self.machines, self.jobs.clone(), other) {
            Ok(other) if against.is_none() && other.ratio() > self.ratio() => {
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
