//! Mesh files.

mod obj;
mod polygon;
mod stl;

use std::collections::HashSet;
use std::path::Path;

use glam::DVec3;

use crate::error::{Fault, ReadError, ReadWarning, excerpt};
use crate::text::{self, Lines};

const EXPORT: &str = "export the mesh as STL or OBJ";
const EXPORT_AGAIN: &str = "export or copy the mesh again, as STL or OBJ";

type Triangle = [DVec3; 3];

/// Reads an STL or OBJ file, which may be packed with gzip, as triangles in the file's own length unit. All its solids
/// or groups are taken, and polygons are triangulated. Of triangles with the same corners, only the first is kept.
/// Normals and materials are ignored, and no other file is opened.
///
/// # Errors
///
/// If the file is unreadable, malformed, cut short or too large, has a corner that is not finite,
/// or has no triangles.
pub fn read_mesh(path: impl AsRef<Path>) -> Result<Vec<[DVec3; 3]>, ReadError> {
    Ok(read_mesh_with_warning(path)?.0)
}

/// Like [`read_mesh`], but also gives a warning if the last line of an OBJ file may be cut short.
///
/// # Errors
///
/// As for [`read_mesh`].
pub fn read_mesh_with_warning(
    path: impl AsRef<Path>,
) -> Result<(Vec<[DVec3; 3]>, Option<ReadWarning>), ReadError> {
    let (mut triangles, warning) = read(path.as_ref())?;
    let mut seen = HashSet::new();
    triangles.retain(|triangle| {
        // Adding zero turns -0 into 0.
        let mut corners = triangle.map(|corner| (corner + 0.0).to_array().map(f64::to_bits));
        corners.sort_unstable();
        seen.insert(corners)
    });
    Ok((triangles, warning))
}

fn read(path: &Path) -> Result<(Vec<Triangle>, Option<ReadWarning>), ReadError> {
    let mut bytes = text::read_bytes(path)?;
    bytes.truncate(stl::length_without_padding(&bytes));
    let mesh = match stl::binary_body(&bytes) {
        Some((count, body)) => stl::parse_binary(count, body).map(|triangles| (triangles, None)),
        None => text::decode(bytes, EXPORT).and_then(|text| parse_text(&text)),
    };
    let (triangles, warning) = mesh.map_err(|fault| fault.in_file(path))?;
    if triangles.is_empty() {
        let fix = "export it again with the bodies selected";
        return Err(Fault::whole_file("the mesh has no triangles", fix).in_file(path));
    }
    Ok((triangles, warning))
}

/// Parses ASCII STL or OBJ. The first line that only one of the formats could have decides between them.
fn parse_text(text: &str) -> Result<(Vec<Triangle>, Option<ReadWarning>), Fault> {
    for word in Lines::new(text).filter_map(|(_, line)| line.split_whitespace().next()) {
        let is_any = |keywords: [&str; 2]| keywords.iter().any(|it| word.eq_ignore_ascii_case(it));
        if is_any(["solid", "facet"]) {
            return Ok((stl::parse_ascii(text)?, None));
        } else if is_any(["v", "f"]) {
            return Ok((obj::parse(text)?, obj::cut_warning(text)));
        }
    }
    match Lines::new(text).next_filled() {
        Some((number, line)) => {
            let cause = format!("this is neither STL nor OBJ; it begins {}", excerpt(line));
            Err(Fault::at(number, cause, EXPORT))
        }
        None => Err(Fault::whole_file("the file is empty", EXPORT_AGAIN)),
    }
}
