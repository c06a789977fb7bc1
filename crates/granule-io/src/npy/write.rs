//! Writing an array row by row, and resuming one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{MAGIC, PREFIX, Precision, parse_header};
use crate::error::WriteError;
use crate::output;

/// Writes a NumPy `.npy` array that grows along its first axis.
#[derive(Debug)]
pub struct NpyWriter {
    path: PathBuf,
    file: File,
    precision: Precision,
    row_shape: Vec<usize>,
    rows: usize,
}

impl NpyWriter {
    /// Creates or replaces an array with no rows. `row_shape` is its shape without the first axis.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn create(
        path: impl Into<PathBuf>,
        precision: Precision,
        row_shape: &[usize],
    ) -> Result<Self, WriteError> {
        let path = path.into();
        let mut writer = Self {
            file: File::create(&path).map_err(|cause| WriteError::io(&path, cause))?,
            path,
            precision,
            row_shape: row_shape.to_owned(),
            rows: 0,
        };
        (writer.write_header()).map_err(|cause| WriteError::io(&writer.path, cause))?;
        Ok(writer)
    }

    /// Reopens an array that [`create`](Self::create) began, to append after its first `rows` rows, and deletes any
    /// later ones. Returns `None`, and changes nothing, if the file is missing, has another precision or row shape, or
    /// has fewer rows.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn resume(
        path: &Path,
        precision: Precision,
        row_shape: &[usize],
        rows: usize,
    ) -> Result<Option<Self>, WriteError> {
        let cut = || {
            let mut file = File::options().read(true).write(true).open(path)?;
            let Some(length) = length_of(&mut file, precision, row_shape, rows)? else {
                return Ok(None);
            };
            let mut writer = Self {
                path: path.to_owned(),
                file,
                precision,
                row_shape: row_shape.to_owned(),
                rows,
            };
            writer.write_header()?;
            writer.file.set_len(length).map(|()| Some(writer))
        };
        output::none_if_missing(path, cut())
    }

    /// Whether [`resume`](Self::resume) would succeed. It changes nothing, so several files can be checked first.
    ///
    /// # Errors
    ///
    /// If the file is there and cannot be read.
    pub fn can_resume(
        path: &Path,
        precision: Precision,
        row_shape: &[usize],
        rows: usize,
    ) -> Result<bool, WriteError> {
        let length =
            File::open(path).and_then(|mut file| length_of(&mut file, precision, row_shape, rows));
        Ok(output::none_if_missing(path, length)?.is_some())
    }

    /// Waits until all rows are on the disk.
    ///
    /// # Errors
    ///
    /// If they cannot be written.
    pub fn sync(&self) -> Result<(), WriteError> {
        output::sync(&self.file).map_err(|cause| WriteError::io(&self.path, cause))
    }

    /// Appends a row, given in C order: its last index changes fastest.
    ///
    /// # Errors
    ///
    /// If it has the wrong length, or the file cannot be written.
    pub fn append(&mut self, row: impl IntoIterator<Item = f64>) -> Result<(), WriteError> {
        let (expected, mut bytes) = (self.row_shape.iter().product(), Vec::new());
        for value in row {
            match self.precision {
                Precision::Single => bytes.extend((value as f32).to_le_bytes()),
                Precision::Double => bytes.extend(value.to_le_bytes()),
            }
        }
        let found = bytes.len() / self.precision.bytes();
        WriteError::check_length(&self.path, "a row", expected, found)?;
        self.write_row(&bytes)
            .map_err(|cause| WriteError::io(&self.path, cause))
    }

    fn write_row(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(bytes)?;
        self.rows += 1;
        self.write_header()
    }

    fn write_header(&mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.file
            .write_all(&header(self.precision, &self.row_shape, self.rows)?)
    }
}

/// The file's header. Its length does not depend on `rows`, so it can be rewritten in place.
fn header(precision: Precision, row_shape: &[usize], rows: usize) -> io::Result<Vec<u8>> {
    let rest: String = (row_shape.iter().map(|size| format!(" {size},"))).collect();
    let (bytes, shape) = (precision.bytes(), format!("({rows:20},{rest})"));
    let text = format!("{{'descr': '<f{bytes}', 'fortran_order': False, 'shape': {shape}, }}");
    let length = (PREFIX + text.len() + 1).next_multiple_of(64) - PREFIX;
    let text = format!("{text:0$}\n", length - 1);
    let length = u16::try_from(length).map_err(io::Error::other)?;
    Ok([MAGIC, &length.to_le_bytes(), text.as_bytes()].concat())
}

/// The length in bytes of an array's header and first `rows` rows, or `None` if the file has another precision or row
/// shape, or is too short.
fn length_of(
    file: &mut File,
    precision: Precision,
    row_shape: &[usize],
    rows: usize,
) -> io::Result<Option<u64>> {
    // The header's row count is ignored, because `resume` may have been killed between rewriting it and truncating.
    let mut header = header(precision, row_shape, rows)?;
    file.read_exact(&mut header)?;
    let is_alike = parse_header(&header[PREFIX..])
        .is_some_and(|(found, shape)| found == precision && shape[1..] == *row_shape);
    let bytes = rows.saturating_mul(row_shape.iter().product::<usize>() * precision.bytes());
    let length = bytes.saturating_add(header.len()) as u64;
    Ok((is_alike && file.metadata()?.len() >= length).then_some(length))
}
