use crate::budget::Budget;
use crate::check::{CheckedWitness, Jobs, Result};
use crate::subject::Algorithm;

/// The schedule ends flat at 2 to this power, which brings the ratio within 10⁻⁸ of its limit.
const DOUBLINGS: u32 = 27;

/// Rounds of m jobs, each as large as the flat schedule is tall, and then one job that fills a
/// machine of the packing.
pub(super) fn build(algorithm: &Algorithm, machines: usize) -> Result<CheckedWitness> {
    let m = machines as u64;
    let rounds = [1].into_iter().chain((0..DOUBLINGS).map(|power| 1 << power));
    let last = (m << DOUBLINGS).div_ceil(m - 1);
    let jobs = Jobs::from_runs(rounds.map(|size| (size, m)).chain([(last, 1)]))?;
    // Longest first is optimal here: docs/results.md.
    let packing = crate::opt::optimum(&jobs, machines, &Budget::steps(0))?.into_packing();
    CheckedWitness::certify(algorithm, machines, jobs, packing)
}
