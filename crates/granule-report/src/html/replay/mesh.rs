//! Packing a body's triangles. Vertices are snapped to a grid, which is made coarser if there are too many triangles.

use std::collections::{HashMap, HashSet};

use glam::DVec3;
use serde::Serialize;

use super::block::Block;
use super::extent::Extent;

/// The number of grid steps along the longest side of a mesh that is kept whole.
const FINE: f64 = 1_048_576.0;
/// The number of grid steps that is tried first for a mesh that must be simplified.
const COARSE: f64 = 1_024.0;

/// What the viewer needs to decode a mesh's block. The block holds the vertices' x, y and z and then the triangles'
/// vertex indices, each as its difference from the one before.
#[derive(Serialize)]
pub(super) struct Mesh {
    pub block: usize,
    vertices: usize,
    triangles: usize,
    min: DVec3,
    step: f64,
}

/// Packs at most `most` triangles into the block that will have the number `block`.
pub(super) fn pack(triangles: &[[DVec3; 3]], most: usize, block: usize) -> (Mesh, String) {
    let extent = Extent::around(triangles.as_flattened().iter().copied());
    let steps = if triangles.len() > most { COARSE } else { FINE };
    let mut step = (extent.size().max_element() / steps).max(f64::MIN_POSITIVE);
    let (sites, faces) = loop {
        let (sites, faces) = weld(triangles, extent.min, step);
        if faces.len() <= most {
            break (sites, faces);
        }
        // A surface has triangles in proportion to the square of the steps along it.
        step *= 1.2 * (faces.len() as f64 / most.max(1) as f64).sqrt();
    };
    let mut packed = Block::default();
    let mut push = |values: &mut dyn Iterator<Item = u32>| {
        values.map(i64::from).fold(0, |last, value| {
            packed.push_signed(value - last);
            value
        });
    };
    (0..3).for_each(|axis| push(&mut sites.iter().map(|site| site[axis])));
    push(&mut faces.as_flattened().iter().copied());
    let mesh = Mesh {
        block,
        vertices: sites.len(),
        triangles: faces.len(),
        min: extent.min,
        step,
    };
    (mesh, packed.finish())
}

/// Snaps corners to the grid. Returns the grid points that are used, and the distinct triangles that did not collapse.
fn weld(triangles: &[[DVec3; 3]], min: DVec3, step: f64) -> (Vec<[u32; 3]>, Vec<[u32; 3]>) {
    let (mut sites, mut numbers) = (Vec::new(), HashMap::new());
    let (mut faces, mut seen) = (Vec::new(), HashSet::new());
    for triangle in triangles {
        let [a, b, c] =
            triangle.map(|corner| ((corner - min) / step).round().as_uvec3().to_array());
        if a == b || b == c || c == a {
            continue;
        }
        let face = [a, b, c].map(|site| {
            *numbers.entry(site).or_insert_with(|| {
                sites.push(site);
                sites.len() as u32 - 1
            })
        });
        let mut key = face;
        key.sort_unstable();
        if seen.insert(key) {
            faces.push(face);
        }
    }
    (sites, faces)
}
