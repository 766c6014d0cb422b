use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// When long work must stop: after some steps, at a deadline, or on request.
///
/// A step is a node for the exact solver and an evaluation for the search. A budget of steps
/// alone gives the same result on every computer.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    steps: Option<u64>,
    deadline: Option<Instant>,
    cancel: Vec<Arc<AtomicBool>>,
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
        self.cancel.push(flag);
        self
    }

    pub(crate) fn without_steps(self) -> Self {
        Self { steps: None, ..self }
    }

    /// The same, with only this share of the time that is left.
    pub(crate) fn share_of_time(&self, share: f64) -> Self {
        self.time_left().map_or(self.clone(), |left| self.clone().with_time(left.mul_f64(share)))
    }

    pub(crate) fn step_limit(&self) -> Option<u64> {
        self.steps
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the deadline has passed or a stop was requested. Steps are not counted here.
    pub fn interrupted(&self) -> bool {
        self.cancel.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// A time given by the user, such as `10` or `0.5`.
#[doc(hidden)]
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|s| Duration::try_from_secs_f64(s).ok());
    seconds.ok_or_else(|| format!("`{text}` is not a number of seconds"))
}
