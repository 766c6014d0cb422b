//! The published bounds for other models. Each applies to its own model alone.

use super::bound::ProvedBound;
use super::fraction::Fraction;
use super::heuristic::{BuiltIn, Fit, Heuristic};
use super::model::{Measure, Model};
use super::rule::{Rule, RuleKind};
use super::scope::Scope;
use num_rational::BigRational;

/// An irrational bound is rounded up to this many parts.
const PARTS: u64 = 1_000_000_000;

type Published = Option<(Fraction, &'static str)>;

impl ProvedBound {
    pub(crate) fn under(model: &Model, of: BuiltIn, machines: usize) -> Option<Self> {
        let (m, plain) = (machines as u64, Model::default());
        let but_for_speeds = Model { speeds: None, any_speeds: false, ..model.clone() };
        let (ratio, source) = match of {
            _ if but_for_speeds == plain => with_speeds(of, model, m),
            BuiltIn::Offline(Heuristic::Lpt)
                if *model == Model { jobs_per_machine: Some(3), ..plain.clone() } =>
            {
                Some((Fraction::new(4 * m - 1, 3 * m), "published: 4/3 - 1/(3m)"))
            }
            _ if *model != Model { measure: model.measure, ..plain } => None,
            BuiltIn::Bins(fit) => in_bins(fit, m),
            _ if model.measure == Measure::LeastLoad => of_least_load(of, m),
            _ => None,
        }?;
        Some(Self { of, scope: Scope::One(machines), ratio, source })
    }
}

fn with_speeds(of: BuiltIn, model: &Model, m: u64) -> Published {
    let whole = |number: u64| Fraction::new(number, 1).to_big();
    let fixed = model.speeds.as_deref().filter(|_| !model.any_speeds);
    match (of, fixed) {
        (BuiltIn::Online(Rule(RuleKind::List)), Some(&[a, b])) => {
            let (fast, both) = (a.max(b), a.checked_add(b)?);
            let ratio = Fraction::new(fast.checked_add(both)?, both).min(Fraction::new(both, fast));
            Some((ratio, "published: the lesser of (2s + 1)/(s + 1) and (s + 1)/s"))
        }
        (BuiltIn::Online(Rule(RuleKind::List)), _) if m == 2 => {
            Some((least(|x| x * x >= x + whole(1)), "Cho and Sahni: the golden ratio"))
        }
        (BuiltIn::Online(Rule(RuleKind::List)), _) if (3..=6).contains(&m) => Some((
            least(|x| whole(2) * (x - whole(1)).pow(2) >= whole(m - 1)),
            "Cho and Sahni: 1 + sqrt(2m - 2)/2",
        )),
        (BuiltIn::Offline(Heuristic::Lpt), _) if (2..=5).contains(&m) => Some((
            least(|x| {
                whole(2) * x.pow(m as i32) >= (1..m as i32).fold(whole(2), |sum, k| sum + x.pow(k))
            }),
            "published: the root of 2x^m = x^(m-1) + ... + x + 2",
        )),
        _ => None,
    }
}

fn of_least_load(of: BuiltIn, m: u64) -> Published {
    match of {
        BuiltIn::Online(Rule(RuleKind::List)) => Some((Fraction::new(m, 1), "published: m")),
        BuiltIn::Offline(Heuristic::Lpt) => {
            Some((Fraction::new(4 * m - 2, 3 * m - 1), "published: (4m - 2)/(3m - 1)"))
        }
        _ => None,
    }
}

/// The reference may use fewer than m bins, so this is the most over every OPT up to m.
fn in_bins(fit: Fit, m: u64) -> Published {
    let (most_bins, source): (fn(u64) -> u64, _) = match fit {
        Fit::Next => (|opt| 2 * opt - 1, "published: 2 OPT - 1 bins"),
        Fit::First | Fit::Best => (|opt| 17 * opt / 10, "Dósa and Sgall: 1.7 OPT bins"),
        Fit::FirstDecreasing => (|opt| (11 * opt + 6) / 9, "Dósa: 11/9 OPT + 6/9 bins"),
        Fit::BestDecreasing => return None,
    };
    Some(((1..=m).map(|opt| Fraction::new(most_bins(opt), opt)).max()?, source))
}

/// The least whole number of parts, from 1 to 3, that passes a test which all higher ones pass.
fn least(passes: impl Fn(&BigRational) -> bool) -> Fraction {
    let (mut low, mut high) = (PARTS, 3 * PARTS);
    while high - low > 1 {
        let middle = low.midpoint(high);
        if passes(&Fraction::new(middle, PARTS).to_big()) { high = middle } else { low = middle }
    }
    Fraction::new(high, PARTS)
}
