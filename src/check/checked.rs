//! A witness that is known to be true. Only this file can make one.

use super::error::{Error, Result, Watch};
use super::heuristic::{BuiltIn, listed};
use super::jobs::{Jobs, check_machines};
use super::model::Model;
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
}

impl Witness {
    /// Checks a witness of a built-in rule or heuristic by its definition, and trusts nothing else.
    pub fn verify_strictly(self) -> Result<CheckedWitness> {
        self.verify_strictly_watched(&mut |_| Ok(()))
    }

    pub(crate) fn verify_strictly_watched(self, watch: Watch) -> Result<CheckedWitness> {
        if let BuiltIn::Offline(heuristic) = self.algorithm.parse()? {
            return CheckedWitness::confirm(
                self,
                heuristic.name(),
                |Self { jobs, machines, .. }| {
                    let chosen = heuristic.assign_sizes(&listed(jobs)?, *machines, watch)?;
                    Ok((Model { machines: *machines }.value(jobs, &chosen)?, Simulator::Definition))
                },
            );
        }
        let algorithm = self.check_by_definition(watch)?.to_string();
        Ok(CheckedWitness { witness: Self { algorithm, ..self }, simulator: Simulator::Definition })
    }
}

impl CheckedWitness {
    /// Confirms both makespans of a witness. `run` runs `algorithm` on its jobs.
    pub(crate) fn confirm(
        witness: Witness,
        algorithm: &str,
        run: impl FnOnce(&Witness) -> Result<(u64, Simulator)>,
    ) -> Result<Self> {
        witness.check_packing()?;
        let (makespan, simulator) = run(&witness)?;
        witness.check_makespan(algorithm, makespan)?;
        Ok(Self { witness: Witness { algorithm: algorithm.into(), ..witness }, simulator })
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
        let packing_makespan = packing.check(&jobs, machines)?;
        let (alg_makespan, simulator) = run(&jobs)?;
        let (algorithm, notes) = (algorithm.to_owned(), BTreeMap::new());
        let witness =
            Witness { algorithm, machines, jobs, packing, alg_makespan, packing_makespan, notes };
        Ok(Self { witness, simulator })
    }

    /// Adopts another packing if it is valid and lower.
    pub(crate) fn repacked(mut self, packing: Packing) -> Self {
        let witness = &mut self.witness;
        let lower = packing.check(&witness.jobs, witness.machines).ok();
        if let Some(lower) = lower.filter(|&lower| lower < witness.packing_makespan) {
            (witness.packing, witness.packing_makespan) = (packing, lower);
        }
        self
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
