//! From stored bytes to text: gzip, encodings, line ends, skipped lines, and the limits on length.

use super::fault::{Fault, decode};
use super::limits::{GZIP_FREE_BYTES, MAX_DOCUMENT_BYTES, MAX_FILE_BYTES};
use super::limits::{MAX_BYTES_PER_JOB, MAX_GZIP_RATIO, MIB};
use crate::check::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufRead, Cursor, Read};
use std::ops::RangeInclusive;
use std::path::Path;

const CHUNK_BYTES: u64 = 256 << 10;

const UNREADABLE: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (b"\x1f\x8b", "gzipped twice; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"PAR1", "a Parquet file; export it as CSV"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

/// Text whose digits and separators are ASCII, and whose every line ends in `\n`.
pub(super) struct Source<'a> {
    bytes: Box<dyn Read + 'a>,
    chunk: Vec<u8>,
    position: usize,
    ended: bool,
    /// The last byte of the previous chunk, before line ends were changed.
    last_byte: u8,
    total_bytes: u64,
    bytes_since_job: u64,
    skip_lines: Vec<RangeInclusive<u64>>,
    line: u64,
}

impl<'a> Source<'a> {
    pub fn new(
        bytes: impl Read + 'a,
        encoding: Option<&str>,
        skip_lines: &[RangeInclusive<u64>],
    ) -> Result<Self, Fault> {
        let (mut start, mut bytes) = peek(Box::new(bytes))?;
        if start.starts_with(b"\x1f\x8b") {
            let decoder = MultiGzDecoder::new(bytes.take(u64::MAX));
            (start, bytes) = peek(Box::new(Gunzip { decoder, unpacked: 0 }))?;
        }
        if let Some((_, what)) = UNREADABLE.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(Fault::whole(format!("it is {what}")));
        }
        let encoding = match (encoding, &start[..]) {
            (Some(label), _) => Some(Encoding::for_label(label.as_bytes()).ok_or_else(|| {
                Fault::whole(format!("--encoding {label:?} is unknown; try cp1251 or shift_jis"))
            })?),
            (None, [1..=127, 0, 1..=127, 0, ..]) => Some(UTF_16LE),
            (None, [0, 1..=127, 0, 1..=127, ..]) => Some(UTF_16BE),
            _ => None,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(encoding).bom_override(true).strip_bom(true);
        // Stray bytes in UTF-8 stay as they are, for `decode` to try them in a code page.
        decoder.utf8_passthru(encoding.is_none());
        Ok(Self {
            bytes: Box::new(decoder.build(bytes)),
            chunk: Vec::new(),
            position: 0,
            ended: false,
            last_byte: b'\n',
            total_bytes: 0,
            bytes_since_job: 0,
            skip_lines: skip_lines.to_vec(),
            line: 1,
        })
    }

    /// The first lines, to guess from. They are not consumed.
    pub fn head(&mut self) -> io::Result<Vec<u8>> {
        let chunk = self.fill_buf()?;
        Ok(chunk[..memchr::memrchr(b'\n', chunk).map_or(chunk.len(), |end| end + 1)].to_vec())
    }

    /// Whether any text is left.
    pub fn has_more(&mut self) -> io::Result<bool> {
        Ok(!self.fill_buf()?.is_empty())
    }

    /// Readers call this at each job. Text that goes on without jobs is refused early.
    pub fn found_job(&mut self) {
        self.bytes_since_job = 0;
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>, Fault> {
        let mut text = Vec::new();
        while self.has_more()? {
            if (text.len() + self.chunk.len()) as u64 > MAX_DOCUMENT_BYTES {
                let limit = MAX_DOCUMENT_BYTES / MIB;
                return Err(Fault::whole(format!("it is past the limit of {limit} MiB of text")));
            }
            text.extend_from_slice(&self.chunk);
            self.consume(self.chunk.len());
            self.found_job();
        }
        text.shrink_to_fit();
        Ok(text)
    }

    /// A stray byte can stand only in a name or a comment, or the parser will refuse it.
    pub fn into_text(self) -> Result<String, Fault> {
        Ok(String::from_utf8(self.into_bytes()?)
            .unwrap_or_else(|error| decode(error.as_bytes()).into()))
    }

    fn refill(&mut self) -> io::Result<()> {
        self.chunk.clear();
        self.position = 0;
        let length = self.bytes.by_ref().take(CHUNK_BYTES).read_to_end(&mut self.chunk)? as u64;
        self.ended = length < CHUNK_BYTES;
        self.total_bytes += length;
        self.bytes_since_job += length;
        if self.total_bytes > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES / MIB;
            return Err(io::Error::other(format!("it is past the limit of {limit} MiB of text")));
        }
        if self.bytes_since_job > MAX_BYTES_PER_JOB {
            let limit = MAX_BYTES_PER_JOB / MIB;
            return Err(io::Error::other(format!(
                "it is past the limit of {limit} MiB with no job"
            )));
        }
        self.unify_line_ends();
        self.blank_skipped_lines();
        Ok(())
    }

    fn unify_line_ends(&mut self) {
        let mut previous = self.last_byte;
        self.last_byte = self.chunk.last().copied().unwrap_or(previous);
        if previous == b'\r' || memchr::memchr(b'\r', &self.chunk).is_some() {
            self.chunk.retain_mut(|byte| {
                let second_half = previous == b'\r' && *byte == b'\n';
                previous = *byte;
                *byte = if *byte == b'\r' { b'\n' } else { *byte };
                !second_half
            });
        }
        if self.ended && !matches!(self.last_byte, b'\n' | b'\r') {
            self.chunk.push(b'\n');
        }
    }

    fn blank_skipped_lines(&mut self) {
        self.skip_lines.retain(|lines| *lines.end() >= self.line);
        if !self.skip_lines.is_empty() {
            self.chunk.retain(|&byte| {
                self.line += u64::from(byte == b'\n');
                byte == b'\n' || !self.skip_lines.iter().any(|lines| lines.contains(&self.line))
            });
        }
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.chunk.len() && !self.ended {
            self.refill()?;
        }
        Ok(&self.chunk[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl Read for Source<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(out)?;
        self.consume(amount);
        Ok(amount)
    }
}

/// The first few bytes, and a reader that still starts with them.
fn peek<'a>(mut bytes: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    bytes.by_ref().take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

struct Gunzip<R> {
    /// `Take` only counts the packed bytes.
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let damaged = |error| io::Error::other(format!("its gzip data is damaged or cut: {error}"));
        let amount = self.decoder.read(out).map_err(damaged)?;
        self.unpacked += amount as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.unpacked > GZIP_FREE_BYTES.max(packed * MAX_GZIP_RATIO) {
            return Err(io::Error::other(format!(
                "it unpacks past the limit of {} MiB and {MAX_GZIP_RATIO} times its own size; if \
                 it is sound, unpack it first",
                GZIP_FREE_BYTES / MIB
            )));
        }
        Ok(amount)
    }
}

/// The file, and the name that messages give it. The path `-` is standard input.
pub(super) fn open(path: &Path) -> Result<(&Path, Box<dyn Read>)> {
    Ok(match path == Path::new("-") {
        true => (Path::new("standard input"), Box::new(io::stdin().lock())),
        false => (path, Box::new(File::open(path).map_err(Error::io(path))?)),
    })
}
