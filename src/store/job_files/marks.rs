//! Numbers with decimal commas and thousands marks, which one file must use in one way.

use super::Comma;
use super::number::{Decimal, Flaw, Size};
use crate::store::fault::decode;

pub(super) struct Marks {
    /// The decimal mark, once an option or a value has settled it.
    decimal: Option<u8>,
    given: bool,
    /// Whether a value was read otherwise than a program would have written it.
    localised: bool,
}

impl Marks {
    pub fn new(comma: Option<Comma>) -> Self {
        let decimal = comma.map(|comma| if comma == Comma::Decimal { b',' } else { b'.' });
        Self { decimal, given: comma.is_some(), localised: false }
    }

    /// Looks ahead: one `12,5` settles what an earlier `1,250` means.
    pub fn learn(&mut self, text: &[u8]) {
        self.decimal = self.decimal.or_else(|| match read_both_ways(text) {
            (Ok(_), Err(_)) => Some(b'.'),
            (Err(_), Ok(_)) => Some(b','),
            _ => None,
        });
    }

    #[inline]
    pub fn parse(&mut self, text: &[u8]) -> Size {
        match Decimal::parse(text) {
            Err(Flaw::NotANumber) => self.parse_localised(text),
            Ok(_) if self.decimal != Some(b'.') && text.contains(&b'.') => {
                self.decimal.get_or_insert(b'.');
                self.parse_localised(text)
            }
            plain => plain,
        }
    }

    fn parse_localised(&mut self, text: &[u8]) -> Size {
        if let (Some(b','), Some(size)) = (self.decimal, with_one_comma(text)) {
            self.localised = true;
            return size;
        }
        self.learn(text);
        let size = match (self.decimal, read_both_ways(text)) {
            (None, (Ok(a), Ok(b))) if a != b && text.contains(&b',') => Err(Flaw::AmbiguousComma),
            (Some(b','), (_, Ok(size))) | (None | Some(b'.'), (Ok(size), _)) => Ok(size),
            (_, (Ok(_), _) | (_, Ok(_))) => Err(Flaw::MixedMarks),
            (_, (Err(Flaw::NotANumber), flaw) | (flaw, _)) => flaw,
        };
        self.localised |= text.contains(&b',') || self.decimal == Some(b',');
        size
    }

    pub fn note(&self) -> Option<String> {
        let meaning = if self.decimal? == b',' { "the decimal mark" } else { "a thousands mark" };
        (self.localised && !self.given).then(|| format!("a comma in a size is read as {meaning}"))
    }
}

/// The fast path for the likes of `12,5`, read with a decimal comma.
fn with_one_comma(text: &[u8]) -> Option<Size> {
    let mut buffer = [0; 32];
    let plain = buffer.get_mut(..text.len())?;
    plain.copy_from_slice(text);
    *plain.iter_mut().find(|byte| **byte == b',')? = b'.';
    Some(Decimal::parse(plain)).filter(|size| size.is_ok())
}

/// With a decimal point, and with a decimal comma.
fn read_both_ways(text: &[u8]) -> (Size, Size) {
    let text = decode(text);
    let to_ascii = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => (c as u32 - 0xfee0) as u8,
        '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '\u{2019}' => b' ',
        '\u{2212}' => b'-',
        _ => u8::try_from(c).unwrap_or(b'?'),
    };
    let text: Vec<u8> = text.trim().chars().map(to_ascii).collect();
    (read_with(&text, b'.', b','), read_with(&text, b',', b'.'))
}

fn read_with(text: &[u8], decimal: u8, thousands: u8) -> Size {
    let end = text.iter().position(|&byte| byte == decimal).unwrap_or(text.len());
    let groups: Vec<&[u8]> = text[..end].split(|&byte| byte == thousands || byte == b' ').collect();
    let first = groups[0].strip_prefix(b"-").unwrap_or(groups[0]);
    let three_digits = |group: &&[u8]| group.len() == 3 && group.iter().all(u8::is_ascii_digit);
    let grouped = matches!(first, [b'1'..=b'9', ..] if first.len() <= 3)
        && groups[1..].iter().all(three_digits);
    if groups.len() > 1 && !grouped {
        return Err(Flaw::NotANumber);
    }
    let mut plain = groups.concat();
    if end < text.len() {
        plain.push(b'.');
        plain.extend(&text[end + 1..]);
    }
    Decimal::parse(&plain)
}

/// Whether some convention reads this as one number, be it a valid size or not.
pub(super) fn is_number(text: &[u8]) -> bool {
    let numeric = |size| !matches!(size, Err(Flaw::NotANumber | Flaw::Missing));
    numeric(Decimal::parse(text)) || with_one_comma(text).is_some() || {
        let (with_point, with_comma) = read_both_ways(text);
        numeric(with_point) || numeric(with_comma)
    }
}
