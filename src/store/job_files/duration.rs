//! Durations as exact seconds: `1-02:00:00`, `1m 30s`, `PT1H30M` and `1 day, 2:00:00`.

use super::Clock;
use super::marks::Marks;
use super::number::{Decimal, Flaw, Size, or_zero, short_integer};
use jiff::{Span, SpanRelativeTo};

const MINUTE: u128 = 60;
const HOUR: u128 = 60 * MINUTE;
const DAY: u128 = 24 * HOUR;
pub(super) const NANO_PLACES: u32 = 9;

/// A quick test that passes every duration, and hardly any number.
#[inline]
pub(super) fn may_be_duration(text: &[u8]) -> bool {
    text.last().is_some_and(|last| !last.is_ascii_digit()) || text.contains(&b':')
}

/// Whether this is a duration, be it a valid size or not.
pub(super) fn is_duration(text: &[u8]) -> bool {
    may_be_duration(text)
        && parse(text, Clock::Minutes, &mut Marks::new(None)) != Err(Flaw::NotANumber)
}

/// Whether it is like `12:34`, so that the [`Clock`] decides.
pub(super) fn is_two_faced(text: &[u8]) -> bool {
    matches!(text, [first @ .., b':', _, _] if short_integer(first).is_some())
}

/// The number and the unit in the likes of `1.5 h`.
pub(super) fn number_and_unit(text: &str) -> Option<(&str, &str)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let has_one_unit = !number.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    (has_one_unit && !number.is_empty()).then(|| (number.trim_end(), &text[number.len()..]))
}

pub(super) fn parse(text: &[u8], clock: Clock, marks: &mut Marks) -> Size {
    let text = super::decode(text);
    let (negative, text) = text.strip_prefix('-').map_or((false, &*text), |rest| (true, rest));
    // LSF writes `12 second(s)`.
    let text = text.trim().trim_end_matches("(s)");
    let size = if text.contains(':') { on_a_clock(text, clock) } else { with_units(text, marks) };
    size.and_then(|size| if negative { Err(Flaw::Negative) } else { Ok(size) })
}

fn with_units(text: &str, marks: &mut Marks) -> Size {
    // A lone number may have more digits than jiff keeps, or thousands marks.
    let Some((number, unit)) = number_and_unit(text) else {
        return Decimal::from_scaled(nanoseconds(text)?, NANO_PLACES);
    };
    let unit = nanoseconds(&format!("1{unit}"))?;
    let number = marks.parse(number.as_bytes()).map_err(|flaw| match flaw {
        Flaw::Missing => Flaw::NotANumber,
        flaw => flaw,
    })?;
    let size = Decimal::from_scaled(u128::from(number.digits) * unit, number.places + NANO_PLACES)?;
    Ok(Decimal { cut: size.cut || number.cut, ..size })
}

/// ISO 8601, or numbers with units. A day is 24 hours.
fn nanoseconds(text: &str) -> Result<u128, Flaw> {
    let span: Span = text.parse().map_err(|_| Flaw::NotANumber)?;
    let exact =
        span.to_duration(SpanRelativeTo::days_are_24_hours()).map_err(|_| Flaw::Calendar)?;
    exact.as_nanos().try_into().map_err(|_| Flaw::Negative)
}

/// Days may go first, as in Slurm's `1-`, HTCondor's `1+`, .NET's `1.` and Python's `1 day, `.
fn on_a_clock(text: &str, clock: Clock) -> Size {
    let whole = |text: &str| short_integer(text.as_bytes()).map(u128::from).ok_or(Flaw::NotANumber);
    let head = &text[..text.find(':').unwrap_or(0)];
    let (days, text) = match head.rfind([' ', '-', '+', '.']) {
        None => (None, text),
        Some(at) if text[at..].starts_with(' ') => {
            let nanos = nanoseconds(text[..at].trim_end_matches([',', ' ']))?;
            (Some(Decimal::from_scaled(nanos, NANO_PLACES)), &text[at + 1..])
        }
        Some(at) => (Some(Decimal::from_scaled(whole(&text[..at])? * DAY, 0)), &text[at + 1..]),
    };
    let (text, fraction) = text.split_once(['.', ',']).map_or((text, None), |(a, b)| (a, Some(b)));
    let fields: Vec<&str> = text.split(':').collect();
    let units: &[u128] = match (&fields[..], days, fraction) {
        ([_, last], ..) if last.len() != 2 => return Err(Flaw::NotANumber),
        ([_, _], Some(_), None) => &[HOUR, MINUTE],
        ([_, _], None, None) if clock == Clock::Hours => &[HOUR, MINUTE],
        ([_, _], None, _) => &[MINUTE, 1],
        ([_, _, _], ..) => &[HOUR, MINUTE, 1],
        ([_, _, _, _], None, None) => &[DAY, HOUR, MINUTE, 1],
        _ => return Err(Flaw::NotANumber),
    };
    let (mut seconds, mut above) = (0, u128::MAX);
    for (field, &unit) in fields.into_iter().zip(units) {
        seconds +=
            Some(whole(field)? * unit).filter(|&part| part < above).ok_or(Flaw::NotANumber)?;
        above = unit;
    }
    let fraction = Some(fraction.unwrap_or("0"))
        .filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()));
    let time =
        Decimal::parse(format!("{seconds}.{}", fraction.ok_or(Flaw::NotANumber)?).as_bytes());
    days.map_or(time, |days| or_zero(days)?.plus(or_zero(time)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(text: &str) -> Size {
        parse(text.as_bytes(), Clock::Minutes, &mut Marks::new(None))
    }

    #[test]
    fn every_spelling_is_exact() {
        for (text, expected) in [
            ("01:30:00", "5400"),
            ("100:00:01", "360001"),
            ("1-02:00:00", "93600"),
            ("1-02:30", "95400"),
            ("0+00:01:30", "90"),
            ("1.02:00:00.5", "93600.5"),
            ("1:02:00:00", "93600"),
            ("12:34", "754"),
            ("12:34.567", "754.567"),
            ("00:00:01,5", "1.5"),
            ("0:00:00.30000000000000004", "0.30000000000000004"),
            ("1 day, 2:00:00", "93600"),
            ("2 days, 0:00:00.000001", "172800.000001"),
            ("0 days 00:01:30", "90"),
            ("1m 30s", "90"),
            ("1h2m3.5s", "3723.5"),
            ("1d 2h", "93600"),
            ("1 hour, 2 minutes", "3720"),
            ("200ms", "0.2"),
            ("1.234567891ms", "0.001234567891"),
            ("1,200.5 ms", "1.2005"),
            ("3µs", "0.000003"),
            ("1.5d", "129600"),
            ("1e3s", "1000"),
            ("12 second(s)", "12"),
            ("PT1H30M", "5400"),
            ("P1DT0.25S", "86400.25"),
            ("P2W", "1209600"),
        ] {
            assert_eq!(seconds(text), Decimal::parse(expected.as_bytes()), "{text}");
        }
        assert_eq!(parse(b"12:34", Clock::Hours, &mut Marks::new(None)), Ok(Decimal::whole(45240)));
    }

    #[test]
    fn names_each_flaw() {
        for (flaw, texts) in [
            (Flaw::Zero, &["00:00:00", "0s", "PT0S", "0-00:00:00"][..]),
            (Flaw::Negative, &["-1 day, 23:59:59", "-5s", "-PT1S", "2h 1m ago"]),
            (Flaw::Calendar, &["P1M", "2 years"]),
            (Flaw::AmbiguousComma, &["1,200ms"]),
            (Flaw::NotANumber, &["1:60:00", "0:0", "5M", "5kg", "10-02:00:+", "1:00.", "s", "-s"]),
            (Flaw::NotANumber, &["2026-01-05T10:00:00", "2026-01-05 10:00:00", "4 10:00:00", "12"]),
        ] {
            texts.iter().for_each(|text| assert_eq!(seconds(text), Err(flaw), "{text}"));
        }
    }
}
