use super::accepts::Accepts;
use super::batch_scheduler::Assign;
use super::field::Field;
use super::gate::{Evidence, Gate};
use super::policy::Policy;
use super::program::Program;
use super::scheduler::{AnyScheduler, FallibleScheduler, Infallible, Scheduler};
use crate::check::{BuiltIn, Error, Fit, Heuristic, Model, Result, Rule, check_machines};
use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

const ONLINE_PREFIX: &str = "exec:";
const BATCH_PREFIX: &str = "batch:";

/// The algorithm under test: a spec such as `kpt:1.945`, `lpt`, `exec:./mine` or `batch:./mine`, or
/// a [`Scheduler`] or [`BatchScheduler`](super::BatchScheduler).
///
/// Parsing a program's spec starts nothing, but using the result runs the command. Parse names
/// that come from files with [`Algorithm::named`], which never does.
///
/// ```
/// use ratiohunt::{Algorithm, Jobs};
///
/// let algorithm: Algorithm = "kpt:1.945".parse()?;
/// let jobs = Jobs::from_runs([(1, 4), (2, 4), (4, 1)])?;
/// assert_eq!(algorithm.makespan(&jobs, 4)?, 7);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
#[derive(Clone)]
pub struct Algorithm {
    name: String,
    source: Source,
    pub(super) accepts: Accepts,
    pub(super) fields: Arc<[Field]>,
    is_random: bool,
    /// The scheduler whose schedule is its reference. [`rival`](Self::rival) makes that ready to run.
    pub(super) rival: Option<Arc<Self>>,
    /// Whether the user named this one as the rival.
    pub(super) is_rival: bool,
    /// What its answers pass during a search.
    pub(super) gate: Option<Arc<Gate<Evidence>>>,
    pub(super) model: Arc<Model>,
    pub(super) stop: Option<Arc<crate::budget::Budget>>,
}

#[derive(Clone)]
pub(super) enum Source {
    Rule(Rule),
    Custom(Box<dyn AnyScheduler>),
    Program(Arc<Program>),
    Heuristic(Heuristic),
    Bins(Fit),
    Batch(Assign),
    BatchProgram(Arc<Program>),
    Seeded { make: Arc<dyn Fn(u64) -> Algorithm + Send + Sync>, is_offline: bool },
}

impl Algorithm {
    /// Wraps a scheduler in its starting state.
    pub fn new(scheduler: impl Scheduler) -> Self {
        match (&scheduler as &dyn Any).downcast_ref::<Rule>() {
            Some(rule) => Self::of(rule.to_string(), Source::Rule(*rule)),
            None => Self::fallible(Infallible(scheduler)),
        }
    }

    /// Wraps a scheduler that may fail.
    pub fn fallible(scheduler: impl FallibleScheduler) -> Self {
        Self::custom(scheduler.name(), Source::Custom(Box::new(scheduler)))
    }

    pub(super) fn custom(name: String, source: Source) -> Self {
        // A witness with a built-in name would be replayed with the built-in rule.
        let name = if name.parse::<Self>().is_ok() { format!("custom:{name}") } else { name };
        Self::of(name, source)
    }

    fn of(name: String, source: Source) -> Self {
        Self {
            name,
            source,
            accepts: Accepts::default(),
            fields: Arc::default(),
            is_random: false,
            rival: None,
            is_rival: false,
            gate: None,
            model: Arc::default(),
            stop: None,
        }
    }

    /// Keeps what the algorithm is sent within these limits. Fails if they admit no job.
    pub fn accepting(self, accepts: Accepts) -> Result<Self> {
        Ok(Self { accepts: accepts.check(self.is_offline())?, ..self })
    }

    /// Says that it may answer differently each time, as a program that draws its own random
    /// numbers does. See [`Algorithm::randomized`].
    #[must_use]
    pub fn random(self) -> Self {
        Self { is_random: true, ..self }
    }

    pub(crate) fn is_random(&self) -> bool {
        self.is_random
    }

    pub(crate) fn accepts(&self) -> Accepts {
        self.accepts
    }

    /// The algorithm that a file names: one of `allowed`, or a built-in rule. So a file never gets
    /// to start a program.
    pub fn named(name: &str, allowed: &[Self]) -> Result<Self> {
        match allowed.iter().find(|algorithm| algorithm.name == name) {
            Some(algorithm) => Ok(algorithm.clone()),
            None if name.starts_with(ONLINE_PREFIX) || name.starts_with(BATCH_PREFIX) => {
                Err(Error::Invalid(format!(
                    "it names the program {name:?}, and a file never starts a program; if you trust \
                 it, pass it with --alg"
                )))
            }
            None => name.parse::<BuiltIn>().map(Self::from),
        }
    }

    /// The name that witnesses carry: for a built-in rule, its spec in canonical form.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a search of it is about: its name, any rival, and the model unless that is plain.
    pub(crate) fn label(&self) -> String {
        self.model.label_against(&self.name, self.rival_name())
    }

    /// The flags of the command line for its rival, its fields and its limits.
    pub(crate) fn flags(&self) -> Vec<String> {
        let rival = self.rival_name().map(|rival| ["--against".into(), rival.into()]);
        let fields = self.fields.iter().map(|field| ["--fields".into(), field.to_string()]);
        rival.into_iter().chain(fields).flatten().chain(self.accepts.flags()).collect()
    }

    pub(super) fn source(&self) -> &Source {
        &self.source
    }

    /// A copy whose program is started anew, even if it has failed.
    pub(crate) fn restarted(&self) -> Self {
        let source = match &self.source {
            Source::Program(program) => Source::Program(program.anew().into()),
            Source::BatchProgram(program) => Source::BatchProgram(program.anew().into()),
            source => source.clone(),
        };
        let rival = self.rival.as_ref().map(|rival| rival.restarted().into());
        Self { source, rival, ..self.clone() }
    }

    /// The built-in rule, if this is one.
    pub fn rule(&self) -> Option<Rule> {
        match self.source {
            Source::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// The built-in offline heuristic, if this is one.
    pub fn heuristic(&self) -> Option<Heuristic> {
        if let Source::Heuristic(heuristic) = self.source { Some(heuristic) } else { None }
    }

    pub(crate) fn built_in(&self) -> Option<BuiltIn> {
        match self.source {
            Source::Rule(rule) => Some(BuiltIn::Online(rule)),
            Source::Heuristic(heuristic) => Some(BuiltIn::Offline(heuristic)),
            Source::Bins(fit) => Some(BuiltIn::Bins(fit)),
            _ => None,
        }
    }

    /// Whether it takes the whole list of jobs at once.
    pub fn is_offline(&self) -> bool {
        match self.source {
            Source::Rule(_) | Source::Custom(_) | Source::Program(_) => false,
            Source::Heuristic(_) | Source::Batch(_) | Source::BatchProgram(_) => true,
            Source::Bins(fit) => BuiltIn::Bins(fit).sorts(),
            Source::Seeded { is_offline, .. } => is_offline,
        }
    }

    /// Whether a spec names it, so that the command line can run it.
    pub(crate) fn has_spec(&self) -> bool {
        !self.either(|it| !it.is_program() && it.built_in().is_none()) && !self.model.has_own_code()
    }

    /// Whether using it runs a command.
    pub fn is_program(&self) -> bool {
        matches!(self.source, Source::Program(_) | Source::BatchProgram(_))
    }

    /// Fails, with the reason, if the algorithm cannot run on this many machines.
    pub fn check_machines(&self, machines: usize) -> Result<()> {
        check_machines(machines)?;
        if let Some(only) = self.accepts.machines.filter(|&only| only != machines) {
            let cause = format!("the scheduler accepts only {only} machines, not {machines}");
            return Err(Error::Invalid(cause));
        }
        if self.accepts.no_empty_machine && self.model.capacity().is_some() {
            return Err(Error::Invalid(
                "a scheduler that packs bins should leave some empty".into(),
            ));
        }
        self.model.check(Some(machines))?;
        self.check_model()?;
        self.check_rival(Some(machines))?;
        if self.is_random && !self.fields.is_empty() {
            return Err(Error::Invalid(
                "a randomized scheduler takes only bare sizes, and no fields".into(),
            ));
        }
        self.rule().map_or(Ok(()), |rule| Policy::new(rule, machines).map(drop))
    }
}

/// `kpt:1.945`, the algorithm of the paper.
impl Default for Algorithm {
    fn default() -> Self {
        Self::new(Rule::default())
    }
}

impl From<Heuristic> for Algorithm {
    fn from(heuristic: Heuristic) -> Self {
        Self::of(heuristic.name().into(), Source::Heuristic(heuristic))
    }
}

impl From<BuiltIn> for Algorithm {
    fn from(built_in: BuiltIn) -> Self {
        match built_in {
            BuiltIn::Online(rule) => Self::new(rule),
            BuiltIn::Offline(heuristic) => heuristic.into(),
            BuiltIn::Bins(fit) => Self::of(fit.name().into(), Source::Bins(fit)),
        }
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let program =
            |prefix| spec.strip_prefix(prefix).map(|command| Program::new(prefix, command));
        let source = match (program(ONLINE_PREFIX), program(BATCH_PREFIX)) {
            (Some(online), _) => Source::Program(Arc::new(online?)),
            (_, Some(batch)) => Source::BatchProgram(Arc::new(batch?)),
            _ => return spec.parse::<BuiltIn>().map(Self::from),
        };
        Ok(Self::of(spec.to_owned(), source))
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.name)
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Algorithm").field(&self.name).finish()
    }
}
