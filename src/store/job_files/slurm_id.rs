//! The ids that Slurm gives to jobs and their steps.

/// The job and the step in `101.0`, `101_7.batch` or `101+1.ext+`.
pub(super) fn job_and_step(id: &[u8]) -> Option<(&[u8], &[u8])> {
    let dot = id.iter().position(|&byte| byte == b'.')?;
    let is_job = dot > 0 && id[..dot].iter().all(|byte| b"0123456789_+".contains(byte));
    is_job.then(|| (&id[..dot], &id[dot + 1..]))
}

pub(super) fn may_be_step(id: &[u8]) -> bool {
    job_and_step(id).is_some() || id.ends_with(b"+")
}
