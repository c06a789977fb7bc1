//! Telling whole results from what a power cut or a broken copy leaves under their names.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use serde_json::Value;

use crate::names::{FINAL, SUMMARY};

/// Whether there is a file at `path` whose bytes never reached the disk: it is empty, or holds only zeros.
pub fn is_blank(path: &Path) -> bool {
    let is_zero = |byte: std::io::Result<u8>| matches!(byte, Ok(0));
    path.is_file() && File::open(path).is_ok_and(|file| BufReader::new(file).bytes().all(is_zero))
}

/// Whether there is a file at `path` that is not [blank](is_blank).
pub fn has_content(path: &Path) -> bool {
    path.is_file() && !is_blank(path)
}

/// The folder's summary, if it has one that can be read.
pub fn saved_summary(folder: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(folder.join(SUMMARY)).ok()?).ok()
}

/// Whether the folder's `final.csv` has a whole row for each particle that its `summary` counts.
pub fn has_whole_final(folder: &Path, summary: &Value) -> bool {
    (summary["particles"].as_u64()).is_some_and(|count| has_rows(&folder.join(FINAL), count))
}

/// Whether the table at `path` has at least so many whole rows below its header.
pub fn has_rows(path: &Path, rows: u64) -> bool {
    let Ok(file) = File::open(path) else {
        return false;
    };
    let (mut reader, mut line, mut lines) = (BufReader::new(file), Vec::new(), 0);
    while reader.read_until(b'\n', &mut line).is_ok() && line.ends_with(b"\n") {
        lines += 1;
        line.clear();
    }
    lines > rows
}
