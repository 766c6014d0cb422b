//! What a schedule is worth, and the ratio of two.

use super::{Held, Model};
use crate::check::error::{Error, Result};
use crate::check::fraction::Fraction;
use num_rational::Ratio;

/// What a scheduler aims at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The last machine should finish early.
    #[default]
    Makespan,
    /// The first machine should finish late. The ratio is the reference's over the scheduler's.
    LeastLoad,
    /// Few machines should be in use. The reference may use m, and the scheduler any number.
    Bins {
        /// No load may exceed this.
        capacity: u64,
    },
}

impl Model {
    pub(super) fn measured(&self, held: &Held) -> Result<Fraction> {
        if let Some(own) = &self.cost {
            return own.run(|cost| cost.of(&held.groups()));
        }
        let times =
            held.loads.iter().enumerate().map(|(machine, &load)| (load, self.speed(machine)));
        let times = times.filter(|&time| time != (0, 0));
        let across = |a: &(u64, u64), b: &(u64, u64)| u128::from(a.0) * u128::from(b.1);
        let by_time = |a: &_, b: &_| across(a, b).cmp(&across(b, a));
        let (work, speed) = match self.measure {
            Measure::Makespan => times.max_by(by_time),
            Measure::LeastLoad => times.min_by(by_time),
            Measure::Bins { .. } => {
                Some((held.counts.iter().filter(|&&jobs| jobs > 0).count() as u64, 1))
            }
        }
        .expect("there is a machine");
        Ok(Fraction::time(work, speed))
    }

    /// A value that no allowed schedule beats, by counting alone. A user's measure has none.
    pub(crate) fn best_possible(&self, sizes: &[u64], machines: usize) -> Option<Fraction> {
        let (total, jobs) = (sizes.iter().sum::<u64>(), sizes.len() as u64);
        let speeds = || (0..machines).map(|machine| self.speed(machine));
        let level = Fraction::new(total, speeds().sum());
        self.cost.is_none().then_some(match self.measure {
            Measure::Makespan => level.max(Fraction::new(*sizes.iter().max()?, speeds().max()?)),
            Measure::LeastLoad if jobs < speeds().filter(|&speed| speed > 0).count() as u64 => {
                Fraction::ZERO
            }
            Measure::LeastLoad => level,
            Measure::Bins { capacity } => {
                let over_half = sizes.iter().filter(|&&size| size > capacity / 2).count() as u64;
                let by_count = jobs.div_ceil(self.jobs_per_machine.unwrap_or(jobs));
                Fraction::new(total.div_ceil(capacity).max(over_half).max(by_count), 1)
            }
        })
    }

    /// Whether a schedule worth `one` is better than one worth `other`.
    pub(crate) fn prefers(&self, one: Fraction, other: Fraction) -> bool {
        if self.measure == Measure::LeastLoad { one > other } else { one < other }
    }

    /// How many times worse the scheduler did than the reference. Nothing over nothing is 1.
    pub(crate) fn ratio(&self, scheduler: Fraction, reference: Fraction) -> Result<Fraction> {
        let (above, below) = if self.measure == Measure::LeastLoad {
            (reference, scheduler)
        } else {
            (scheduler, reference)
        };
        if reference == Fraction::INFINITY {
            return Err(Error::Invalid("the reference has a job on a machine of speed 0".into()));
        } else if above == Fraction::INFINITY {
            return Ok(above);
        } else if below == Fraction::ZERO {
            return Ok(if above == below { Fraction::ONE } else { Fraction::INFINITY });
        }
        let across = |a: Fraction, b: Fraction| u128::from(*a.0.numer()) * u128::from(*b.0.denom());
        let (top, bottom) = Ratio::new(across(above, below), across(below, above)).into_raw();
        let ratio = match self.precision() {
            Some(parts) => Fraction::near(top, bottom, 2 * parts),
            None => {
                top.try_into().ok().zip(bottom.try_into().ok()).map(|(p, q)| Fraction::new(p, q))
            }
        };
        ratio.ok_or_else(|| Error::Limit(format!("the ratio {top}/{bottom} overflows 64 bits")))
    }
}
