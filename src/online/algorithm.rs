use super::accepts::Accepts;
use super::policy::Policy;
use super::program::Program;
use super::scheduler::{AnyScheduler, FallibleScheduler, Infallible, Scheduler};
use crate::check::{Error, Result, Rule, check_machines};
use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

const PROGRAM_PREFIX: &str = "exec:";

/// The algorithm under test: a spec such as `kpt:1.945` or `exec:./mine`, or a [`Scheduler`].
///
/// Parsing an `exec:` spec starts nothing, but using the result runs the command. Parse names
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
    accepts: Accepts,
}

#[derive(Clone)]
pub(super) enum Source {
    Rule(Rule),
    Custom(Box<dyn AnyScheduler>),
    Program(Arc<Program>),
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
        let name = scheduler.name();
        // A witness with a built-in name would be replayed with the built-in rule.
        let name = if name.parse::<Self>().is_ok() { format!("custom:{name}") } else { name };
        Self::of(name, Source::Custom(Box::new(scheduler)))
    }

    fn of(name: String, source: Source) -> Self {
        Self { name, source, accepts: Accepts::default() }
    }

    /// The same algorithm, which is sent nothing outside these limits. Fails if they admit no job.
    pub fn accepting(self, accepts: Accepts) -> Result<Self> {
        Ok(Self { accepts: accepts.check()?, ..self })
    }

    pub(crate) fn accepts(&self) -> Accepts {
        self.accepts
    }

    /// The algorithm that a file names: one of `allowed`, or a built-in rule. So a file never gets
    /// to start a program.
    pub fn named(name: &str, allowed: &[Self]) -> Result<Self> {
        match allowed.iter().find(|algorithm| algorithm.name == name) {
            Some(algorithm) => Ok(algorithm.clone()),
            None if name.starts_with(PROGRAM_PREFIX) => Err(Error::Invalid(format!(
                "it names the program {name:?}, and a file never starts a program; if you trust \
                 it, pass it with --alg"
            ))),
            None => name.parse::<Rule>().map(Self::new),
        }
    }

    /// The name that witnesses carry: for a built-in rule, its spec in canonical form.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn source(&self) -> &Source {
        &self.source
    }

    /// The built-in rule, if this is one.
    pub fn rule(&self) -> Option<Rule> {
        match self.source {
            Source::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether a spec names it, so that the command line can run it.
    pub(crate) fn has_spec(&self) -> bool {
        !matches!(self.source, Source::Custom(_))
    }

    /// Whether using it runs a command.
    pub fn is_program(&self) -> bool {
        matches!(self.source, Source::Program(_))
    }

    /// Fails, with the reason, if the algorithm cannot run on this many machines.
    pub fn check_machines(&self, machines: usize) -> Result<()> {
        check_machines(machines)?;
        if let Some(only) = self.accepts.machines.filter(|&only| only != machines) {
            let cause = format!("the scheduler accepts only {only} machines, not {machines}");
            return Err(Error::Invalid(cause));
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

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        match spec.strip_prefix(PROGRAM_PREFIX) {
            Some(command) => {
                let source = Source::Program(Arc::new(Program::new(command)?));
                Ok(Self::of(spec.to_owned(), source))
            }
            None => spec.parse::<Rule>().map(Self::new),
        }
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
