//! Telling whether a file was cut short within its last value, which then still reads as a number.

use crate::error::{Fault, ReadWarning};

/// Whether a text stops with neither a line end nor a blank after its last word.
pub(crate) fn ends_in_word(text: &str) -> bool {
    text.ends_with(|letter: char| !letter.is_whitespace())
}

/// The error for such a last line, in a file from a program that ends every line.
pub(crate) fn refusal(line: usize) -> Fault {
    Fault::at(
        line,
        "the last line has no line end, so the file is probably cut short",
        "write or copy the file again; if the line is whole, add a line end after it",
    )
}

/// The warning for such a last line, in a file that a person may have typed.
pub(crate) fn warning(line: usize) -> ReadWarning {
    ReadWarning::new(
        format!("line {line}, the last of this file, has no line end, so it may be cut short"),
        "check its last value, and add a line end if it is whole",
    )
}

/// Watches the last column of a table. People and some spreadsheets leave out the final line end, so that alone is no
/// sign of a cut: the last cell must also be shorter than one above it.
#[derive(Default)]
pub(crate) struct LastColumn {
    longest: usize,
    /// The line of the latest row, if it may be cut short.
    suspect: Option<usize>,
}

impl LastColumn {
    /// Takes note of a row's last cell. `row` is the row's text, with its line end if it has one.
    pub(crate) fn observe(&mut self, cell: &str, row: &str, line: usize) {
        let is_open = !row.ends_with(['\n', '\r', '"']);
        self.suspect = (is_open && cell.len() < self.longest).then_some(line);
        self.longest = self.longest.max(cell.len());
    }

    pub(crate) fn warning(&self) -> Option<ReadWarning> {
        self.suspect.map(warning)
    }
}
