//! The arrays of a `.vtp` file.
//!
//! Every array is checked against the file's length when it is opened, and decoded only when it
//! is asked for. No count in the header can therefore cause an allocation larger than the file.

use std::ops::Range;
use std::path::Path;

use glam::DVec3;

use super::RESTORE;
use super::tag::{Tag, tags};
use crate::error::{Fault, ReadError, excerpt};
use crate::text::read_bytes;

/// The text that ends the XML header and starts the raw bytes.
const DATA_MARK: &[u8] = b"<AppendedData encoding=\"raw\">\n_";

/// The content of a `.vtp` file: points, segments or triangles, and named arrays with a value for each of them.
#[derive(Clone, Debug)]
pub struct PolyData {
    bytes: Vec<u8>,
    /// The number of points in each cell.
    corners: usize,
    points: Range<usize>,
    arrays: Vec<StoredArray>,
}

#[derive(Clone, Debug)]
struct StoredArray {
    name: String,
    is_integer: bool,
    components: usize,
    place: Range<usize>,
}

/// Reads what [`write_points`](crate::write_points), [`write_segments`](crate::write_segments) or
/// [`write_triangles`](crate::write_triangles) wrote. Numbers are as written, so may not be finite.
///
/// # Errors
///
/// If the file is unreadable, malformed or cut short, or in another of VTK's encodings.
pub fn read_polydata(path: impl AsRef<Path>) -> Result<PolyData, ReadError> {
    let path = path.as_ref();
    parse(read_bytes(path)?).map_err(|fault| fault.in_file(path))
}

impl PolyData {
    /// The points. Those of a segment or a triangle are consecutive.
    pub fn points(&self) -> Vec<DVec3> {
        vectors(self.words(&self.points))
    }

    /// The triangles, unless the file holds something else.
    pub fn triangles(&self) -> Option<Vec<[DVec3; 3]>> {
        (self.corners == 3).then(|| self.points().as_chunks().0.to_vec())
    }

    /// The array of real numbers with this name, if there is one.
    pub fn scalars(&self, name: &str) -> Option<Vec<f64>> {
        let words = self.array(name, false, 1)?;
        Some(words.iter().copied().map(f64::from_le_bytes).collect())
    }

    /// The array of vectors with this name, if there is one.
    pub fn vectors(&self, name: &str) -> Option<Vec<DVec3>> {
        self.array(name, false, 3).map(vectors)
    }

    /// The array of whole numbers with this name, if there is one.
    pub fn integers(&self, name: &str) -> Option<Vec<i64>> {
        let words = self.array(name, true, 1)?;
        Some(words.iter().copied().map(i64::from_le_bytes).collect())
    }

    fn array(&self, name: &str, is_integer: bool, components: usize) -> Option<&[[u8; 8]]> {
        let array = self.arrays.iter().find(|array| array.name == name)?;
        ((array.is_integer, array.components) == (is_integer, components))
            .then(|| self.words(&array.place))
    }

    fn words(&self, place: &Range<usize>) -> &[[u8; 8]] {
        self.bytes[place.clone()].as_chunks().0
    }
}

fn vectors(words: &[[u8; 8]]) -> Vec<DVec3> {
    let vector = |parts: &[[u8; 8]; 3]| DVec3::from(parts.map(f64::from_le_bytes));
    words.as_chunks().0.iter().map(vector).collect()
}

pub(super) fn parse(bytes: Vec<u8>) -> Result<PolyData, Fault> {
    let fault = |cause| Fault::whole_file(cause, RESTORE);
    let mark = (bytes.windows(DATA_MARK.len()))
        .position(|window| window == DATA_MARK)
        .ok_or_else(|| fault("this is not a VTK file with raw appended data"))?;
    let header = str::from_utf8(&bytes[..mark]).map_err(|_| fault("its header is not text"))?;
    let mut tags = tags(header);
    let mut seek = |name| {
        (tags.find(|tag| tag.name == name))
            .ok_or_else(|| Fault::whole_file(format!("it has no `{name}`"), RESTORE))
    };
    let root = seek("VTKFile")?;
    root.expect("type", "PolyData")?;
    root.expect("byte_order", "LittleEndian")?;
    root.expect("header_type", "UInt64")?;
    let (cells, corners) = cells(&seek("Piece")?)?;

    let array = |tag: &Tag<'_>, length| stored(tag, &bytes, mark + DATA_MARK.len(), length);
    let (mut section, mut arrays, mut points, mut is_in_order) = ("", Vec::new(), None, false);
    for tag in tags {
        match (tag.name, section) {
            ("DataArray", "PointData") if corners == 1 => arrays.push(array(&tag, cells)?),
            ("DataArray", "CellData") => arrays.push(array(&tag, cells)?),
            ("DataArray", "Points") => points = Some(array(&tag, cells * corners)?),
            ("DataArray", _) if tag.get("Name") == Some("connectivity") && !is_in_order => {
                let indices = bytes[array(&tag, cells * corners)?.place].as_chunks().0;
                is_in_order = (indices.iter().zip(0..))
                    .all(|(&word, index)| u64::from_le_bytes(word) == index);
                if !is_in_order {
                    return Err(tag.fault("the cells do not take the points in order"));
                }
            }
            ("DataArray", _) => _ = array(&tag, cells)?,
            (name, _) => section = name,
        }
    }
    let points = points.filter(|it| is_in_order && !it.is_integer && it.components == 3);
    let points = points.ok_or_else(|| fault("it lacks its points or its cells"))?;
    Ok(PolyData {
        bytes,
        corners,
        points: points.place,
        arrays,
    })
}

/// The number of cells, and of points in each.
fn cells(piece: &Tag<'_>) -> Result<(usize, usize), Fault> {
    let (key, corners) = [("NumberOfVerts", 1), ("NumberOfLines", 2)]
        .into_iter()
        .find(|(key, _)| piece.get(key).is_some())
        .unwrap_or(("NumberOfPolys", 3));
    let cells: usize = piece.number(key)?;
    if cells.checked_mul(corners) != Some(piece.number("NumberOfPoints")?) {
        return Err(piece.fault("the numbers of points and cells do not agree"));
    }
    Ok((cells, corners))
}

/// Finds an array of `length` values in the raw data, which begin at `start`.
fn stored(tag: &Tag<'_>, bytes: &[u8], start: usize, length: usize) -> Result<StoredArray, Fault> {
    let (name, is_integer) = (tag.text("Name")?, tag.get("type") == Some("Int64"));
    if !is_integer {
        tag.expect("type", "Float64")?;
    }
    let components: usize = tag.number("NumberOfComponents")?;
    let offset: usize = tag.number("offset")?;
    let place = || {
        let size = length.checked_mul(components)?.checked_mul(8)?;
        let (stated, rest) = bytes[start..].get(offset..)?.split_first_chunk()?;
        let first = bytes.len() - rest.len();
        (u64::from_le_bytes(*stated) == size as u64 && size <= rest.len())
            .then(|| first..first + size)
    };
    let place = place().ok_or_else(|| {
        let name = excerpt(&name);
        tag.fault(format!(
            "the array {name} is cut short, or does not have {length} values"
        ))
    })?;
    Ok(StoredArray {
        name,
        is_integer,
        components,
        place,
    })
}
