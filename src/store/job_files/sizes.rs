//! Collects decimal sizes, and scales them to whole numbers once all are known.

use super::names::Names;
use super::number::{Decimal, Flaw, Size, or_zero};
use super::{Fault, JobFile, ReadOptions, Unit};
use crate::check::MAX_JOBS;
use crate::check::{Jobs, Run};
use crate::store::limits::{MAX_LISTED_SIZES, MIB};

/// Rounded sizes sum to about this at most, which leaves room for the rounding itself.
const ROUNDED_TOTAL: f64 = 9e18;

/// Runs wait here in a few bytes each, so that an endless file is refused in little memory.
#[derive(Default)]
pub(super) struct Sizes {
    /// Varints: `digits` with two flags, then `places` and `count` where they are not 0 and 1.
    packed: Vec<u8>,
    runs: usize,
    open_run: (Decimal, u64),
    listed: u64,
    jobs: u64,
    /// The sum of the sizes that are whole numbers.
    whole_total: u64,
    places: u32,
    cut: bool,
    skip_missing: bool,
    keep_zeros: bool,
    /// The user's unit is applied afterwards. It is checked here, where the line is known.
    unit: Option<Unit>,
    skipped: u64,
    names: Option<Names>,
}

impl Sizes {
    pub fn new(options: &ReadOptions) -> Self {
        let ReadOptions { skip_missing, keep_zeros, unit, .. } = *options;
        Self { skip_missing, keep_zeros, unit, ..Self::default() }
    }

    /// For a source in which jobs that never ran are usual, if `is_usual`.
    pub fn skipping_missing(self, is_usual: bool) -> Self {
        Self { skip_missing: self.skip_missing || is_usual, ..self }
    }

    /// Keeps the names that `add_named` is given, if `wanted`.
    pub fn naming(self, wanted: bool) -> Self {
        Self { names: wanted.then(Names::default), ..self }
    }

    /// Adds one job with its name, or says what is wrong with its size.
    #[inline]
    pub fn add_named<S: AsRef<str>>(
        &mut self,
        size: Size,
        text: &[u8],
        name: impl FnOnce() -> S,
    ) -> Result<(), String> {
        let size = if self.keep_zeros { or_zero(size) } else { size };
        if let (Some(names), Ok(_)) = (&mut self.names, size) {
            names.push(name().as_ref());
        }
        self.add(size, 1, text)
    }

    pub fn skip(&mut self, jobs: u64) {
        self.skipped += jobs;
    }

    pub fn keeps_zeros(&self) -> bool {
        self.keep_zeros
    }

    pub fn skips_missing(&self) -> bool {
        self.skip_missing
    }

    /// How many sizes were given, skipped ones included.
    pub fn listed(&self) -> u64 {
        self.listed
    }

    /// Adds `count` jobs of a size read from `text`, or says what is wrong with it.
    #[inline(always)]
    pub fn add(&mut self, size: Size, count: u64, text: &[u8]) -> Result<(), String> {
        self.listed += 1;
        if self.listed > MAX_LISTED_SIZES {
            return Err(format!("it lists more sizes than the limit of {MAX_LISTED_SIZES}"));
        }
        if count > MAX_JOBS - self.jobs {
            return Err(format!("there are more jobs than the limit of {MAX_JOBS}"));
        }
        let size = match size {
            Ok(size) => size,
            Err(Flaw::Zero) if self.keep_zeros => Decimal::default(),
            Err(Flaw::Zero | Flaw::Missing | Flaw::Unfinished) if self.skip_missing => {
                self.skip(count);
                return Ok(());
            }
            Err(flaw) => return Err(flaw.describe(text)),
        };
        self.jobs += count;
        if size.places == 0 {
            let total =
                size.digits.checked_mul(count).and_then(|w| w.checked_add(self.whole_total));
            self.whole_total = total.ok_or("the total size of the jobs overflows 64 bits")?;
        }
        if size != self.open_run.0 {
            self.unit.map(|unit| unit.count_in(size.digits, size.places)).transpose()?;
            self.close_run()?;
            self.open_run.0 = size;
        }
        self.open_run.1 += count;
        Ok(())
    }

    #[inline]
    fn close_run(&mut self) -> Result<(), String> {
        let (Decimal { digits, places, cut }, count) = self.open_run;
        if count == 0 {
            return Ok(());
        }
        self.packed.try_reserve(32).map_err(|_| "there is not enough memory for its sizes")?;
        self.pack(u128::from(digits) << 2 | u128::from(places > 0) << 1 | u128::from(count > 1));
        if places > 0 {
            self.pack(places.into());
        }
        if count > 1 {
            self.pack(count.into());
        }
        self.runs += 1;
        self.places = self.places.max(places);
        self.cut |= cut;
        self.open_run.1 = 0;
        Ok(())
    }

    #[inline]
    fn pack(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.packed.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.packed.push(value as u8);
    }

    /// The runs, less the first `dropped` jobs.
    fn unpacked(&self, mut dropped: u64) -> impl Iterator<Item = (Decimal, u64)> {
        let mut bytes = self.packed.iter();
        let mut next = move || {
            let mut value = 0u128;
            for (index, byte) in bytes.by_ref().enumerate() {
                value |= u128::from(byte & 0x7f) << (7 * index);
                if *byte < 0x80 {
                    break;
                }
            }
            value
        };
        (0..self.runs).map(move |_| {
            let head = next();
            let places = if head & 2 != 0 { next() as u32 } else { 0 };
            let count = if head & 1 != 0 { next() as u64 } else { 1 };
            let kept = count.saturating_sub(dropped);
            dropped -= count - kept;
            (Decimal { digits: (head >> 2) as u64, places, cut: false }, kept)
        })
    }

    pub fn finish(self) -> Result<JobFile, Fault> {
        self.finish_without_first(0)
    }

    pub fn finish_without_first(mut self, dropped: u64) -> Result<JobFile, Fault> {
        self.close_run().map_err(Fault::whole)?;
        if self.jobs <= dropped {
            let but =
                if self.skipped > 0 { ", but for those with a size of 0 or none" } else { "" };
            return Err(Fault::whole(format!("it holds no jobs{but}")));
        }
        self.check_memory()?;
        let scaled = |places| {
            let mut jobs = Jobs::default();
            for (size, count) in self.unpacked(dropped) {
                jobs.push_any(rescale(size, places)?, count).ok()?;
            }
            let scale = (places > 0).then(|| format!("1e{places}").parse().unwrap_or(f64::MAX));
            Some(JobFile { jobs, unit: Unit::of_places(places), scale, ..JobFile::default() })
        };
        let mut file = match scaled(self.places) {
            Some(file) => file,
            None => {
                let total: f64 = self.unpacked(dropped).map(|(s, n)| s.to_f64() * n as f64).sum();
                scaled((ROUNDED_TOTAL.log10() - total.log10()).floor() as u32)
                    .ok_or_else(|| Fault::whole("the total size of the jobs overflows 64 bits"))?
            }
        };
        if self.cut || file.unit.places < self.places {
            file.notes.push(self.rounding_note(file.unit.places));
        }
        if self.skipped > 0 {
            file.notes.push(format!("skipped {} jobs with a size of 0 or none", self.skipped));
        }
        Ok(JobFile { names: self.names, ..file })
    }

    /// A failed allocation in [`Jobs`] would abort, so ask for as much first.
    fn check_memory(&self) -> Result<(), Fault> {
        let room = self.runs.next_power_of_two();
        Vec::<Run>::new().try_reserve_exact(room).map_err(|_| {
            let needed = (room * size_of::<Run>()) as u64 / MIB;
            Fault::whole(format!("there is not enough memory: its jobs need {needed} MiB"))
        })
    }

    fn rounding_note(&self, places: u32) -> String {
        let change = |(size, _): (Decimal, u64)| {
            let Some(lost @ 1..) = size.places.checked_sub(places) else { return 0.0 };
            let (rounded, step) = (rescale(size, places).unwrap_or(0), 10u128.checked_pow(lost));
            let exact = |step: u128| (u128::from(rounded) * step).abs_diff(size.digits.into());
            step.map_or(1.0, |step| exact(step) as f64 / step as f64)
        };
        let units = self.unpacked(0).map(change).fold(0.0, f64::max) + f64::from(self.cut);
        format!(
            "the sizes do not fit 64 bits exactly, so they are rounded to {places} decimal \
             places; none changes by more than {:.1e}, and results are about the rounded sizes",
            (units * 10.0).ceil() / 10.0 / 10f64.powi(places as i32)
        )
    }
}

/// `size` in units of `10^-places`: the nearest whole number, and at least 1.
#[inline]
fn rescale(size: Decimal, places: u32) -> Option<u64> {
    match places.checked_sub(size.places) {
        Some(zeros) => size.digits.checked_mul(10u64.checked_pow(zeros)?),
        None => {
            let nearest = |step: u128| ((u128::from(size.digits) + step / 2) / step) as u64;
            Some(10u128.checked_pow(size.places - places).map_or(0, nearest).max(1))
        }
    }
}
