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
    /// Real numbers.
    Scalars(&'a str, &'a [f64]),
    /// Vectors.
    Vectors(&'a str, &'a [DVec3]),
    /// Tensors, which are written row by row.
    Tensors(&'a str, &'a [DMat3]),
    /// Whole numbers, such as ids.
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
    write(path.as_ref(), VERTICES, points, arrays)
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
    write(path.as_ref(), SEGMENTS, segments.as_flattened(), arrays)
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
    write(path.as_ref(), TRIANGLES, triangles.as_flattened(), arrays)
}

/// A kind of cell, with VTK's tags for it and for its data. Cells share no points.
#[derive(Clone, Copy)]
struct Cells {
    corners: usize,
    tag: &'static str,
    data_tag: &'static str,
}

const VERTICES: Cells = Cells {
    corners: 1,
    tag: "Verts",
    data_tag: "PointData",
};
const SEGMENTS: Cells = Cells {
    corners: 2,
    tag: "Lines",
    data_tag: "CellData",
};
const TRIANGLES: Cells = Cells {
    corners: 3,
    tag: "Polys",
    data_tag: "CellData",
};

fn write(
    path: &Path,
    cells: Cells,
    points: &[DVec3],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    let count = points.len() / cells.corners;
    let data = blocks(path, arrays, count)?;
    let coordinates = [Block::given(Array::Vectors("Points", points))];
    let topology = [
        Block::counting("connectivity", points.len(), 0, 1),
        Block::counting("offsets", count, cells.corners, cells.corners),
    ];
    let sections = [
        (cells.data_tag, &data[..]),
        ("Points", &coordinates[..]),
        (cells.tag, &topology[..]),
    ];
    let sizes = format!(
        r#"NumberOfPoints="{}" NumberOf{}="{count}""#,
        points.len(),
        cells.tag
    );
    output::write(path, |output| {
        write_piece(output, ["PolyData", ""], &sizes, &sections)
    })
    .map_err(|cause| WriteError::io(path, cause))
}

/// The arrays of the file at `path`, which must each have `count` values.
pub(super) fn blocks<'a>(
    path: &Path,
    arrays: &[Array<'a>],
    count: usize,
) -> Result<Vec<Block<'a>>, WriteError> {
    let data: Vec<_> = arrays.iter().copied().map(Block::given).collect();
    match data.iter().find(|block| block.length != count) {
        Some(block) => Err(WriteError::Length {
            path: path.to_owned(),
            what: format!("the array `{}`", block.name),
            expected: count,
            found: block.length,
        }),
        None => Ok(data),
    }
}

/// A whole file of one piece. `kind` is VTK's tag for the data set, and `attributes` follow it.
pub(super) fn write_piece(
    output: &mut Output,
    [kind, attributes]: [&str; 2],
    sizes: &str,
    sections: &[(&str, &[Block<'_>])],
) -> io::Result<()> {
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
}

/// Bytes in every number, and in the length that precedes each block.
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
    Given(Array<'a>),
    /// An arithmetic sequence, which spares storing the cells' indices.
    Counting {
        first: usize,
        stride: usize,
    },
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
            Values::Given(Array::Integers(_, values)) => values
                .iter()
                .try_for_each(|value| put(value.cast_unsigned())),
            Values::Counting { first, stride } => {
                (0..self.length).try_for_each(|index| put((first + index * stride) as u64))
            }
        }
    }
}
