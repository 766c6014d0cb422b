/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error of the user's own code.
pub(crate) type OwnError = Box<dyn std::error::Error + Send + Sync>;

/// Told of each piece of slow work, in steps. It can end the work, and cannot change its result.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(usize) -> Result<()>;

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// An argument that makes no sense, such as an unknown algorithm.
    #[error("{0}")]
    Invalid(String),
    /// A request past a documented limit, or a number too large for exact arithmetic.
    #[error("{0}")]
    Limit(String),
    /// A file whose content cannot be understood. Lines count from 1.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    Input { path: std::path::PathBuf, line: Option<u64>, cause: String },
    /// A file that cannot be read or written.
    #[error("{}: {source}", path.display())]
    Io { path: std::path::PathBuf, source: std::io::Error },
    /// A witness or certificate whose field `claim` is untrue, and what the check found instead.
    #[error("`{claim}` is wrong: {detail}")]
    Mismatch { claim: &'static str, detail: String },
    /// Work that a deadline or a cancel flag ended before it had a result.
    #[error("stopped before the algorithm had placed all the jobs")]
    Interrupted,
    /// A test that could not have failed, or could not tell. It is neither a pass nor a failure.
    #[error("{0}")]
    Undecided(String),
    /// A user's scheduler that misbehaved.
    #[error("{0}")]
    Scheduler(String),
    /// A user's scheduler that returned `source`, its own error, for this job on these loads.
    #[error("the scheduler failed on a job of size {size}: {source}")]
    Failed { loads: Vec<u64>, size: u64, source: Box<dyn std::error::Error + Send + Sync> },
    /// A measure or rule of the user's own that returned this, its own error.
    #[error("the model's own code failed: {0}")]
    Model(Box<dyn std::error::Error + Send + Sync>),
    /// An offline scheduler that returned `source`, its own error, for these jobs.
    #[error("the scheduler failed on a list of {} jobs: {source}", sizes.len())]
    FailedOnList { sizes: Vec<u64>, source: Box<dyn std::error::Error + Send + Sync> },
    /// A crash or a wrong answer of the rival, and not of the scheduler under test.
    #[error("the rival {name} is at fault: {source}")]
    Rival { name: String, source: Box<Error> },
    /// A problem of the user's own that returned `source`, its own error, or panicked. `case` is the
    /// JSON of the simplest case found on which it does.
    #[error("{source}\nit fails on this case: {case}")]
    FailedOnCase { case: String, source: Box<dyn std::error::Error + Send + Sync> },
    /// A user's scheduler that does not take these jobs. It returns this as its own error to say so,
    /// and a search then passes over them.
    #[error("the scheduler skipped these jobs, so they are no test of it")]
    Skipped,
    /// Any of the faults of a scheduler above, with the jobs that cause it. Only a search that is
    /// asked for them returns this.
    #[error("{0}")]
    Failure(Box<FailingJobs>),
}

impl Error {
    /// Whether it is a crash or a wrong answer.
    pub(crate) fn is_a_schedulers_fault(&self) -> bool {
        matches!(self, Self::Scheduler(_) | Self::Failed { .. } | Self::FailedOnList { .. })
    }
}

/// Jobs on which a scheduler crashes, or gives an answer that is wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{cause}")]
pub struct FailingJobs {
    /// What it did on them.
    pub cause: Error,
    /// The fewest and smallest jobs that were found to fail.
    pub jobs: super::jobs::Jobs,
    /// It may be fewer than the search was given.
    pub machines: usize,
    /// The speeds, if the search chose them.
    pub speeds: Option<Vec<u64>>,
    /// Advice, and what was saved where.
    pub notes: Vec<String>,
    /// Whether the file that the search was given for its result now holds these jobs.
    pub is_in_out: bool,
    pub(crate) is_panic: bool,
}
