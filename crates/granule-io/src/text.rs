//! Reading files as text and splitting them into numbered lines. The rules for encodings and line ends
//! are all here.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Fault, ReadError};
use crate::limits::{FILE_BYTES, LINE_BYTES, Limit, ROWS};
use crate::{foreign, gzip};

const SAVE_AGAIN: &str = "save it as plain text in UTF-8";
pub(crate) const EXPORT_TABLE: &str =
    "open it in the program that made it, and save or export the table as CSV";

/// Reads a text file, which may be packed with gzip. It is decoded as UTF-16 if it has that byte-order mark or looks
/// like it, else as UTF-8, else as Windows-1252. The mark is removed, and line ends are kept as they are.
///
/// # Errors
///
/// If the path is not a readable, ordinary file, or its content is too large or not text.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, ReadError> {
    let path = path.as_ref();
    decode(read_bytes(path)?, SAVE_AGAIN).map_err(|fault| fault.in_file(path))
}

/// Reads a table's file as text, checks the length of its lines, and passes it to `parse`.
pub(crate) fn read_rows<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, Fault>,
) -> Result<T, ReadError> {
    decode(read_bytes(path)?, EXPORT_TABLE)
        .and_then(|text| check_lines(&text).and_then(|()| parse(&text)))
        .map_err(|fault| fault.in_file(path))
}

/// The content of a file, unpacked if it is gzip.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let bytes = read_within(path, FILE_BYTES)?;
    if bytes.starts_with(gzip::MAGIC) {
        return gzip::unpack(&bytes).map_err(|fault| fault.in_file(path));
    }
    Ok(bytes)
}

/// The raw bytes of a file, unless there are more than `limit`.
pub(crate) fn read_within(path: &Path, limit: Limit) -> Result<Vec<u8>, ReadError> {
    let size = require_file(path)?;
    let check = |size| (limit.check("the file", size, None)).map_err(|it| it.in_file(path));
    check(size)?;
    let mut bytes = Vec::new();
    // The size may be out of date, as when a dump is still being written.
    let outcome = File::open(path).and_then(|file| {
        bytes.try_reserve_exact(size as usize)?;
        file.take(limit.effective() + 1).read_to_end(&mut bytes)
    });
    check(outcome.map_err(|cause| ReadError::io(path, cause))? as u64)?;
    Ok(bytes)
}

/// The size in bytes of an ordinary file.
pub(crate) fn require_file(path: &Path) -> Result<u64, ReadError> {
    // The type is checked before opening, because opening a pipe would block and a device may never end.
    let metadata = fs::metadata(path).map_err(|cause| ReadError::io(path, cause))?;
    if metadata.is_file() {
        return Ok(metadata.len());
    }
    let found = match metadata.is_dir() {
        true => "a folder",
        false => "a pipe, socket or device",
    };
    let path = path.to_owned();
    Err(ReadError::NotAFile { path, found })
}

/// The encoding that a file's byte-order mark or pattern of zero bytes shows, and the length of that mark.
pub(crate) fn encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    const SAMPLED_UNITS: usize = 1 << 15;
    Encoding::for_bom(bytes).or_else(|| {
        // Digits and Latin letters have one zero byte in UTF-16, always on the same side.
        let units = bytes.as_chunks::<2>().0.iter().take(SAMPLED_UNITS);
        let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let prevails = |side: usize| {
            let plain = (units.clone()).filter(|unit| is_plain(unit[side]) && unit[1 - side] == 0);
            2 * plain.count() > units.len()
        };
        let side = (0..2).find(|&side| prevails(side))?;
        Some(([UTF_16LE, UTF_16BE][side], 0))
    })
}

/// Decodes a file's bytes as text. `export` is the fix to suggest if it turns out to be another kind of file.
pub(crate) fn decode(bytes: Vec<u8>, export: &str) -> Result<String, Fault> {
    refuse_other_kinds(&bytes, export)?;
    let mut text = match encoding(&bytes) {
        Some((encoding, mark)) if encoding != UTF_8 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(damaged_utf16)?
            .into_owned(),
        mark => from_bytes(bytes, mark.is_some(), 1)?,
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(without_end_mark(&text).len());
    refuse_zeros(text.as_bytes(), export)?;
    Ok(text)
}

/// Refuses a file whose first bytes show that it is not text, or is in an encoding that is not read.
pub(crate) fn refuse_other_kinds(start: &[u8], export: &str) -> Result<(), Fault> {
    foreign::refuse(start, export)?;
    if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
        return Err(Fault::whole_file("its text is UTF-32", SAVE_AGAIN));
    }
    Ok(())
}

pub(crate) fn damaged_utf16() -> Fault {
    Fault::whole_file("its UTF-16 is damaged or cut short", SAVE_AGAIN)
}

/// Decodes lines as UTF-8, or else as Windows-1252 unless the file is marked as UTF-8.
pub(crate) fn from_bytes(
    bytes: Vec<u8>,
    is_marked: bool,
    first_line: usize,
) -> Result<String, Fault> {
    // Valid UTF-8 keeps its buffer, so that a large file is held only once.
    String::from_utf8(bytes).or_else(|error| {
        if !is_marked {
            return Ok((WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0).into());
        }
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let cause = "the file is marked as UTF-8, but this line is not";
        Err(Fault::at(
            first_line + count_line_ends(valid),
            cause,
            SAVE_AGAIN,
        ))
    })
}

/// DOS programs end a file with control-Z, and some C programs with their string's one zero byte. More zeros are kept,
/// since they are what a power cut leaves of lost rows.
pub(crate) fn without_end_mark(text: &str) -> &str {
    (text.strip_suffix('\0').unwrap_or(text)).trim_end_matches('\u{1a}')
}

pub(crate) fn refuse_zeros(text: &[u8], export: &str) -> Result<(), Fault> {
    if text.contains(&0) {
        let cause = "it holds zero bytes, so it is a binary file or a damaged one";
        return Err(Fault::whole_file(cause, export));
    }
    Ok(())
}

/// Refuses a text with a line that is past the limit.
pub(crate) fn check_lines(text: &str) -> Result<(), Fault> {
    Lines::new(text).try_for_each(|(number, line)| {
        LINE_BYTES.check("this line", line.len() as u64, Some(number))
    })
}

/// Refuses too many rows before any is parsed, which would take far longer than counting them.
pub(crate) fn check_rows<'a>(
    read_before: usize,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<(), Fault> {
    let rows = lines.filter(|(_, line)| !line.trim_start().is_empty());
    ROWS.check("the file", (read_before + rows.count()) as u64, None)
}

/// How many lines end in `bytes`, whether by LF, CR LF or CR.
pub(crate) fn count_line_ends(bytes: &[u8]) -> usize {
    let ends_here = |&(index, &byte): &(usize, &u8)| {
        byte == b'\n' || (byte == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
    };
    bytes.iter().enumerate().filter(ends_here).count()
}

/// Splits off the first line. The line end belongs to neither part.
pub(crate) fn split_line(text: &str) -> (&str, &str) {
    match text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(end) if text[end..].starts_with("\r\n") => (&text[..end], &text[end + 2..]),
        Some(end) => (&text[..end], &text[end + 1..]),
        None => (text, ""),
    }
}

/// An iterator over the lines of a text with their numbers, counted from 1. Clone it to look ahead.
#[derive(Clone, Debug)]
pub(crate) struct Lines<'a> {
    /// The text not yet read.
    pub(crate) rest: &'a str,
    /// The number of the line that `rest` starts with.
    pub(crate) number: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(rest: &'a str) -> Self {
        Self { rest, number: 1 }
    }

    /// The next line that is not blank, trimmed.
    pub(crate) fn next_filled(&mut self) -> Option<(usize, &'a str)> {
        self.map(|(number, line)| (number, line.trim()))
            .find(|(_, line)| !line.is_empty())
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = split_line(self.rest);
        self.rest = rest;
        self.number += 1;
        Some((self.number - 1, line))
    }
}
