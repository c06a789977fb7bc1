//! The maps of loads and wear on bodies' surfaces, packed for the viewer.

use std::path::Path;

use glam::DVec3;
use granule_io::read_polydata;
use serde::Serialize;

use super::replay::{Block, Extent};

pub(super) const FOLDER: &str = "surfaces";

/// The most maps of a run that are shown, since a browser gives a page only so many canvases, and the most triangles of each.
pub(super) const MOST_MAPS: usize = 6;
const MOST_TRIANGLES: usize = 250_000;

const QUANTITIES: [&str; 5] = [
    "depth",
    "sliding_work",
    "impact_energy",
    "pressure",
    "shear",
];

/// The number of grid steps along a map's longest side, and the level of a quantity's greatest value.
const STEPS: f64 = 65_535.0;
const LEVELS: f64 = 1_000.0;

#[derive(Serialize)]
pub(super) struct SurfaceMap {
    name: String,
    triangles: usize,
    /// The box around the triangles, and the step of the grid that their corners are rounded to.
    extent: Extent,
    step: f64,
    /// The name and the greatest value of each quantity.
    quantities: Vec<(&'static str, f64)>,
    /// The corners' x, y and z, each as its difference from the one before, and then each quantity's level on each triangle.
    /// Only a value of zero or less has level 0.
    block: String,
    /// Whether the triangles with the least pressure were left out, because there are too many.
    #[serde(skip)]
    pub is_cut: bool,
}

impl SurfaceMap {
    /// Reads the mesh that a run wrote for a measure, and packs at most one in `maps` of the triangles that a page has room for.
    pub fn read(path: &Path, name: &str, maps: usize) -> Result<Self, String> {
        let mesh = read_polydata(path).map_err(|error| error.to_string())?;
        let fault = || format!("{}: this is not the map of a surface", path.display());
        let triangles = mesh.triangles().ok_or_else(fault)?;
        let read = |quantity| {
            mesh.scalars(quantity)
                .filter(|values| values.len() == triangles.len())
        };
        let values: Option<Vec<_>> = QUANTITIES.into_iter().map(read).collect();
        let (values, pressures) = values.zip(read("pressure")).ok_or_else(fault)?;

        let is_drawable = |&index: &usize| {
            triangles[index]
                .iter()
                .all(|corner| corner.as_vec3().is_finite())
        };
        let mut kept = Vec::from_iter((0..triangles.len()).filter(is_drawable));
        let is_cut = kept.len() > MOST_TRIANGLES / maps;
        kept.sort_by(|&a, &b| pressures[b].total_cmp(&pressures[a]));
        kept.truncate(MOST_TRIANGLES / maps);
        kept.sort_unstable();

        let corners = || kept.iter().flat_map(|&index| triangles[index]);
        let extent = Extent::around(corners().chain(kept.is_empty().then_some(DVec3::ZERO)));
        let (step, mut block) = (
            (extent.size().max_element() / STEPS).max(f64::MIN_POSITIVE),
            Block::default(),
        );
        for axis in 0..3 {
            let sites =
                corners().map(|corner| ((corner[axis] - extent.min[axis]) / step).round() as i64);
            sites.fold(0, |last, site| {
                block.push_signed(site - last);
                site
            });
        }
        let mut pack = |values: &Vec<f64>| {
            let shown = || kept.iter().map(|&index| values[index]);
            let greatest = shown()
                .filter(|value| value.is_finite())
                .fold(0.0, f64::max);
            shown().for_each(|value| {
                block.push((LEVELS * value / greatest).ceil().clamp(0.0, LEVELS) as u64)
            });
            greatest
        };
        Ok(Self {
            name: name.to_owned(),
            triangles: kept.len(),
            quantities: QUANTITIES
                .into_iter()
                .zip(values.iter().map(&mut pack))
                .collect(),
            block: block.finish(),
            extent,
            step,
            is_cut,
        })
    }
}
