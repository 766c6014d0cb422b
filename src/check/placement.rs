//! Each rule as its definition reads. `h` holds the heights, shortest first.

use super::error::{Error, Result, Watch};
use super::fraction::Fraction;
use super::jobs::{Jobs, check_machines};
use super::rule::{Rule, RuleKind};

/// 1 + √((1 + ln 2)/2) is irrational; this convergent is within 10⁻¹⁸ of it.
pub(crate) const MR_RATIO: (u64, u64) = (4_909_638_966, 2_556_977_993);

impl Rule {
    /// The rule's schedule, by its definition alone. It takes O(m) a job.
    pub(crate) fn heights(self, jobs: &Jobs, machines: usize, watch: Watch) -> Result<Vec<u64>> {
        check_machines(machines)?;
        let mut h = vec![0; machines];
        for job in jobs.sizes() {
            watch(machines)?;
            let height = h.remove(self.rank(&h, job)?) + job;
            h.insert(h.partition_point(|&other| other <= height), height);
        }
        Ok(h)
    }

    pub(crate) fn rank(self, h: &[u64], job: u64) -> Result<usize> {
        let (m, ratio) = (h.len(), |p, q| Fraction::new(p, q).to_big());
        let (n, count) = (|value| ratio(value, 1), |k: usize| ratio(k as u64, 1));
        let (sum, raised) = (|h: &[u64]| n(h.iter().sum()), |k: usize| n(h[k] + job));
        let mean_with_job = || (sum(h) + n(job)) / count(m);
        Ok(match self.0 {
            RuleKind::Kpt { alpha, phi } => kpt(h, job, alpha, phi, false)?,
            RuleKind::KptMean { alpha } => kpt(h, job, alpha, Fraction::ONE, false)?,
            RuleKind::KptAfter { alpha } => kpt(h, job, alpha, Fraction::ZERO, true)?,
            RuleKind::List => 0,
            RuleKind::Bfkv => {
                let k = m * 445 / 1000;
                if k > 0 && raised(k) <= ratio(139, 70) * sum(&h[..k]) / count(k) { k } else { 0 }
            }
            RuleKind::Albers => {
                let (c, k, j) = (ratio(1923, 1000), m / 2, ratio(29, 100) * count(m));
                let a = ((&c - n(1)) * count(k) - j / n(2)) / ((&c - n(1)) * count(m - k));
                let mut tried = [&h[1..], &[h[0] + job]].concat();
                tried.sort();
                let too_tall = h[k] + job > h[m - 1] && raised(k) > c * mean_with_job();
                if sum(&tried[..k]) <= a * sum(&tried[k..]) || too_tall { 0 } else { k }
            }
            RuleKind::Mr => {
                let (c, (i, k)) = (ratio(MR_RATIO.0, MR_RATIO.1), mr_ranks(m)?);
                let factor = n(2) * (&c - n(1)) / (n(2) * &c - n(3));
                let flat = n(h[k]) < factor * sum(&h[..i]) / count(i);
                if flat && raised(i) <= c * mean_with_job() { i } else { 0 }
            }
        })
    }
}

/// Definition 7.1: the tallest k ≥ 1 with h_k + J ≤ α·((1 − φ)·A_k + φ·(S + J)/m), or else 0. A_k
/// is the mean of the k shortest; with `after`, of all the others that are at most h_k + J tall.
fn kpt(h: &[u64], job: u64, alpha: Fraction, phi: Fraction, after: bool) -> Result<usize> {
    let [(p, q), (r, s)] = [alpha, phi].map(|x| (*x.0.numer() as u128, *x.0.denom() as u128));
    let mut sums = vec![0; h.len() + 1];
    (0..h.len()).for_each(|k| sums[k + 1] = sums[k] + h[k]);
    let (m, all) = (h.len() as u128, u128::from(sums[h.len()] + job));
    // With α = p/q ≥ 1 and φ = r/s ≤ 1, neither side of the test can exceed this.
    let most = [s, m, m, all].into_iter().try_fold(p, u128::checked_mul);
    most.ok_or_else(|| Error::Limit("the rule's arithmetic overflows 128 bits".into()))?;
    let accepts = |&k: &usize| {
        let rank = if after { h.partition_point(|&other| other <= h[k] + job) - 1 } else { k };
        let (k, raised, below) = (rank as u128, (h[k] + job) as u128, sums[rank + 1] - h[k]);
        q * s * m * (k * raised) <= p * (s - r) * m * u128::from(below) + p * r * all * k
    };
    Ok((1..h.len()).rev().find(accepts).unwrap_or(0))
}

/// The ranks of machines i = ⌈m(5c − 2c² − 1)/c⌉ − 1 and k = 2i − m, counted from the tallest.
pub(crate) fn mr_ranks(m: usize) -> Result<(usize, usize)> {
    let (p, q) = (u128::from(MR_RATIO.0), u128::from(MR_RATIO.1));
    let i = (m as u128 * (5 * p * q - 2 * p * p - q * q)).div_ceil(p * q) as usize - 1;
    let cause = || format!("`mr` is undefined for {m} machines: it needs m = 5 or m ≥ 7");
    (2 * i > m).then(|| (m - i, m - (2 * i - m))).ok_or_else(|| Error::Invalid(cause()))
}
