//! Each algorithm as its definition reads: sort, take means as rationals, compare.

use num_bigint::BigInt;
use num_rational::BigRational;

fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

fn whole(value: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(value.into())
}

fn sum(heights: &[u64]) -> BigRational {
    whole(heights.iter().map(|&height| u128::from(height)).sum::<u128>())
}

fn mean(heights: &[u64]) -> BigRational {
    sum(heights) / whole(heights.len())
}

/// α and φ are in thousandths.
#[derive(Clone, Copy, Debug)]
pub enum Literal {
    Kpt { alpha: i64, phi: i64 },
    After { alpha: i64 },
    Mean { alpha: i64 },
    List,
    Bfkv,
    Albers,
    Mr,
}

impl Literal {
    pub fn spec(self) -> String {
        match self {
            Self::Kpt { alpha, phi } => format!("kpt:{alpha}/1000,phi={phi}/1000"),
            Self::After { alpha } => format!("kpt-after:{alpha}/1000"),
            Self::Mean { alpha } => format!("kpt-mean:{alpha}/1000"),
            _ => format!("{self:?}").to_lowercase(),
        }
    }

    /// The rank that gets the job. `h` is sorted.
    pub fn rank(self, h: &[u64], job: u64) -> usize {
        let m = h.len();
        let raised = |k: usize| whole(h[k] + job);
        let overall = (sum(h) + whole(job)) / whole(m);
        let tallest = |fits: &dyn Fn(usize) -> bool| (1..m).rev().find(|&k| fits(k)).unwrap_or(0);
        let with_job_on = |k: usize| {
            let mut after = h.to_vec();
            after[k] += job;
            after.sort_unstable();
            after
        };
        match self {
            Self::List => 0,
            Self::Kpt { alpha, phi } => tallest(&|k| {
                let blend = ratio(1000 - phi, 1000) * mean(&h[..k]) + ratio(phi, 1000) * &overall;
                raised(k) <= ratio(alpha, 1000) * blend
            }),
            Self::Mean { alpha } => tallest(&|k| raised(k) <= ratio(alpha, 1000) * &overall),
            Self::After { alpha } => tallest(&|k| {
                let after = with_job_on(k);
                let rank = after.iter().rposition(|&height| height == h[k] + job).unwrap();
                raised(k) <= ratio(alpha, 1000) * mean(&after[..rank])
            }),
            Self::Bfkv => {
                let k = m * 445 / 1000;
                if k > 0 && raised(k) <= ratio(139, 70) * mean(&h[..k]) { k } else { 0 }
            }
            Self::Albers => {
                let (c, k, j) = (ratio(1923, 1000), m / 2, ratio(29, 100) * whole(m));
                let excess = &c - whole(1);
                let a = (&excess * whole(k) - j / whole(2)) / (&excess * whole(m - k));
                let tried = with_job_on(0);
                let too_tall = h[k] + job > h[m - 1] && raised(k) > c * overall;
                if sum(&tried[..k]) <= a * sum(&tried[k..]) || too_tall { 0 } else { k }
            }
            Self::Mr => {
                let c = ratio(1_920_094_337_706_722_688, 1_000_000_000_000_000_000);
                let share = (whole(5) * &c - whole(2) * &c * &c - whole(1)) / &c;
                let i = usize::try_from((whole(m) * share).ceil().to_integer()).unwrap() - 1;
                let l: Vec<u64> = h.iter().rev().copied().collect();
                let factor = whole(2) * (&c - whole(1)) / (whole(2) * &c - whole(3));
                let flat = whole(l[2 * i - m - 1]) < factor * mean(&l[i..]);
                if flat && whole(l[i - 1] + job) <= c * overall { m - i } else { 0 }
            }
        }
    }
}
