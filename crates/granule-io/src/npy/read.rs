//! Reading an array.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::PathBuf;

use super::{MAGIC, PREFIX, Precision, parse_header};
use crate::error::{Fault, ReadError};
use crate::limits::FILE_BYTES;
use crate::text::require_file;

/// The most rows in an array whose rows are empty. They take no room, so the file's length does not bound them.
const MOST_EMPTY_ROWS: usize = 10_000_000;

/// Reads a `float32` or `float64` array in C order, with one row in memory.
#[derive(Debug)]
pub struct NpyReader {
    path: PathBuf,
    input: BufReader<File>,
    precision: Precision,
    shape: Vec<usize>,
    row_bytes: usize,
    rows_read: usize,
}

impl NpyReader {
    /// Opens an array and reads its header.
    ///
    /// # Errors
    ///
    /// If the file is not such an array, or its length does not fit its shape.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, ReadError> {
        let path = path.into();
        let size = require_file(&path)?;
        let damaged =
            |cause: &str| Fault::whole_file(cause, "copy it again, or make it anew").in_file(&path);
        let mut input =
            BufReader::new(File::open(&path).map_err(|cause| ReadError::io(&path, cause))?);
        let mut prefix = [0; PREFIX];
        if input.read_exact(&mut prefix).is_err() || !prefix.starts_with(MAGIC) {
            return Err(damaged("this is not a NumPy array of format 1.0"));
        }
        let mut header = vec![0; u16::from_le_bytes([prefix[8], prefix[9]]).into()];
        let (precision, shape) = (input.read_exact(&mut header).ok())
            .and_then(|()| parse_header(&header))
            .ok_or_else(|| {
                damaged("its header is damaged, or is not that of float32 or float64 in C order")
            })?;
        let found = size.saturating_sub((PREFIX + header.len()) as u64);
        let row_bytes = (shape[1..].iter().copied())
            .try_fold(precision.bytes(), usize::checked_mul)
            .filter(|&bytes| u128::from(found) >= bytes as u128 * shape[0] as u128)
            .ok_or_else(|| damaged("it is cut short: it holds fewer numbers than its shape"))?;
        // A writer may have been killed before it counted its last row.
        if found - row_bytes as u64 * shape[0] as u64 > row_bytes as u64 {
            return Err(damaged("it holds more numbers than its shape"));
        }
        if row_bytes == 0 && shape[0] > MOST_EMPTY_ROWS {
            let cause = "it counts more rows than any run has, and no numbers";
            return Err(damaged(cause));
        }
        (FILE_BYTES.check("a row", row_bytes as u64, None)).map_err(|it| it.in_file(&path))?;
        Ok(Self {
            path,
            input,
            precision,
            shape,
            row_bytes,
            rows_read: 0,
        })
    }

    /// The length of each axis. There is at least one.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The next row, or `None` after the last.
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn next_row(&mut self) -> Result<Option<Vec<f64>>, ReadError> {
        if self.rows_read == self.shape[0] {
            return Ok(None);
        }
        let mut bytes = vec![0; self.row_bytes];
        (self.input.read_exact(&mut bytes)).map_err(|cause| ReadError::io(&self.path, cause))?;
        self.rows_read += 1;
        let single = |&number: &[u8; 4]| f64::from(f32::from_le_bytes(number));
        let double = |&number: &[u8; 8]| f64::from_le_bytes(number);
        Ok(Some(match self.precision {
            Precision::Single => bytes.as_chunks().0.iter().map(single).collect(),
            Precision::Double => bytes.as_chunks().0.iter().map(double).collect(),
        }))
    }
}
