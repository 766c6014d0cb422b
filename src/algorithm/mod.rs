//! The online algorithms: built-in rules, users' Rust types and users' programs.

mod comparison;
mod policy;
mod rule;

pub(crate) use comparison::{Comparison, Term};
pub(crate) use policy::{Policy, Threshold};
pub use rule::Rule;
pub(crate) use rule::RuleKind;

use crate::exec::Program;
use crate::simulate::Simulation;
use crate::{Error, Jobs, Result};
use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) const DEFAULT_ALGORITHM: &str = "kpt:1.945";

/// An online scheduler. Implement it to test your own.
///
/// It must be deterministic. Every sequence starts from a clone of the value given to
/// [`Algorithm::new`], and the search clones it again to ask "where would this job go?".
///
/// ```
/// use ratiohunt::{Algorithm, Jobs, Scheduler};
///
/// #[derive(Clone, Default)]
/// struct RoundRobin { placed: usize }
///
/// impl Scheduler for RoundRobin {
///     fn name(&self) -> String { "round-robin".into() }
///     fn place(&mut self, loads: &[u64], _size: u64) -> usize {
///         self.placed += 1;
///         self.placed % loads.len()
///     }
/// }
///
/// let jobs = Jobs::from_sizes([5, 1, 5])?;
/// assert_eq!(Algorithm::new(RoundRobin::default()).makespan(&jobs, 2)?, 10);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
pub trait Scheduler: Clone + Send + Sync + 'static {
    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// The machine for a job of `size`, as an index into `loads`, the machines' loads so far.
    fn place(&mut self, loads: &[u64], size: u64) -> usize;
}

/// A [`Scheduler`] without its type.
pub(crate) trait AnyScheduler: Send + Sync {
    fn place(&mut self, loads: &[u64], size: u64) -> usize;
    fn fork(&self) -> Box<dyn AnyScheduler>;
}

impl<S: Scheduler> AnyScheduler for S {
    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        Scheduler::place(self, loads, size)
    }

    fn fork(&self) -> Box<dyn AnyScheduler> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn AnyScheduler> {
    fn clone(&self) -> Self {
        (**self).fork()
    }
}

/// The algorithm under test: a spec such as `kpt:1.945` or `exec:./mine`, or a [`Scheduler`].
///
/// Parsing an `exec:` spec starts nothing, but using the result runs the command. Parse names
/// that come from files as a [`Rule`], which never does.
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
}

#[derive(Clone)]
pub(crate) enum Source {
    Rule(Rule),
    Custom(Box<dyn AnyScheduler>),
    Program(Arc<Program>),
}

impl Algorithm {
    /// Wraps a scheduler in its starting state.
    pub fn new(scheduler: impl Scheduler) -> Self {
        let name = scheduler.name();
        match (&scheduler as &dyn Any).downcast_ref::<Rule>() {
            Some(rule) => Self { name, source: Source::Rule(*rule) },
            None => {
                // A witness with a built-in name would be replayed with the built-in rule.
                let taken = name.parse::<Self>().is_ok();
                let name = if taken { format!("custom:{name}") } else { name };
                Self { name, source: Source::Custom(Box::new(scheduler)) }
            }
        }
    }

    /// The name that witnesses carry: for a built-in rule, its spec in canonical form.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The makespan of this algorithm's schedule for `jobs`.
    pub fn makespan(&self, jobs: &Jobs, machines: usize) -> Result<u64> {
        let mut simulation = Simulation::start(self, machines)?;
        simulation.feed_all(jobs.runs())?;
        simulation.confirm()?;
        Ok(simulation.profile().makespan())
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The built-in rule, if this is one.
    pub(crate) fn rule(&self) -> Option<Rule> {
        match self.source {
            Source::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    pub(crate) fn is_program(&self) -> bool {
        matches!(self.source, Source::Program(_))
    }

    /// Fails, with the reason, if the algorithm cannot run on this many machines.
    pub(crate) fn check_machines(&self, machines: usize) -> Result<()> {
        crate::limits::check_machines(machines)?;
        self.rule().map_or(Ok(()), |rule| Policy::new(rule, machines).map(drop))
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        match spec.strip_prefix("exec:") {
            Some(command) => {
                let source = Source::Program(Arc::new(Program::new(command)?));
                Ok(Self { name: spec.to_owned(), source })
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
