//! What training needs to know of the samples before it fits them.

use granule_measure::Grid;

use crate::error::require;
use crate::model::{Header, ROUNDING};
use crate::selection::{Selection, opposite};
use crate::{RomError, Setup};

/// A voxel under this share of the density of occupancy holds only stray particles, and counts as empty.
pub(crate) const STRAY: f32 = 0.1;

/// Finds the bulk density, the ranges of the controls and densities, the greatest speed, and the voxels to sense and to
/// predict.
pub(crate) fn survey(setup: &Setup, samples: &Selection) -> Result<Header, RomError> {
    let (mut header, mut moments) = (Header::new(setup), [0.0; 2]);
    header.density_ranges = vec![[f32::INFINITY, 0.0]; setup.grid.voxels()];
    samples.visit(|sample| {
        for (control, &value) in header.controls.iter_mut().zip(&sample.controls) {
            control.range = [control.range[0].min(value), control.range[1].max(value)];
        }
        for (range, &density) in header.density_ranges.iter_mut().zip(&sample.density) {
            *range = [range[0].min(density), range[1].max(density)];
            // Weighting by the fourth power of density all but ignores the voxels that a wall or the surface cuts.
            moments[0] += f64::from(density).powi(5);
            moments[1] += f64::from(density).powi(4);
        }
        header.scores.samples += 1;
    })?;
    require(moments[1] > 0.0, "no sample has any material in the grid")?;
    header.bulk_density = moments[0] / moments[1];
    choose_voxels(&mut header, &setup.grid);
    let runs_both_ways = |&index: &usize| {
        let [least, greatest] = header.controls[index].range;
        greatest.min(-least) > ROUNDING * greatest.max(-least)
    };
    header.two_way = (0..setup.controls.len()).filter(runs_both_ways).collect();

    // The speed of a sample is that of its fastest full voxel. Spills are faster, and too rare to set the step.
    let (mut speeds, full) = ([0.0; 2], 0.75 * header.bulk_density as f32);
    samples.visit(|sample| {
        let voxels = sample.velocity.iter().zip(&sample.density);
        let packed = voxels.filter(|voxel| *voxel.1 >= full);
        let speed = f64::from(packed.map(|voxel| voxel.0.length()).fold(0.0, f32::max));
        speeds = [speeds[0] + speed.powi(3), speeds[1] + speed.powi(2)];
    })?;
    let is_driven = header
        .controls
        .iter()
        .any(|control| control.range != [0.0; 2]);
    require(
        speeds[0] > 0.0 && is_driven,
        "nothing moves in any sample, or every control is always zero",
    )?;
    header.greatest_speed = speeds[0] / speeds[1];
    Ok(header)
}

/// The header for the same samples together with their mirror images along an axis.
pub(crate) fn mirrored(header: &Header, grid: &Grid, axis: usize) -> Header {
    let mut both = header.clone();
    for (voxel, range) in both.density_ranges.iter_mut().enumerate() {
        let [least, most] = header.density_ranges[opposite(grid, voxel, axis)];
        *range = [range[0].min(least), range[1].max(most)];
    }
    both.scores.mirrors.push(axis);
    choose_voxels(&mut both, grid);
    both
}

/// Senses the voxels that both fill and empty, and predicts those that hold or touch material.
fn choose_voxels(header: &mut Header, grid: &Grid) {
    let (threshold, ranges) = (header.threshold(), &header.density_ranges);
    let voxels = || (0..grid.voxels() as u32).zip(ranges);
    let changes = |(_, range): &(u32, &[f32; 2])| range[0] < threshold && range[1] >= threshold;
    let touches = |&(voxel, _): &(u32, _)| {
        around(grid, voxel as usize).any(|other| ranges[other][1] >= STRAY * threshold)
    };
    header.sensed = voxels().filter(changes).map(|entry| entry.0).collect();
    header.moved = voxels().filter(touches).map(|entry| entry.0).collect();
}

/// A voxel and those that share a face, an edge or a corner with it.
pub(crate) fn around(grid: &Grid, voxel: usize) -> impl Iterator<Item = usize> {
    let (place, counts, strides) = (grid.place(voxel), grid.counts(), grid.strides());
    let along = move |axis: usize| {
        (place[axis].saturating_sub(1)..counts[axis].min(place[axis] + 2))
            .map(move |place| place * strides[axis])
    };
    along(0).flat_map(move |x| along(1).flat_map(move |y| along(2).map(move |z| x + y + z)))
}
