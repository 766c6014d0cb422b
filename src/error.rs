use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument that makes no sense, such as an unknown algorithm.
    #[error("{0}")]
    Invalid(String),
    /// A request past a documented limit, or a number too large for exact arithmetic.
    #[error("{0}")]
    Limit(String),
    /// A file whose content cannot be understood.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    Input {
        /// The file.
        path: PathBuf,
        /// The line at fault, from 1, if the fault has one.
        line: Option<u64>,
        /// What is wrong there.
        cause: String,
    },
    /// A file that cannot be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's error.
        source: std::io::Error,
    },
    /// A witness or certificate that claims something untrue.
    #[error("`{claim}` is wrong: {detail}")]
    Mismatch {
        /// The field that holds the claim.
        claim: &'static str,
        /// What the check found instead.
        detail: String,
    },
    /// A user's scheduler that misbehaved.
    #[error("{0}")]
    Scheduler(String),
}

impl Error {
    /// For `map_err`: names the file in an I/O error.
    pub(crate) fn io(path: &Path) -> impl FnOnce(std::io::Error) -> Self + '_ {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    /// The message, with `file` in front unless it names a file already.
    pub(crate) fn at(&self, file: &Path) -> String {
        match self {
            Self::Input { .. } | Self::Io { .. } => self.to_string(),
            _ => format!("{}: {self}", file.display()),
        }
    }

    pub(crate) fn input(path: &Path, line: Option<u64>, cause: impl ToString) -> Self {
        Self::Input { path: path.to_owned(), line, cause: cause.to_string() }
    }
}
