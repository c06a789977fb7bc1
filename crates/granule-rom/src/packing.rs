//! Learning how densely the material packs in each voxel, and how steeply its surface stands.

use granule_measure::Grid;
use serde::{Deserialize, Serialize};

use crate::RomError;
use crate::columns::Columns;
use crate::partitions::Partitions;
use crate::selection::Selection;

/// A voxel's packing is learned if it lay under the surface in at least this many samples.
const LEAST_SAMPLES: f64 = 5.0;

/// A buried voxel may depart from its mean density in training by this many standard deviations.
const LEEWAY: f64 = 0.5;

/// A voxel whose packing is unknown may hold up to this multiple of the bulk density.
pub(crate) const CROWDED: f32 = 1.05;

/// The angle of repose is the slope that this share of the surface did not exceed in training.
const REPOSE_QUANTILE: f64 = 0.9;

/// The number of classes in the histogram of slopes, and the width of each, in radians.
const SLOPE_CLASSES: usize = 180;
const SLOPE_CLASS: f32 = std::f32::consts::FRAC_PI_2 / SLOPE_CLASSES as f32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Packing {
    /// For each voxel, the least and the greatest density that it keeps while it lies under the surface, in kg/m³. Both
    /// are lower where a wall takes up a part of the voxel, or where shear loosens the material.
    pub densities: Vec<[f32; 2]>,
    /// The tangent of the angle of repose.
    pub repose: f32,
}

/// `smoothing` is the standard deviation of the kernel by which the samples spread each particle, in m.
pub(crate) fn learn(
    samples: &Selection,
    columns: &Columns,
    smoothing: f64,
    bulk_density: f32,
) -> Result<Packing, RomError> {
    let mut moments = vec![[0.0f64; 3]; samples.grid.voxels()];
    let mut slopes = [0usize; SLOPE_CLASSES];
    let no_walls = Partitions::new(&samples.grid);
    samples.visit(|sample| {
        let density = as_deposited(&samples.grid, &sample.density, smoothing);
        let tops = columns.tops(&density);
        for (column, top) in tops.iter().enumerate() {
            for layer in 0..top.map_or(0, |top| top.layer) {
                let voxel = columns.voxel(column, layer);
                let ([count, sum, squares], own) = (moments[voxel], f64::from(density[voxel]));
                moments[voxel] = [count + 1.0, sum + own, squares + own * own];
            }
            if let Some(descent) = columns.descent(&tops, column, &no_walls) {
                let class = (libm::atanf(descent.length()) / SLOPE_CLASS) as usize;
                slopes[class.min(SLOPE_CLASSES - 1)] += 1;
            }
        }
    })?;
    let bounds = |&[count, sum, squares]: &[f64; 3]| {
        if count < LEAST_SAMPLES {
            return [0.0, CROWDED * bulk_density];
        }
        let mean = sum / count;
        let deviation = (squares / count - mean * mean).max(0.0).sqrt();
        [-LEEWAY, LEEWAY].map(|side| (mean + side * deviation).max(0.0) as f32)
    };
    let (total, mut flatter) = (slopes.iter().sum::<usize>() as f64, 0);
    let class = slopes.iter().position(|&count| {
        flatter += count;
        flatter as f64 > REPOSE_QUANTILE * total
    });
    Ok(Packing {
        densities: moments.iter().map(bounds).collect(),
        repose: libm::tanf((class.unwrap_or(SLOPE_CLASSES - 1) as f32 + 0.5) * SLOPE_CLASS),
    })
}

/// The densities that a reduced run would find for the same particles. It deposits their mass with trilinear weights, so
/// an evenly filled voxel gives an eighth of its mass to each neighbour, less what the sample's kernel has spread already.
///
/// Granular material is either packed or absent. A voxel between a fuller and an emptier one therefore has its mass
/// towards the fuller, and is given the steepest slope that keeps it between the two.
fn as_deposited(grid: &Grid, density: &[f32], smoothing: f64) -> Vec<f32> {
    let mut result = density.to_vec();
    for axis in 0..3 {
        let (stride, count) = (grid.strides()[axis], grid.counts()[axis]);
        let spread = (0.5 * (smoothing / grid.spacing()[axis]).powi(2)).min(0.25) as f32;
        let before = result.clone();
        let slope = |voxel: usize| {
            if !(1..count - 1).contains(&(voxel / stride % count)) {
                return 0.0;
            }
            let behind = before[voxel] - before[voxel - stride];
            let ahead = before[voxel + stride] - before[voxel];
            2.0 * behind.clamp(ahead.min(0.0), ahead.max(0.0))
        };
        for voxel in (0..before.len()).filter(|voxel| voxel / stride % count + 1 < count) {
            let exchanged = (0.125 - spread) * (before[voxel] - before[voxel + stride])
                + (slope(voxel) + slope(voxel + stride)) / 24.0;
            result[voxel] -= exchanged;
            result[voxel + stride] += exchanged;
        }
    }
    result
        .iter_mut()
        .for_each(|density| *density = density.max(0.0));
    result
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use granule_geom::Cell;

    use super::*;
    use crate::lattice::Lattice;

    #[test]
    fn the_density_at_a_wall_is_learned_as_a_reduced_run_will_measure_it() {
        let grid = Grid::new(DVec3::ZERO, DVec3::ONE, [1, 1, 5]).unwrap();
        let lattice = Lattice::new(&grid, DVec3::ZERO, Cell::OPEN);
        // A bed of density 1 lies on a floor at each of these hundredths of the grid's height.
        for floor in [40, 45, 50] {
            let (mut sampled, mut deposited) = ([0.0; 5], [0.0; 5]);
            for slice in floor..100 {
                sampled[slice / 20] += 0.05;
                let site = lattice.site(DVec3::splat(0.01 * (slice as f64 + 0.5)));
                lattice.deposit(site.unwrap(), 0.05, &mut deposited);
            }
            let learned = as_deposited(&grid, &sampled, 0.0);
            let is_near = |voxel: usize| (learned[voxel] - deposited[voxel]).abs() < 0.045;
            assert!((0..5).all(is_near), "{learned:?} against {deposited:?}");
        }
    }
}
