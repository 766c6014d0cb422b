use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// When long work must stop: after some steps, at a deadline, or on request.
///
/// A step is a node for the exact solver and an evaluation for the search. A budget of steps
/// alone gives the same result on every computer.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    steps: Option<u64>,
    deadline: Option<Instant>,
    cancel: Vec<Cancel>,
    placed: Option<Arc<AtomicU64>>,
}

/// How long work that is under way may go on after a stop, so that its result is not lost.
pub(crate) const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
struct Cancel {
    flag: Arc<AtomicBool>,
    /// When the budget or any clone of it first saw the flag set.
    seen: Arc<OnceLock<Instant>>,
    grace: Duration,
}

impl Cancel {
    fn is_due(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            && self.seen.get_or_init(Instant::now).elapsed() >= self.grace
    }
}

impl Budget {
    /// No limit.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// Stops after `steps`.
    pub fn steps(steps: u64) -> Self {
        Self::default().with_steps(steps)
    }

    /// Stops once `time` has passed, counted from this call.
    pub fn time(time: Duration) -> Self {
        Self::default().with_time(time)
    }

    /// Sets the number of steps.
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Also stops once `time` has passed, counted from this call. An earlier deadline stays.
    pub fn with_time(self, time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time).into_iter().chain(self.deadline).min();
        Self { deadline, ..self }
    }

    /// Also stops when `flag` is set, by a signal handler for example.
    pub fn with_cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel.push(Cancel { flag, seen: Arc::default(), grace: Duration::ZERO });
        self
    }

    /// Stops this much later: after the deadline, or after a cancel flag was first seen set.
    pub fn with_grace(mut self, grace: Duration) -> Self {
        self.deadline = self.deadline.and_then(|deadline| deadline.checked_add(grace));
        self.cancel.iter_mut().for_each(|it| it.grace = it.grace.saturating_add(grace));
        self
    }

    /// A long run of an online algorithm [under this budget](crate::Algorithm::until) stores in
    /// `placed` how many of its jobs it has placed, for another thread to show.
    pub fn with_progress(self, placed: Arc<AtomicU64>) -> Self {
        Self { placed: Some(placed), ..self }
    }

    pub(crate) fn report(&self, jobs: u64) {
        self.placed.iter().for_each(|placed| placed.store(jobs, Ordering::Relaxed));
    }

    /// Also stops at the deadline or the cancel flags of `other`.
    pub fn and(mut self, other: &Self) -> Self {
        self.deadline = self.deadline.into_iter().chain(other.deadline).min();
        self.cancel.extend_from_slice(&other.cancel);
        self.placed = self.placed.or_else(|| other.placed.clone());
        self
    }

    pub(crate) fn without_steps(self) -> Self {
        Self { steps: None, ..self }
    }

    /// A budget with only this share of the time that is left.
    pub(crate) fn share_of_time(&self, share: f64) -> Self {
        self.time_left().map_or(self.clone(), |left| self.clone().with_time(left.mul_f64(share)))
    }

    /// A budget with only this share of the steps, and of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Self {
        let steps = self.steps.map(|steps| (steps as f64 * share) as u64);
        Self { steps, ..self.share_of_time(share) }
    }

    /// Whether work that has made this many steps must stop.
    pub(crate) fn is_spent(&self, steps: u64) -> bool {
        self.steps.is_some_and(|limit| steps >= limit) || self.interrupted()
    }

    pub(crate) fn step_limit(&self) -> Option<u64> {
        self.steps
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn check(&self) -> crate::check::Result<()> {
        if self.interrupted() { Err(crate::check::Error::Interrupted) } else { Ok(()) }
    }

    /// Whether the deadline has passed or a stop was requested. Steps are not counted here.
    pub fn interrupted(&self) -> bool {
        self.cancel.iter().any(Cancel::is_due)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// A time given by the user, such as `10` or `0.5`.
#[doc(hidden)]
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|s| Duration::try_from_secs_f64(s).ok());
    seconds.ok_or_else(|| format!("`{text}` is not a number of seconds"))
}
