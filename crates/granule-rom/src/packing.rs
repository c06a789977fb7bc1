//! Learning how densely the material packs in each voxel, and how steeply its surface stands.

use granule_measure::Grid;
use serde::{Deserialize, Serialize};

use crate::RomError;
use crate::columns::Columns;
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
    samples.visit(|sample| {
        let density = as_deposited(&samples.grid, &sample.density, smoothing);
        let tops = columns.tops(&density);
        for (column, top) in tops.iter().enumerate() {
            for layer in 0..top.map_or(0, |top| top.layer) {
                let voxel = columns.voxel(column, layer);
                let ([count, sum, squares], own) = (moments[voxel], f64::from(density[voxel]));
                moments[voxel] = [count + 1.0, sum + own, squares + own * own];
            }
            if let Some(descent) = columns.descent(&tops, column) {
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

/// The densities that a reduced run would find for the same particles. It deposits their mass with trilinear weights,
/// whose variance is h²/6 for voxels of side h, where a sample's is h²/12 plus that of its kernel. An exchange between
/// neighbouring voxels makes up the difference.
fn as_deposited(grid: &Grid, density: &[f32], smoothing: f64) -> Vec<f32> {
    let mut result = density.to_vec();
    for axis in 0..3 {
        let (stride, count) = (grid.strides()[axis], grid.counts()[axis]);
        let share = (1.0 / 24.0 - 0.5 * (smoothing / grid.spacing()[axis]).powi(2)).max(-0.25);
        let before = result.clone();
        for voxel in (0..before.len()).filter(|voxel| voxel / stride % count + 1 < count) {
            let exchanged = share as f32 * (before[voxel] - before[voxel + stride]);
            result[voxel] -= exchanged;
            result[voxel + stride] += exchanged;
        }
    }
    result
        .iter_mut()
        .for_each(|density| *density = density.max(0.0));
    result
}
