//! Flags and value parsers that several commands share.

use super::signals::until_ctrl_c;
use crate::{Algorithm, Error, Fraction, Replay, Result};
use num_rational::Ratio;
use num_traits::CheckedAdd;
use std::time::Duration;

pub(super) use crate::{Limits, parse_seconds};

pub(super) const ALGORITHM_HELP: &str = "The scheduler to test. Your own is exec:COMMAND if it \
    places jobs one by one, or batch:COMMAND if it takes the whole list. Built in and online: list, \
    kpt:ALPHA, kpt:ALPHA,phi=PHI, kpt-after:ALPHA, kpt-mean:ALPHA, bfkv, albers, mr. Offline: lpt, \
    multifit, ldm, slack. For bins: next-fit, first-fit, best-fit, ffd, bfd";

/// How long a run of an algorithm may go on after `--time` or Ctrl-C, if there is no result without it.
pub(super) const LAST_CALL: Duration = Duration::from_millis(1200);

const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
pub(super) struct Claim {
    /// Fail with status 1 if the ratio is above this, such as 1.5 or 4/3 [default: the proved bound of a
    /// built-in algorithm]
    #[arg(long, value_name = "C")]
    pub claim: Option<Fraction>,
}

impl Claim {
    /// A replay that tests this claim, and may run these programs.
    pub fn replay(&self, programs: &[Algorithm]) -> Replay {
        let replay = programs.iter().cloned().fold(Replay::new(), Replay::allow);
        self.claim.into_iter().fold(replay, Replay::claim)
    }
}

/// Says what to do about a run that `--time` cut short.
pub(super) fn out_of_time(error: Error) -> Error {
    match error {
        Error::Interrupted if !until_ctrl_c().interrupted() => {
            Error::Limit(format!("{error}, so there is no result; raise --time"))
        }
        error => error,
    }
}

pub(super) fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// `from`, `from + step` and so on, up to `to`.
pub(super) fn range(from: Fraction, to: Fraction, step: Fraction) -> Result<Vec<Fraction>> {
    const MOST_STEPS: usize = 10_000;
    let refuse = |cause| Error::Invalid(format!("from {from} to {to} by {step}: {cause}"));
    if from > to || step.numerator() == 0 {
        return Err(refuse("the range must rise, by a positive step".into()));
    }
    let exact = |value: Fraction| Ratio::new(value.numerator(), value.denominator());
    let (mut values, mut next) = (Vec::new(), exact(from));
    while next <= exact(to) {
        if values.len() == MOST_STEPS {
            return Err(refuse(format!("that is more than {MOST_STEPS} steps")));
        }
        values.push(Fraction::new(*next.numer(), *next.denom()));
        next = next.checked_add(&exact(step)).ok_or_else(|| refuse("too many digits".into()))?;
    }
    Ok(values)
}

pub(super) fn parse_machines(text: &str) -> Result<usize, String> {
    let machines = text.parse().map_err(|_| format!("`{text}` is not a number of machines"))?;
    Algorithm::default().check_machines(machines).map_err(|error| error.to_string())?;
    Ok(machines)
}

pub(super) fn parse_threads(text: &str) -> Result<usize, String> {
    let threads = text.parse().ok().filter(|threads| (1..=MAX_THREADS).contains(threads));
    threads.ok_or_else(|| format!("`{text}` is not a number of threads from 1 to {MAX_THREADS}"))
}
