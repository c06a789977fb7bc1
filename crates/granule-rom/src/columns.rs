//! The grid as upright columns of voxels, and the surface of the material in them.

use glam::{DVec3, Vec2};
use granule_measure::Grid;

use crate::partitions::Partitions;

/// A voxel holds the surface or lies under it from this share of the density that its column has when full.
pub(crate) const FILLED: f32 = 0.6;

/// A column that never held this share of the bulk density lies in a wall, or where no material came.
const REACHED: f32 = 0.05;

/// Gravity counts as along an axis if the cosine of the angle between them is over this, which is 5 degrees.
const UPRIGHT: f64 = 0.996;

#[derive(Clone, Debug)]
pub(crate) struct Columns {
    /// The upright axis, and whether up is its positive direction.
    pub axis: usize,
    pub rises: bool,
    /// The two level axes.
    pub level_axes: [usize; 2],
    /// The number of voxels in a column.
    pub layers: usize,
    grid: Grid,
    /// The index of each column's first voxel.
    starts: Vec<usize>,
    /// The density of each column when full, in kg/m³. It is below the bulk density where an upright wall cuts the column.
    pub full: Vec<f32>,
}

/// The top of the material in a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Top {
    /// The highest layer that is [filled](FILLED).
    pub layer: usize,
    /// The height of the surface above the grid's floor, in m.
    pub height: f32,
}

impl Columns {
    /// Divides a grid into columns, unless `up` is along none of its axes. `ranges` has each voxel's least and greatest
    /// density in training.
    pub fn new(grid: Grid, up: DVec3, ranges: &[[f32; 2]], bulk_density: f32) -> Option<Self> {
        let up = up.try_normalize()?;
        let axis = (0..3).find(|&axis| up[axis].abs() > UPRIGHT)?;
        let starts = (0..grid.voxels()).filter(|&voxel| grid.place(voxel)[axis] == 0);
        let mut columns = Self {
            axis,
            rises: up[axis] > 0.0,
            level_axes: [[1, 2], [0, 2], [0, 1]][axis],
            layers: grid.counts()[axis],
            grid,
            starts: starts.collect(),
            full: Vec::new(),
        };
        let full = |column: usize| {
            let densities =
                (0..columns.layers).map(|layer| ranges[columns.voxel(column, layer)][1]);
            match densities.fold(0.0, f32::max) {
                most if most < REACHED * bulk_density => bulk_density,
                most => most.min(bulk_density),
            }
        };
        columns.full = (0..columns.starts.len()).map(full).collect();
        Some(columns)
    }

    /// The index of a column's voxel in a layer. Layers are counted upwards.
    #[inline]
    pub fn voxel(&self, column: usize, layer: usize) -> usize {
        let place = if self.rises {
            layer
        } else {
            self.layers - 1 - layer
        };
        self.starts[column] + place * self.grid.strides()[self.axis]
    }

    /// The top of the material in each column, if it has a filled voxel.
    pub fn tops(&self, density: &[f32]) -> Vec<Option<Top>> {
        let spacing = self.grid.spacing()[self.axis] as f32;
        let top = |column: usize| {
            let fill = |layer| density[self.voxel(column, layer)] / self.full[column];
            let layer = (0..self.layers).rfind(|&layer| fill(layer) >= FILLED)?;
            let above: f32 = (layer + 1..self.layers).take(2).map(fill).sum();
            let height = (layer as f32 + fill(layer).min(1.0) + above) * spacing;
            Some(Top { layer, height })
        };
        (0..self.starts.len()).map(top).collect()
    }

    /// The columns before and after one, along the first or the second level axis.
    pub fn neighbours(&self, column: usize, side: usize) -> [Option<usize>; 2] {
        let counts = self.level_axes.map(|axis| self.grid.counts()[axis]);
        let stride = [counts[1], 1][side];
        let place = column / stride % counts[side];
        [
            (place > 0).then(|| column - stride),
            (place + 1 < counts[side]).then(|| column + stride),
        ]
    }

    /// The surface's steepest descent from a column, along the two level axes. Its length is the tangent of the slope.
    /// A column with no top may be a wall, so there is no descent towards it, nor towards one behind a wall.
    pub fn descent(
        &self,
        tops: &[Option<Top>],
        column: usize,
        partitions: &Partitions,
    ) -> Option<Vec2> {
        let Top { layer, height } = tops[column]?;
        let along = |side: usize| {
            let drop = |other: Option<usize>| {
                let [own, beside] = [column, other?].map(|column| self.voxel(column, layer));
                let is_held = partitions.obstructs(own, beside, self.level_axes[side]);
                Some(height - tops[other?].filter(|_| !is_held)?.height)
            };
            let drops = self.neighbours(column, side).map(drop);
            let [back, ahead] = drops.map(|drop| drop.unwrap_or(0.0).max(0.0));
            let spacing = self.grid.spacing()[self.level_axes[side]] as f32;
            (if ahead > back { ahead } else { -back }) / spacing
        };
        Some(Vec2::new(along(0), along(1)))
    }
}
