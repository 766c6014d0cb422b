//! The bad sequences of the literature, computed for the algorithm and m asked.

mod doubling;
mod equal;
pub(crate) mod four_phase;
pub(crate) mod obvious;
pub(crate) mod plateau;
mod prefixes;

use crate::budget::Budget;
use crate::check::{CheckedWitness, Error, Jobs, Packing, Result, Run};
use crate::subject::Algorithm;
use prefixes::worst_prefix;

/// A known bad sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Construction {
    /// m(m - 1) jobs of size 1, then one of size m
    Graham,
    /// A long run of equal jobs
    Equal,
    /// The paper's sequences for 4 and 5 machines
    #[cfg_attr(feature = "cli", value(name = "lemma-5.1"))]
    Lemma51,
    /// Section 6 of the paper, with its parameters derived for the algorithm's alpha
    FourPhase,
    /// Faigle, Kern and Turán: 1.707 against any algorithm, for m >= 4
    Fkt,
    /// Albers: 1.852 against any algorithm, for m >= 80 divisible by 40
    Albers,
    /// Rounds of m jobs that double in size: 2 - 1/m against any alpha up to 1.5
    Doubling,
}

/// Albers's jobs for 40 machines, in thousandths of OPT. One more job of 1000 ends the sequence.
const ALBERS_BLOCK: [(u64, u64); 9] =
    [(10, 40), (60, 40), (282, 38), (400, 2), (500, 20), (600, 10), (718, 3), (840, 3), (1000, 4)];

impl Construction {
    /// The ones that cost little beside a search. `Equal` is not one: sand gets as close to its
    /// limit with far fewer jobs. `FourPhase` needs a rule to work from, and none keeps to limits.
    pub(crate) fn cheap_for(algorithm: &Algorithm, machines: usize) -> Vec<Self> {
        if algorithm.accepts().limits_jobs() {
            return Vec::new();
        }
        let most_machines = if algorithm.is_program() { 128 } else { 500 };
        let mut all = vec![Self::Lemma51, Self::Fkt];
        if machines <= most_machines {
            all.extend([Self::Graham, Self::Albers]);
        }
        all.extend(algorithm.rule().filter(|_| machines <= 50_000).map(|_| Self::FourPhase));
        all
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Graham => "graham",
            Self::Equal => "equal",
            Self::Lemma51 => "lemma-5.1",
            Self::FourPhase => "four-phase",
            Self::Fkt => "fkt",
            Self::Albers => "albers",
            Self::Doubling => "doubling",
        }
    }

    /// Builds the sequence against an algorithm. Fails if it is not defined for this many
    /// machines, or if `stop` ends it before there is anything to show.
    ///
    /// ```
    /// use ratiohunt::{Budget, Construction, Fraction};
    ///
    /// let witness = Construction::Graham.build(&"list".parse()?, 4, &Budget::unlimited())?;
    /// assert_eq!(witness.ratio(), Fraction::new(7, 4));
    /// # Ok::<(), ratiohunt::Error>(())
    /// ```
    pub fn build(
        self,
        algorithm: &Algorithm,
        machines: usize,
        stop: &Budget,
    ) -> Result<CheckedWitness> {
        algorithm.check_machines(machines)?;
        let witness = self.attempt(algorithm, machines, stop)?.ok_or_else(|| {
            Error::Invalid(match self.unmet_need(machines) {
                Some(need) => format!("this sequence needs {need}, not m = {machines}"),
                None => "stopped before it was built".into(),
            })
        })?;
        let m = machines.to_string();
        let words = ["ratiohunt", "construct", self.name(), "--alg", algorithm.name(), "-m", &m];
        Ok(witness.made_by(algorithm.has_spec().then_some(&words.map(String::from)[..])))
    }

    fn unmet_need(self, m: usize) -> Option<&'static str> {
        match self {
            Self::Lemma51 if m != 4 && m != 5 => Some("m = 4 or m = 5"),
            Self::Doubling if m < 2 => Some("m of 2 or more"),
            Self::FourPhase if m < 4 => Some("m of 4 or more"),
            Self::Albers if m < 80 || !m.is_multiple_of(40) => {
                Some("m of 80 or more, divisible by 40")
            }
            _ => None,
        }
    }

    /// `None` only where the construction does not apply, or `stop` ends it.
    pub(crate) fn attempt(
        self,
        algorithm: &Algorithm,
        machines: usize,
        stop: &Budget,
    ) -> Result<Option<CheckedWitness>> {
        if self.unmet_need(machines).is_some() {
            return Ok(None);
        }
        let m = machines as u64;
        let witness = match self {
            Self::Graham => {
                let jobs = Jobs::from_runs([(1, m * (m - 1)), (m, 1)])?;
                let mut bins = vec![vec![Run { size: 1, count: m }]; machines - 1];
                bins.push(vec![Run { size: m, count: 1 }]);
                CheckedWitness::certify(algorithm, machines, jobs, Packing::new(bins))
            }
            Self::Equal => equal::build(algorithm, machines, stop),
            Self::Doubling => doubling::build(algorithm, machines),
            Self::Lemma51 => {
                let jobs = match m {
                    4 => Jobs::from_runs([(1, 4), (2, 4), (4, 1)])?,
                    // The paper prints four jobs of size 2, which gives only 16/10.
                    _ => Jobs::from_runs([(1, 5), (2, 5), (5, 5), (10, 1)])?,
                };
                let packing =
                    crate::opt::optimum(&jobs, machines, &Budget::unlimited())?.into_packing();
                CheckedWitness::certify(algorithm, machines, jobs, packing)
            }
            Self::FourPhase => return four_phase::build(algorithm, machines, stop),
            Self::Fkt => {
                let one = 1_000_000u64;
                let large = one + (2 * one * one).isqrt();
                let jobs = Jobs::from_runs([(one, m), (large, m), (2 * large, 1)])?;
                worst_prefix(algorithm, machines, &jobs)
            }
            Self::Albers => {
                let runs = ALBERS_BLOCK.map(|(size, count)| (size, count * m / 40));
                let jobs = Jobs::from_runs(runs.into_iter().chain([(1000, 1)]))?;
                worst_prefix(algorithm, machines, &jobs)
            }
        };
        witness.map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_construction_that_does_not_apply_is_passed_over() {
        let attempt = |construction: Construction, machines| {
            construction.attempt(&"list".parse().unwrap(), machines, &Budget::unlimited())
        };
        assert!(matches!(attempt(Construction::Lemma51, 6), Ok(None)));
        assert!(matches!(attempt(Construction::Graham, 100_000), Err(Error::Limit(_))));
    }
}
