//! NumPy's `.npy` arrays of real numbers, written and read one row at a time.
//!
//! A row is the part of the array with one value of the first index. The header counts a row only once its numbers are
//! in the file, so a writer that is killed leaves a valid array.

mod read;
mod write;

pub use read::NpyReader;
pub use write::NpyWriter;

/// The first bytes of a file: the format's name, and its version 1.0.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// The number of bytes before the header's text: the magic bytes, and the text's length.
const PREFIX: usize = MAGIC.len() + 2;

/// How an array stores a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// NumPy's `float32`, of four bytes.
    Single,
    /// NumPy's `float64`, of eight bytes.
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
