//! NumPy's `.npy` arrays of real numbers, written and read one row at a time.
//!
//! A row is all that has the same first index. The header counts a row only once its numbers are in the file, so a
//! writer that is killed leaves a valid array.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{Fault, ReadError, WriteError};
use crate::limits::FILE_BYTES;
use crate::output;
use crate::text::require_file;

/// The format's name, and its version 1.0.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// The bytes before the header's text: the magic, and the text's length.
const PREFIX: usize = MAGIC.len() + 2;

/// Rows of no numbers take no room, so the length of the file does not bound their count.
const MOST_EMPTY_ROWS: usize = 10_000_000;

/// How an array stores a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// `float32`.
    Single,
    /// `float64`.
    Double,
}

impl Precision {
    fn bytes(self) -> usize {
        match self {
            Self::Single => 4,
            Self::Double => 8,
        }
    }
}

/// An array that grows along its first axis.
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

    /// Goes on after the first `rows` rows of an array that [`create`](Self::create) began, and drops any others.
    /// Gives `None`, and changes nothing, if there is no such array or it has fewer.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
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
        output::unless_lost(path, cut())
    }

    /// Whether [`resume`](Self::resume) would find its array. It changes nothing.
    ///
    /// # Errors
    ///
    /// If the file is there and cannot be read.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn can_resume(
        path: &Path,
        precision: Precision,
        row_shape: &[usize],
        rows: usize,
    ) -> Result<bool, WriteError> {
        let length =
            File::open(path).and_then(|mut file| length_of(&mut file, precision, row_shape, rows));
        Ok(output::unless_lost(path, length)?.is_some())
    }

    /// Waits until all rows are on the disk.
    ///
    /// # Errors
    ///
    /// If they cannot be written.
    pub fn sync(&self) -> Result<(), WriteError> {
        (self.file.sync_data()).map_err(|cause| WriteError::io(&self.path, cause))
    }

    /// Adds a row, whose last index runs fastest.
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
        if found != expected {
            return Err(WriteError::Length {
                path: self.path.clone(),
                what: "a row".into(),
                expected,
                found,
            });
        }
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

/// It has the same length for any number of rows.
fn header(precision: Precision, row_shape: &[usize], rows: usize) -> io::Result<Vec<u8>> {
    let rest: String = (row_shape.iter().map(|size| format!(" {size},"))).collect();
    let text = format!(
        "{{'descr': '<f{}', 'fortran_order': False, 'shape': ({:20},{rest}), }}",
        precision.bytes(),
        rows
    );
    let length = (PREFIX + text.len() + 1).next_multiple_of(64) - PREFIX;
    let text = format!("{text:0$}\n", length - 1);
    let length = u16::try_from(length).map_err(io::Error::other)?;
    Ok([MAGIC, &length.to_le_bytes(), text.as_bytes()].concat())
}

/// The bytes in an array's header and its first rows, if it is of this kind and has them.
fn length_of(
    file: &mut File,
    precision: Precision,
    row_shape: &[usize],
    rows: usize,
) -> io::Result<Option<u64>> {
    // The rows that the header counts do not matter, as a writer may be killed between counting anew and cutting.
    let mut header = header(precision, row_shape, rows)?;
    file.read_exact(&mut header)?;
    let is_alike = parse_header(&header[PREFIX..])
        .is_some_and(|(found, shape)| found == precision && shape[1..] == *row_shape);
    let bytes = rows.saturating_mul(row_shape.iter().product::<usize>() * precision.bytes());
    let length = bytes.saturating_add(header.len()) as u64;
    Ok((is_alike && file.metadata()?.len() >= length).then_some(length))
}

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
    /// Reads the header.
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
            return Err(damaged(
                "it counts more rows than any run has, and no numbers",
            ));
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
        Ok(Some(match self.precision {
            Precision::Single => (bytes.as_chunks().0.iter())
                .map(|&number| f32::from_le_bytes(number).into())
                .collect(),
            Precision::Double => (bytes.as_chunks().0.iter())
                .map(|&number| f64::from_le_bytes(number))
                .collect(),
        }))
    }
}

fn parse_header(header: &[u8]) -> Option<(Precision, Vec<usize>)> {
    let text = str::from_utf8(header).ok()?.replace(' ', "");
    let value = |key: &str, end: char| Some(text.split_once(key)?.1.split_once(end)?.0);
    let precision = match value("'descr':'", '\'')? {
        "<f4" => Precision::Single,
        "<f8" => Precision::Double,
        _ => return None,
    };
    let sizes = value("'shape':(", ')')?.split_terminator(',');
    let shape: Vec<usize> = sizes.map(str::parse).collect::<Result<_, _>>().ok()?;
    (text.contains("'fortran_order':False") && !shape.is_empty()).then_some((precision, shape))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn rows_read_back_and_damage_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("array.npy");
        for precision in [Precision::Single, Precision::Double] {
            let mut writer = NpyWriter::create(&path, precision, &[1, 2]).unwrap();
            assert_eq!(NpyReader::open(&path).unwrap().shape(), [0, 1, 2]);
            writer.append([1.0, 2.5]).unwrap();
            writer.append([1.0]).unwrap_err();
            writer.append([-3.0, 4.0]).unwrap();
            let mut reader = NpyReader::open(&path).unwrap();
            let rows = Vec::from_iter(std::iter::from_fn(|| reader.next_row().unwrap()));
            assert_eq!(rows, [[1.0, 2.5], [-3.0, 4.0]]);
        }
        let whole = fs::read(&path).unwrap();
        let opens = |bytes: &[u8]| {
            fs::write(&path, bytes).unwrap();
            NpyReader::open(&path).is_ok()
        };
        assert!((0..whole.len()).all(|length| !opens(&whole[..length])));
        assert!(opens(&[&whole[..], &[0; 16]].concat()));
        assert!(!opens(&[&whole[..], &[0; 17]].concat()));
    }
}
