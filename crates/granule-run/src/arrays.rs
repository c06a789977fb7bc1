//! NumPy arrays that grow together during a run.

use std::path::PathBuf;

use granule_io::{NpyWriter, Precision};
use granule_results::RunError;

/// An array's file, its precision, and the shape of one of its rows.
pub(crate) type Layout = (PathBuf, Precision, Vec<usize>);

/// Creates the arrays, or cuts each back to so many rows. If any array has fewer, none is changed.
pub(crate) fn open(layouts: &[Layout], rows: usize) -> Result<Vec<NpyWriter>, RunError> {
    for (path, precision, shape) in layouts {
        if rows > 0 && !NpyWriter::can_resume(path, *precision, shape, rows)? {
            return Err(RunError::cut_short(path));
        }
    }
    let open = |(path, precision, shape): &Layout| match rows {
        0 => Ok(NpyWriter::create(path, *precision, shape)?),
        _ => NpyWriter::resume(path, *precision, shape, rows)?
            .ok_or_else(|| RunError::cut_short(path)),
    };
    layouts.iter().map(open).collect()
}
