//! ImageData (`.vti`): values on a regular grid of voxels.

use std::path::Path;

use glam::DVec3;

use super::Array;
use super::polydata::{blocks, write_piece};
use crate::error::WriteError;
use crate::number::Shortest;

/// Writes a grid whose least corner is `origin`. `arrays` become cell data, with x changing fastest and z slowest.
///
/// # Errors
///
/// If an array's length is not the number of voxels, or the file cannot be written.
pub fn write_image(
    path: impl AsRef<Path>,
    origin: DVec3,
    spacing: DVec3,
    counts: [usize; 3],
    arrays: &[Array<'_>],
) -> Result<(), WriteError> {
    let path = path.as_ref();
    let data = blocks(path, arrays, counts.iter().product())?;
    let extent = counts.map(|count| format!("0 {count}")).join(" ");
    let [origin, spacing] = [origin, spacing]
        .map(|vector| (vector.to_array().map(|part| Shortest(part).to_string())).join(" "));
    let whole = format!(r#" WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}""#);
    let piece = format!(r#"Extent="{extent}""#);
    write_piece(path, ["ImageData", &whole], &piece, &[("CellData", &data)])
}
