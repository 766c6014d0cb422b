//! The bad sequences of the literature, computed for the algorithm and m asked.

mod equal;
pub(crate) mod four_phase;
pub(crate) mod plateau;
mod prefixes;

use crate::{Algorithm, Budget, Error, Jobs, Packing, Result, Run, Witness};
use prefixes::worst_prefix;

/// A known bad sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Construction {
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
}

/// Albers's jobs for 40 machines, in thousandths of OPT. One more job of 1000 ends the sequence.
const ALBERS_BLOCK: [(u64, u64); 9] =
    [(10, 40), (60, 40), (282, 38), (400, 2), (500, 20), (600, 10), (718, 3), (840, 3), (1000, 4)];

impl Construction {
    /// The ones that cost little beside a search. `Equal` is not one: sand gets as close to its
    /// limit with far fewer jobs.
    pub fn cheap_for(algorithm: &Algorithm, machines: usize) -> Vec<Self> {
        let most_machines = if algorithm.is_program() { 128 } else { 500 };
        let mut all = vec![Self::Lemma51, Self::Fkt];
        if machines <= most_machines {
            all.extend([Self::Graham, Self::Albers]);
        }
        all.push(Self::FourPhase);
        all
    }

    /// Fails with [`Error::Invalid`] where the construction does not apply, or `stop` ends it.
    pub fn build(self, algorithm: &Algorithm, machines: usize, stop: &Budget) -> Result<Witness> {
        algorithm.check_machines(machines)?;
        let m = machines as u64;
        let needs =
            |what: &str| Err(Error::Invalid(format!("this sequence needs {what}, not m = {m}")));
        match self {
            Self::Graham => {
                let mut bins = vec![vec![Run { size: 1, count: m }]; machines - 1];
                bins.push(vec![Run { size: m, count: 1 }]);
                let jobs = Jobs::from_runs([(1, m * (m - 1)), (m, 1)])?;
                Witness::certify(algorithm, machines, jobs, Packing::new(bins))
            }
            Self::Equal => equal::build(algorithm, machines, stop),
            Self::Lemma51 => {
                let runs = match m {
                    4 => vec![(1, 4), (2, 4), (4, 1)],
                    // The paper prints four jobs of size 2, which gives only 16/10.
                    5 => vec![(1, 5), (2, 5), (5, 5), (10, 1)],
                    _ => return needs("m = 4 or m = 5"),
                };
                let jobs = Jobs::from_runs(runs)?;
                let packing = crate::optimum(&jobs, machines, &Budget::unlimited())?.into_packing();
                Witness::certify(algorithm, machines, jobs, packing)
            }
            Self::FourPhase if m < 4 => needs("m of 4 or more"),
            Self::FourPhase => four_phase::build(algorithm, machines, stop),
            Self::Fkt => {
                let one = 1_000_000u64;
                let large = one + (2 * one * one).isqrt();
                worst_prefix(
                    algorithm,
                    machines,
                    &Jobs::from_runs([(one, m), (large, m), (2 * large, 1)])?,
                )
            }
            Self::Albers if m < 80 || !m.is_multiple_of(40) => {
                needs("m of 80 or more, divisible by 40")
            }
            Self::Albers => {
                let runs = ALBERS_BLOCK.map(|(size, count)| (size, count * m / 40));
                worst_prefix(
                    algorithm,
                    machines,
                    &Jobs::from_runs(runs.into_iter().chain([(1000, 1)]))?,
                )
            }
        }
    }
}
