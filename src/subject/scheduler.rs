//! What a user implements to test a Rust type.

use super::blame::own_error;
use super::fast::Profile;
use super::policy::Policy;

use crate::check::{Error, Model, Record, Result, Rule};

/// An online scheduler. Implement it to test your own.
///
/// It must be deterministic. Every sequence starts from a clone of the value given to
/// [`Algorithm::new`](super::Algorithm::new), and the search clones it again to ask "where would this job go?".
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

    /// Told before the first job, if the model is not plain. It has the speeds, or the capacity.
    fn learn_model(&mut self, _model: &Model) {}

    /// The machine for a job of `size`, as an index into `loads`, the machines' loads so far.
    fn place(&mut self, loads: &[u64], size: u64) -> usize;

    /// Called in place of [`place`](Self::place) if the jobs have [fields](crate::Algorithm::with_fields).
    fn place_record(&mut self, loads: &[u64], job: &Record) -> usize {
        self.place(loads, job.size())
    }
}

/// A [`Scheduler`] that may fail. Its error ends the work, and comes back whole in
/// [`Error::Failed`]. [`Algorithm::fallible`](super::Algorithm::fallible) wraps one.
pub trait FallibleScheduler: Clone + Send + Sync + 'static {
    /// What it fails with. With [`Error::Skipped`], it declines the sequence.
    type Error: Into<Box<dyn std::error::Error + Send + Sync>>;

    /// The name that witnesses carry.
    fn name(&self) -> String;

    /// Told before the first job, if the model is not plain. It has the speeds, or the capacity.
    fn learn_model(&mut self, _model: &Model) {}

    /// The machine for a job of `size`, as an index into `loads`, the machines' loads so far.
    fn place(&mut self, loads: &[u64], size: u64) -> Result<usize, Self::Error>;

    /// Called in place of [`place`](Self::place) if the jobs have [fields](crate::Algorithm::with_fields).
    fn place_record(&mut self, loads: &[u64], job: &Record) -> Result<usize, Self::Error> {
        self.place(loads, job.size())
    }
}

#[derive(Clone)]
pub(super) struct Infallible<S>(pub S);

impl<S: Scheduler> FallibleScheduler for Infallible<S> {
    type Error = std::convert::Infallible;

    fn name(&self) -> String {
        self.0.name()
    }

    fn learn_model(&mut self, model: &Model) {
        self.0.learn_model(model);
    }

    fn place(&mut self, loads: &[u64], size: u64) -> Result<usize, Self::Error> {
        Ok(self.0.place(loads, size))
    }

    fn place_record(&mut self, loads: &[u64], job: &Record) -> Result<usize, Self::Error> {
        Ok(self.0.place_record(loads, job))
    }
}

/// A scheduler without its type.
pub(super) trait AnyScheduler: Send + Sync {
    /// `record` is the whole job, if that has fields.
    fn choose(&mut self, loads: &[u64], size: u64, record: Option<&Record>) -> Result<usize>;
    fn learn_model(&mut self, model: &Model);
    fn fork(&self) -> Box<dyn AnyScheduler>;
}

impl<S: FallibleScheduler> AnyScheduler for S {
    fn choose(&mut self, loads: &[u64], size: u64, record: Option<&Record>) -> Result<usize> {
        let failed = |source| Error::Failed { loads: loads.to_vec(), size, source };
        let answer = match record {
            Some(job) => self.place_record(loads, job),
            None => self.place(loads, size),
        };
        answer.map_err(|own| own_error(own.into(), failed))
    }

    fn learn_model(&mut self, model: &Model) {
        FallibleScheduler::learn_model(self, model);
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

/// So that your own scheduler can delegate to a built-in rule.
///
/// ```
/// use ratiohunt::{Rule, Scheduler};
///
/// let mut rule: Rule = "kpt:1.945".parse()?;
/// assert_eq!(rule.place(&[10, 12, 30], 5), 1);
/// # Ok::<(), ratiohunt::Error>(())
/// ```
impl Scheduler for Rule {
    fn name(&self) -> String {
        self.to_string()
    }

    /// # Panics
    /// If the rule is undefined for this many machines, or the loads overflow.
    /// [`Algorithm`](super::Algorithm) returns errors for both.
    fn place(&mut self, loads: &[u64], size: u64) -> usize {
        let policy = Policy::new(*self, loads.len()).unwrap_or_else(|error| panic!("{error}"));
        let total = loads.iter().try_fold(size, |sum, &load| sum.checked_add(load));
        assert!(total.is_some_and(|total| total <= policy.capacity()), "the loads overflow");
        let mut order: Vec<usize> = (0..loads.len()).collect();
        order.sort_by_key(|&machine| loads[machine]);
        let profile = Profile::from_sorted(order.iter().map(|&machine| loads[machine]));
        order[profile.rank_for(&policy, size)]
    }
}
