//! Turns each run of a randomized scheduler into a whole number, and a sample of those into ratios.

use crate::check::{
    Fraction, Jobs, Measure, Model, Packing, Result, Sample, listed, reference_value,
};
use crate::opt::lower_bound;
use crate::subject::{Algorithm, Question};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Under a model, a run counts in this many parts of the reference's value. It is rounded in the
/// scheduler's favour, and counts as no more than `MOST_PARTS`.
const PARTS: u64 = 1_000_000_000;
const MOST_PARTS: u64 = 1_000_000 * PARTS;

/// One list of jobs and its reference. For the plain model, a run counts as its makespan.
#[derive(Clone, Debug)]
pub(crate) struct Gauge {
    pub model: Model,
    pub machines: usize,
    pub jobs: Jobs,
    pub packing: Packing,
    pub reference: Fraction,
    pub best_possible: Option<Fraction>,
    /// What the reference counts as.
    pub unit: u64,
    /// What the best possible run and the worst possible count as, as far as is known.
    best: u64,
    worst: Option<u64>,
}

impl Gauge {
    /// Checks the packing.
    pub fn new(
        algorithm: &Algorithm,
        machines: usize,
        jobs: Jobs,
        packing: Packing,
    ) -> Result<Self> {
        let (unit, best, total) =
            (packing.check(&jobs, machines)?, lower_bound(&jobs, machines), jobs.total());
        let (reference, best_possible) = (Fraction::new(unit, 1), Some(Fraction::new(best, 1)));
        let model = Model::default();
        let plain = Self {
            model,
            machines,
            jobs,
            packing,
            reference,
            best_possible,
            unit,
            best,
            worst: Some(total),
        };
        if algorithm.model().is_plain() {
            return Ok(plain);
        }
        let (model, sizes, reference) = algorithm.case(machines, &plain.jobs, &plain.packing)?;
        let reference = reference_value(&model, "packing", &sizes, &reference, machines)?;
        let best_possible = model.best_possible(&sizes, machines);
        let worst = match model.measure {
            Measure::Makespan => {
                Fraction::time(total, (0..machines).map(|it| model.speed(it)).min().unwrap_or(1))
            }
            Measure::LeastLoad => Fraction::ZERO,
            Measure::Bins { .. } => Fraction::new(sizes.len() as u64, 1),
        };
        let mut gauge = Self { model, reference, best_possible, unit: PARTS, ..plain };
        let is_ordered = gauge.model.measure != Measure::LeastLoad || gauge.is_inverted();
        gauge.best =
            best_possible.filter(|_| is_ordered).map_or(Ok(0), |best| gauge.count(best))?;
        let is_known = |&worst: &u64| gauge.model.cost.is_none() && worst < MOST_PARTS;
        gauge.worst = Some(gauge.count(worst)?).filter(is_known);
        Ok(gauge)
    }

    /// Whether more is better, so that the ratio is the reference's value over the mean.
    fn is_inverted(&self) -> bool {
        self.model.measure == Measure::LeastLoad && self.reference > Fraction::ZERO
    }

    fn count(&self, value: Fraction) -> Result<u64> {
        let ratio = self.model.ratio(value, self.reference)?;
        let (top, bottom) = (u128::from(ratio.numerator()), u128::from(ratio.denominator()));
        let parts = match self.is_inverted() {
            true => Some((bottom * u128::from(PARTS)).div_ceil(top)),
            false => (top * u128::from(PARTS)).checked_div(bottom),
        };
        Ok(parts.and_then(|parts| parts.try_into().ok()).map_or(MOST_PARTS, |parts: u64| {
            if self.is_inverted() { parts } else { parts.min(MOST_PARTS) }
        }))
    }

    /// `trials` independent runs.
    pub fn sample(&self, algorithm: &Algorithm, trials: u64, seed: u64) -> Result<Sample> {
        let (sizes, rng) = (listed(&self.jobs)?, &mut ChaCha8Rng::seed_from_u64(seed));
        let (mut sample, m) = (Sample::default(), self.machines);
        for _ in 0..trials {
            algorithm.check_stop()?;
            let once = algorithm.with_seed(rng.random())?;
            let value = once.answer(Question { model: &self.model, jobs: &sizes, machines: m })?.1;
            sample.add(if self.model.is_plain() { value.numerator() } else { self.count(value)? });
        }
        Ok(sample)
    }

    fn as_ratio(&self, of_unit: Fraction) -> Fraction {
        match self.is_inverted() {
            true if of_unit == Fraction::ZERO => Fraction::INFINITY,
            true => Fraction::new(of_unit.denominator(), of_unit.numerator()),
            false => of_unit,
        }
    }

    pub fn mean(&self, sample: &Sample) -> Result<Fraction> {
        sample.mean(self.unit).map(|mean| self.as_ratio(mean))
    }

    pub fn worst_run(&self, sample: &Sample) -> Fraction {
        let least = sample.0.keys().next().copied().unwrap_or(0);
        self.as_ratio(Fraction::new(
            if self.is_inverted() { least } else { sample.worst() },
            self.unit,
        ))
    }

    /// The lower confidence bound on the ratio.
    pub fn low(&self, sample: &Sample) -> Fraction {
        match self.is_inverted() {
            true => self.as_ratio(sample.mean_high(self.best, self.unit)),
            false => sample.mean_low(self.best, self.unit),
        }
    }

    /// The upper one, against the reference or else against the best possible.
    pub fn high(&self, sample: &Sample, against_best: bool) -> Fraction {
        let opt = if against_best { self.best } else { self.unit };
        // This undoes the rounding in the scheduler's favour.
        let rounding = u64::from(!self.model.is_plain());
        let against = |count: u64| {
            if self.is_inverted() { count.saturating_sub(rounding) } else { count + rounding }
        };
        let sample = sample.0.iter().fold(Sample::default(), |mut all, (&count, runs)| {
            *all.0.entry(against(count)).or_default() += runs;
            all
        });
        match self.worst.filter(|_| opt > 0) {
            Some(_) if self.is_inverted() => self.as_ratio(sample.mean_low(0, opt)),
            Some(worst) => sample.mean_high(against(worst), opt),
            None => Fraction::INFINITY,
        }
    }

    /// This many runs, each the worst possible.
    pub fn worst_sample(&self, trials: u64) -> Sample {
        Sample([(self.worst.unwrap_or(MOST_PARTS), trials)].into())
    }

    /// The mean ratio, and its standard error.
    pub fn mean_and_error(&self, sample: &Sample) -> (f64, f64) {
        let (runs, unit) = (sample.trials() as f64, self.unit as f64);
        let mean_of = |of: &dyn Fn(f64) -> f64| {
            sample.0.iter().map(|(&x, &count)| of(x as f64 / unit) * count as f64).sum::<f64>()
                / runs
        };
        let mean = mean_of(&|x| x);
        let error = (mean_of(&|x| (x - mean).powi(2)) / runs).sqrt();
        if self.is_inverted() && mean > 0.0 {
            (1.0 / mean, error / mean.powi(2))
        } else if self.is_inverted() {
            (f64::INFINITY, 0.0)
        } else {
            (mean, error)
        }
    }
}
