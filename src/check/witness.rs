use super::error::{Error, Result, Watch};
use super::jobs::{Jobs, Run, check_machines};
use super::model::makespan;
use super::modelled::Modelled;
use super::packing::Packing;
use super::rule::Rule;
use serde_json::Value;
use std::collections::BTreeMap;

/// Jobs and a packing that claim a lower bound on an algorithm's ratio. Any file can make one, so
/// it proves nothing until a check turns it into a [`CheckedWitness`](super::CheckedWitness).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub(crate) algorithm: String,
    pub(crate) machines: usize,
    pub(crate) jobs: Jobs,
    pub(crate) packing: Packing,
    pub(crate) alg_makespan: u64,
    pub(crate) packing_makespan: u64,
    /// The rest, in formats 2 and 3. The packing and the makespans then follow from it.
    pub(crate) modelled: Option<Box<Modelled>>,
    /// Further fields, such as the seed. They prove nothing.
    pub(crate) notes: BTreeMap<String, Value>,
}

#[derive(serde::Deserialize)]
struct Stored {
    format: u64,
    algorithm: String,
    machines: usize,
    jobs: Vec<(u64, u64)>,
    packing: Vec<Vec<(u64, u64)>>,
    alg_makespan: u64,
    packing_makespan: u64,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

/// Why a text is no witness.
#[derive(Debug)]
pub(crate) enum Flaw {
    Json(serde_json::Error),
    Field(&'static str, String),
}

impl Witness {
    pub(crate) fn from_json(text: &str) -> Result<Self, Flaw> {
        let stored: Stored = serde_json::from_str(text).map_err(Flaw::Json)?;
        let Stored { algorithm, machines, alg_makespan, packing_makespan, notes, .. } = stored;
        let flaw = |field| move |error: Error| Flaw::Field(field, error.to_string());
        let require =
            |ok: bool, field, cause: &str| ok.then_some(()).ok_or(Flaw::Field(field, cause.into()));
        require(stored.format == 1, "format", "this release reads 1")?;
        let has_model =
            notes.get("model").is_some_and(|it| !it.is_null() && *it != serde_json::json!({}));
        require(!has_model, "model", "format 1 is for identical machines; a model needs format 2")?;
        require(!stored.jobs.is_empty(), "jobs", "a witness needs at least one job")?;
        require(packing_makespan > 0, "packing_makespan", "it must be positive")?;
        check_machines(machines).map_err(flaw("machines"))?;
        let mut jobs = Jobs::default();
        for Run { size, count } in runs("jobs", stored.jobs)? {
            jobs.push(size, count).map_err(flaw("jobs"))?;
        }
        let lists = stored.packing.into_iter().map(|pairs| runs("packing", pairs));
        let packing = Packing::new(lists.collect::<Result<_, _>>()?);
        Ok(Self {
            algorithm,
            machines,
            jobs,
            packing,
            alg_makespan,
            packing_makespan,
            modelled: None,
            notes,
        })
    }

    /// The whole check, for a built-in rule, which it returns.
    pub(super) fn check_by_definition(&self, watch: Watch) -> Result<Rule> {
        let rule: Rule = self.algorithm.parse()?;
        self.check_packing()?;
        let heights = rule.heights(&self.jobs, self.machines, watch)?;
        self.check_makespan(&self.algorithm, heights[self.machines - 1]).map(|()| rule)
    }

    /// The half of the check that needs no algorithm.
    pub fn check_packing(&self) -> Result<()> {
        if let Some(modelled) = &self.modelled {
            return modelled.check(&self.jobs, self.machines).map(drop);
        }
        let found = self.packing.check(&self.jobs, self.machines)?;
        expect("packing_makespan", self.packing_makespan, found, "the packing has")
    }

    /// `found` is the makespan that `algorithm` gave the jobs.
    pub(super) fn check_makespan(&self, algorithm: &str, found: u64) -> Result<()> {
        let by = format!("the algorithm {algorithm} on {} machines gives", self.machines);
        expect("alg_makespan", self.alg_makespan, found, &by)
    }
}

impl Modelled {
    /// Each schedule must name a machine for each job, within the limit on machines.
    pub fn into_witness(self, algorithm: String, machines: usize, jobs: Jobs) -> Witness {
        let span = |schedule: &[usize]| {
            schedule.iter().fold(machines, |span, machine| span.max(machine + 1))
        };
        let heaviest = |schedule: &[usize]| makespan(jobs.sizes(), schedule, span(schedule));
        Witness {
            algorithm,
            machines,
            packing: Packing::under(
                &self.model,
                jobs.sizes(),
                &self.reference,
                span(&self.reference),
            ),
            alg_makespan: heaviest(&self.schedule),
            packing_makespan: heaviest(&self.reference),
            jobs,
            modelled: Some(Box::new(self)),
            notes: BTreeMap::new(),
        }
    }
}

fn runs(field: &'static str, pairs: Vec<(u64, u64)>) -> Result<Vec<Run>, Flaw> {
    if let Some((a, b)) = pairs.iter().find(|&&(size, count)| size == 0 || count == 0) {
        return Err(Flaw::Field(field, format!("[{a}, {b}] is not a pair of positive integers")));
    }
    Ok(pairs.into_iter().map(|(size, count)| Run { size, count }).collect())
}

fn expect(claim: &'static str, claimed: u64, found: u64, by: &str) -> Result<()> {
    let detail = format!("{by} a makespan of {found}, not {claimed}");
    if found == claimed { Ok(()) } else { Err(Error::Mismatch { claim, detail }) }
}
