use crate::check::{Bound, CheckedWitness, Fraction, Model, ProvedBound, Witness};
use crate::prove;
use crate::subject::Algorithm;
use std::cmp::Ordering;

/// What the ratios of one algorithm on one number of machines are tested against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standard {
    pub claim: Option<Fraction>,
    pub proved: Option<ProvedBound>,
}

impl Standard {
    pub fn of_algorithm(algorithm: &Algorithm, machines: usize, claim: Option<Fraction>) -> Self {
        Self::new((algorithm.name(), algorithm.rival_name()), algorithm.model(), machines, claim)
    }

    pub fn of_witness(witness: &Witness, claim: Option<Fraction>) -> Self {
        Self::new(
            (witness.algorithm(), witness.against()),
            &witness.model(),
            witness.machines(),
            claim,
        )
    }

    /// No rival beats OPT, so a bound against OPT holds against a rival too. But one for bins is about
    /// jobs that fit m of them, and a rival may use more.
    fn new(
        (algorithm, rival): (&str, Option<&str>),
        model: &Model,
        machines: usize,
        claim: Option<Fraction>,
    ) -> Self {
        let proved = match model.is_plain() {
            true => prove::bound_by_name(algorithm, machines),
            false if rival.is_some() && model.capacity().is_some() => None,
            false => algorithm.parse().ok().and_then(|of| ProvedBound::under(model, of, machines)),
        };
        Self { claim, proved }
    }

    /// The claim comes first.
    pub fn bounds(self) -> impl DoubleEndedIterator<Item = Bound> {
        self.claim.map(Bound::Claimed).into_iter().chain(self.proved.map(Bound::Proved))
    }

    /// A breach of the proved bound is the graver, so it is the one reported.
    pub fn violated_by(self, witness: &CheckedWitness) -> Option<Bound> {
        self.bounds().rfind(|bound| bound.is_violated_by(witness))
    }

    /// A claim takes the proved bound's place, but never hides a breach of it.
    pub fn bound_for(self, witness: &CheckedWitness) -> Option<Bound> {
        self.violated_by(witness).or_else(|| self.bounds().next())
    }

    /// How far the ratio is from the bound, in words.
    pub fn margin(self, witness: &CheckedWitness) -> String {
        let Some(bound) = self.bound_for(witness) else { return "no bound is proved".into() };
        let ratio = witness.ratio();
        let gap = (bound.ratio().to_f64() - ratio.to_f64()).abs();
        let gap = if gap.is_infinite() {
            "infinitely far".into()
        } else if gap < 1e-6 {
            format!("{gap:.1e}")
        } else {
            format!("{gap:.6}")
        };
        let distance = match ratio.cmp(&bound.ratio()) {
            Ordering::Less => format!("{gap} below"),
            Ordering::Equal => "exactly at".into(),
            Ordering::Greater => format!("{gap} above"),
        };
        match bound {
            Bound::Claimed(claim) => format!("{distance} the claim of {claim}"),
            Bound::Proved(proved) => {
                format!(
                    "{distance} the bound of {} ({})",
                    proved.ratio().rounded_up(),
                    proved.source()
                )
            }
        }
    }
}
