//! What a schedule is worth, and the ratio of two.

use super::{Held, Model, shown};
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
            let (jobs, groups) = (held.jobs, held.groups());
            return own.run(|cost| match jobs.has_fields() {
                true => cost.of_records(&shown(&groups, |job| jobs.record(job))),
                false => cost.of(&shown(&groups, |job| jobs[job])),
            });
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
                Some((held.counts().iter().filter(|&&jobs| jobs > 0).count() as u64, 1))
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

    /// The two values, as the top and the bottom of the ratio.
    pub(crate) fn oriented(
        &self,
        scheduler: Fraction,
        reference: Fraction,
    ) -> (Fraction, Fraction) {
        if self.measure == Measure::LeastLoad {
            (reference, scheduler)
        } else {
            (scheduler, reference)
        }
    }

    /// How many times worse the scheduler did than the reference.
    pub(crate) fn ratio(&self, scheduler: Fraction, reference: Fraction) -> Result<Fraction> {
        let (above, below) = self.oriented(scheduler, reference);
        quotient(above, below, self.precision())
    }
}

/// Equal values give 1, even if they are 0 or infinite. Values that are only as exact as one part in
/// `precision` give a simple fraction that is nearer than that.
pub(crate) fn quotient(
    above: Fraction,
    below: Fraction,
    precision: Option<u64>,
) -> Result<Fraction> {
    let across = |a: Fraction, b: Fraction| u128::from(*a.0.numer()) * u128::from(*b.0.denom());
    let exact = |top: u128, bottom: u128| {
        Some(Fraction::new(top.try_into().ok()?, bottom.try_into().ok()?))
    };
    let (top, bottom) = (across(above, below), across(below, above));
    let ratio = match precision {
        _ if top == bottom => Some(Fraction::ONE),
        _ if bottom == 0 => Some(Fraction::INFINITY),
        Some(parts) => Fraction::near(top, bottom, 2 * parts),
        None => exact(top, bottom).or_else(|| {
            let (top, bottom) = Ratio::new(top, bottom).into_raw();
            exact(top, bottom)
        }),
    };
    ratio.ok_or_else(|| Error::Limit(format!("the ratio {top}/{bottom} overflows 64 bits")))
}
