//! Finds out where a scheduler keeps its state, by sending it a few jobs in two ways.

use crate::errors::{changed_answer, is_skip};
use crate::online::{Code, Sequence};
use crate::threads::attached;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use ratiohunt::{Accepts, Jobs, two_answers};
use std::sync::Arc;
use std::time::{Duration, Instant};

const PROBED_JOBS: u64 = 96;
/// A slow scheduler is probed with fewer jobs.
const PROBE_TIME: Duration = Duration::from_millis(100);

fn size_of(job: u64, accepts: Accepts) -> u64 {
    let least = accepts.min_size.max(1);
    let span = (accepts.max_size - least).min(1000);
    least + (job * job * 31 + job * 7) % (span + 1)
}

/// Whether clones that fork answer as a sequence does that is sent straight through. They do
/// not if the state cannot be copied, or lives in a closure or a global. `sent` gets the jobs of that
/// sequence.
pub fn can_fork(
    code: &Arc<Code>,
    machines: usize,
    accepts: Accepts,
    sent: &mut Vec<u64>,
) -> PyResult<bool> {
    let size = |job: u64| size_of(job, accepts);
    let straight = |jobs: u64, time: Duration| {
        let (mut sequence, start) = (Sequence::new(code.clone(), false), Instant::now());
        let (mut loads, mut chosen) = (vec![0; machines], Vec::new());
        for job in (0..jobs).take_while(|&job| job < 3 || start.elapsed() < time) {
            chosen.push(sequence.send(&loads, size(job))?);
            loads[chosen[job as usize]] += size(job);
        }
        PyResult::Ok(chosen)
    };
    let chosen = match straight(PROBED_JOBS.min(accepts.max_jobs), PROBE_TIME) {
        Err(error) if is_skip(&error) => return Ok(false),
        chosen => chosen?,
    };
    sent.extend((0..chosen.len() as u64).map(size));
    let (mut sequence, mut loads) = (Sequence::new(code.clone(), true), vec![0; machines]);
    let mut forked = || {
        for (job, &machine) in (0..).zip(&chosen) {
            sequence.clone().send(&loads, size(job + 5))?;
            if sequence.send(&loads, size(job))? != machine {
                return Ok(false);
            }
            loads[machine] += size(job);
        }
        PyResult::Ok(true)
    };
    match forked() {
        Ok(true) => return Ok(true),
        Err(error) if !attached(|py| Ok(error.is_instance_of::<PyException>(py)))? => {
            return Err(error);
        }
        _ => {}
    }
    // A lone job in between shifts a counter that is never reset.
    for jobs in [chosen.len(), 1, chosen.len()] {
        let again = straight(jobs as u64, Duration::MAX)?;
        if again != chosen[..jobs] {
            return Err(changed_answer(
                &Jobs::from_sizes(sent[..jobs].iter().copied()).unwrap_or_default(),
                machines,
                two_answers(&chosen[..jobs], &again),
            ));
        }
    }
    Ok(false)
}
