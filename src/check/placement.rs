//! Each rule as its definition reads.
//!
//! `h` holds the heights of the m machines, shortest first, and a machine's *rank* is its place
//! there. J is the size of the new job, and S the sum of the heights.

use super::error::{Error, Result, Watch};
use super::fraction::Fraction;
use super::jobs::{Jobs, check_machines};
use super::rule::{Rule, RuleKind};
use num_rational::BigRational;

const SHORTEST: usize = 0;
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

    /// The rank of the machine that gets the job.
    pub(crate) fn rank(self, h: &[u64], job: u64) -> Result<usize> {
        match self.0 {
            RuleKind::List => Ok(SHORTEST),
            RuleKind::Kpt { alpha, phi } => kpt(h, job, alpha, phi),
            RuleKind::KptMean { alpha } => kpt(h, job, alpha, Fraction::ONE),
            RuleKind::KptAfter { alpha } => kpt_after(h, job, alpha),
            RuleKind::Bfkv => Ok(bfkv(h, job)),
            RuleKind::Albers => Ok(albers(h, job)),
            RuleKind::Mr => mr(h, job),
        }
    }
}

/// Definition 7.1, which is Definition 2.2 when φ = 0: the tallest machine k with
/// h_k + J ≤ α·((1 − φ)·A_k + φ·(S + J)/m), or else the shortest. A_k is the mean of the k shortest.
fn kpt(h: &[u64], job: u64, alpha: Fraction, phi: Fraction) -> Result<usize> {
    let ((p, q), (r, s)) = (parts(alpha), parts(phi));
    let (m, below) = (h.len() as u128, prefix_sums(h));
    let total_with_job = u128::from(below[h.len()] + job);
    // As α = p/q ≥ 1 and φ = r/s ≤ 1, neither side of the test can exceed this product.
    check_product([p, s, m, m, total_with_job])?;
    let accepts = |&k: &usize| {
        let (raised, below, k) = (u128::from(h[k] + job), u128::from(below[k]), k as u128);
        // Both sides are multiplied by q·s·m·k.
        q * s * m * (k * raised) <= p * (s - r) * m * below + p * r * total_with_job * k
    };
    Ok((1..h.len()).rev().find(accepts).unwrap_or(SHORTEST))
}

/// The tallest machine k for which h_k + J is at most α times the mean of the other machines that
/// are no taller than that, or else the shortest.
fn kpt_after(h: &[u64], job: u64, alpha: Fraction) -> Result<usize> {
    let ((p, q), below) = (parts(alpha), prefix_sums(h));
    check_product([p, h.len() as u128, u128::from(below[h.len()] + job)])?;
    let accepts = |&k: &usize| {
        let raised = h[k] + job;
        let no_taller = h.partition_point(|&height| height <= raised);
        let (others, their_sum) = (no_taller as u128 - 1, u128::from(below[no_taller] - h[k]));
        q * others * u128::from(raised) <= p * their_sum
    };
    Ok((1..h.len()).rev().find(accepts).unwrap_or(SHORTEST))
}

/// Bartal, Fiat, Karloff and Vohra: machine k = ⌊0.445m⌋ if h_k + J ≤ (2 − 1/70)·A_k, or else the
/// shortest.
fn bfkv(h: &[u64], job: u64) -> usize {
    let k = h.len() * 445 / 1000;
    let accepts = k > 0 && whole(h[k] + job) <= ratio(139, 70) * mean(&h[..k]);
    if accepts { k } else { SHORTEST }
}

/// Albers: the shortest machine if that leaves the k = ⌊m/2⌋ shortest light beside the rest, or if
/// machine k would grow too tall. Otherwise machine k.
fn albers(h: &[u64], job: u64) -> usize {
    let (m, k) = (h.len(), h.len() / 2);
    let (c, j) = (ratio(1923, 1000), ratio(29, 100) * whole(m as u64));
    let excess = &c - whole(1);
    let a = (&excess * whole(k as u64) - j / whole(2)) / (excess * whole((m - k) as u64));

    let mut on_shortest = h.to_vec();
    on_shortest[SHORTEST] += job;
    on_shortest.sort();
    let stays_light = sum(&on_shortest[..k]) <= a * sum(&on_shortest[k..]);
    let is_too_tall = h[k] + job > h[m - 1] && whole(h[k] + job) > c * mean_with_job(h, job);
    if stays_light || is_too_tall { SHORTEST } else { k }
}

/// Fleischer and Wahl: machine i if the schedule is flat and h_i + J ≤ c·(S + J)/m, or else the
/// shortest.
fn mr(h: &[u64], job: u64) -> Result<usize> {
    let (c, (i, k)) = (ratio(MR_RATIO.0, MR_RATIO.1), mr_ranks(h.len())?);
    let steepness = whole(2) * (&c - whole(1)) / (whole(2) * &c - whole(3));
    let is_flat = whole(h[k]) < steepness * mean(&h[..i]);
    let accepts = whole(h[i] + job) <= c * mean_with_job(h, job);
    Ok(if is_flat && accepts { i } else { SHORTEST })
}

/// The ranks of machines i = ⌈m(5c − 2c² − 1)/c⌉ − 1 and k = 2i − m, counted from the tallest.
pub(crate) fn mr_ranks(m: usize) -> Result<(usize, usize)> {
    let (p, q) = (u128::from(MR_RATIO.0), u128::from(MR_RATIO.1));
    let i = (m as u128 * (5 * p * q - 2 * p * p - q * q)).div_ceil(p * q) as usize - 1;
    if 2 * i <= m {
        let cause = format!("`mr` is undefined for {m} machines: it needs m = 5 or m ≥ 7");
        return Err(Error::Invalid(cause));
    }
    let k = 2 * i - m;
    Ok((m - i, m - k))
}

fn ratio(numerator: u64, denominator: u64) -> BigRational {
    Fraction::new(numerator, denominator).to_big()
}

fn whole(number: u64) -> BigRational {
    ratio(number, 1)
}

fn sum(heights: &[u64]) -> BigRational {
    whole(heights.iter().sum())
}

fn mean(heights: &[u64]) -> BigRational {
    sum(heights) / whole(heights.len() as u64)
}

/// (S + J)/m
fn mean_with_job(h: &[u64], job: u64) -> BigRational {
    (sum(h) + whole(job)) / whole(h.len() as u64)
}

/// The numerator and the denominator. A rule that tests every machine is too slow in rationals.
fn parts(fraction: Fraction) -> (u128, u128) {
    (u128::from(*fraction.0.numer()), u128::from(*fraction.0.denom()))
}

/// Entry k is the sum of the k shortest.
fn prefix_sums(h: &[u64]) -> Vec<u64> {
    let mut sums = vec![0; h.len() + 1];
    for k in 0..h.len() {
        sums[k + 1] = sums[k] + h[k];
    }
    sums
}

fn check_product<const N: usize>(factors: [u128; N]) -> Result<()> {
    match factors.into_iter().try_fold(1, u128::checked_mul) {
        Some(_) => Ok(()),
        None => Err(Error::Limit("the rule's arithmetic overflows 128 bits".into())),
    }
}
