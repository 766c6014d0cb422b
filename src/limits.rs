//! The sizes past which input is refused.

use crate::{Error, Result};

pub(crate) const MAX_MACHINES: usize = 1_000_000;
pub(crate) const MAX_JOBS: u64 = 1_000_000_000;

pub(crate) fn check_machines(machines: usize) -> Result<()> {
    match machines {
        0 => Err(Error::Invalid("there must be at least 1 machine".into())),
        1..=MAX_MACHINES => Ok(()),
        _ => Err(Error::Limit(format!("{machines} machines are past the limit of {MAX_MACHINES}"))),
    }
}
