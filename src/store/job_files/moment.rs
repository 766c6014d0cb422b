//! Dates and times, for the columns that say when a job started and ended.

use super::duration::NANO_PLACES;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;

/// Beside ISO 8601. None puts day and month in an order that could be the other.
const PATTERNS: [&str; 4] = [
    "%Y/%m/%d %H:%M:%S%.f",
    "%d.%m.%Y %H:%M:%S%.f",
    "%d %b %Y %H:%M:%S%.f",
    "%a %b %e %H:%M:%S %Y",
];

#[derive(Clone, Copy)]
pub(super) struct Moment {
    /// Since 1970.
    nanoseconds: i128,
    pub has_zone: bool,
}

impl Moment {
    pub fn parse(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text).ok()?;
        let in_utc = text.strip_suffix(" UTC");
        let text = in_utc.unwrap_or(text).replacen(" +", "+", 1).replacen(" -", "-", 1);
        let (civil, offset) = match Pieces::parse(&text) {
            // Eight digits are a date to ISO 8601, and a number here.
            Ok(pieces) if text.contains(['-', 'T']) => (
                pieces.date().to_datetime(pieces.time().unwrap_or_default()),
                pieces.to_numeric_offset().map(|offset| offset.seconds()),
            ),
            _ => (PATTERNS.iter().find_map(|form| DateTime::strptime(form, &text).ok())?, None),
        };
        let since = civil.duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0)).as_nanos();
        let nanoseconds = since - i128::from(offset.unwrap_or(0)) * 10i128.pow(NANO_PLACES);
        Some(Self { nanoseconds, has_zone: offset.is_some() || in_utc.is_some() })
    }

    /// Programs write the start of 1970, or of the year 1, for "never".
    pub fn is_never(self) -> bool {
        self.nanoseconds == 0 || self.nanoseconds < -1900 * 365 * 86_400 * 10i128.pow(NANO_PLACES)
    }

    /// `None` if `end` is earlier.
    pub fn nanoseconds_to(self, end: Self) -> Option<u128> {
        (end.nanoseconds - self.nanoseconds).try_into().ok()
    }
}
