//! Cuts a plain file into words.

use super::{Fault, Source, shown};
use crate::store::limits::MAX_WORD_BYTES;
use std::io::BufRead;

/// Calls `visit` with each word and its line. White space and semicolons end a word, and `#`
/// starts a comment. A long run of values and commas arrives in pieces.
pub(super) fn for_each_word(
    source: &mut Source,
    mut visit: impl FnMut(&[u8], u64) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut word, mut length) = ([0; MAX_WORD_BYTES], 0);
    let (mut line, mut in_comment) = (1, false);
    loop {
        let chunk = source.fill_buf()?;
        let (amount, mut found) = (chunk.len(), false);
        let mut rest = chunk;
        while let [byte, after @ ..] = rest {
            // Nearly every word is digits and then a line end or a space; those need no copy.
            let most = if length == 0 { 20 } else { 0 };
            let digits = rest.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
            if let (1.., Some(&end @ (b'\n' | b' ')), false) =
                (digits, rest.get(digits), in_comment)
            {
                visit(&rest[..digits], line)?;
                (rest, line, found) = (&rest[digits + 1..], line + u64::from(end == b'\n'), true);
                continue;
            }
            let byte = *byte;
            rest = after;
            match byte {
                b'\n' | b' ' | b'\t' | b';' | b'\x0c' => {
                    if length > 0 && starts_comment(&word[..length]) {
                        in_comment = true;
                    } else if length > 0 {
                        visit(&word[..length], line)?;
                        found |= word[0] != b',' || word[..length].iter().any(u8::is_ascii_digit);
                    }
                    length = 0;
                    line += u64::from(byte == b'\n');
                    in_comment &= byte != b'\n';
                }
                _ if in_comment => {}
                _ if length >= MAX_WORD_BYTES / 2 && word[0] == b'#' => {
                    (length, in_comment) = (0, true);
                }
                b',' if length >= MAX_WORD_BYTES / 2 => {
                    found |= word[..length].iter().any(u8::is_ascii_digit);
                    visit(&word[..length], line)?;
                    (word[0], length) = (b',', 1);
                }
                _ if length == MAX_WORD_BYTES => {
                    let cause = format!("is past the limit of {MAX_WORD_BYTES} bytes for a value");
                    return Err(Fault::at(line, format!("{} {cause}", shown(&word))));
                }
                _ => {
                    (word[length], length) = (byte, length + 1);
                }
            }
        }
        if amount == 0 {
            return Ok(());
        }
        source.consume(amount);
        if found {
            source.found_job();
        }
    }
}

/// A spreadsheet's `#N/A` or `#DIV/0!` is a lost size, and must not pass for a comment.
#[inline]
pub(super) fn starts_comment(text: &[u8]) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];
    text.starts_with(b"#") && !errors.iter().any(|error| text.starts_with(error.as_bytes()))
}
