//! The sizes of one file: all plain numbers, or all durations.

use super::duration::{self, NANO_PLACES, is_two_faced, may_be_duration, number_and_unit};
use super::marks::Marks;
use super::moment::Moment;
use super::number::{Decimal, Flaw, Size, or_zero};
use super::{Clock, Comma, shown};

pub(super) struct Values {
    marks: Marks,
    pub clock: Option<Clock>,
    has_numbers: bool,
    has_durations: bool,
    /// The first value such as `12:34` that no [`Clock`] was given for.
    two_faced: Option<String>,
    has_local_times: bool,
    has_differences: bool,
}

impl Values {
    pub fn new(comma: Option<Comma>, clock: Option<Clock>) -> Self {
        let (has_numbers, has_durations, two_faced, has_local_times, has_differences) =
            Default::default();
        Self {
            marks: Marks::new(comma),
            clock,
            has_numbers,
            has_durations,
            two_faced,
            has_local_times,
            has_differences,
        }
    }

    /// Looks ahead, as [`Marks::learn`] does.
    pub fn learn(&mut self, text: &[u8]) {
        let number = str::from_utf8(text).ok().and_then(number_and_unit);
        self.marks.learn(number.map_or(text, |(number, _)| number.as_bytes()));
    }

    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Size {
        match may_be_duration(text).then(|| self.duration(text)) {
            None | Some(Err(Flaw::NotANumber)) => {
                let size = self.marks.parse(text);
                self.number(size)
            }
            Some(size) => size,
        }
    }

    /// For a plain number that was parsed elsewhere.
    #[inline]
    pub fn number(&mut self, size: Size) -> Size {
        self.has_numbers |= size.is_ok();
        if self.has_durations { size.and(Err(Flaw::MixedUnits)) } else { size }
    }

    fn duration(&mut self, text: &[u8]) -> Size {
        let size = duration::parse(text, self.clock.unwrap_or(Clock::Minutes), &mut self.marks)?;
        if self.clock.is_none() && self.two_faced.is_none() && is_two_faced(text) {
            self.two_faced = Some(shown(text));
        }
        self.has_durations = true;
        if self.has_numbers { Err(Flaw::MixedUnits) } else { Ok(size) }
    }

    /// The time from `start` to `end`. Each is a number, a time of day, or a date and time.
    pub fn between(&mut self, start: &[u8], end: &[u8]) -> Size {
        let is_never = |text: &[u8]| {
            text == b"-1"
                || [&b"unknown"[..], b"nat"].iter().any(|word| text.eq_ignore_ascii_case(word))
                || Decimal::parse(text) == Err(Flaw::Missing)
        };
        let [from, to] = [start, end].map(Moment::parse);
        if is_never(start)
            || is_never(end)
            || [from, to].into_iter().flatten().any(Moment::is_never)
        {
            return Err(Flaw::Unfinished);
        }
        match (from, to) {
            (Some(from), Some(to)) if from.has_zone == to.has_zone => {
                (self.has_durations, self.has_local_times) =
                    (true, self.has_local_times || !to.has_zone);
                let size = Decimal::from_scaled(
                    from.nanoseconds_to(to).ok_or(Flaw::Backwards)?,
                    NANO_PLACES,
                );
                if self.has_numbers { Err(Flaw::MixedUnits) } else { size }
            }
            (Some(_), None) if end == b"0" => Err(Flaw::Unfinished),
            (None, None) => self.difference(start, end),
            _ => Err(Flaw::UnlikeMoments),
        }
    }

    fn difference(&mut self, start: &[u8], end: &[u8]) -> Size {
        self.has_differences = true;
        // As a time of day, `12:34` has hours.
        self.clock.get_or_insert(Clock::Hours);
        let mut read = |text| match or_zero(self.parse(text)) {
            Err(Flaw::NotANumber) => Err(Flaw::NotAMoment),
            read => read,
        };
        let (from, to) = (read(start)?, read(end)?);
        let cut = from.cut || to.cut;
        match from.aligned(to)? {
            (1.., 0, _) if !end.contains(&b':') => Err(Flaw::Unfinished),
            (from, to, places) => {
                let size =
                    Decimal::from_scaled(to.checked_sub(from).ok_or(Flaw::Backwards)?, places)?;
                Ok(Decimal { cut: cut || size.cut, ..size })
            }
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let two_faced = self.two_faced.as_ref().map(|text| {
            format!("{text} is read as minutes and seconds; --clock hh:mm reads hours and minutes")
        });
        let local = "the times name no zone, so a change of the clocks during a job is not seen";
        let own = "each size is the end less the start, in their own unit: days for a spreadsheet's dates";
        let unit = if self.has_durations {
            Some("the sizes are in seconds")
        } else {
            self.has_differences.then_some(own)
        };
        [
            self.marks.note(),
            unit.map(String::from),
            two_faced,
            self.has_local_times.then(|| local.into()),
        ]
        .into_iter()
        .flatten()
    }
}
