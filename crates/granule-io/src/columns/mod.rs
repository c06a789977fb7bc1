//! Reading a run's tables back, also after they have been through a spreadsheet.

mod header;
mod rows;

use std::path::Path;

pub use self::rows::RowReader;
use crate::error::{ReadError, ReadWarning};
use crate::limits::NUMBERS;

/// Some columns of a table of numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    columns: Vec<(String, Vec<f64>)>,
    lines: Vec<usize>,
    warning: Option<ReadWarning>,
}

impl Columns {
    /// The values of the named column, or `None` if it was not read. Those from [`read_columns`] are finite or NaN.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        let (_, values) = self.columns.iter().find(|column| column.0 == name)?;
        Some(values)
    }

    /// Each column's name and values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[f64])> {
        (self.columns.iter()).map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The line of each row in the file, counted from 1.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// A warning if the last row may be cut short within a value that was read.
    pub fn warning(&self) -> Option<&ReadWarning> {
        self.warning.as_ref()
    }
}

/// Reads columns of numbers by name. Other columns may hold anything, and take no memory.
///
/// # Errors
///
/// If the file is unreadable or too large, lacks a `required` column, or has a malformed row.
pub fn read_columns(
    path: impl AsRef<Path>,
    required: &[&str],
    optional: &[&str],
) -> Result<Columns, ReadError> {
    let path = path.as_ref();
    collect(RowReader::open(path, required, optional)?, path, Err)
}

/// Reads every column of a table whose first line is its header, and tolerates damage: a full disk leaves half a row,
/// and a failed run may end with infinities. Returns the rows before the first malformed one, and that row's error if
/// there is one. Values need not be finite.
///
/// # Errors
///
/// If the file is unreadable or too large, or its header or its decimal mark is unclear.
pub fn read_all_columns(path: impl AsRef<Path>) -> Result<(Columns, Option<ReadError>), ReadError> {
    let path = path.as_ref();
    let mut damage = None;
    let columns = collect(RowReader::open_all(path)?, path, |error| {
        damage = Some(error);
        Ok(())
    })?;
    Ok((columns, damage))
}

/// Gathers the rows up to the first malformed one, whose error `tolerate` may pass on.
fn collect(
    mut rows: RowReader,
    path: &Path,
    mut tolerate: impl FnMut(ReadError) -> Result<(), ReadError>,
) -> Result<Columns, ReadError> {
    let mut columns = Vec::from_iter(rows.names().map(|name| (name.to_owned(), Vec::new())));
    let mut lines = Vec::new();
    while let Some((line, row)) =
        (rows.next_row()).or_else(|error| tolerate(error).map(|()| None))?
    {
        lines.push(line);
        let count = lines.len() as u64 * (row.len() as u64 + 1);
        (NUMBERS.check("the file", count, None)).map_err(|fault| fault.in_file(path))?;
        for ((_, values), &value) in columns.iter_mut().zip(row) {
            values.push(value);
        }
    }
    Ok(Columns {
        columns,
        lines,
        warning: rows.finish()?,
    })
}
