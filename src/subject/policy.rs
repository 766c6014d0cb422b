//! The built-in rules as linear comparisons on ranked machines, which is the form that the LP
//! polish and the trace need. The tests hold it to the definitions in `check`.

use super::comparison::Comparison;
use super::comparison::Term::{Below, Height, Job};
use crate::check::{self, Error, Fraction, Result, Rule, RuleKind, check_machines, mr_ranks};

const BFKV_RATIO: (i128, i128) = (139, 70);
const ALBERS_RATIO: (i128, i128) = (1923, 1000);
const MR_RATIO: (i128, i128) = (check::MR_RATIO.0 as i128, check::MR_RATIO.1 as i128);

/// A rule with its constants worked out for one machine count.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    machines: usize,
    form: Form,
    capacity: u64,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Shortest,
    Tallest(Threshold),
    TallestAfter(Threshold),
    Bfkv { k: usize },
    Albers,
    Mr { i: usize, k: usize },
}

/// Definition 7.1 with its fractions cleared:
/// rank k accepts job J if `own·k·(h_k + J) ≤ below·S_k + all·k·(S + J)`.
/// `own·k`, `below` and `all·k` fit 64 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    pub own: u64,
    pub below: u64,
    pub all: u64,
}

impl Threshold {
    fn new(alpha: Fraction, phi: Fraction, machines: usize) -> Option<Self> {
        let m = machines as u64;
        let common = if phi == Fraction::ZERO { 1 } else { m };
        let rest = phi.denominator() - phi.numerator();
        let own = alpha.denominator().checked_mul(phi.denominator())?.checked_mul(common)?;
        let below = alpha.numerator().checked_mul(rest)?.checked_mul(common)?;
        let all = alpha.numerator().checked_mul(phi.numerator())?;
        own.max(all).checked_mul(m).map(|_| Self { own, below, all })
    }

    #[inline(always)]
    fn accepts(self, k: usize, machines: usize) -> Comparison {
        let text = match (self.below, self.all) {
            (_, 0) => "h_k + J ≤ α·A_k",
            (0, _) => "h_k + J ≤ α·(S + J)/m",
            _ => "h_k + J ≤ α·((1 − φ)·A_k + φ·(S + J)/m)",
        };
        let (own, all) = (i128::from(self.own * k as u64), i128::from(self.all * k as u64));
        let right = [(self.below.into(), Below(k)), (all, Below(machines)), (all, Job)];
        Comparison::new((text, k, own), &[(own, Height(k)), (own, Job)], &right)
    }
}

impl Policy {
    pub fn new(rule: Rule, machines: usize) -> Result<Self> {
        check_machines(machines)?;
        let threshold = |alpha, phi| {
            Threshold::new(alpha, phi, machines).ok_or_else(|| {
                Error::Limit(format!("`{rule}` has too many digits for {machines} machines"))
            })
        };
        let form = match rule.0 {
            RuleKind::Kpt { alpha, phi } => Form::Tallest(threshold(alpha, phi)?),
            RuleKind::KptMean { alpha } => Form::Tallest(threshold(alpha, Fraction::ONE)?),
            RuleKind::KptAfter { alpha } => Form::TallestAfter(threshold(alpha, Fraction::ZERO)?),
            RuleKind::Bfkv if machines > 2 => Form::Bfkv { k: machines * 445 / 1000 },
            RuleKind::Albers if machines > 1 => Form::Albers,
            RuleKind::List | RuleKind::Bfkv | RuleKind::Albers => Form::Shortest,
            RuleKind::Mr => mr_ranks(machines).map(|(i, k)| Form::Mr { i, k })?,
        };
        // The other rules' weights are below 2⁶⁰, so any 64-bit total is safe with them.
        let mut capacity = u64::MAX;
        if let Form::Tallest(t) | Form::TallestAfter(t) = form {
            let weight = i128::from(t.own.max(t.all)) * machines as i128 + i128::from(t.below);
            capacity = u64::try_from(i128::MAX / 4 / weight).unwrap_or(u64::MAX);
        }
        Ok(Self { machines, form, capacity })
    }

    /// The largest total size for which no comparison overflows.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    pub fn machines(&self) -> usize {
        self.machines
    }

    /// For a rule without a threshold: the ranks that it may look at or choose, but for the tallest.
    pub fn fixed_ranks(&self) -> Vec<usize> {
        let mut ranks = match self.form {
            Form::Bfkv { k } => vec![0, k],
            Form::Albers => vec![0, self.machines / 2],
            Form::Mr { i, k } => vec![0, i, k],
            _ => vec![0],
        };
        ranks.dedup();
        ranks
    }

    /// The test, if the rule is "the tallest machine that passes it", which has faster searches.
    pub fn threshold(&self) -> Option<Threshold> {
        match self.form {
            Form::Tallest(threshold) => Some(threshold),
            _ => None,
        }
    }

    /// The test of `kpt-after`, which looks at the schedule with the job placed.
    pub fn threshold_after(&self) -> Option<Threshold> {
        match self.form {
            Form::TallestAfter(threshold) => Some(threshold),
            _ => None,
        }
    }

    /// The rank that gets the job, given the outcome of each comparison that the rule asks for.
    #[inline]
    pub fn choose(&self, mut holds: impl FnMut(&Comparison) -> bool) -> usize {
        let m = self.machines;
        match self.form {
            Form::Shortest => 0,
            Form::Tallest(test) => (1..m).rev().find(|&k| holds(&test.accepts(k, m))).unwrap_or(0),
            Form::TallestAfter(test) => choose_after(test, m, holds),
            Form::Bfkv { k } => {
                let (p, own) = (BFKV_RATIO.0, BFKV_RATIO.1 * k as i128);
                let label = ("h_k + J ≤ (2 − 1/70)·A_k", k, own);
                let fits =
                    Comparison::new(label, &[(own, Height(k)), (own, Job)], &[(p, Below(k))]);
                if holds(&fits) { k } else { 0 }
            }
            Form::Albers => choose_albers(m, holds),
            Form::Mr { i, k } => choose_mr(m, i, k, holds),
        }
    }
}

/// The machine that took the job ranks highest among the machines of its new height.
#[inline]
fn choose_after(test: Threshold, m: usize, mut holds: impl FnMut(&Comparison) -> bool) -> usize {
    let mut landing = m - 1;
    for k in (1..m).rev() {
        let raised = [(1, Height(k)), (1, Job)];
        let label = ("a taller machine ≤ h_k + J", k, 1);
        while landing > k && !holds(&Comparison::new(label, &[(1, Height(landing))], &raised)) {
            landing -= 1;
        }
        let (own, p) = (i128::from(test.own * landing as u64), i128::from(test.below));
        let label = ("h_k + J ≤ α·(the mean below its new rank)", k, own);
        let others = [(p, Below(landing + 1)), (-p, Height(k))];
        if holds(&Comparison::new(label, &[(own, Height(k)), (own, Job)], &others)) {
            return k;
        }
    }
    0
}

/// `h_k + J ≤ c·(S + J)/m`
#[inline(always)]
fn within_mean((p, q): (i128, i128), k: usize, m: usize) -> Comparison {
    let own = q * m as i128;
    let label = ("h_k + J ≤ c·(S + J)/m", k, own);
    Comparison::new(label, &[(own, Height(k)), (own, Job)], &[(p, Below(m)), (p, Job)])
}

#[inline]
fn choose_albers(m: usize, mut holds: impl FnMut(&Comparison) -> bool) -> usize {
    let k = m / 2;
    // a = top/bottom, in thousandths, with j/2 = 0.145m. low ≤ a·rest is (1 + a)·low ≤ a·(S + J).
    let excess = ALBERS_RATIO.0 - ALBERS_RATIO.1;
    let top = excess * k as i128 - 145 * m as i128;
    let both = top + excess * (m - k) as i128;
    let tried = [(1, Height(0)), (1, Job)];
    let low = match holds(&Comparison::new(("h_0 + J ≤ h_k", k, 1), &tried, &[(1, Height(k))])) {
        true => [(both, Below(k)), (both, Job)],
        false => [(both, Below(k + 1)), (-both, Height(0))],
    };
    let label = ("with J on the shortest, the k shortest ≤ a/(1 + a)·(S + J)", k, both);
    if holds(&Comparison::new(label, &low, &[(top, Below(m)), (top, Job)])) {
        return 0;
    }
    let label = ("h_k + J ≤ the tallest", k, 1);
    let below_tallest = Comparison::new(label, &[(1, Height(k)), (1, Job)], &[(1, Height(m - 1))]);
    if holds(&below_tallest) || holds(&within_mean(ALBERS_RATIO, k, m)) { k } else { 0 }
}

#[inline]
fn choose_mr(m: usize, i: usize, k: usize, mut holds: impl FnMut(&Comparison) -> bool) -> usize {
    let (p, q) = MR_RATIO;
    let own = (2 * p - 3 * q) * i as i128;
    let label = ("2(c − 1)/(2c − 3)·A_i ≤ h_k (steep)", k, own);
    let steep = Comparison::new(label, &[(2 * (p - q), Below(i))], &[(own, Height(k))]);
    if !holds(&steep) && holds(&within_mean(MR_RATIO, i, m)) { i } else { 0 }
}
