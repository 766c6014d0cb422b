use super::names::Names;
use crate::check::{Adversary, Jobs, Model, Packing, Run, Witness};
use crate::store::notes::Carried;
use crate::store::unit::Unit;
use std::collections::BTreeMap;

/// What a job file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JobFile {
    /// The jobs, as whole numbers of [`unit`](Self::unit).
    pub jobs: Jobs,
    /// What a size of 1 is in the file's own terms.
    pub unit: Unit,
    /// What the sizes were multiplied by to make them whole, unless a unit was given.
    pub scale: Option<f64>,
    /// The number of machines, if the file states one.
    pub machines: Option<usize>,
    /// The algorithm that a witness names.
    pub algorithm: Option<String>,
    /// The rival that a witness names.
    pub against: Option<String>,
    /// The model that a witness states.
    pub model: Option<Model>,
    /// A witness's packing, unchecked until [`Packing::check`] accepts it.
    pub packing: Option<Packing>,
    /// The adversary that the jobs are from, if the file is one.
    pub adversary: Option<Adversary>,
    /// What the user should know: what was skipped, rounded or assumed.
    pub notes: Vec<String>,
    /// What a witness hands on to one that is made from it.
    pub(crate) carried: Carried,
    pub(crate) names: Option<Names>,
}

impl JobFile {
    /// With its jobs as whole numbers of `unit`.
    pub(super) fn in_unit(mut self, unit: Unit) -> Result<Self, String> {
        let (old, mut jobs) = (self.unit, Jobs::default());
        self.scale = None;
        if unit == old {
            return Ok(self);
        } else if self.adversary.is_some() {
            return Err("an adversary's sizes have no unit".into());
        }
        for Run { size, count } in self.jobs.runs() {
            jobs.push_any(unit.count_in(*size, old.places)?, *count)
                .map_err(|it| it.to_string())?;
        }
        Ok(Self { jobs: self.jobs.resized(jobs), unit, packing: None, ..self })
    }

    /// The names of the jobs on each machine, in the order of the packing's runs. `None` unless the
    /// file names its jobs, [`keep_names`](super::ReadOptions::keep_names) was set, and the packing
    /// holds these jobs.
    pub fn names_in(&self, packing: &Packing) -> Option<Vec<Vec<&str>>> {
        let names = self.names.as_ref().filter(|names| names.count() == self.jobs.count())?;
        packing.check(&self.jobs, usize::MAX).ok()?;
        let mut waiting: Vec<(u64, &str)> = self.jobs.sizes().zip(names.iter()).collect();
        waiting.sort_by_key(|&(size, _)| size);
        let equals = waiting.chunk_by(|a, b| a.0 == b.0);
        let mut by_size: BTreeMap<_, _> = equals.map(|equal| (equal[0].0, equal)).collect();
        let mut take = |run: &Run| {
            let taken =
                by_size.get_mut(&run.size).and_then(|it| it.split_off(..run.count as usize));
            taken.expect("the packing holds these jobs").iter().map(|&(_, name)| name)
        };
        Some(
            packing
                .machines()
                .iter()
                .map(|runs| runs.iter().flat_map(&mut take).collect())
                .collect(),
        )
    }
}

impl From<Jobs> for JobFile {
    fn from(jobs: Jobs) -> Self {
        Self { jobs, ..Self::default() }
    }
}

impl From<Adversary> for JobFile {
    fn from(adversary: Adversary) -> Self {
        let (jobs, machines) = (adversary.jobs().clone(), Some(adversary.machines()));
        Self { jobs, machines, adversary: Some(adversary), ..Self::default() }
    }
}

impl From<Witness> for JobFile {
    fn from(witness: Witness) -> Self {
        Self {
            jobs: witness.jobs().clone(),
            machines: Some(witness.machines()),
            algorithm: Some(witness.algorithm().to_owned()),
            against: witness.against().map(String::from),
            model: Some(witness.model()),
            packing: Some(witness.packing().clone()),
            carried: witness.carried(),
            ..Self::default()
        }
    }
}
