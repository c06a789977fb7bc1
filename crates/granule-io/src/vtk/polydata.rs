//! PolyData (`.vtp`): an XML header, then the arrays as raw little-endian bytes.
//!
//! Raw bytes are the fastest form to write and to load. Numbers stay 64 bits wide, since a scene
//! far from the origin would lose its particles' spacing in 32.

use std::io::{self, Write};
use std::path::Path;

use glam::{DMat3, DVec3};

use super::attribute;
use crate::error::WriteError;
use crate::output::{self, Output};

/// Named values, one for each point, segment or triangle.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Array<'a> {
    /// A name and real numbers.
    Scalars(&'a str, &'a [f64]),
    /// A name and vectors.
    Vectors(&'a str, &'a [DVec3]),
    /// A name and tensors, which are written row by row.
    Tensors(&'a str, &'a [DMat3]),
    /// A name and whole numbers, such as ids.
    Integers(&'a str, &'a [i64]),
}

/// Writes points, each with a vertex cell so that ParaView draws it. `arrays` become point data.
///
/// # Errors
///
/// If an array's length is not the number of points, or the file cannot be written.
pub fn write_points(
    path: impl AsRef<Path>,
    points: &[DVec3],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    write(path.as_ref(), 1, points, arrays)
}

/// Writes line segments. `arrays` become cell data.
///
/// # Errors
///
/// If an array's length is not the number of segments, or the file cannot be written.
pub fn write_segments(
    path: impl AsRef<Path>,
    segments: &[[DVec3; 2]],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    write(path.as_ref(), 2, segments.as_flattened(), arrays)
}

/// Writes triangles. `arrays` become cell data.
///
/// # Errors
///
/// If an array's length is not the number of triangles, or the file cannot be written.
pub fn write_triangles(
    path: impl AsRef<Path>,
    triangles: &[[DVec3; 3]],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    write(path.as_ref(), 3, triangles.as_flattened(), arrays)
}

/// Writes cells of one, two or three `corners` each, which take the points in order and share none.
fn write(
    path: &Path,
    corners: usize,
    points: &[DVec3],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    let (tag, data_tag) = match corners {
        1 => ("Verts", "PointData"),
        2 => ("Lines", "CellData"),
        _ => ("Polys", "CellData"),
    };
    let (total, count) = (points.len(), points.len() / corners);
    let data = blocks(path, arrays, count)?;
    let coordinates = [Block::given(Array::Vectors("Points", points))];
    let topology = [
        Block::counting("connectivity", total, 0, 1),
        Block::counting("offsets", count, corners, corners),
    ];
    let sections = [
        (data_tag, &data[..]),
        ("Points", &coordinates[..]),
        (tag, &topology[..]),
    ];
    let sizes = format!(r#"NumberOfPoints="{total}" NumberOf{tag}="{count}""#);
    write_piece(path, ["PolyData", ""], &sizes, &sections)
}

/// Wraps the arrays for the file at `path`, and checks that each has `count` values.
pub(super) fn blocks<'a>(
    path: &Path,
    arrays: &[Array<'a>],
    count: usize,
) -> Result<Vec<Block<'a>>, WriteError> {
    let data: Vec<_> = arrays.iter().copied().map(Block::given).collect();
    for Block { name, length, .. } in &data {
        WriteError::check_length(path, &format!("the array `{name}`"), count, *length)?;
    }
    Ok(data)
}

/// Writes a whole file with one piece. `kind` is VTK's tag for the data set, and `attributes` are that tag's. `sizes`
/// are the piece's attributes, and each section is a tag with its arrays.
pub(super) fn write_piece(
    path: &Path,
    [kind, attributes]: [&str; 2],
    sizes: &str,
    sections: &[(&str, &[Block<'_>])],
) -> Result<(), WriteError> {
    let fill = |output: &mut Output| {
        writeln!(output, r#"<?xml version="1.0"?>"#)?;
        writeln!(
            output,
            r#"<VTKFile type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
        )?;
        writeln!(output, "  <{kind}{attributes}>\n    <Piece {sizes}>")?;
        let mut offset = 0;
        for (tag, blocks) in sections {
            writeln!(output, "      <{tag}>")?;
            for block in *blocks {
                let (number, name, components) =
                    (block.number, attribute(block.name), block.components);
                writeln!(
                    output,
                    "        <DataArray type=\"{number}\" Name=\"{name}\" \
                     NumberOfComponents=\"{components}\" format=\"appended\" offset=\"{offset}\"/>"
                )?;
                offset += WORD + block.bytes();
            }
            writeln!(output, "      </{tag}>")?;
        }
        writeln!(output, "    </Piece>\n  </{kind}>")?;
        write!(output, "  <AppendedData encoding=\"raw\">\n_")?;
        for block in sections.iter().flat_map(|(_, blocks)| *blocks) {
            block.write(output)?;
        }
        writeln!(output, "\n  </AppendedData>\n</VTKFile>")
    };
    (output::write(path, fill).map(drop)).map_err(|cause| WriteError::io(path, cause))
}

/// The size in bytes of every number, and of the length that precedes each block.
const WORD: u64 = 8;

/// One `DataArray` of the file.
pub(super) struct Block<'a> {
    name: &'a str,
    /// VTK's name for the type of number.
    number: &'static str,
    components: u64,
    length: usize,
    values: Values<'a>,
}

enum Values<'a> {
    /// The caller's values.
    Given(Array<'a>),
    /// An arithmetic sequence, so that the cells' indices need not be stored.
    Counting { first: usize, stride: usize },
}

impl<'a> Block<'a> {
    fn given(array: Array<'a>) -> Self {
        let (name, number, components, length) = match array {
            Array::Scalars(name, values) => (name, "Float64", 1, values.len()),
            Array::Vectors(name, values) => (name, "Float64", 3, values.len()),
            Array::Tensors(name, values) => (name, "Float64", 9, values.len()),
            Array::Integers(name, values) => (name, "Int64", 1, values.len()),
        };
        Self {
            name,
            number,
            components,
            length,
            values: Values::Given(array),
        }
    }

    fn counting(name: &'a str, length: usize, first: usize, stride: usize) -> Self {
        Self {
            length,
            values: Values::Counting { first, stride },
            ..Self::given(Array::Integers(name, &[]))
        }
    }

    fn bytes(&self) -> u64 {
        WORD * self.components * self.length as u64
    }

    fn write(&self, output: &mut Output) -> io::Result<()> {
        let mut put = |word: u64| output.write_all(&word.to_le_bytes());
        put(self.bytes())?;
        match self.values {
            Values::Given(Array::Scalars(_, values)) => {
                values.iter().try_for_each(|value| put(value.to_bits()))
            }
            Values::Given(Array::Vectors(_, values)) => (values.iter())
                .flat_map(DVec3::to_array)
                .try_for_each(|value| put(value.to_bits())),
            Values::Given(Array::Tensors(_, values)) => (values.iter())
                .flat_map(|tensor| tensor.transpose().to_cols_array())
                .try_for_each(|value| put(value.to_bits())),
            Values::Given(Array::Integers(_, values)) => {
                (values.iter()).try_for_each(|value| put(value.cast_unsigned()))
            }
            Values::Counting { first, stride } => {
                (0..self.length).try_for_each(|index| put((first + index * stride) as u64))
            }
        }
    }
}
