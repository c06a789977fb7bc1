//! From bytes on disk to numbered lines: the one place that knows of encodings and line ends.

use std::fs;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::{Fault, ReadError};

/// Reads a text file: by its byte-order mark (UTF-8 or UTF-16), else as UTF-8, else as
/// Windows-1252. The mark is removed, and line ends are kept as they are.
///
/// # Errors
///
/// If the path is not a readable, ordinary file, or its content is not text.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, ReadError> {
    let path = path.as_ref();
    decode(read_bytes(path)?).map_err(|fault| fault.in_file(path))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    require_file(path)?;
    fs::read(path).map_err(|cause| ReadError::Io {
        path: path.to_owned(),
        cause,
    })
}

/// The size in bytes of an ordinary file.
pub(crate) fn require_file(path: &Path) -> Result<u64, ReadError> {
    let refused = |cause| ReadError::Io {
        path: path.to_owned(),
        cause,
    };
    // Asked before opening: a pipe would block there, and a device may never end.
    let metadata = fs::metadata(path).map_err(refused)?;
    if metadata.is_file() {
        return Ok(metadata.len());
    }
    Err(ReadError::NotAFile {
        path: path.to_owned(),
        found: if metadata.is_dir() {
            "a folder"
        } else {
            "a pipe, socket or device"
        },
    })
}

pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    const SAVE_AGAIN: &str = "save it as plain text in UTF-8";
    if let Some((what, fix)) = container(&bytes) {
        return Err(Fault::whole_file(format!("this is {what}, not text"), fix));
    }
    let mut text = match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding != UTF_8 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| Fault::whole_file("its UTF-16 is damaged or cut short", SAVE_AGAIN))?
            .into_owned(),
        // Valid UTF-8 keeps its buffer, so that a large file is held only once.
        mark => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) if mark.is_some() => {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = 1 + count_line_ends(valid);
                let cause = "the file is marked as UTF-8, but this line is not";
                return Err(Fault::at(line, cause, SAVE_AGAIN));
            }
            Err(error) => (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0).into(),
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS programs end a file with control-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\0') {
        let cause =
            "it holds zero bytes, so it is binary, UTF-32, or UTF-16 with no byte-order mark";
        return Err(Fault::whole_file(cause, SAVE_AGAIN));
    }
    Ok(text)
}

/// Names the files that are often given in place of the text that they hold or stand for.
pub(crate) fn container(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    if bytes.starts_with(b"\x1f\x8b\x08") {
        Some(("a gzip archive", "unpack it first"))
    } else if bytes.starts_with(b"PK\x03\x04") {
        Some((
            "a workbook or zip archive",
            "export it as CSV, or unpack it",
        ))
    } else if bytes.starts_with(b"version https://git-lfs") {
        Some(("a Git LFS pointer", "fetch the file with `git lfs pull`"))
    } else {
        None
    }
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

/// The lines of a text with their numbers. A copy is a bookmark.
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
