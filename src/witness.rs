//! The witness file and its check, which only simulates and adds.

use crate::{Algorithm, Error, Fraction, Jobs, Packing, Result, Rule, Run};
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

const FORMAT: u64 = 1;

/// Jobs and a packing of them, which together prove a lower bound on an algorithm's ratio.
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    algorithm: String,
    machines: usize,
    jobs: Jobs,
    packing: Packing,
    alg_makespan: u64,
    packing_makespan: u64,
    /// Further fields, such as the seed. They are kept but prove nothing.
    notes: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
struct Stored {
    algorithm: String,
    machines: usize,
    jobs: Vec<Run>,
    packing: Vec<Vec<Run>>,
    alg_makespan: u64,
    packing_makespan: u64,
    #[serde(flatten)]
    notes: BTreeMap<String, Value>,
}

impl Witness {
    /// Checks the packing, runs the algorithm, and records both makespans.
    pub fn certify(
        algorithm: &Algorithm,
        machines: usize,
        jobs: Jobs,
        packing: Packing,
    ) -> Result<Self> {
        if jobs.count() == 0 {
            return Err(Error::Invalid("a witness needs at least one job".into()));
        }
        let packing_makespan = packing.check(&jobs, machines)?;
        let alg_makespan = algorithm.makespan(&jobs, machines)?;
        let (algorithm, notes) = (algorithm.name().to_owned(), BTreeMap::new());
        Ok(Self { algorithm, machines, jobs, packing, alg_makespan, packing_makespan, notes })
    }

    /// Reads a witness file. Its claims are unchecked until [`Witness::check`] accepts them.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(path, &crate::input::read_text(path)?)
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self> {
        let outline = crate::input::Outline::of(path, text)?;
        let Some(format) = outline.field("format") else {
            let cause = "not a witness: it has no `format`; a list of jobs is a JSON array";
            return Err(Error::input(path, None, cause));
        };
        if format.parse() != Ok(FORMAT) {
            let cause = format!("it is {format:.20}; this release reads {FORMAT}");
            return Err(outline.refuse("format", cause));
        }
        let mut stored: Stored = serde_json::from_str(text).map_err(|e| outline.malformed(e))?;
        stored.notes.remove("format");
        let Stored { algorithm, machines, jobs, packing, alg_makespan, packing_makespan, notes } =
            stored;
        crate::limits::check_machines(machines).map_err(|e| outline.refuse("machines", e))?;
        let packed = packing.iter().flatten().map(|run| ("packing", run));
        let mut runs = jobs.iter().map(|run| ("jobs", run)).chain(packed);
        if let Some((field, run)) = runs.find(|(_, run)| run.size == 0 || run.count == 0) {
            let cause = format!("[{}, {}] is not a pair of positive integers", run.size, run.count);
            return Err(outline.refuse(field, cause));
        }
        if jobs.is_empty() {
            return Err(outline.refuse("jobs", "a witness needs at least one job"));
        }
        if packing_makespan == 0 {
            return Err(outline.refuse("packing_makespan", "it must be positive"));
        }
        let jobs = Jobs::from_runs(jobs).map_err(|error| outline.refuse("jobs", error))?;
        let packing = Packing::new(packing);
        Ok(Self { algorithm, machines, jobs, packing, alg_makespan, packing_makespan, notes })
    }

    /// Confirms every claim by running `algorithm`. A false one is an [`Error::Mismatch`].
    pub fn check(&self, algorithm: &Algorithm) -> Result<()> {
        self.check_packing()?;
        let (found, claimed) = (algorithm.makespan(&self.jobs, self.machines)?, self.alg_makespan);
        if found != claimed {
            let detail = format!(
                "the algorithm {algorithm} on {} machines gives these jobs a makespan of {found}, \
                 not {claimed}",
                self.machines
            );
            return Err(Error::Mismatch { claim: "alg_makespan", detail });
        }
        Ok(())
    }

    /// The half of the check that needs no algorithm.
    pub(crate) fn check_packing(&self) -> Result<()> {
        let (found, claimed) =
            (self.packing.check(&self.jobs, self.machines)?, self.packing_makespan);
        if found != claimed {
            let detail = format!("the packing has a makespan of {found}, not {claimed}");
            return Err(Error::Mismatch { claim: "packing_makespan", detail });
        }
        Ok(())
    }

    /// The built-in algorithm that this names. A file never gets to start a program.
    pub(crate) fn built_in_algorithm(&self) -> Result<Algorithm> {
        if self.algorithm.starts_with("exec:") {
            return Err(Error::Invalid(format!(
                "it names the program {:?}, and a file never starts a program; if you trust \
                 it, pass it with --alg",
                self.algorithm
            )));
        }
        self.algorithm.parse::<Rule>().map(Algorithm::new)
    }

    /// Writes the file in one step: a kill leaves either the old content or the new.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        crate::files::write_atomically(path.as_ref(), self.to_json().as_bytes())
    }

    /// One field a line, with the long ones last, so that `head` shows what a file claims.
    pub(crate) fn to_json(&self) -> String {
        fn field(name: &str, value: &impl serde::Serialize) -> String {
            let value = serde_json::to_string(value).expect("plain data is valid JSON");
            format!("  {}: {value}", Value::from(name))
        }
        let mut fields = vec![
            field("format", &FORMAT),
            field("algorithm", &self.algorithm),
            field("machines", &self.machines),
            field("alg_makespan", &self.alg_makespan),
            field("packing_makespan", &self.packing_makespan),
        ];
        fields.extend(self.notes.iter().map(|(name, value)| field(name, value)));
        fields.extend([field("jobs", &self.jobs.runs()), field("packing", &self.packing)]);
        format!("{{\n{}\n}}\n", fields.join(",\n"))
    }

    /// Adds a field that says where the witness came from.
    pub(crate) fn with_note(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.notes.insert(name.to_owned(), value.into());
        self
    }

    /// Notes the claim that was under test, if there was one.
    pub(crate) fn with_claim(self, claim: Option<Fraction>) -> Self {
        match claim {
            Some(claim) => self.with_note("claim", claim.to_string()),
            None => self,
        }
    }

    /// Names the command that makes this witness again.
    pub(crate) fn made_by(self, command: String) -> Self {
        self.with_note("command", command).with_note("version", env!("CARGO_PKG_VERSION"))
    }

    /// Adopts another packing if it is valid and lower.
    pub(crate) fn repacked(self, packing: Packing) -> Self {
        match packing.check(&self.jobs, self.machines) {
            Ok(lower) if lower < self.packing_makespan => {
                Self { packing, packing_makespan: lower, ..self }
            }
            _ => self,
        }
    }

    pub(crate) fn note(&self, name: &str) -> Option<&Value> {
        self.notes.get(name)
    }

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

    /// The algorithm's makespan over the packing's. The competitive ratio is at least this.
    pub fn ratio(&self) -> Fraction {
        Fraction::new(self.alg_makespan, self.packing_makespan)
    }
}
